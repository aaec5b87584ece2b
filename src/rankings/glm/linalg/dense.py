"""Products with a tall dense matrix, all through SciPy's BLAS.

NumPy and SciPy each bring a BLAS with its own threads, which keep spinning for a while after a
call. Code that alternates between the two runs several times slower than either alone.
"""

from collections.abc import Iterator

import numpy as np
from scipy.linalg import blas, lapack

from rankings.core.arrays import Floats

_ROWS_AT_ONCE = 2048  # so that a temporary stays in the cache, and none is as large as the matrix


class BlasMatrix:
    """Multiplies vectors with `@`. `columns` is in column-major order, and is not copied."""

    def __init__(self, columns: Floats, *, transposed: bool) -> None:
        self._columns, self._transposed = columns, transposed
        self._multiply = blas.sgemv if columns.dtype == np.float32 else blas.dgemv
        self.shape = columns.shape[::-1] if transposed else columns.shape

    def __matmul__(self, vector: Floats) -> Floats:
        product = self._multiply(1.0, self._columns, vector, trans=self._transposed)
        return np.asarray(product, dtype=np.float64)


def _row_blocks(matrix: Floats) -> Iterator[slice]:
    return (slice(row, row + _ROWS_AT_ONCE) for row in range(0, len(matrix), _ROWS_AT_ONCE))


def cross_products(matrix: Floats, weights: Floats | None = None) -> Floats:
    """The lower triangle of XᵀWX, for weights that are not negative."""
    total = np.zeros((matrix.shape[1],) * 2, order="F")
    for rows in _row_blocks(matrix):
        block = matrix[rows] if weights is None else matrix[rows] * np.sqrt(weights[rows, None])
        total = blas.dsyrk(1.0, block.T, 1.0, total, lower=True, overwrite_c=True)
    return total


def triangular_inverse(lower: Floats) -> Floats:
    """`lower` has zeros above its diagonal, as a factor of `cross_products` does."""
    return np.asarray(lapack.dtrtri(lower, lower=True)[0])


def squared_lengths(matrix: Floats, lower: Floats) -> Floats:
    """|lower @ x|² for each row x of the matrix."""
    lengths = np.empty(len(matrix))
    for rows in _row_blocks(matrix):
        turned = blas.dtrmm(1.0, lower, matrix[rows].T, lower=True)
        lengths[rows] = np.einsum("ij,ij->j", turned, turned)
    return lengths
