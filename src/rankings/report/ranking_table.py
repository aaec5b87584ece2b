"""The ranking as `update`, `show` and `rank` print it."""

import math
from collections.abc import Callable
from itertools import groupby

from rankings.core.nouns import Noun, capitalised
from rankings.core.ranking import Ranking, Standing, as_record, standings
from rankings.report import formatting
from rankings.report.document import Document, Grid, Part
from rankings.report.fitting import GUTTER, column_widths

_NARROWEST_PLOT, _WIDEST_PLOT = 8, 31


def why_apart(row: Standing, contest: Noun) -> str:
    if row.inactive:
        return f"inactive (no recent {contest.one})"
    return f"provisional (too few {contest.many})" if row.provisional else ""


def sections(ranking: Ranking, top: int | None = None) -> list[tuple[str, list[Standing]]]:
    """The rows under their headings: one for each group, and for those set apart in it."""
    found, contest = [], ranking.settings.nouns.contest
    several = ranking.network.groups > 1
    for (group, label), rows in groupby(
        standings(ranking)[:top], lambda row: (row.group, why_apart(row, contest))
    ):
        labels = [f"group {group}"] if several else []
        if label:
            labels.append(label)
        found.append((capitalised(", ".join(labels)), list(rows)))
    return found


def rows_left_out(ranking: Ranking, top: int | None) -> list[str]:
    """A sentence, if `top` cuts the table short."""
    size = len(standings(ranking))
    if top is None or top >= size:
        return []
    return [f"The first {top:,} of {ranking.settings.nouns.competitor.count(size)}."]


def _plotter(rows: list[Standing], width: int) -> Callable[[Standing], str]:
    ends = [x for row in rows for x in (row.lower, row.upper) if math.isfinite(x)]
    low, high = min(ends, default=0.0), max(ends, default=0.0)

    def plot(row: Standing) -> str:
        if not math.isfinite(row.lower) or low == high:
            return ""
        left, dot, right = (
            round((x - low) / (high - low) * (width - 1))
            for x in (row.lower, row.ability, row.upper)
        )
        return " " * left + "─" * (dot - left) + "●" + "─" * (right - dot)

    return plot


def ranking_grid(ranking: Ranking, width: int | None, top: int | None = None) -> Grid:
    """With an interval plot if `width` leaves room for one."""
    rows, draws = standings(ranking)[:top], formatting.has_draws(ranking)
    nouns, units = ranking.settings.nouns, ranking.settings.units
    interval = f"{formatting.level(ranking)} interval"
    cells: list[tuple[str, Callable[[Standing], str]]] = [
        ("#", lambda row: str(row.rank)),
        ("±", formatting.movement),
        (nouns.competitor.heading, lambda row: row.team),
        (formatting.record_header(draws), lambda row: formatting.record(row, draws)),
        (units.heading, lambda row: formatting.ability(row.ability, units)),
        (interval, lambda row: formatting.interval(row, units)),
        ("Ranks", lambda row: formatting.span(row.rank_lower, row.rank_upper)),
        (f"Last {nouns.contest.one}", lambda row: (row.last_played or "") if row.inactive else ""),
    ]
    header = [name for name, cell in cells if any(map(cell, rows))]
    columns = [cell for _, cell in cells if any(map(cell, rows))]
    if width:
        used = column_widths(header, [[cell(r) for cell in columns] for r in rows])
        room = width - sum(used) - GUTTER * len(used)
        if room >= _NARROWEST_PLOT:
            header.append("")
            columns.append(_plotter(rows, min(room, _WIDEST_PLOT)))
    lines: list[list[str] | str] = []
    for heading, members in sections(ranking, top):
        lines += [heading] if heading else []
        lines += [[cell(row) for cell in columns] for row in members]
    left = [
        index for index, name in enumerate(header) if name in {nouns.competitor.heading, "±", ""}
    ]
    return Grid(header, lines, left, expendable=["Ranks", "±", interval])


def ranking_document(
    ranking: Ranking, title: str, width: int | None, top: int | None = None
) -> Document:
    grid = ranking_grid(ranking, width, top)
    legend = formatting.scale(ranking)
    if "Ranks" in grid.header:
        legend += " Ranks: the places that the results allow."
    if "±" in grid.header:
        legend += " ±: places moved since last week."
    parts: list[Part] = [grid, *rows_left_out(ranking, top), legend]
    records = [as_record(row, ranking.settings.units) for row in standings(ranking)[:top]]
    data = ranking.to_dict()
    data["teams"] = data["teams"][:top]
    title += f": {ranking.settings.nouns.contest.count(ranking.games)}"
    title += f" before {ranking.before}" if ranking.before else ""
    return Document(title, parts, data, records, notes=ranking.notes)
