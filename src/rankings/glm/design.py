"""A design matrix X, with the products and factorizations that a fit needs."""

from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
from scipy import sparse

from rankings.core.arrays import Floats, distinct, pairs_within
from rankings.glm.linalg.dense import (
    BlasMatrix,
    cross_products,
    squared_lengths,
    triangular_inverse,
)
from rankings.glm.linalg.factor import DenseFactor, DensePlan, Factor, Pattern, Plan
from rankings.glm.linalg.memory import require_memory
from rankings.glm.linalg.multifrontal import MultifrontalPlan, front_cost
from rankings.glm.linalg.peeling import PeelingPlan, thin_columns

# These choose the fastest factorization. Every choice gives the same answer, but for rounding.
_ALWAYS_DENSE = 120  # columns; up to here, bookkeeping costs more than it saves
_TINY_MATRIX = 9000  # cells; a dense product with so few takes less than calling a sparse one
_WORTH_ORDERING = 700  # columns; the same, for the multifrontal plan
_SPARSE_ONE_IN = 8  # with more than one entry in this many stored, the factor fills up anyway
_THIN_ONE_IN = 16  # a thin column touches at most one column in this many,
_MOST_THIN_NEIGHBOURS = 32  # and at most this many, as peeling it joins every two of them
_WORTH_PEELING_ONE_IN = 12  # a round of peeling must remove one column in this many

_BYTES_PER_PRODUCT = 64  # of two entries in a row of X, while the pattern is worked out
_BYTES_PER_ROW = 200  # for the weights, residuals and link terms of a fit


@dataclass(frozen=True)
class Variances:
    rows: Floats  # xᵀ (XᵀWX)⁻¹ x for each row x
    coefficients: Floats


class Design(Protocol):
    matrix: Any
    transposed: Any

    def factor(self, weights: Floats) -> Factor:
        """Factors XᵀWX. Raises LinAlgError unless it is positive definite."""
        ...

    def variances(self, factor: Factor) -> Variances: ...


class DenseDesign:
    def __init__(self, matrix: Floats, unweighted: Floats | None = None) -> None:
        """`unweighted` is XᵀX, if that is already known."""
        self._rows, self._unweighted = np.ascontiguousarray(matrix), unweighted
        self.matrix = BlasMatrix(self._rows.T, transposed=True)
        self.transposed = BlasMatrix(self._rows.T, transposed=False)
        self._diagonal = np.arange(matrix.shape[1]) * (matrix.shape[1] + 1)

    def factor(self, weights: Floats) -> Factor:
        if self._unweighted is not None and weights.min() == weights.max():
            return DenseFactor(weights[0] * self._unweighted, self._diagonal)
        return DenseFactor(cross_products(self._rows, weights), self._diagonal)

    def variances(self, factor: Factor) -> Variances:
        assert isinstance(factor, DenseFactor)
        inverse = triangular_inverse(factor.lower)
        return Variances(squared_lengths(self._rows, inverse), (inverse * inverse).sum(axis=0))


def choose_plan(pattern: Pattern) -> Plan:
    """Peels thin columns while that pays, then goes on dense or sparse, whichever costs less."""
    if pattern.size > _ALWAYS_DENSE:
        most_neighbours = min(pattern.size // _THIN_ONE_IN, _MOST_THIN_NEIGHBOURS)
        peel = thin_columns(pattern, most_neighbours)
        if peel.all():
            peel[0] = False  # the inner plan needs a column
        if peel.sum() >= pattern.size / _WORTH_PEELING_ONE_IN:
            return PeelingPlan(pattern, peel, choose_plan)
    if pattern.size > _WORTH_ORDERING and len(pattern.rows) < pattern.size**2 / _SPARSE_ONE_IN:
        plan = MultifrontalPlan(pattern)
        if plan.cost < front_cost(pattern.size, 0):
            return plan
    return DensePlan(pattern)


def _quickest_form(matrix: Any) -> Any:
    rows, columns = matrix.shape
    return matrix.toarray() if rows * columns <= _TINY_MATRIX else matrix


class SparseDesign:
    """Works only with the entries of XᵀWX, and of its inverse, that some row of X touches."""

    def __init__(self, matrix: Any) -> None:
        """`matrix` is in CSR form, with sorted columns and no duplicates in a row."""
        self.matrix = _quickest_form(matrix)
        self.transposed = self.matrix.T
        size = matrix.shape[1]
        lengths = np.diff(matrix.indptr).astype(np.intp)
        row_starts = np.concatenate([[0], np.cumsum(lengths * (lengths + 1) // 2)])
        require_memory(_BYTES_PER_PRODUCT * int(row_starts[-1]))
        later, earlier = pairs_within(lengths)
        touched = matrix.indices[later].astype(np.intp) * size + matrix.indices[earlier]
        diagonal = np.arange(size) * (size + 1)
        keys, places = distinct(np.concatenate([diagonal, touched]), size * size)
        self._diagonal = places[:size]
        products = sparse.csr_array(
            (matrix.data[later] * matrix.data[earlier], places[size:], row_starts),
            shape=(len(lengths), len(keys)),
        )
        self._products = _quickest_form(products)
        self._assemble = self._products.T
        self.plan = choose_plan(Pattern(size, keys // size, keys % size))
        require_memory(self.plan.bytes_needed + _BYTES_PER_ROW * len(lengths))

    def factor(self, weights: Floats) -> Factor:
        return self.plan.factor(self._assemble @ weights)

    def variances(self, factor: Factor) -> Variances:
        entries = factor.inverse_entries()
        coefficients = entries[self._diagonal]
        entries *= 2  # an entry off the diagonal stands for its mirror image too
        entries[self._diagonal] = coefficients
        return Variances(self._products @ entries, coefficients)
