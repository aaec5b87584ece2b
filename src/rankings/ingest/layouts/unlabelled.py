"""Unknown headers, or none. The cells decide where they leave only one reading."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import numpy as np

from rankings.ingest import cells
from rankings.ingest.columns import evidence, vocabulary
from rankings.ingest.columns.circumstances import circumstances
from rankings.ingest.columns.evidence import Sort
from rankings.ingest.columns.results import names_a_side
from rankings.ingest.columns.scores import Evidence
from rankings.ingest.columns.sides import Sides, apparent_sides, labelled_sides
from rankings.ingest.columns.vocabulary import FIRST_SECOND, HOME_AWAY, TEAM_OPPONENT, WINNER_LOSER
from rankings.ingest.layouts import any_result, two_sides, winner_loser
from rankings.ingest.layouts.proposal import Proposal
from rankings.ingest.table import Table

_NO_SCORE = vocabulary.BESIDE_THE_POINT | vocabulary.ID | vocabulary.ROUND | vocabulary.TIME
_NO_SCORE |= vocabulary.YEAR | vocabulary.DAY | vocabulary.ONE_SET | vocabulary.SHOOT_OUT
_NEVER_SCORED = 1000  # but an id, a year or a rating
_FEWEST_NUMBERED_ROWS = 4  # in fewer, scores may rise by one by chance


def propose(table: Table) -> Iterator[Proposal]:
    labelled = labelled_sides(table, HOME_AWAY, FIRST_SECOND, TEAM_OPPONENT, WINNER_LOSER)
    if labelled:
        if labelled[0].meanings != WINNER_LOSER:
            yield from _by_cells(table, labelled[0])
        return
    candidates = list(islice(apparent_sides(table), 2))
    if len(table.header) == 2 and table.is_unnamed:
        candidates += apparent_sides(table, Sort.COUNT)
    for sides in candidates[:1]:
        for found in any_result.with_sides(table, sides):
            yield replace(found, inferred=True)
        yield from _by_cells(table, sides)


def spare_columns(table: Table, sides: Sides) -> list[int]:
    taken = {*sides.indexes, *circumstances(table, sides, set(sides.indexes)).values()}
    return [
        index
        for index in table.free
        if index not in taken
        and table.sort(index) is not Sort.EMPTY
        and not _counts_rows(table, index)
    ]


def _counts_rows(table: Table, index: int) -> bool:
    if table.sort(index) is not Sort.COUNT or len(table) < _FEWEST_NUMBERED_ROWS:
        return False
    numbers = table.columns[index].map(cells.number, float)
    return bool(np.isfinite(numbers).all() and (np.diff(numbers) == 1).all())


def _by_cells(table: Table, sides: Sides) -> Iterator[Proposal]:
    spare = spare_columns(table, sides)
    if table.is_unnamed and not spare and sides.meanings == FIRST_SECOND:
        ordered = replace(sides, meanings=WINNER_LOSER)
        note = "a row with just two names was read as winner, loser."
        yield Proposal(table, ordered, {}, winner_loser.read, inferred=True, note=note)
    elif columns := _only_evidence(table, sides, spare):
        yield two_sides.proposal(table, sides, Evidence(columns, inferred=True))


def _only_evidence(table: Table, sides: Sides, spare: list[int]) -> dict[str, int]:
    spare = [index for index in spare if _NO_SCORE.isdisjoint(table.headings[index])]
    in_one_cell = [index for index in spare if table.sort(index) is Sort.SCORE]
    if len(in_one_cell) == 1:
        is_between = sides.is_reversed and sides.indexes[1] < in_one_cell[0] < sides.first
        return {"reversed_score" if is_between else "score": in_one_cell[0]}
    counts = [index for index in spare if _could_be_scores(table, index)]
    if table.is_unnamed and len(spare) == 1 and names_a_side(table, sides, spare[0]):
        return {"result": spare[0]}
    left, right = sorted(sides.indexes)
    between = [index for index in counts if left < index < right]
    if not table.is_unnamed:
        counts = _beside_the_names(sides, counts)
    elif right - left == 3 and len(between) == 2:  # Ashby 2 1 Brill, whatever else is counted
        counts = between
    if len(counts) != 2 or in_one_cell:
        return {}
    first, second = reversed(counts) if sides.is_reversed else counts
    names = [table.columns[index] for index in sides.indexes]
    if evidence.follows_the_name(names, [table.columns[first], table.columns[second]]):
        return {}
    return {"first_score": first, "second_score": second}


def _could_be_scores(table: Table, index: int) -> bool:
    is_large = evidence.share(table.sample(index), lambda cell: cells.number(cell) >= _NEVER_SCORED)
    return table.sort(index) is Sort.COUNT and is_large < 1


def _beside_the_names(sides: Sides, counts: list[int]) -> list[int]:
    """`counts` if they stand as in Ashby 2 1 Brill or Ashby 2 Brill 1, and else no columns."""
    left, right = sorted(sides.indexes)
    as_written = ([left + 1, right - 1], [left + 1, right + 1])
    return counts if counts in as_written else []
