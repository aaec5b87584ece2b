"""Penalized profile likelihood for a contrast. The penalty always uses the whole design."""

import numpy as np

from rankings.core.arrays import Floats
from rankings.core.errors import ConvergenceError
from rankings.glm.solver import Objective, Point, maximize

_STAGE = 3  # one stage of a walk changes a predictor by at most this plus its own size
_LARGEST_FIRST_SE = 5  # a larger standard error is a poor guide to where an interval ends
_GROWTH = 4  # the most that the distance grows in one step, so as not to leap far past the end
_STEP_TOLERANCE = 1e-5  # in standard errors of at most 1; Newton's error is the square of its step
_BRACKET_TOLERANCE = 1e-8  # relative; ends the search where Newton's steps do not settle
_MOST_STEPS = 200
_MOST_STAGES = 200
_MOST_FAILURES = 3  # of walks that go farther than the arithmetic can follow
_ROUNDING = 1e-9  # relative, in the objective
_OUT_OF_REACH = (
    "The profile likelihood is too flat to follow: it runs on to chances too near 0 or 1 to "
    "compute with. Use a larger penalty, or Wald intervals (for a ranking, --interval wald)."
)


class Profile:
    """The objective's best value for each value of contrastᵀcoef, given its maximum.

    A negative statistic proves that there is a higher maximum. The profile then climbs to it and
    starts again, so `top`, `estimate` and `se` can change in `statistic` and `interval`.
    """

    def __init__(self, objective: Objective, top_point: Point, contrast: Floats) -> None:
        self._objective, self._contrast = objective, contrast
        self.top = top_point

    @property
    def estimate(self) -> float:
        return float(self._contrast @ self.top.coef)

    @property
    def se(self) -> float:
        return float(np.sqrt(self._contrast @ self.top.information.solve(self._contrast)))

    def statistic(self, value: float) -> float:
        """The penalized likelihood-ratio statistic for the contrast being `value`.

        Raises ConvergenceError if `value` is out of reach.
        """
        point = self._best_with(value, self.top)
        while self._climbed_from(point):
            point = max(point, self._best_with(value, self.top), key=lambda held: held.value)
        return self._statistic(point)

    def interval(self, z: float) -> tuple[float, float]:
        """The two values at which the statistic is z². Raises ConvergenceError if one is not
        found."""
        while True:
            lower = self._end(z, side=-1)
            upper = None if lower is None else self._end(z, side=1)
            if lower is not None and upper is not None:
                return lower, upper

    def _climbed_from(self, point: Point) -> bool:
        """Moves the top to the maximum above `point`, if that is higher than the top."""
        if point.value <= self.top.value + _ROUNDING * (1 + abs(self.top.value)):
            return False
        self.top = maximize(self._objective, point.coef).point
        return True

    def _statistic(self, point: Point) -> float:
        """The point is not above the top, but for rounding."""
        return 2 * abs(self.top.value - point.value)

    def _best_with(self, value: float, near: Point) -> Point:
        """Walks there in stages, since one long jump can land where the weights underflow."""
        for _ in range(_MOST_STAGES):
            along = near.information.solve(self._contrast)
            variance = self._contrast @ along
            if not 0 < variance < np.inf:
                break
            along /= variance
            distance = value - self._contrast @ near.coef
            change = np.abs(self._objective.design.matrix @ along) * abs(distance)
            stages = (change / (_STAGE + np.abs(near.predictor))).max()
            share = 1 / max(stages, 1.0)
            start = near.coef + share * distance * along
            try:
                near = maximize(self._objective, start, hold=self._contrast).point
            except ConvergenceError:
                break
            if share == 1:
                return near
        raise ConvergenceError(_OUT_OF_REACH)

    def _end(self, z: float, side: int) -> float | None:
        """Newton's method on the statistic's root, which is nearly linear, within a bracket.

        None if the top has moved.
        """
        estimate, se = self.estimate, self.se
        failures = 0
        inside, outside = 0.0, np.inf  # distances from the estimate, on either side of the end
        distance = z * min(se, _LARGEST_FIRST_SE)
        point = self.top
        for _ in range(_MOST_STEPS):
            try:
                point = self._best_with(estimate + side * distance, point)
            except ConvergenceError:
                failures += 1
                if failures > _MOST_FAILURES:
                    raise
                distance = (inside + distance) / 2  # the end may still come before the trouble
                continue
            if self._climbed_from(point):
                return None
            root = np.sqrt(self._statistic(point))
            if root < z:
                inside = distance
            else:
                outside = distance
            fall = -side * self._objective.at(point.coef).score @ self._contrast
            fall /= self._contrast @ self._contrast
            step = (z - root) * root / fall if fall > 0 and root > 0 else np.inf
            settled = abs(step) < _STEP_TOLERANCE * min(se, 1)
            if settled or outside - inside < _BRACKET_TOLERANCE * (1 + distance):
                return float(estimate + side * np.clip(distance + step, inside, outside))
            distance = _within_bracket(distance + step, inside, outside)
        raise ConvergenceError(_OUT_OF_REACH)


def _within_bracket(proposed: float, inside: float, outside: float) -> float:
    """The proposed distance if it is safe; else the bracket's middle, or a step outwards."""
    farthest = min(outside, _GROWTH * inside) if inside > 0 else outside
    if inside < proposed < farthest:
        return proposed
    if outside < np.inf:
        return (inside + outside) / 2
    return _GROWTH * inside
