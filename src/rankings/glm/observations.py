"""The numbers of a regression, and what follows from them before any fit."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from rankings.core.arrays import Bools, Floats
from rankings.glm.basis import Basis, basis_of
from rankings.glm.overlap import try_plain_fit
from rankings.glm.separation import Cone


def dense(matrix: Any) -> Floats:
    return np.asarray(matrix.toarray() if sparse.issparse(matrix) else matrix)


@dataclass(frozen=True)
class Observations:
    matrix: Any
    successes: Floats
    totals: Floats
    offset: Floats

    def rows(self, keep: Bools) -> "Observations":
        if keep.all():
            return self
        at = np.flatnonzero(keep)
        return Observations(self.matrix[at], self.successes[at], self.totals[at], self.offset[at])

    def holding(self, column: int, value: float) -> "Observations":
        """The regression on the other columns, with this one's coefficient fixed."""
        others = np.delete(np.arange(self.matrix.shape[1]), column)
        offset = self.offset + value * dense(self.matrix[:, [column]]).ravel()
        return Observations(self.matrix[:, others], self.successes, self.totals, offset)

    @cached_property
    def basis(self) -> Basis:
        rows, size = self.matrix.shape
        if rows and size:
            return basis_of(self.matrix)
        return Basis(np.zeros((rows, 0)), np.zeros((size, 0)), np.ones(size, dtype=bool), 0.0)

    @cached_property
    def separated_rows(self) -> Bools:
        """The rows that plain maximum likelihood fits perfectly, at infinity.

        Rows are set aside until the rest are proved to overlap. Only those set aside, and the
        coefficients that the rest leave undetermined, need a linear program.
        """
        doubt = np.zeros(len(self.totals), dtype=bool)
        firm = self
        while firm.basis.matrix.shape[1]:
            verdict = try_plain_fit(firm.basis.design(), firm.successes, firm.totals)
            if verdict.is_all_separated and firm is self:
                return verdict.in_doubt
            if not verdict.in_doubt.any():
                break
            doubt[~doubt] = verdict.in_doubt
            firm = self.rows(~doubt)
        if not doubt.any() or not firm.basis.dependent.any():
            return np.zeros(len(self.totals), dtype=bool)
        return self._cone(doubt, firm.basis.dependent).separated_rows()

    def _cone(self, rows: Bools, columns: Bools) -> Cone:
        """Where it is known that only these rows and coefficients can run off."""
        successes = np.where(rows, self.successes, self.totals / 2)
        return Cone(self.matrix[:, np.flatnonzero(columns)], successes, self.totals)

    @cached_property
    def unseparated(self) -> "Observations":
        return self.rows(~self.separated_rows)

    @cached_property
    def limits(self) -> Floats:
        """Where plain maximum likelihood sends each coefficient: 0, ±inf or NaN."""
        limits = np.zeros(self.matrix.shape[1])
        if self.separated_rows.any():
            unbounded = self.unseparated.basis.dependent
            cone = self._cone(self.separated_rows, unbounded)
            limits[unbounded] = cone.limits(range(unbounded.sum()))
        return limits

    def row_limits(self, new_rows: Any) -> Floats:
        """The same for the linear predictor of each new row."""
        unbounded = np.flatnonzero(self.limits != 0)
        parts, part_of = np.unique(dense(new_rows[:, unbounded]), axis=0, return_inverse=True)
        matrix = sparse.csr_array(self.matrix[:, unbounded])
        limits = np.zeros(len(parts))
        for k in np.flatnonzero(parts.any(axis=1)):
            # A predictor can rise without bound just if a success there would be separated.
            extended = sparse.vstack([matrix, sparse.csr_array(parts[[k]])])
            totals = np.append(self.totals, 1)
            up, down = (
                Cone(extended, np.append(self.successes, outcome), totals).separated_rows()[-1]
                for outcome in (1, 0)
            )
            limits[k] = np.select([up and down, up, down], [np.nan, np.inf, -np.inf], 0.0)
        return limits[part_of.ravel()]
