"""What the solver needs of a Cholesky factorization, and the dense one."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy.linalg import blas, lapack

from rankings.core.arrays import Floats, Ints

BYTES_PER_DENSE_ENTRY = 5 * 8  # a fit holds up to four factors and an inverse, of 8-byte floats


@dataclass(frozen=True)
class Pattern:
    """The stored entries of a symmetric matrix: row ≥ column, and the whole diagonal."""

    size: int
    rows: Ints
    columns: Ints


class Factor(ABC):
    """A = L Lᵀ, where L is triangular in some order of its rows and columns."""

    log_determinant: float

    @abstractmethod
    def forward(self, right: Floats) -> Floats:
        """L⁻¹ right, for a matrix of right-hand sides."""

    @abstractmethod
    def backward(self, right: Floats) -> Floats:
        """L⁻ᵀ right. It turns independent normal draws into draws with covariance A⁻¹."""

    @abstractmethod
    def inverse_entries(self) -> Floats:
        """A⁻¹ on the pattern of A."""

    def solve(self, right: Floats) -> Floats:
        return self.backward(self.forward(right.reshape(len(right), -1))).reshape(right.shape)


class Plan(Protocol):
    """The work that all matrices of one pattern share, done once."""

    @property
    def bytes_needed(self) -> int: ...

    def factor(self, values: Floats) -> Factor:
        """Raises LinAlgError unless the matrix is positive definite."""
        ...


def cholesky(matrix: Floats) -> tuple[Floats, float]:
    """The lower factor and log determinant. Reads the lower triangle, and may overwrite it."""
    lower, failed = lapack.dpotrf(matrix, lower=True, overwrite_a=True, clean=False)
    if failed:
        raise np.linalg.LinAlgError("the matrix is not positive definite")
    return lower, 2 * float(np.log(lower.diagonal()).sum())


class DensePlan:
    def __init__(self, pattern: Pattern) -> None:
        self.size = pattern.size
        self.places = pattern.columns * pattern.size + pattern.rows
        self.bytes_needed = BYTES_PER_DENSE_ENTRY * pattern.size**2

    def factor(self, values: Floats) -> Factor:
        flat = np.zeros(self.size**2)
        flat[self.places] = values
        return DenseFactor(flat.reshape(self.size, self.size).T, self.places)


class DenseFactor(Factor):
    def __init__(self, matrix: Floats, places: Ints) -> None:
        self.lower, self.log_determinant = cholesky(matrix)
        self._places = places

    def forward(self, right: Floats) -> Floats:
        return np.asarray(blas.dtrsm(1.0, self.lower, right.T, side=1, lower=1, trans_a=1).T)

    def backward(self, right: Floats) -> Floats:
        return np.asarray(blas.dtrsm(1.0, self.lower, right.T, side=1, lower=1).T)

    def solve(self, right: Floats) -> Floats:
        if right.ndim > 1:
            return np.asarray(lapack.dpotrs(self.lower, right, lower=True)[0])
        halfway = blas.dtrsv(self.lower, right, lower=True)  # twice as fast for one vector
        return np.asarray(blas.dtrsv(self.lower, halfway, lower=True, trans=True))

    def inverse_entries(self) -> Floats:
        inverse: Floats = lapack.dpotri(self.lower, lower=True)[0]
        return inverse.T.ravel()[self._places]
