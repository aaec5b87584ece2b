"""The teams down the side and along the top, and in each cell a count of wins or a score."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from rankings.core.text import listing, name_key
from rankings.ingest import cells
from rankings.ingest.columns.evidence import Sort, commonest_sort
from rankings.ingest.columns.sides import sides_at
from rankings.ingest.layouts import any_result
from rankings.ingest.layouts.proposal import Proposal
from rankings.ingest.sheet import Column
from rankings.ingest.table import Table

_FEWEST_TEAMS = 3
_MOST_OF_THEM = 0.7  # the rest may be totals
_ENTRIES_SAMPLED = 200  # enough to tell scores from counts


def propose(table: Table) -> Iterator[Proposal]:
    if not _FEWEST_TEAMS <= len(table) <= 2 * len(table.header):
        return
    names = [table.columns[0][row] for row in range(len(table))]
    totals = {"", "total", "totals", "sum", "wins", "losses"}
    down = {name_key(name) for name in names} - totals
    along = [index for index, cell in enumerate(table.header) if index and name_key(cell) in down]
    if len(along) < max(_FEWEST_TEAMS, _MOST_OF_THEM * len(down)):
        return
    pairings = [
        (row, index)
        for row, name in enumerate(names)
        for index in along
        if name_key(name) not in totals | {name_key(table.header[index])}
        and not cells.is_missing(table.columns[index][row])
    ]
    entries = [table.columns[index][row] for row, index in pairings]
    if commonest_sort(entries[:_ENTRIES_SAMPLED]) is Sort.SCORE:
        header = ["home", "away", "score"]
        note = "the row played at home against the column"
    else:
        header = ["winner", "loser", "count"]
        note = "the row beat the column, as often as a cell says"
    columns = [
        Column.of([names[row] for row, _ in pairings]),
        Column.of([table.header[index] for _, index in pairings]),
        Column.of(entries),
    ]
    rows = np.array([row for row, _ in pairings], dtype=np.intp)
    listed = replace(
        table,
        header=header,
        columns=columns,
        lines=table.lines[rows],
        overlong=table.overlong[rows],
        unfiltered=None,
    )
    found = next(any_result.with_sides(listed, sides_at(listed, 0, 1)))
    note = f"read as a matrix in which {note}."
    if unused := [cell for i, cell in enumerate(table.header) if i and cell and i not in along]:
        note += f" Left out, since no row has that name: {listing(unused)}."
    yield replace(found, note=note)
