"""A report's sections, in the order that a reader wants them."""

import math
from collections.abc import Sequence
from datetime import date
from itertools import groupby

import numpy as np

from rankings.core.nouns import capitalised
from rankings.forecast.simulate import ProjectedTeam, Projection, ZoneChance
from rankings.report import formatting
from rankings.report.forecasts import forecast_legend
from rankings.report.page_table import Cell, Column, Row, Section, Table
from rankings.report.projection import projection_legend, zone_text
from rankings.report.week import LeagueTable, LookAhead, Result, WeekReport
from rankings.report.week_summary import is_upset
from rankings.report.week_tables import main_section

_GAMES_IN_VIEW = 20
_MOST_RESULTS = 150
_MOST_FIXTURES = 1500
_ZONES_ON_A_PHONE = 3
_MOST_PLACES_DRAWN = 32
_SHADES = 5


def sections(report: WeekReport) -> list[Section]:
    main, ahead = main_section(report), report.ahead
    projected = None
    if report.league and ahead and ahead.projection:
        projected = _projected(report, report.league, ahead, ahead.projection)
    coming = _coming(report, ahead) if ahead else None
    if not report.has_started:
        found = [coming, projected or main]
    else:
        found = [main, projected, _results(report) if report.ending else None, coming]
    return [section for section in found if section]


def _projected(
    report: WeekReport, league: LeagueTable, ahead: LookAhead, projection: Projection
) -> Section:
    tables = [
        _projected_table(report, league, list(teams))
        for _, teams in groupby(projection.teams, lambda team: team.division)
    ]
    left = report.nouns.contest.count(ahead.remaining)
    legend = f"With {left} to play. {projection_legend(projection, league.competition)}"
    return Section("projection", "Projected table", tables, legend=legend)


def _projected_table(report: WeekReport, league: LeagueTable, teams: list[ProjectedTeam]) -> Table:
    rules, first = league.competition.rules, teams[0]
    zones = [*first.zones, *first.overall_zones]
    columns = [
        Column(report.nouns.competitor.heading, "team"),
        Column("Pts" if rules.points else "Wins", needs="tablet" if len(zones) > 2 else "phone"),
        Column("Final"),
        Column("Range", needs="tablet"),
        Column("Places", needs="tablet" if len(zones) > 1 else "phone"),
        Column(
            f"Chance of each place, 1st to {formatting.ordinal(len(teams))}", "spread", "desktop"
        ),
        *(
            Column(capitalised(name), "zone", "phone" if place < _ZONES_ON_A_PHONE else "tablet")
            for place, name in enumerate(zones)
        ),
    ]
    # A zone that holds the last place is one to avoid.
    is_feared = [
        ends[1] in (-1, len(teams)) and ends[0] != 1
        for ends in rules.zones_of(first.division).values()
    ]
    is_feared += [False] * len(first.overall_zones)
    rows: list[Row] = [
        [
            Cell(team.team),
            Cell(f"{team.current:g}" if report.has_started else "", team.current),
            Cell(f"{team.expected:.1f}", team.expected, "strong"),
            Cell(formatting.span(team.lower, team.upper), team.expected),
            Cell(formatting.span(*team.likely_places), sum(team.likely_places)),
            Cell(shares=tuple(team.positions) if len(teams) <= _MOST_PLACES_DRAWN else ()),
            *map(_zone_cell, [*team.zones.values(), *team.overall_zones.values()], is_feared),
        ]
        for team in teams
    ]
    return Table("standings projected", columns, rows, first.division or "").without_empty_columns()


def _zone_cell(zone: ZoneChance, is_feared: bool) -> Cell:
    text = zone_text(zone)
    if text in ("no", "<1%"):
        return Cell(text, zone.chance, "faint")
    shade = math.ceil(_SHADES * zone.chance)
    return Cell(text, zone.chance, f"{'bad' if is_feared else 'good'}{shade}")


def _by_day(
    days: Sequence[date | None], games: list[list[Cell]], due_by: date | None = None
) -> list[Row]:
    """`due_by` is for fixtures: the day of the latest result."""
    rows: list[Row] = []
    for day, pairs in groupby(zip(days, games, strict=True), lambda pair: pair[0]):
        if day and due_by and day <= due_by:
            rows.append(f"{formatting.day_and_date(day)}, no result yet")
        elif day:
            rows.append(formatting.day_and_date(day))
        elif any(days):
            rows.append("No date yet")
        rows += [cells for _, cells in pairs]
    return rows


def _side(report: WeekReport, team: str, has_won: bool = False) -> Cell:
    return Cell(team, style="strong" if has_won else "", short=report.abbreviations.get(team, ""))


def _chance(result: Result) -> Cell:
    if math.isnan(result.chance):
        return Cell()
    chance = formatting.percent(result.chance)
    return Cell(f"upset {chance}", style="upset") if is_upset(result) else Cell(chance)


def _between_names(result: Result) -> str:
    if not result.forfeit:
        return result.score
    return f"{result.score} (forfeit)" if result.scored else f"{result.score} (by forfeit)"


def _results(report: WeekReport) -> Section:
    nouns, heading = report.nouns, "This week’s results"
    if not report.results:
        return Section("results", heading, [], [f"There were no {nouns.contest.many} this week."])
    results = report.results[:_MOST_RESULTS]
    first, second = formatting.side_names(all(result.neutral for result in results), nouns)
    columns = [
        Column(first, "home"),
        Column("Result", "score"),
        Column(second, "away"),
        Column("Chance"),
    ]
    games = [
        [
            _side(report, result.home, result.outcome > 0),
            Cell(_between_names(result)),
            _side(report, result.away, result.outcome < 0),
            _chance(result),
        ]
        for result in results
    ]
    table = Table(
        "games", columns, _by_day([r.day for r in results], games)
    ).without_empty_columns()
    legend = []
    if table.has("Chance"):
        legend.append("Chance: how likely that outcome was, by the forecast made before the week.")
    if report.league and any(result.forfeit for result in results):
        legend.append("A forfeit counts in the table, but not in our ranking.")
    elif any(result.forfeit for result in results):
        legend.append("A forfeit does not count in the record or the ranking.")
    if len(report.results) > len(results):
        legend.append(
            f"These are the first {len(results)} of {nouns.contest.count(len(report.results))}."
        )
    tables = table.folded_after(_GAMES_IN_VIEW, "results")
    return Section("results", heading, tables, legend=" ".join(legend))


def _coming(report: WeekReport, ahead: LookAhead) -> Section:
    nouns, games = report.nouns, ahead.games.take(slice(_MOST_FIXTURES))
    first, second = formatting.side_names(bool(games.neutral.all()), nouns)
    columns = [
        Column(first, "home"),
        Column(f"{first} win", "chance", short="Win"),
        Column("Draw", "chance"),
        Column(f"{second} win", "chance", short="Win"),
        Column("v", "versus"),
        Column(second, "away"),
    ]
    has_chances = not np.isnan(ahead.chances).all()
    versus = Cell() if has_chances else Cell("v")
    cells = []
    for row in range(len(games)):
        home, away = games.teams[games.home[row]], games.teams[games.away[row]]
        chances = map(_game_chance, ahead.chances[:, row].tolist())
        cells.append([_side(report, home), *chances, versus, _side(report, away)])
    rows = _by_day(games.day.tolist(), cells, due_by=report.last_day)
    table = Table("games", columns, rows).without_empty_columns()
    legend = [forecast_legend(report.has_venues)] if has_chances else []
    if has_chances and report.ending and (games.day <= np.datetime64(report.ending)).any():
        legend.append("For the rest of this week, the chances are those from before it began.")
    if len(ahead.games) > len(games):
        legend.append(f"These are the first {len(games):,} of {len(ahead.games):,}.")
    heading = f"Next {nouns.contest.many}" if report.has_started else "Fixtures"
    tables = table.folded_after(_GAMES_IN_VIEW, nouns.contest.many)
    return Section("next", heading, tables, legend=" ".join(legend))


def _game_chance(chance: float) -> Cell:
    if not chance > 0:
        return Cell()
    return Cell(formatting.percent(chance), style=f"good{math.ceil(_SHADES * chance)}")
