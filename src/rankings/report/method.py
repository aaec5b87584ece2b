"""The small print of a report: what the columns mean, and how the ranking was made."""

from datetime import date

from rankings.core.settings import Settings
from rankings.report import formatting
from rankings.report.week import WeekReport


def legend(report: WeekReport) -> str:
    one = report.nouns.competitor.with_article
    if report.has_venues:
        return (
            f"Plausible ranks: the places that the results allow. Win share: what {one} would win "
            "against all the others on neutral ground, with a draw as half. Schedule: the average "
            "win share of its opponents so far; higher is harder. A result counts for more against "
            "a strong opponent, so the order can differ from the official standings."
        )
    draws = ", with a draw as half" if formatting.has_draws(report.ranking) else ""
    return (
        f"Plausible ranks: the places that the results allow. Win share: what {one} would win "
        f"against all the others{draws}. Opponents: the average win share of those met so far; "
        "higher is harder. A result counts for more against a strong opponent, so the order can "
        "differ from that of the records."
    )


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


def method(report: WeekReport) -> str:
    ranking, settings = report.ranking, report.ranking.settings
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
    sentences.append(formatting.scale(ranking))
    if ranking.home_advantage is None and not report.nobody_home:
        sentences.append(f"There is no allowance for {report.nouns.with_advantage}.")
    sentences.append(f"Intervals are {formatting.level(ranking)} {kind} intervals.")
    if settings.half_life:
        sentences.append("They are a guide to the recent level, and have no exact coverage.")
    return " ".join(sentences)
