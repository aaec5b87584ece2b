"""The maximum of a regression's penalized likelihood, and what is measured at it."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from rankings.core.arrays import Floats
from rankings.core.errors import ConvergenceError
from rankings.core.settings import Settings
from rankings.glm.binomial import Binomial
from rankings.glm.design import DenseDesign
from rankings.glm.linalg.memory import require_memory
from rankings.glm.links import LINKS
from rankings.glm.maxima import loose_rows
from rankings.glm.observations import Observations, dense
from rankings.glm.outliers import past_outliers
from rankings.glm.rough import rough_maximum
from rankings.glm.solver import Point, Solution, maximize, off_saddle

_COSTLY_STEP = 1e6  # rows × columns²; below this, exact steps cost little more than rough ones
_UNUSUAL = 3  # times the variance of a typical row
_SOLVED_AT_ONCE = 256  # right-hand sides, which bounds the memory for standard errors
_BYTES_PER_COVARIANCE = 4 * 8  # the matrix, its root and the work between them


@dataclass(frozen=True)
class Maximum:
    """It keeps no factorization, so that a result is small and can be pickled.

    Where `data` leave coefficients undetermined, those have arbitrary values that fit.
    """

    data: Observations  # the rows that count: at penalty 0, those that are not separated
    settings: Settings
    in_basis: Floats  # the coefficients of `data.basis`
    se: Floats
    row_variances: Floats
    log_determinant: float  # of XᵀWX
    iterations: int

    @property
    def coef(self) -> Floats:
        return np.asarray(self.data.basis.back @ self.in_basis)

    @property
    def predictor(self) -> Floats:
        return np.asarray(self.data.basis.matrix @ self.in_basis + self.data.offset)

    @property
    def loglik(self) -> float:
        terms = LINKS[self.settings.link](self.predictor)
        failures = self.data.totals - self.data.successes
        return float(self.data.successes @ terms.log_success + failures @ terms.log_failure)

    @property
    def leverages(self) -> Floats:
        weights = self.data.totals * LINKS[self.settings.link](self.predictor).weight
        return weights * self.row_variances

    def objective(self) -> Binomial:
        return _objective(self.data, self.settings)

    def covariance(self) -> Floats:
        size = len(self.se)
        require_memory(_BYTES_PER_COVARIANCE * size**2)
        if not len(self.in_basis):
            return np.zeros((size, size))
        information = self.objective().at(self.in_basis).information
        root = information.forward(dense(self.data.basis.back).T)
        return root.T @ root


def find_maximum(data: Observations, settings: Settings, start: Floats | None = None) -> Maximum:
    if settings.penalty == 0:
        data = data.unseparated  # in the limit, separated rows contribute nothing
    rows, rank = data.basis.matrix.shape
    if not rank:
        return Maximum(
            data=data,
            settings=settings,
            in_basis=np.zeros(0),
            se=np.zeros(data.matrix.shape[1]),
            row_variances=np.zeros(rows),
            log_determinant=0.0,
            iterations=0,
        )
    objective = _objective(data, settings)
    solution = _climb(data, objective, start)
    point = past_outliers(objective, solution.point)
    return Maximum(
        data=data,
        settings=settings,
        in_basis=point.coef,
        se=_standard_errors(data, point),
        row_variances=point.variances.rows,
        log_determinant=point.information.log_determinant + data.basis.log_volume,
        iterations=solution.iterations,
    )


def _objective(data: Observations, settings: Settings) -> Binomial:
    return Binomial(
        design=data.basis.design(),
        successes=data.successes,
        totals=data.totals,
        link=settings.link,
        penalty=settings.penalty,
        offset=data.offset,
        accelerated=settings.method == "quasi-newton",
    )


def _climb(data: Observations, objective: Binomial, start: Floats | None) -> Solution:
    design = objective.design
    unit_information = design.factor(data.totals)

    def nearest_to(predictor: Floats) -> Floats:
        nearest = unit_information.solve(design.transposed @ (data.totals * predictor))
        return off_saddle(objective, nearest)

    if start is not None:
        with suppress(ConvergenceError):  # a start may lie where the weights underflow
            return maximize(objective, nearest_to(data.matrix @ start))
    level = nearest_to(-data.offset)
    rows, size = design.matrix.shape
    has_costly_steps = isinstance(design, DenseDesign) and rows * size**2 > _COSTLY_STEP
    found = []
    if has_costly_steps and objective.accelerated:
        with suppress(ConvergenceError):
            near = rough_maximum(objective, data.basis.matrix, unit_information, level)
            found.append(maximize(objective, near))
            if not _may_have_other_maxima(objective, found[0].point):
                return found[0]
    try:
        found.append(maximize(objective, level))
    except ConvergenceError:
        if not found:
            raise
    return max(found, key=lambda solution: solution.point.value)


def _may_have_other_maxima(objective: Binomial, top: Point) -> bool:
    """Then the start matters. Rows with unusual values make them, and so does cauchit itself."""
    variances = top.variances.rows
    is_unusual = variances > _UNUSUAL * np.median(variances)
    return objective.link == "cauchit" or bool((is_unusual & loose_rows(objective, top)).any())


def _standard_errors(data: Observations, point: Point) -> Floats:
    back = data.basis.back
    if not sparse.issparse(back):
        return np.asarray(np.linalg.norm(point.information.forward(back.T), axis=0))
    # This is exact for the coefficients that the basis only rescales; the others need a solve.
    errors: Floats = abs(back) @ np.sqrt(point.variances.coefficients)
    mixed = np.flatnonzero(np.diff(back.indptr) > 1)
    for first in range(0, len(mixed), _SOLVED_AT_ONCE):
        some = mixed[first : first + _SOLVED_AT_ONCE]
        errors[some] = np.linalg.norm(point.information.forward(dense(back[some]).T), axis=0)
    return errors
