"""A column for each player, as on an office's sheet. A game fills two of them with scores."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from rankings.ingest import cells
from rankings.ingest.columns.evidence import Sort
from rankings.ingest.columns.sides import Sides
from rankings.ingest.columns.vocabulary import FIRST_SECOND, NUMBERED
from rankings.ingest.layouts import two_sides
from rankings.ingest.layouts.proposal import Proposal
from rankings.ingest.sheet import Column
from rankings.ingest.table import Table

_FEWEST_PLAYERS = 3


def propose(table: Table) -> Iterator[Proposal]:
    numbers = [i for i in table.free if table.header[i] and table.sort(i) is Sort.COUNT]
    if len(numbers) < _FEWEST_PLAYERS or sum(table.sort(i) is Sort.TEXT for i in table.free) > 1:
        return
    filled = {index: ~table.columns[index].map(cells.is_missing) for index in numbers}
    players = [index for index in numbers if not filled[index].all()]
    took_part = np.array([filled[index] for index in players]).T
    if len(players) < _FEWEST_PLAYERS or (took_part.sum(axis=1) != 2).any():
        return

    # Nested JSON keys all begin alike: result.Ashby, result.Brill.
    parents = {table.header[index].rpartition(".")[0] for index in players}
    parent = parents.pop() + "." if len(parents) == 1 else ""
    pairs = np.array(players)[np.nonzero(took_part)[1]].reshape(-1, 2)
    made = {}
    for side, indexes in zip(FIRST_SECOND, pairs.T.tolist(), strict=True):
        made[side] = Column.of([table.header[i].removeprefix(parent) for i in indexes])
        made[f"{side} score"] = Column.of([table.columns[i][row] for row, i in enumerate(indexes)])
    width = len(table.header)
    sides = Sides(FIRST_SECOND, NUMBERED, first=width, second=width + 2)
    scores = {"first_score": width + 1, "second_score": width + 3}
    found = Proposal(table.extended(made), sides, scores, two_sides.read)
    yield replace(found, note="each player has a column, and the higher number in a row won.")
