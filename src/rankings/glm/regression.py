"""Binomial regression on any design matrix."""

from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import linalg, sparse

from rankings.core.arrays import Bools, Floats
from rankings.core.errors import RankingsError
from rankings.core.settings import Settings
from rankings.glm.binomial import Binomial
from rankings.glm.design import DenseDesign, Design, SparseDesign
from rankings.glm.separation import Cone
from rankings.glm.solver import maximize, off_saddle

_RANK_TOLERANCE = 1e-11  # a singular value below this share of the largest counts as 0
_IN_NULL_SPACE = 1e-7  # a column with a smaller part in the null space has it from rounding
# A ridge 100 times weaker makes a dependent column's variance 100 times larger, and leaves the
# others as they were. _UNBOUNDED_GROWTH lies between the two.
_WEAK_RIDGE, _STRONG_RIDGE = 1e-12, 1e-10
_UNBOUNDED_GROWTH = 10
_TINY = 1e-300  # stands in for a divisor of 0


@dataclass(frozen=True)
class _Data:
    matrix: Any
    successes: Floats
    totals: Floats
    offset: Floats
    names: list[Hashable] | None

    def rows(self, keep: Bools) -> "_Data":
        at = np.flatnonzero(keep)
        return _Data(
            matrix=self.matrix[at],
            successes=self.successes[at],
            totals=self.totals[at],
            offset=self.offset[at],
            names=self.names,
        )

    def labelled(self, values: Floats) -> Any:
        import pandas as pd

        return values if self.names is None else pd.Series(values, index=self.names)

    @cached_property
    def cone(self) -> Cone:
        return Cone(self.matrix, self.successes, self.totals)

    @cached_property
    def separated_rows(self) -> Bools:
        return self.cone.separated_rows()

    @cached_property
    def limits(self) -> Floats:
        limits = np.zeros(self.matrix.shape[1])
        if self.separated_rows.any():
            unbounded = _dependent_columns(self.rows(~self.separated_rows).matrix)
            limits[unbounded] = self.cone.limits(unbounded)
        return limits


@dataclass(frozen=True)
class Result:
    """A converged fit, as `fit` returns it.

    `coef`, `se` and `infinite` have a value for each column of X. They are Series if X was a
    DataFrame, and arrays otherwise. `separated` and `infinite` are computed when first read.

    Attributes:
        coef: The coefficients at the maximum of the penalized likelihood.
        se: Their standard errors, from the inverse of XᵀWX at that maximum.
        iterations: How many iterations the solver took.
    """

    coef: Any
    se: Any
    iterations: int
    _data: _Data = field(repr=False)

    @property
    def separated(self) -> bool:
        """Whether plain maximum likelihood is infinite on these data, whatever the penalty."""
        return bool(self._data.separated_rows.any())

    @property
    def infinite(self) -> Any:
        """Where plain maximum likelihood sends each coefficient: 0 if it stays finite, ±inf,
        or NaN if the data allow either direction."""
        return self._data.labelled(self._data.limits.copy())


def fit(
    X: Any,
    y: Any,
    totals: Any = None,
    link: str = "logit",
    penalty: float = 0.5,
    *,
    offset: Any = None,
    method: str = "quasi-newton",
) -> Result:
    """Maximizes the binomial log-likelihood plus penalty · log det(XᵀWX).

    With a penalty above 0 the estimates are finite even if the data are separated. See Kosmidis
    and Firth (2021), "Jeffreys-prior penalty, finiteness and shrinkage in binomial-response
    generalized linear models", Biometrika 108, 71–82, doi:10.1093/biomet/asaa052.

    Args:
        X: The design: an array, a SciPy sparse matrix or a DataFrame. No intercept is added.
        y: The successes in each row, possibly fractional.
        totals: The trials in each row; 1 by default.
        link: "logit", "probit", "cloglog", "loglog" or "cauchit".
        penalty: 0.5 is the Jeffreys prior, and 0 is plain maximum likelihood.
        offset: A known term added to each row's linear predictor.
        method: "quasi-newton", or "repeated-ml" for the paper's slower fit to pseudo-data.

    Returns:
        A Result. With penalty 0 on separated data, the coefficients that are not finite take
        their values from `Result.infinite` and have NaN standard errors.

    Raises:
        RankingsError: The input is invalid, X is rank-deficient, or memory is too short.
        ConvergenceError: No maximum was reached.
    """
    settings = Settings(link=link, penalty=penalty, method=method)
    data = _validated(X, y, totals, offset)
    if dependent := _dependent_columns(data.matrix):
        names = ", ".join(repr(data.names[k] if data.names else k) for k in dependent)
        raise RankingsError(
            f"X is rank-deficient. These columns are zero or linearly dependent: {names}. "
            "Drop columns until the rest are independent."
        )
    if penalty == 0 and data.separated_rows.any():
        coef, se, iterations = _fit_finite_part(data, settings)
    else:
        coef, se, iterations = _fit(data, settings)
    return Result(coef=data.labelled(coef), se=data.labelled(se), iterations=iterations, _data=data)


def _fit(data: _Data, settings: Settings) -> tuple[Floats, Floats, int]:
    """The coefficients, their standard errors and the count of iterations."""
    design: Design
    if sparse.issparse(data.matrix):
        design, triangle = SparseDesign(data.matrix), None
    else:
        # The estimate is the same in any basis; an orthonormal one keeps XᵀWX well conditioned.
        basis, triangle = linalg.qr(data.matrix, mode="economic")
        design = DenseDesign(basis)
    objective = Binomial(
        design=design,
        successes=data.successes,
        totals=data.totals,
        link=settings.link,
        penalty=settings.penalty,
        offset=data.offset,
        accelerated=settings.method == "quasi-newton",
    )
    start = design.factor(data.totals).solve(design.transposed @ (-data.totals * data.offset))
    solution = maximize(objective, off_saddle(objective, start))
    point = solution.point
    if triangle is None:
        return point.coef, np.sqrt(point.variances.coefficients), solution.iterations
    back = linalg.solve_triangular(triangle, np.eye(len(triangle)))
    se = np.linalg.norm(point.information.forward(back.T), axis=0)
    return back @ point.coef, se, solution.iterations


def _fit_finite_part(data: _Data, settings: Settings) -> tuple[Floats, Floats, int]:
    """Separated rows contribute nothing in the limit; the others fix the finite coefficients."""
    coef, se = data.limits.copy(), np.full(len(data.limits), np.nan)
    finite = data.limits == 0
    if not finite.any():
        return coef, se, 0
    rest = data.rows(~data.separated_rows)
    matrix = rest.matrix.toarray() if sparse.issparse(rest.matrix) else rest.matrix
    nuisance = _unit_columns(matrix[:, ~finite])
    reduced = np.column_stack([matrix[:, finite], linalg.orth(nuisance)])
    estimates, errors, iterations = _fit(replace(rest, matrix=reduced, names=None), settings)
    coef[finite], se[finite] = estimates[: finite.sum()], errors[: finite.sum()]
    return coef, se, iterations


def _unit_columns(matrix: Floats) -> Floats:
    return np.asarray(matrix / np.maximum(np.linalg.norm(matrix, axis=0), _TINY))


def _dependent_columns(matrix: Any) -> list[int]:
    """The columns that take part in some linear dependence."""
    rows, size = matrix.shape
    if not rows:
        return list(range(size))
    if not sparse.issparse(matrix):
        scaled = _unit_columns(matrix)
        null_space = linalg.null_space(np.linalg.qr(scaled, mode="r"), rcond=_RANK_TOLERANCE)
        return [int(k) for k in np.flatnonzero(np.linalg.norm(null_space, axis=1) > _IN_NULL_SPACE)]
    # Under a shrinking ridge, exactly these columns have variances that grow without bound.
    squares = matrix.multiply(matrix).sum(axis=0)
    ridge = sparse.diags_array(np.sqrt(np.where(squares > 0, squares, 1)))
    design = SparseDesign(sparse.vstack([matrix, ridge], format="csr"))
    loose, tight = (
        design.variances(design.factor(np.repeat([1, weight], [rows, size]))).coefficients
        for weight in (_WEAK_RIDGE, _STRONG_RIDGE)
    )
    return [int(k) for k in np.flatnonzero(loose > _UNBOUNDED_GROWTH * tight)]


def _numbers(name: str, values: Any) -> Floats:
    try:
        numbers = np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError):
        raise RankingsError(f"{name} must hold only numbers.") from None
    if not np.isfinite(numbers).all():
        raise RankingsError(f"{name} has missing or infinite values; drop or fill them.")
    return numbers


def _validated(X: Any, y: Any, totals: Any, offset: Any) -> _Data:
    import pandas as pd

    if sparse.issparse(X):
        matrix: Any = sparse.csr_array(X, dtype=np.float64, copy=True)
        matrix.sum_duplicates()
        _numbers("X", matrix.data)
    else:
        matrix = _numbers("X", X)
    if matrix.ndim != 2 or 0 in matrix.shape:
        raise RankingsError(f"X must have rows and columns, but its shape is {matrix.shape}.")
    rows = matrix.shape[0]

    def column(name: str, values: Any) -> Floats:
        labelled = isinstance(X, pd.DataFrame) and isinstance(values, pd.Series)
        if labelled and len(values) == rows and not X.index.equals(values.index):
            raise RankingsError(f"X and {name} have different indexes; align them first.")
        numbers = _numbers(name, values)
        if numbers.shape not in {(), (rows,)}:
            raise RankingsError(f"X has {rows} rows but {name} has shape {numbers.shape}.")
        return np.broadcast_to(numbers, rows)

    data = _Data(
        matrix=matrix,
        successes=column("y", y),
        totals=column("totals", 1 if totals is None else totals),
        offset=column("offset", 0 if offset is None else offset),
        names=list(X.columns) if isinstance(X, pd.DataFrame) else None,
    )
    if (outside := (data.successes < 0) | (data.successes > data.totals)).any():
        row = int(outside.argmax())
        raise RankingsError(
            f"y must lie between 0 and totals, but row {row} has y = {data.successes[row]:g} "
            f"and totals = {data.totals[row]:g}."
        )
    return data.rows(data.totals > 0)
