"""Eliminates many thinly connected columns at once, and hands the rest to another plan.

Most columns of a large sparse design touch only a few others. Columns that do not touch each
other can be eliminated together, in a handful of array operations however many they are.
"""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from rankings.core.arrays import Bools, Floats, distinct, pairs_within, sum_by
from rankings.glm.linalg.factor import Factor, Pattern, Plan

_SELECTION_ROUNDS = 3  # each round of choosing thin columns finds fewer than the last
_BYTES_PER_FILL = 48  # for each two spokes of one hub
_BYTES_PER_INNER_ENTRY = 24


def thin_columns(pattern: Pattern, most_neighbours: int) -> Bools:
    """Columns with few neighbours, of which no two are neighbours; the thinnest go first."""
    off_diagonal = pattern.rows != pattern.columns
    first, second = pattern.rows[off_diagonal], pattern.columns[off_diagonal]
    degree = np.bincount(first, minlength=pattern.size)
    degree += np.bincount(second, minlength=pattern.size)
    candidate = degree <= most_neighbours
    chosen = np.zeros(pattern.size, dtype=bool)
    for _ in range(_SELECTION_ROUNDS):
        rivals = candidate[first] & candidate[second]
        first, second = first[rivals], second[rivals]
        winner = candidate.copy()
        winner[np.where(degree[first] >= degree[second], first, second)] = False
        chosen |= winner
        candidate &= ~winner
        candidate[first[winner[second]]] = False
        candidate[second[winner[first]]] = False
    return chosen


class PeelingPlan:
    """A spoke is an entry that joins a peeled column (its hub) to a kept one (its tip)."""

    def __init__(self, pattern: Pattern, peel: Bools, plan: Callable[[Pattern], Plan]) -> None:
        self.entry_count = len(pattern.rows)
        self.peeled, self.kept = np.flatnonzero(peel), np.flatnonzero(~peel)
        renumber = np.where(peel, np.cumsum(peel), np.cumsum(~peel)) - 1
        rows, columns = renumber[pattern.rows], renumber[pattern.columns]
        row_peeled, column_peeled = peel[pattern.rows], peel[pattern.columns]

        pivots = np.flatnonzero(row_peeled & column_peeled)
        self.pivots = pivots[np.argsort(rows[pivots])]
        self.untouched = np.flatnonzero(~(row_peeled | column_peeled))
        spokes = np.flatnonzero(row_peeled ^ column_peeled)
        hubs = np.where(row_peeled, rows, columns)[spokes]
        tips = np.where(row_peeled, columns, rows)[spokes]
        size = len(self.kept)
        order = np.argsort(hubs * size + tips)
        self.spokes, self.hubs, self.tips = spokes[order], hubs[order], tips[order]

        lengths = np.bincount(self.hubs, minlength=len(self.peeled))
        self.hub_starts = np.concatenate([[0], np.cumsum(lengths)])
        self.later, self.earlier = pairs_within(lengths)
        self.is_cross = (self.later != self.earlier).astype(np.float64)
        old_keys = (rows * size + columns)[self.untouched]
        fill_keys = self.tips[self.later] * size + self.tips[self.earlier]
        keys, places = distinct(np.concatenate([old_keys, fill_keys]), size * size)
        self.untouched_places, self.fill_places = places[: len(old_keys)], places[len(old_keys) :]
        self.inner_count = len(keys)
        self.inner = plan(Pattern(size, keys // size, keys % size))
        self.bytes_needed = (
            self.inner.bytes_needed
            + _BYTES_PER_FILL * len(self.later)
            + _BYTES_PER_INNER_ENTRY * len(keys)
        )

    def factor(self, values: Floats) -> Factor:
        return PeelingFactor(self, values)


class PeelingFactor(Factor):
    def __init__(self, plan: PeelingPlan, values: Floats) -> None:
        self._plan = plan
        self._pivots = values[plan.pivots]
        if not self._pivots.min() > 0:
            raise np.linalg.LinAlgError("the matrix is not positive definite")
        spokes = values[plan.spokes]
        self._ratios = spokes / self._pivots[plan.hubs]
        fill = self._ratios[plan.later] * spokes[plan.earlier]
        reduced = -sum_by(plan.fill_places, fill, plan.inner_count)
        reduced[plan.untouched_places] += values[plan.untouched]
        self._inner = plan.inner.factor(reduced)
        self.log_determinant = self._inner.log_determinant + float(np.log(self._pivots).sum())

    @cached_property
    def _ratio_matrix(self) -> Any:
        plan = self._plan
        shape = len(plan.peeled), len(plan.kept)
        return sparse.csr_array((self._ratios, plan.tips, plan.hub_starts), shape=shape)

    def forward(self, right: Floats) -> Floats:
        head = right[self._plan.peeled]
        tail = self._inner.forward(right[self._plan.kept] - self._ratio_matrix.T @ head)
        return np.concatenate([head / np.sqrt(self._pivots)[:, None], tail])

    def backward(self, right: Floats) -> Floats:
        plan, count = self._plan, len(self._pivots)
        result = np.empty(right.shape)
        result[plan.kept] = tail = self._inner.backward(right[count:])
        head = right[:count] / np.sqrt(self._pivots)[:, None]
        result[plan.peeled] = head - self._ratio_matrix @ tail
        return result

    def solve(self, right: Floats) -> Floats:
        if right.ndim > 1:
            return super().solve(right)
        # One vector is the solver's inner loop; building a sparse matrix would double its cost.
        plan, head = self._plan, right[self._plan.peeled]
        pushed = sum_by(plan.tips, self._ratios * head[plan.hubs], len(plan.kept))
        result = np.empty(len(right))
        result[plan.kept] = tail = self._inner.solve(right[plan.kept] - pushed)
        pulled = sum_by(plan.hubs, self._ratios * tail[plan.tips], len(head))
        result[plan.peeled] = head / self._pivots - pulled
        return result

    def inverse_entries(self) -> Floats:
        """Takahashi's recurrence: a hub's entries follow from those among its tips."""
        plan, ratios = self._plan, self._ratios
        inner = self._inner.inverse_entries()
        among_tips = inner[plan.fill_places]
        spokes = -sum_by(plan.later, among_tips * ratios[plan.earlier], len(ratios))
        among_tips *= plan.is_cross
        spokes -= sum_by(plan.earlier, among_tips * ratios[plan.later], len(ratios))
        entries = np.empty(plan.entry_count)
        entries[plan.untouched] = inner[plan.untouched_places]
        entries[plan.spokes] = spokes
        through_tips = sum_by(plan.hubs, ratios * spokes, len(self._pivots))
        entries[plan.pivots] = 1 / self._pivots - through_tips
        return entries
