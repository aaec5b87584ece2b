"""The small print of a report: what the columns mean, and how the ranking was made."""

from datetime import date

from rankings.core.ranking import Ranking
from rankings.core.settings import Settings
from rankings.report import formatting
from rankings.report.page_table import Table
from rankings.report.week import WeekReport


def legend(report: WeekReport, ranking: Ranking, tables: list[Table]) -> str:
    """For the columns of the ranking that these tables have."""
    nouns = report.nouns
    draws = ", with a draw as half" if formatting.has_draws(ranking) else ""
    ground = " on neutral ground" if report.has_venues else ""
    is_overall = any(table.has("Overall") for table in tables)
    others = "all the others" if ranking.network.groups == 1 else "all those linked to it"
    meanings = {
        "Our rank": "by results alone, where one against a strong opponent counts for more",
        "Why they differ": "the main reason that our rank is not the place in the table. We count "
        "a draw as half a win",
        "Overall": "our rank across the divisions, to which ± and plausible ranks refer",
        "±": "places moved since last week"
        if is_overall or not report.league
        else "places moved in our ranking since last week",
        "Plausible ranks": "the places that the results allow",
        "Win share": f"what {nouns.competitor.with_article} would win against {others}{ground}"
        f"{draws}",
        report.opposition: "the average win share of the opponents met; higher is harder",
    }
    sentences = [
        f"{label}: {meaning}."
        for label, meaning in meanings.items()
        if any(table.has(label) for table in tables)
    ]
    if not report.league:
        sentences.append("A result counts for more against a strong opponent.")
    return " ".join([*sentences, formatting.scale(ranking)])


def _weighting(settings: Settings) -> str:
    contest = settings.nouns.contest
    text = f"Every {contest.one} counts alike, whatever its date or margin."
    if settings.half_life:
        text = (
            f"Recent {contest.many} count for more, and margins do not count. The record counts "
            f"each {contest.one} once, as far back as about ten half-lives."
        )
    if settings.since:
        since = formatting.long_date(date.fromisoformat(settings.since))
        text = f"Only {contest.many} from {since} on are used. {text}"
    return text


def method(report: WeekReport, ranking: Ranking) -> str:
    settings = ranking.settings
    fitted = (
        f"Jeffreys-penalized likelihood (Kosmidis and Firth), with penalty {settings.penalty:g}"
        if settings.penalty
        else "plain maximum likelihood"
    )
    draws = (
        "Draws are an outcome of their own (Davidson)." if ranking.draw else "A draw is half a win."
    )
    kind = {"wald": "Wald", "quasi": "quasi-variance", "profile": "profile"}[settings.interval]
    sentences = [
        f"Abilities come from a Bradley-Terry model with the {settings.link} link, fitted by "
        f"{fitted}.",
        _weighting(settings),
    ]
    if formatting.has_draws(ranking):
        sentences.append(draws)
    if ranking.network.separated:
        effect = "the penalty keeps it finite" if settings.penalty else "it is infinite"
        sentences.append(
            "Where results have all gone one way (separation), no gap is too large to fit them; "
            f"{effect}."
        )
    if ranking.home_advantage is None and not report.nobody_home:
        sentences.append(f"There is no allowance for {report.nouns.with_advantage}.")
    sentences.append(f"Intervals are {formatting.level(ranking)} {kind} intervals.")
    if settings.half_life:
        sentences.append("They are a guide to the recent level, and have no exact coverage.")
    return " ".join(sentences)
