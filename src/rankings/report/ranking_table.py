"""The ranking as `update`, `show` and `rank` print it."""

import math
from collections.abc import Callable
from itertools import groupby

from rankings.core.ranking import Ranking, Standing, standings
from rankings.core.text import plural
from rankings.report import formatting
from rankings.report.document import Document, Grid, Part, column_widths

_NARROWEST_PLOT, _WIDEST_PLOT = 8, 31


def why_apart(row: Standing) -> str:
    if row.inactive:
        return "inactive (no recent game)"
    return "provisional (too few games)" if row.provisional else ""


def sections(ranking: Ranking) -> list[tuple[str, list[Standing]]]:
    """The rows under their headings: one for each group, and for those set apart in it."""
    found = []
    several = ranking.network.groups > 1
    for (group, label), rows in groupby(
        standings(ranking), lambda row: (row.group, why_apart(row))
    ):
        labels = [f"group {group}"] if several else []
        if label:
            labels.append(label)
        found.append((", ".join(labels).capitalize(), list(rows)))
    return found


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


def ranking_grid(ranking: Ranking, width: int | None) -> Grid:
    """With an interval plot if `width` leaves room for one."""
    rows, draws = standings(ranking), formatting.has_draws(ranking)
    columns: dict[str, Callable[[Standing], str]] = {
        "#": lambda row: str(row.rank),
        "±": formatting.movement,
        "Team": lambda row: row.team,
        formatting.record_header(draws): lambda row: formatting.record(row, draws),
        "Ability": lambda row: formatting.number(row.ability),
        f"{formatting.level(ranking)} interval": formatting.interval,
        "Ranks": lambda row: formatting.span(row.rank_lower, row.rank_upper),
    }
    columns = {name: cell for name, cell in columns.items() if any(map(cell, rows))}
    if width:
        used = column_widths(list(columns), [[cell(r) for cell in columns.values()] for r in rows])
        room = width - sum(used) - 2 * len(used)
        if room >= _NARROWEST_PLOT:
            columns[""] = _plotter(rows, min(room, _WIDEST_PLOT))
    lines: list[list[str] | str] = []
    for heading, members in sections(ranking):
        lines += [heading] if heading else []
        lines += [[cell(row) for cell in columns.values()] for row in members]
    left = [index for index, name in enumerate(columns) if name in {"Team", "±", ""}]
    return Grid(list(columns), lines, left)


def ranking_document(ranking: Ranking, title: str, width: int | None) -> Document:
    grid = ranking_grid(ranking, width)
    legend = formatting.scale(ranking)
    if "Ranks" in grid.header:
        legend += " Ranks: the places that the results allow."
    if "±" in grid.header:
        legend += " ±: places moved since last week."
    parts: list[Part] = [grid, legend]
    records = [row._asdict() for row in standings(ranking)]
    title += f": {plural(ranking.games, 'game')}"
    title += f" before {ranking.before}" if ranking.before else ""
    return Document(title, parts, ranking.to_dict(), records, notes=ranking.notes)
