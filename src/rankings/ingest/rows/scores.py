"""Scores from their cells: at full time, after extra time, and as sets won."""

import re

import numpy as np

from rankings.core.arrays import Bools, Floats, Ints
from rankings.core.text import plural
from rankings.ingest import cells
from rankings.ingest.cells import INVALID
from rankings.ingest.rows.draft import Draft
from rankings.ingest.rows.outcomes import Outcomes
from rankings.ingest.rows.review import Blame, Review
from rankings.ingest.sheet import Column


def _valid(numbers: Floats) -> Floats:
    return np.where(numbers == INVALID, np.nan, numbers)


def _number(cell: str) -> float:
    if not cell.isdecimal() and cells.is_forfeit(cell):
        return cells.number(cells.without_forfeit(cell))
    return cells.number(cell)


def read_numbers(column: Column, review: Review, excused: Bools) -> Floats:
    numbers = column.map(_number, float)
    review.fault(
        (numbers == INVALID) & ~excused,
        lambda row: cells.why_no_score(column[row]),
        Blame.UNREADABLE_RESULT,
    )
    return _valid(numbers)


def read_counts(column: Column, review: Review) -> Ints:
    counts = np.nan_to_num(column.map(cells.number, float), neginf=-1)
    bad = (counts < 0) | (counts % 1 > 0)
    review.fault(
        bad,
        lambda row: f"{cells.quoted(column[row])} is not a count of games",
        Blame.UNREADABLE_RESULT,
    )
    return np.where(bad, 0, counts).astype(np.int64)


def two_scores(draft: Draft, excused: Bools) -> Outcomes:
    own = read_numbers(draft.column["first_score"], draft.review, excused)
    other = read_numbers(draft.column["second_score"], draft.review, excused)
    lone = np.isnan(own) != np.isnan(other)
    draft.review.fault(lone & ~excused, lambda _: "one score is missing")
    outcomes = Outcomes.of_scores(own, other)
    outcomes.set_shares(lone, np.nan)
    return outcomes


def score_cells(column: Column) -> tuple[Outcomes, Bools]:
    """The scores, and the rows that hold something else."""
    pairs = column.map(cells.score_pair, float).reshape(-1, 2)
    if any("-" in value for value in map(cells.plain, column.values) if value[:1].isdigit()):
        # Among scores like 2-1, a cell like 15:30 is the kick-off of a game to come.
        pairs[column.map(lambda cell: bool(re.fullmatch(r"\d\d?:\d\d", cell)))] = np.nan
    own, other = _valid(pairs).T
    return Outcomes.of_scores(own, other), pairs[:, 0] == INVALID


def score_or_sets(column: Column) -> tuple[Outcomes, Bools]:
    outcomes, unread = score_cells(column)
    if unread.any():
        sets = column.map(cells.sets_won, float).reshape(-1, 2)
        in_sets = unread & (sets[:, 0] >= 0)
        outcomes.set_scores(in_sets, sets[:, 0], sets[:, 1])
        unread &= ~in_sets
    return outcomes, unread


def _later_score(draft: Draft, meaning: str) -> Outcomes:
    if f"first_{meaning}" in draft.column:
        own = draft.column[f"first_{meaning}"].map(cells.number, float)
        other = draft.column[f"second_{meaning}"].map(cells.number, float)
        return Outcomes.of_scores(_valid(own), _valid(other))
    later, _ = score_cells(draft.column[meaning])
    if "reversed_score" in draft.column:
        return Outcomes.of_scores(later.second, later.first)
    return later


def add_extra_time(draft: Draft, outcomes: Outcomes) -> None:
    """A file gives either the score after extra time, or only what was scored in it."""
    if draft.column.keys().isdisjoint({"extra_time", "first_extra_time"}):
        return
    later = _later_score(draft, "extra_time")
    went_on = later.scored & outcomes.scored & (later.first + later.second > 0)
    includes_full_time = (later.first >= outcomes.first) & (later.second >= outcomes.second)
    if includes_full_time[went_on].all():
        outcomes.set_scores(went_on, later.first, later.second)
    else:  # a score that is not level may already include it
        totals = outcomes.first + later.first, outcomes.second + later.second
        outcomes.set_scores(went_on & outcomes.level, *totals)


def note_shoot_outs(draft: Draft, outcomes: Outcomes) -> None:
    level = outcomes.level
    if not level.any():
        return
    shot = np.zeros(len(draft), dtype=bool)
    for meaning in ("score", "reversed_score", "first_score", "status", "notes", "result"):
        if meaning in draft.column:
            shot |= draft.column[meaning].map(cells.mentions_shoot_out)
    if not draft.column.keys().isdisjoint({"shoot_out", "first_shoot_out"}):
        later = _later_score(draft, "shoot_out")
        shot |= later.scored & (later.first != later.second)
    if "shoot_out" in draft.column:
        shot |= draft.column["shoot_out"].map(cells.flag, float) == 1
    if count := draft.review.count(shot & level):
        draft.review.note(
            f"{plural(count, 'shoot-out counts as a draw', 'shoot-outs count as draws')}, "
            f"{draft.review.first_of(shot & level)}. To count the winner, name it in a column "
            "called winner."
        )
