"""A week in plain words."""

import math
from collections import Counter
from dataclasses import dataclass

from rankings.core.ranking import Ranking, Standing, standings
from rankings.core.text import listing, plural
from rankings.report import formatting
from rankings.report.document import Grid, without_empty_columns
from rankings.report.week import MOST_FEATURED, Result, WeekReport

_UPSET = 0.4  # the winner's share of the two sides' chances
_MOST_RESULTS = 150
_EARLY_GAMES = 6
_MOST_RIVALS_NAMED = 3

LEGEND = (
    "Plausible ranks: the places that the results allow. Win share: what a team would win against "
    "all the others on neutral ground, with a draw as half. Schedule: the average win share of its "
    "opponents so far; higher is harder. A result counts for more against a strong opponent, so "
    "the order can differ from the official standings."
)


@dataclass(frozen=True)
class Story:
    headline: str
    lines: list[str]
    cautions: list[str]


def dateline(report: WeekReport) -> str:
    games = f"{plural(report.ranking.games, 'game')}, {plural(len(report.extras), 'team')}"
    if report.ending is None or report.last_day is None:
        return games
    games = plural(report.ranking.games, "game")
    if report.last_day < report.ending:
        games += f", the last on {formatting.long_date(report.last_day, year=False)}"
    return f"Week ending {formatting.long_date(report.ending)} · {games}"


def story(report: WeekReport) -> Story:
    headline, lead = _lead(report)
    lines = [lead, _movers(report), _upsets(report.results)]
    return Story(headline, [line for line in lines if line], _cautions(report.ranking))


def _lead(report: WeekReport) -> tuple[str, str]:
    ranking = report.ranking
    rows = standings(ranking)
    sizes = Counter(row.group for row in rows)
    if sizes[1] < 0.75 * len(rows):
        leaders = [f"{row.team} (group {row.group})" for row in rows if row.rank == 1]
        return (
            f"No overall leader: the teams form {len(sizes)} separate groups",
            f"Top of their own groups: {listing(leaders, 5)}.",
        )
    leaders = [row.team for row in rows if row.group == 1 and row.rank == 1]
    where = " of the main group" if len(sizes) > 1 else ""
    if len(leaders) > 1:
        return f"{listing(leaders, 2)} level at the top{where}", "The results cannot part them."
    if not report.featured or report.featured[0].rows[0].team != leaders[0]:
        return f"{leaders[0]} at the top{where}", ""
    leader, rivals = report.featured[0].rows[0], report.featured[0].rivals
    if rivals:
        return (
            f"{leader.team} at the top{where}, but it is too close to call",
            f"The lead over {listing(rivals, _MOST_RIVALS_NAMED)} could still be luck.",
        )
    if leader.wins + leader.draws + leader.losses < _EARLY_GAMES:
        return f"{leader.team} at the top{where}, but only a few games in", ""
    has_provisional = any(row.provisional for row in rows if row.group == leader.group)
    others = "established team" if has_provisional and not leader.provisional else "team"
    in_group = " of that group" if where else ""
    return (
        f"{leader.team} clear at the top{where}",
        f"The lead over every other {others}{in_group} is unlikely to be luck.",
    )


def _movers(report: WeekReport) -> str:
    """Among the featured teams: far down a long table, a leap means little."""
    rows = [row for group in report.featured for row in group.rows if row.movement]

    where = f" in the top {MOST_FEATURED}" if len(report.extras) > MOST_FEATURED else ""

    def furthest(label: str, sign: int) -> str:
        most = max((sign * (row.movement or 0) for row in rows), default=0)
        teams = [f"{row.team} (now {_ordinal(row)})" for row in rows if row.movement == sign * most]
        return (
            f"{label}{where}, by {plural(most, 'place')}: {listing(teams, 2)}." if most > 0 else ""
        )

    return f"{furthest('Biggest climb', 1)} {furthest('Biggest fall', -1)}".strip()


def _ordinal(row: Standing) -> str:
    endings = {1: "st", 2: "nd", 3: "rd"}
    return (
        f"{row.rank}{'th' if row.rank % 100 in range(11, 14) else endings.get(row.rank % 10, 'th')}"
    )


def is_upset(result: Result) -> bool:
    return result.chance < _UPSET * (result.chance + result.other_side_chance)


def _upsets(results: list[Result]) -> str:
    def told(result: Result) -> str:
        winner, loser, score = result.home, result.away, result.score
        if result.outcome < 0:
            winner, loser, score = loser, winner, formatting.reversed_score(score)
        score = f" {score}" if result.scored else ""
        return (
            f"{winner} beat {loser}{score} (given {formatting.percent(result.chance)} beforehand)"
        )

    upsets = sorted(filter(is_upset, results), key=lambda result: result.chance)[:2]
    label = "Upsets" if len(upsets) > 1 else "Upset"
    return f"{label} of the week: {'; '.join(map(told, upsets))}." if upsets else ""


def _cautions(ranking: Ranking) -> list[str]:
    network, cautions = ranking.network, []
    if network.groups > 1:
        cautions.append(
            f"No chain of games connects the {network.groups} groups, so each is ranked on its "
            "own, and teams in different groups cannot be compared."
        )
    if network.separated:
        causes = [
            f"{listing(teams, 3)} {'has' if len(teams) == 1 else 'have'} {verb} every game"
            for teams, verb in ((network.winless, "lost"), (network.unbeaten, "won"))
            if teams
        ]
        effect = "the estimates are kept finite but are very uncertain"
        cautions.append(
            f"{', and '.join(causes) or 'Some results have all gone one way'}; no gap is too large "
            "to fit such a record (separation), so "
            f"{effect if ranking.settings.penalty else 'some abilities are infinite'}."
        )
    if thin := [row.team for row in standings(ranking) if row.provisional]:
        who = listing(thin) if len(thin) < 4 else plural(len(thin), "team")
        cautions.append(
            f"{who} {'is' if len(thin) == 1 else 'are'} provisional, and listed after the rest, "
            "because a few games can mislead."
        )
    return cautions


def method(ranking: Ranking) -> str:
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
        f"{fitted}. Every game counts alike, whatever its date or margin."
    ]
    if formatting.has_draws(ranking):
        sentences.append(draws)
    sentences.append(formatting.scale(ranking))
    if ranking.home_advantage is None:
        sentences.append("There is no allowance for playing at home.")
    sentences.append(f"Intervals are {formatting.level(ranking)} {kind} intervals.")
    return " ".join(sentences)


def _chance_text(result: Result) -> str:
    if math.isnan(result.chance):
        return ""
    chance = formatting.percent(result.chance)
    return f"upset {chance}" if is_upset(result) else chance


def _result_text(result: Result) -> str:
    """What stands between the two names."""
    if result.scored:
        return f"{result.score} (forfeit)" if result.forfeit else result.score
    verb = formatting.VERBS[result.outcome]
    return f"{verb} (by forfeit)" if result.forfeit else verb


def results_grid(results: list[Result]) -> tuple[Grid, str]:
    """The week's results, and a legend."""
    rows = [
        [
            formatting.short_date(result.day),
            result.home,
            _result_text(result),
            result.away,
            _chance_text(result),
        ]
        for result in results[:_MOST_RESULTS]
    ]
    first, second = formatting.side_names(all(result.neutral for result in results))
    grid = without_empty_columns(Grid(["Date", first, "Result", second, "Chance"], rows, [0, 1, 3]))
    legend = ""
    if "Chance" in grid.header:
        legend += "Chance: how likely that outcome was, by last week’s ranking. "
    if any(result.forfeit for result in results):
        legend += f"{formatting.FORFEIT_LEGEND} "
    if len(results) > len(rows):
        legend += f"These are the first {len(rows)} of {len(results):,} games."
    return grid, legend.strip()
