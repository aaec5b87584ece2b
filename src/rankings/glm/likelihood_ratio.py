"""Penalized likelihood-ratio statistics and profile limits for a regression's coefficients."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from rankings.core.arrays import Floats
from rankings.core.errors import ConvergenceError
from rankings.glm.maximum import Maximum, find_maximum
from rankings.glm.observations import Observations, dense
from rankings.glm.profile import Profile

_MOST_DOUBLINGS = 60
_LIMIT_TOLERANCE = 1e-9  # in units of the linear predictor
_ROUNDING = 1e-9  # relative, in the log-likelihood


@dataclass(frozen=True)
class FiniteProfile:
    """A coefficient's profile, which refuses to describe any maximum but the result's own."""

    profile: Profile
    maximum: Maximum

    def statistic(self, value: float) -> float:
        statistic = self.profile.statistic(value)
        self._require_same_top()
        return statistic

    def interval(self, z: float) -> tuple[float, float]:
        limits = self.profile.interval(z)
        self._require_same_top()
        return limits

    def _require_same_top(self) -> None:
        if not np.array_equal(self.profile.top.coef, self.maximum.in_basis):
            raise _higher_maximum(self.maximum.data.basis.back @ self.profile.top.coef)


@dataclass(frozen=True)
class InfiniteProfile:
    """The profile of a coefficient that plain maximum likelihood sends to infinity.

    It has no top to walk from, so each value is a fit of its own.
    """

    data: Observations
    maximum: Maximum
    column: int

    def statistic(self, value: float) -> float:
        held = find_maximum(self.data.holding(self.column, value), self.maximum.settings)
        fall = self.maximum.loglik - held.loglik
        if fall < -_ROUNDING * (1 + abs(held.loglik)):  # cauchit's likelihood is not concave
            raise _higher_maximum(np.insert(held.coef, self.column, value))
        return 2 * abs(fall)

    def interval(self, z: float) -> tuple[float, float]:
        direction = self.data.limits[self.column]
        if np.isnan(direction):  # the other coefficients make up for any value of this one
            return -np.inf, np.inf
        end = self._finite_end(z, towards_top=float(np.sign(direction)))
        return (end, np.inf) if direction > 0 else (-np.inf, end)

    def _finite_end(self, z: float, towards_top: float) -> float:
        from scipy.optimize import brentq

        def excess(value: float) -> float:
            return self.statistic(value) - z * z

        unit = 1 / float(abs(self.data.matrix[:, [self.column]]).max())
        zero_is_outside = excess(0.0) > 0
        near, far = 0.0, unit * (towards_top if zero_is_outside else -towards_top)
        for _ in range(_MOST_DOUBLINGS):
            if (excess(far) > 0) != zero_is_outside:
                return float(brentq(excess, near, far, xtol=_LIMIT_TOLERANCE * unit))
            near, far = far, 2 * far
        raise ConvergenceError("A profile interval has no end within reach. Use a penalty above 0.")


def profiles(
    data: Observations, maximum: Maximum, columns: list[int]
) -> Iterator[FiniteProfile | InfiniteProfile]:
    """The profile of each of these coefficients."""
    infinite = maximum.data.basis.dependent
    if not infinite.all():
        objective = maximum.objective()
        top = objective.at(maximum.in_basis)
    for column in columns:
        if infinite[column]:
            yield InfiniteProfile(data, maximum, column)
        else:
            contrast = dense(maximum.data.basis.back[[column]]).ravel()
            yield FiniteProfile(Profile(objective, top, contrast), maximum)


def _higher_maximum(coef: Floats) -> ConvergenceError:
    return ConvergenceError(
        "The likelihood has a higher maximum than this fit's, so its limits and tests do not "
        f"hold. Fit again with start={coef.tolist()}."
    )
