"""A cheap climb to near the top, which spares a large dense regression most of its exact steps.

An exact step factors XᵀWX and finds each row's leverage, at a cost of rows × columns². A rough one
takes XᵀWX for a multiple of XᵀX, which leaves rows × columns, and in single precision.
"""

import itertools

import numpy as np

from rankings.core.arrays import Floats
from rankings.glm.binomial import Binomial
from rankings.glm.design import DenseDesign, Design, Variances
from rankings.glm.linalg.factor import Factor
from rankings.glm.links import LINKS
from rankings.glm.solver import Point, maximize

_NEAR_ENOUGH = 0.1  # in standard errors; the rough maximum is about that far from the exact one
_MOST_STEPS = 12
_UNKNOWN = Variances(rows=np.zeros(0), coefficients=np.zeros(0))  # the solver does not read them


class _Rough:
    """The log-likelihood plus a · p · log Σ w, for p columns."""

    accelerated = True

    def __init__(self, exact: Binomial, rows: Floats, unit_information: Factor) -> None:
        self.design: Design = DenseDesign(rows.astype(np.float32))
        self.penalty = exact.penalty * rows.shape[1]
        self._exact, self._unit_information = exact, unit_information
        self._failures = exact.totals - exact.successes

    def at(self, coef: Floats) -> Point:
        exact = self._exact
        predictor = self.design.matrix @ coef + exact.offset
        terms = LINKS[exact.link](predictor)
        weights = exact.totals * terms.weight
        total_weight = weights.sum()
        if not total_weight > 0:
            raise np.linalg.LinAlgError("the weights underflow")
        loglik = (exact.successes * terms.log_success + self._failures * terms.log_failure).sum()
        residuals = exact.successes * terms.success_rate - self._failures * terms.failure_rate
        residuals += self.penalty / total_weight * weights * terms.log_weight_slope
        return Point(
            coef=coef,
            predictor=predictor,
            value=float(loglik + self.penalty * np.log(total_weight)),
            score=self.design.transposed @ residuals,
            weights=exact.totals,
            information=self._unit_information,
            variances=_UNKNOWN,
            # The same for every trial, so that one factorization serves the whole climb.
            curvature=lambda: total_weight / exact.totals.sum() * exact.totals,
        )


def rough_maximum(exact: Binomial, rows: Floats, unit_information: Factor, start: Floats) -> Floats:
    """`rows` is X, and `unit_information` factors XᵀWX with the totals as weights.

    Raises ConvergenceError if the climb fails.
    """
    steps = itertools.count()

    def is_near_enough(point: Point) -> bool:
        weight = point.curvature().sum() / exact.totals.sum()
        squared_distance = point.score @ unit_information.solve(point.score) / weight
        return bool(squared_distance < _NEAR_ENOUGH**2 or next(steps) == _MOST_STEPS)

    return maximize(_Rough(exact, rows, unit_information), start, give_up=is_near_enough).point.coef
