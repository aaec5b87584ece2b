"""Finds by linear programming whether maximum likelihood is infinite, and in which direction.

The likelihood never falls along b when xᵀb ≥ 0 on rows with only successes, ≤ 0 on rows with
only failures and = 0 on the rest (Albert and Anderson, Biometrika 71, 1984). Those b form a cone.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np
from scipy import sparse

from rankings.core.arrays import Bools, Floats
from rankings.core.errors import ConvergenceError

_ZERO = 1e-7  # the feasibility tolerance of HiGHS: anything smaller may be rounding
_ROUNDING = 1e-12
_ROWS_AT_ONCE, _FIRST_ROWS_A_COLUMN = 200, 4


def _minimize(cost: Floats, at_least_zero: Any, zero: Any, bounds: Any) -> Floats:
    from scipy.optimize import linprog

    found = linprog(
        cost,
        A_ub=-at_least_zero,
        b_ub=np.zeros(at_least_zero.shape[0]),
        A_eq=zero,
        b_eq=np.zeros(zero.shape[0]),
        bounds=bounds,
        method="highs",
    )
    if not found.success:
        raise ConvergenceError(f"The check for separation failed: {found.message}")
    return np.asarray(found.x)


class Cone:
    def __init__(self, matrix: Any, successes: Floats, totals: Floats) -> None:
        matrix = sparse.csr_array(matrix)
        scale = abs(matrix).max(axis=0).toarray().ravel()
        matrix = matrix @ sparse.diags_array(1 / np.where(scale > 0, scale, 1))
        self._one_sided = (totals > 0) & ((successes == 0) | (successes == totals))
        signs = np.where(successes > 0, 1.0, -1.0)
        self._oriented = (sparse.diags_array(signs) @ matrix)[np.flatnonzero(self._one_sided)]
        self._mixed = matrix[np.flatnonzero((totals > 0) & ~self._one_sided)]
        count, size = self._oriented.shape
        self._is_bounding = np.arange(count) < max(_ROWS_AT_ONCE, _FIRST_ROWS_A_COLUMN * size)

    def separated_rows(self) -> Bools:
        """True for each row that maximum likelihood fits perfectly, at infinity."""
        count, size = self._oriented.shape
        separated = np.zeros(len(self._one_sided), dtype=bool)
        if count:
            # Each row earns a credit of up to 1 for a positive margin; the cone has no scale.
            credits = _minimize(
                np.concatenate([np.zeros(size), -np.ones(count)]),
                sparse.hstack([self._oriented, -sparse.eye_array(count)]),
                sparse.hstack([self._mixed, sparse.csr_array((self._mixed.shape[0], count))]),
                [(None, None)] * size + [(0, 1)] * count,
            )[size:]
            separated[self._one_sided] = credits > 0.5  # each is 0 or 1, but for rounding
        return separated

    def _best_ray(self, cost: Floats) -> Floats:
        """Of many rows only a few bound the cone, so they are added as they are found to."""
        while True:
            bounding = self._oriented[np.flatnonzero(self._is_bounding)]
            ray = _minimize(cost, bounding, self._mixed, bounds=(-1, 1))
            margins = np.where(self._is_bounding, 0, self._oriented @ ray)
            worst = np.argsort(margins)[:_ROWS_AT_ONCE]
            crossed = worst[margins[worst] < -_ROUNDING]
            if not len(crossed):
                return ray
            self._is_bounding[crossed] = True

    def limits(self, columns: Iterable[int]) -> Floats:
        """For each coefficient: 0 if finite, ±inf, or NaN if it can run off either way."""
        wanted = list(columns)
        size = self._oriented.shape[1]
        can_rise, can_fall = np.zeros(size, dtype=bool), np.zeros(size, dtype=bool)
        for column in wanted:
            for sign, known_to_escape in ((1, can_rise), (-1, can_fall)):
                if not known_to_escape[column]:
                    cost = np.zeros(size)
                    cost[column] = -sign
                    ray = self._best_ray(cost)
                    can_rise |= ray > _ZERO  # one ray may settle many columns
                    can_fall |= ray < -_ZERO
        up, down = can_rise[wanted], can_fall[wanted]
        return np.select([up & down, up, down], [np.nan, np.inf, -np.inf], 0.0)
