"""A week in plain words."""

import math
from collections import Counter
from dataclasses import dataclass
from datetime import date

from rankings.core.ranking import Ranking, Standing, standings
from rankings.core.text import listing, plural
from rankings.report import formatting
from rankings.report.document import Grid, without_empty_columns
from rankings.report.week import MOST_FEATURED, Result, WeekReport

_UPSET = 0.4  # the winner's share of the two sides' chances
_MOST_RESULTS = 150
_EARLY_GAMES = 6
_MOST_NAMED = 3
_LONG_ABSENCE_DAYS = 56  # longer than a winter break


@dataclass(frozen=True)
class Story:
    headline: str
    lines: list[str]
    cautions: list[str]


def dateline(report: WeekReport) -> str:
    games = report.nouns.contest.count(report.ranking.games)
    if report.ending is None or report.last_day is None:
        return f"{games}, {report.nouns.competitor.count(len(report.extras))}"
    if report.last_day < report.ending:
        games += f", the last on {formatting.long_date(report.last_day, year=False)}"
    return f"Week ending {formatting.long_date(report.ending)} · {games}"


def story(report: WeekReport) -> Story:
    headline, lead = _lead(report)
    lines = [lead, _movers(report), _upsets(report.results)]
    return Story(headline, [line for line in lines if line], _cautions(report.ranking))


def _lead(report: WeekReport) -> tuple[str, str]:
    """The headline and its first line. Inactive teams have no part in them."""
    rows = [row for row in standings(report.ranking) if not row.inactive]
    sizes = Counter(row.group for row in rows)
    ((main, size),) = sizes.most_common(1)
    if size < 0.75 * len(rows):
        leaders = [f"{row.team} (group {row.group})" for row in rows if row.rank == 1]
        teams = report.nouns.competitor.many
        return (
            f"No overall leader: the {teams} form {len(sizes)} separate groups",
            f"Top of their own groups: {listing(leaders, 5)}.",
        )
    group = [row for row in rows if row.group == main]
    leaders = [row.team for row in group if row.rank == 1]
    where = " of the main group" if len(sizes) > 1 and not _strays(rows, main) else ""
    if len(leaders) > 1:
        return f"{listing(leaders, 2)} level at the top{where}", "The results cannot part them."
    return _sole_lead(report, group, where)


def _strays(rows: list[Standing], main: int) -> list[Standing]:
    """Those outside the main group, if the table is long and all of them are set apart anyway."""
    outside = [row for row in rows if row.group != main]
    is_long = len(rows) - len(outside) > MOST_FEATURED
    return outside if is_long and all(row.is_set_apart for row in outside) else []


def _sole_lead(report: WeekReport, group: list[Standing], where: str) -> tuple[str, str]:
    leader, competitor, contest = group[0], report.nouns.competitor, report.nouns.contest
    top = f"{leader.team} at the top{where}"
    rivals = next((each.rivals for each in report.featured if each.rows[0] == leader), None)
    doubt = f"The lead over {listing(rivals, _MOST_NAMED)} could still be luck." if rivals else ""
    if _is_long_absent(leader, report.last_day):
        return f"{top}, but with no {contest.one} since {formatting.last_played(leader)}", doubt
    if rivals is None:
        return top, ""
    if rivals:
        return f"{top}, but it is too close to call", doubt
    if leader.wins + leader.draws + leader.losses < _EARLY_GAMES:
        return f"{top}, but only a few {contest.many} in", ""
    others = competitor.one
    if any(row.provisional for row in group) and not leader.provisional:
        others = f"established {others}"
    if any(row.inactive for row in standings(report.ranking)):
        others = f"active {others}"
    in_group = " of that group" if where else ""
    return (
        f"{leader.team} clear at the top{where}",
        f"The lead over every other {others}{in_group} is unlikely to be luck.",
    )


def _is_long_absent(row: Standing, last_day: date | None) -> bool:
    if row.last_played is None or last_day is None:
        return False
    return (last_day - date.fromisoformat(row.last_played)).days > _LONG_ABSENCE_DAYS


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
    network, settings, cautions = ranking.network, ranking.settings, []
    competitor, contest = settings.nouns.competitor, settings.nouns.contest
    rows = sorted(standings(ranking), key=lambda row: -(row.wins + row.draws + row.losses))

    def who_is(chosen: list[Standing]) -> str:
        names = [row.team for row in chosen]
        who = listing(names) if len(names) <= _MOST_NAMED else competitor.count(len(names))
        return f"{who} is" if len(names) == 1 else f"{who} are"

    strays = _strays(rows, main=1)
    if network.groups > 1 and not strays:
        cautions.append(
            f"No chain of {contest.many} connects the {network.groups} groups, so each is ranked "
            f"on its own, and {competitor.many} in different groups cannot be compared."
        )
    if network.separated:
        cautions += _separation_caution(ranking, rows)
    if thin := [row for row in rows if row.provisional and not row.inactive]:
        cautions.append(
            f"{who_is(thin)} provisional, and listed after the rest, because a few "
            f"{contest.many} can mislead."
        )
    if inactive := [row for row in rows if row.inactive]:
        cautions.append(
            f"{who_is(inactive)} inactive, with no {contest.one} in the last "
            f"{settings.days_to_inactive:,g} days, and listed last."
        )
    if strays:
        cautions.append(
            f"{who_is(strays)} linked to the main group by no chain of {contest.many}, and so "
            "cannot be compared with it."
        )
    return cautions


def _separation_caution(ranking: Ranking, rows: list[Standing]) -> list[str]:
    """None for a long table in which only those set apart have one-sided records."""
    settings = ranking.settings
    winless = [row for row in rows if not row.wins + row.draws]
    unbeaten = [row for row in rows if not row.losses + row.draws]
    one_sided = winless + unbeaten
    is_obscure = bool(one_sided) and all(row.is_set_apart for row in one_sided)
    if is_obscure and len(rows) > MOST_FEATURED and settings.penalty:
        return []
    game = settings.nouns.contest.one
    if settings.half_life or settings.since:
        game += " that counts"
    causes = [
        f"{listing([row.team for row in chosen], _MOST_NAMED)} "
        f"{'has' if len(chosen) == 1 else 'have'} {verb} every {game}"
        for chosen, verb in ((winless, "lost"), (unbeaten, "won"))
        if chosen
    ]
    effect = "the estimates are kept finite but are very uncertain"
    return [
        f"{', and '.join(causes) or 'Some results have all gone one way'}; no gap is too large "
        "to fit such a record (separation), so "
        f"{effect if settings.penalty else 'some abilities are infinite'}."
    ]


def _chance_text(result: Result) -> str:
    if math.isnan(result.chance):
        return ""
    chance = formatting.percent(result.chance)
    return f"upset {chance}" if is_upset(result) else chance


def _result_text(result: Result) -> str:
    """What stands between the two names."""
    if not result.forfeit:
        return result.score
    return f"{result.score} (forfeit)" if result.scored else f"{result.score} (by forfeit)"


def results_grid(report: WeekReport) -> tuple[Grid, str]:
    """The week's results, and a legend."""
    results, nouns = report.results, report.nouns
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
    first, second = formatting.side_names(all(result.neutral for result in results), nouns)
    grid = without_empty_columns(Grid(["Date", first, "Result", second, "Chance"], rows, [0, 1, 3]))
    legend = ""
    if "Chance" in grid.header:
        legend += "Chance: how likely that outcome was, by last week’s ranking. "
    if any(result.forfeit for result in results):
        legend += f"{formatting.FORFEIT_LEGEND} "
    if len(results) > len(rows):
        legend += f"These are the first {len(rows)} of {len(results):,} {nouns.contest.many}."
    return grid, legend.strip()
