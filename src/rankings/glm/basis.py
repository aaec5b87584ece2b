"""Well-conditioned columns with the same span as a design's.

The fit is the same in any basis, but XᵀWX squares the condition number, so columns such as 1,
year and year² cannot be used as they are. Finding the basis also finds any linear dependence.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import linalg, sparse
from scipy.linalg import blas
from scipy.sparse.csgraph import connected_components

from rankings.core.arrays import Bools, Floats
from rankings.glm.design import DenseDesign, Design, SparseDesign
from rankings.glm.linalg.dense import cross_products, triangular_inverse
from rankings.glm.linalg.factor import cholesky
from rankings.glm.linalg.memory import require_memory

# How many times the other columns multiply a coefficient's variance: with less than the first,
# the columns serve as they are; with less than the second, XᵀX is accurate enough to mend them.
_HARMLESS_INFLATION, _CURABLE_INFLATION = 100, 1e8
_LONGEST_COLUMN = 1e15  # and the shortest is its inverse; even single precision holds their squares
_RANK_TOLERANCE = 1e-11  # among columns of length 1, a smaller singular value counts as 0
_IN_NULL_SPACE = 1e-7  # a column with a smaller part in the null space has it from rounding
# A weaker ridge inflates the variance of a nearly dependent column, and of no other.
_WEAK_RIDGE, _STRONG_RIDGE = 1e-10, 1e-8
_INFLATION = 2
_MOST_SINGLED_OUT = 30  # each costs two factorizations; the rest are then taken all at once
_REFINEMENTS = 4  # of a least-squares solution; each gains about eight digits
_BYTES_PER_DENSE_ENTRY = 4 * 8  # the columns, their residuals and a decomposition


@dataclass(frozen=True)
class Basis:
    matrix: Any  # X @ back, with as many columns as X has rank; sparse if X is
    back: Any  # turns coefficients of the basis into coefficients of X
    dependent: Bools  # the columns of X that take part in some linear dependence
    log_volume: float  # log det(XᵀWX) less the same for the basis, if X has full rank
    cross_products: Floats | None = None  # of `matrix`, if finding the basis gave them

    def design(self) -> Design:
        if sparse.issparse(self.matrix):
            return SparseDesign(self.matrix)
        return DenseDesign(self.matrix, self.cross_products)


def basis_of(matrix: Any) -> Basis:
    is_sparse = sparse.issparse(matrix)
    if not is_sparse and (basis := _basis_from_cross_products(matrix)):
        return basis
    lengths = np.sqrt((matrix * matrix).sum(axis=0))
    scale = np.ldexp(1.0, -np.frexp(lengths)[1])  # powers of 2, which cause no rounding
    if is_sparse:
        scaling = sparse.diags_array(scale, format="csr")
        scaled = _sparse_basis(_tidy(matrix @ scaling))
        back = scaling @ scaled.back
    else:
        scaled = _dense_basis(matrix * scale)
        back = scale[:, None] * scaled.back
    log_volume = scaled.log_volume - 2 * float(np.log(scale).sum())
    return Basis(scaled.matrix, back, scaled.dependent, log_volume)


def _basis_from_cross_products(matrix: Floats) -> Basis | None:
    """Many times faster than a QR decomposition. None unless the columns are plainly
    independent."""
    products, size = cross_products(matrix), matrix.shape[1]
    lengths = np.sqrt(products.diagonal())
    if not (lengths.min() > 1 / _LONGEST_COLUMN and lengths.max() < _LONGEST_COLUMN):
        return None
    try:
        lower, log_determinant = cholesky(products.copy(order="F"))
    except np.linalg.LinAlgError:
        return None
    back = triangular_inverse(lower).T
    worst_inflation = (lengths**2 * (back * back).sum(axis=1)).max()
    independent = np.zeros(size, dtype=bool)
    if worst_inflation < _HARMLESS_INFLATION:
        return Basis(matrix, np.eye(size), independent, log_volume=0.0, cross_products=products)
    if worst_inflation < _CURABLE_INFLATION:
        orthonormal = blas.dtrsm(1.0, lower, matrix.T, lower=True).T
        return Basis(orthonormal, back, independent, log_volume=log_determinant)
    return None


def _tidy(matrix: Any) -> Any:
    """The form that SparseDesign needs."""
    matrix = sparse.csr_array(matrix)
    matrix.sum_duplicates()
    return matrix


def _orthonormal(columns: Floats) -> tuple[Floats, Floats, Floats, float]:
    """An orthonormal basis, the way back from it, the null space, and the log volume."""
    orthonormal, triangle = linalg.qr(columns, mode="economic", check_finite=False)
    singular = linalg.svdvals(triangle)
    size, rank = columns.shape[1], int((singular > _RANK_TOLERANCE).sum())
    log_volume = 2 * float(np.log(singular[:rank]).sum())
    if rank == size:
        back = linalg.solve_triangular(triangle, np.eye(size))
        return orthonormal, back, np.zeros((size, 0)), log_volume
    left, _, right = linalg.svd(triangle)
    back = right[:rank].T / singular[:rank]
    return orthonormal @ left[:, :rank], back, right[rank:].T, log_volume


def _in_null_space(null_space: Floats) -> Bools:
    directions = null_space / np.linalg.norm(null_space, axis=0)
    return np.asarray(np.linalg.norm(directions, axis=1) > _IN_NULL_SPACE)


def _dense_basis(matrix: Floats) -> Basis:
    orthonormal, back, null_space, log_volume = _orthonormal(matrix)
    return Basis(orthonormal, back, _in_null_space(null_space), log_volume)


def _sparse_basis(matrix: Any) -> Basis:
    """Changes as few columns as it can, since a changed column is no longer sparse."""
    size = matrix.shape[1]
    suspects = _inflated_variances(matrix) > 0
    dependent = np.zeros(size, dtype=bool)
    if not suspects.any():
        return Basis(matrix, sparse.eye_array(size, format="csr"), dependent, 0.0)

    # Columns that no chain of shared rows connects can be treated apart, and stay apart.
    _, block_of = connected_components(abs(matrix).T @ abs(matrix), directed=False)
    by_column, identity = matrix.tocsc(), sparse.eye_array(size, format="csc")
    sound = np.flatnonzero(~np.isin(block_of, block_of[suspects]))
    columns, backs, log_volume = [by_column[:, sound]], [identity[:, sound]], 0.0
    for block in np.unique(block_of[suspects]):
        members = np.flatnonzero(block_of == block)
        part = _block_basis(by_column[:, members])
        columns.append(part.matrix)
        backs.append(identity[:, members] @ part.back)
        dependent[members] = part.dependent
        log_volume += part.log_volume
    back = sparse.hstack(backs, format="csr")
    return Basis(_tidy(sparse.hstack(columns)), back, dependent, log_volume)


def _block_basis(block: Any) -> Basis:
    """Replaces the weak columns by what the other columns leave unexplained of them."""
    rows = np.unique(block.indices)
    size = block.shape[1]
    if not len(rows):
        return Basis(block[:, :0], sparse.csc_array((size, 0)), np.ones(size, dtype=bool), 0.0)
    touched = _tidy(block[rows])
    weak = _weak_columns(touched)
    require_memory(_BYTES_PER_DENSE_ENTRY * (len(rows) + size) * int(weak.sum()))
    recipe = np.zeros((size, weak.sum()))  # touched @ recipe gives the residuals
    recipe[weak] = np.eye(weak.sum())
    if not weak.all():
        others = SparseDesign(_tidy(touched[:, ~weak]))
        factor = others.factor(np.ones(len(rows)))
        for _ in range(_REFINEMENTS):
            recipe[~weak] -= factor.solve(others.transposed @ (touched @ recipe))
    orthonormal, back, null_space, log_volume = _orthonormal(touched @ recipe)

    spread = sparse.csc_array(
        (np.ones(len(rows)), rows, np.arange(len(rows) + 1)), shape=(block.shape[0], len(rows))
    )
    kept = sparse.eye_array(size, format="csc")[:, ~weak]
    return Basis(
        matrix=sparse.hstack([block[:, ~weak], spread @ sparse.csc_array(orthonormal)]),
        back=sparse.hstack([kept, sparse.csc_array(recipe @ back)]),
        dependent=_in_null_space(recipe @ null_space),
        log_volume=log_volume,
    )


def _weak_columns(matrix: Any) -> Bools:
    """A few columns without which the rest are far from dependent."""
    weak = np.zeros(matrix.shape[1], dtype=bool)
    while not weak.all():
        rest = np.flatnonzero(~weak)
        variances = _inflated_variances(matrix[:, rest])
        if not variances.any():
            break
        if weak.sum() < _MOST_SINGLED_OUT:
            weak[rest[variances.argmax()]] = True
        else:
            weak[rest[variances > 0]] = True
    return weak


def _inflated_variances(matrix: Any) -> Floats:
    """For each nearly dependent column its variance under a weak ridge, and 0 for the others."""
    rows, size = matrix.shape
    design = SparseDesign(_tidy(sparse.vstack([matrix, sparse.eye_array(size, format="csr")])))
    loose, tight = (
        design.variances(design.factor(np.repeat([1, ridge], [rows, size]))).coefficients
        for ridge in (_WEAK_RIDGE, _STRONG_RIDGE)
    )
    return np.where(loose > _INFLATION * tight, loose, 0.0)
