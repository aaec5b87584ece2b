"""A report's main table: the league's own beside our ranking, or else the ranking alone."""

import math
from collections.abc import Callable
from dataclasses import replace
from itertools import groupby

from rankings.core.nouns import capitalised
from rankings.core.ranking import Ranking, Standing, by_team
from rankings.core.table_rules import TableRow, places_of
from rankings.report import formatting, method
from rankings.report.charts import Scale
from rankings.report.league_table import order_text, rules_text, sanctions, table_columns
from rankings.report.page_table import Cell, Column, Row, Screen, Section, Table
from rankings.report.ranking_table import why_apart
from rankings.report.week import MOST_OF_THEM, Division, LeagueTable, WeekReport

_ROWS_IN_VIEW = 50
_OFFICIAL, _OURS = "League table", "Our ranking"
_Columns = list[tuple[Column, Callable[[Standing], Cell]]]


def main_section(report: WeekReport) -> Section | None:
    if report.league:
        return _league_section(report, report.league)
    if report.ranking is None:
        return None
    if not report.shows_ranking:
        return _records_section(report, report.ranking)
    return _ranking_section(report, report.ranking)


def _movement(row: Standing) -> Cell:
    way = "up" if (row.movement or 0) > 0 else "down"
    return Cell(formatting.movement(row), row.movement or 0, way)


def _strength_columns(report: WeekReport, ranking: Ranking) -> _Columns:
    units, extras = ranking.settings.units, report.extras
    in_league = report.league is not None
    ability: Screen = "tablet" if in_league else "phone"
    detail: Screen = "desktop" if in_league else "tablet"

    def share(value: float) -> Cell:
        return Cell() if math.isnan(value) else Cell(formatting.percent(value), value)

    def interval(row: Standing) -> Cell:
        drawn = row if math.isfinite(row.lower) else None
        return Cell(formatting.interval(row, units), row.ability, standing=drawn)

    return [
        (
            Column(units.heading, needs=ability),
            lambda row: Cell(formatting.ability(row.ability, units), row.ability),
        ),
        (Column(f"{formatting.level(ranking)} interval", "plot", detail), interval),
        (
            Column("Plausible ranks", needs="desktop" if in_league else "phone"),
            lambda row: Cell(formatting.span(row.rank_lower, row.rank_upper), row.rank),
        ),
        (Column("Win share", needs=detail), lambda row: share(extras[row.team].share)),
        (Column(report.opposition, needs=detail), lambda row: share(extras[row.team].schedule)),
    ]


def _scale(rows: list[Standing], ranking: Ranking) -> Scale:
    return Scale.around(
        (end for row in rows for end in (row.lower, row.upper)), ranking.settings.units
    )


def _record_column(ranking: Ranking, needs: Screen) -> tuple[Column, Callable[[Standing], Cell]]:
    draws = formatting.has_draws(ranking)
    column = Column(formatting.record_header(draws), needs=needs)
    return column, lambda row: Cell(formatting.record(row, draws), row.wins)


def _records_section(report: WeekReport, ranking: Ranking) -> Section:
    column, record = _record_column(ranking, "phone")
    ordered = sorted(report.standings, key=lambda row: (row.losses - row.wins, row.team))
    rows: list[Row] = [[Cell(row.team), record(row)] for row in ordered]
    table = Table(
        "standings brief", [Column(report.nouns.competitor.heading, "team"), column], rows
    )
    tables = table.folded_after(_ROWS_IN_VIEW, report.nouns.competitor.many)
    return Section("table", "Results so far", tables)


def _ranking_section(report: WeekReport, ranking: Ranking) -> Section:
    nouns = report.nouns
    columns: _Columns = [
        (Column("#", "place"), lambda row: Cell(str(row.rank), row.rank)),
        (Column("±", "move"), _movement),
        (Column(nouns.competitor.heading, "team"), lambda row: Cell(row.team)),
        _record_column(ranking, "tablet"),
        *_strength_columns(report, ranking),
        (
            Column(f"Last {nouns.contest.one}", needs="tablet"),
            lambda row: Cell((row.last_played or "") if row.inactive else ""),
        ),
    ]
    rows: list[Row] = []
    for heading, members in groupby(report.standings[: report.most_rows], _headings(report)):
        rows += [heading] if heading else []
        rows += [[cell(row) for _, cell in columns] for row in members]
    whole = Table("standings", [column for column, _ in columns], rows)
    tables = []
    for part in whole.folded_after(_ROWS_IN_VIEW, nouns.competitor.many):
        cells = [cell for _, block in part.blocks for row in block for cell in row]
        scale = _scale([cell.standing for cell in cells if cell.standing], ranking)
        tables.append(replace(part, scale=scale).without_empty_columns())
    remarks = []
    if report.most_rows and len(report.standings) > report.most_rows:
        everyone = nouns.competitor.count(len(report.standings))
        remarks.append(f"These are the first {report.most_rows} of {everyone}.")
    return Section("table", "The ranking", tables, remarks, method.legend(report, ranking, tables))


def _headings(report: WeekReport) -> Callable[[Standing], str]:
    """A main group needs no name for the sake of a few strays."""
    rows, contest = report.standings, report.nouns.contest
    has_main_group = sum(row.group == 1 for row in rows) >= MOST_OF_THEM * len(rows)

    def heading(row: Standing) -> str:
        group = f"group {row.group}"
        if has_main_group:
            group = "" if row.group == 1 else f"{group} (not linked to the main group)"
        return capitalised(", ".join(filter(None, [group, why_apart(row, contest)])))

    return heading


def _league_section(report: WeekReport, league: LeagueTable) -> Section:
    tables = [_division_table(report, league, division) for division in league.divisions]
    if not report.has_started:
        return Section(
            "teams",
            report.nouns.competitor.plural_heading,
            tables,
            legend=rules_text(league.competition),
        )
    legend = order_text(league.competition)
    for division in league.divisions:
        if places := _zone_places(league, division):
            legend += f" Places in {division.name or 'the table'}: {places}."
    legend += " Form: the last five results, the latest on the right."
    if report.ranking and report.shows_ranking:
        legend += " " + method.legend(report, report.ranking, tables)
    heading = "Final table" if league.is_finished else "The table"
    remarks = [text for each in league.divisions if (text := _widest_gap(each))]
    remarks += sanctions(league.competition)
    if _has_unlinked_divisions(report, league):
        remarks.append(
            f"No chain of {report.nouns.contest.many} links all these tables, so their ranks and "
            "abilities cannot be compared."
        )
    return Section("table", heading, tables, remarks, legend)


def _has_unlinked_divisions(report: WeekReport, league: LeagueTable) -> bool:
    ranked = {team for division in league.divisions for team in division.ranks}
    return len({row.group for row in report.standings if row.team in ranked}) > 1


def _zone_ends(league: LeagueTable, division: Division) -> set[int]:
    """The places under which a zone begins or ends. First place alone needs no line."""
    size = len(division.rows)
    zones = league.competition.rules.zones_of(division.name).values()
    ends = {
        end
        for zone in zones
        for end in (places_of(zone, size).start - 1, places_of(zone, size).stop - 1)
    }
    return {end for end in ends if 1 < end < size}


def _zone_places(league: LeagueTable, division: Division) -> str:
    told = []
    for name, ends in league.competition.rules.zones_of(division.name).items():
        places = places_of(ends, len(division.rows))
        if places and list(places) != [1]:
            told.append(f"{name} {formatting.span(places[0], places[-1])}")
    return ", ".join(told)


def _official_columns(league: LeagueTable) -> list[tuple[Column, Callable[[TableRow], Cell]]]:
    texts = table_columns(
        [row for each in league.divisions for row in each.rows], league.competition
    )
    decisive = next((label for label in ("Pts", "Pct") if label in texts), "W")
    on_phone = {"P", "Diff", "Pts"} if decisive == "Pts" else {"W", "D", "L", "Pct"}
    if "Diff" not in texts:
        on_phone |= {"W", "L"}

    def column(label: str) -> tuple[Column, Callable[[TableRow], Cell]]:
        needs: Screen = "desktop" if label in ("For", "Against") else "tablet"
        text, style = texts[label], "strong" if label == decisive else ""
        heading = Column(label, needs="phone" if label in on_phone else needs, band=_OFFICIAL)
        return heading, lambda row: Cell(text(row), float(text(row)), style)

    # Where teams are ordered by share of wins, totals scored have no part in the table.
    unused = ("For", "Against") if league.competition.rules.order_by_share else ()
    form = Column("Form", "form", "tablet", band=_OFFICIAL)
    return [
        *(column(label) for label in texts if label not in unused),
        (form, lambda row: Cell(row.form, row.form.count("W") - row.form.count("L"))),
    ]


def _division_table(report: WeekReport, league: LeagueTable, division: Division) -> Table:
    team_column, caption = Column(report.nouns.competitor.heading, "team"), division.name or ""
    if not report.has_started:
        return Table(
            "standings brief", [team_column], [[Cell(r.team)] for r in division.rows], caption
        )
    official, ends = _official_columns(league), _zone_ends(league, division)
    columns = [Column("#", "place"), team_column, *(column for column, _ in official)]
    rows = [
        [
            Cell(str(row.rank), row.rank, "last-of-zone" if place in ends else ""),
            Cell(row.team),
            *(cell(row) for _, cell in official),
        ]
        for place, row in enumerate(division.rows, 1)
    ]
    if not division.ranks or report.ranking is None:
        return Table("standings unranked", columns, list(rows), caption).without_empty_columns()
    standing = by_team(report.standings)
    ours = _our_columns(report, report.ranking, division)
    for row, cells in zip(division.rows, rows, strict=True):
        is_ranked = row.team in division.ranks
        cells += [cell(standing[row.team]) if is_ranked else Cell() for _, cell in ours]
    columns += [replace(column, band=_OURS) for column, _ in ours]
    scale = _scale([standing[team] for team in division.ranks], report.ranking)
    return Table("standings", columns, list(rows), caption, scale=scale).without_empty_columns()


def _our_columns(report: WeekReport, ranking: Ranking, division: Division) -> _Columns:
    gains = {row.team: row.rank - division.ranks.get(row.team, 0) for row in division.rows}
    has_overall_order = bool(report.league and report.league.has_overall_order)

    def rank(row: Standing) -> Cell:
        gain = gains[row.team]
        style = "higher" if gain > 0 else "lower" if gain < 0 else ""
        return Cell(str(division.ranks[row.team]), division.ranks[row.team], style)

    def overall(row: Standing) -> Cell:
        return Cell(str(row.rank), row.rank) if has_overall_order else Cell()

    def why(row: Standing) -> Cell:
        reason = division.reasons[row.team]
        is_shared = list(division.ranks.values()).count(division.ranks[row.team]) > 1
        if gains[row.team] and is_shared and not reason:
            reason = "shared rank"
        return Cell(reason, gains[row.team])

    strength = _strength_columns(report, ranking)
    own = [row for row in report.standings if row.team in division.ranks]
    if not has_overall_order and any((row.rank_upper or 0) > len(division.rows) for row in own):
        # They are ranks among teams that this table does not have: withdrawn, or met in a cup.
        strength = [each for each in strength if each[0].label != "Plausible ranks"]
    return [
        (Column("Our rank", "ours"), rank),
        (Column("Overall", needs="tablet"), overall),
        (Column("±", "move", "tablet"), _movement),
        *strength,
        (Column("Why they differ", "words", "tablet"), why),
    ]


def _widest_gap(division: Division) -> str:
    """For a phone and for Markdown above all: the team on which the two orders differ most."""
    explained = [row for row in division.rows if division.reasons.get(row.team)]
    row = max(explained, key=lambda row: abs(row.rank - division.ranks[row.team]), default=None)
    if row is None:
        return ""
    place, rank = formatting.ordinal(row.rank), formatting.ordinal(division.ranks[row.team])
    return (
        f"{row.team}: {place} in {division.name or 'the table'} but {rank} in our ranking "
        f"({division.reasons[row.team]})."
    )
