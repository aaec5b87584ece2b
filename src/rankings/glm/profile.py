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
_TINY = 1e-300  # stands in for a divisor of 0


class Profile:
    """The objective's best value for each value of contrastᵀcoef, given its maximum."""

    def __init__(self, objective: Objective, top_point: Point, contrast: Floats) -> None:
        self._objective, self._top, self._contrast = objective, top_point, contrast
        self.estimate = float(self._contrast @ self._top.coef)
        self.se = float(np.sqrt(self._contrast @ self._top.information.solve(self._contrast)))

    def _best_with(self, value: float, near: Point) -> Point:
        """Walks there in stages, since one long jump can land where the weights underflow."""
        while True:
            along = near.information.solve(self._contrast)
            along /= self._contrast @ along
            distance = value - self._contrast @ near.coef
            change = np.abs(self._objective.design.matrix @ along) * abs(distance)
            stages = (change / (_STAGE + np.abs(near.predictor))).max()
            share = min(1.0, 1 / max(stages, _TINY))
            start = near.coef + share * distance * along
            near = maximize(self._objective, start, hold=self._contrast).point
            if share == 1:
                return near

    def _statistic(self, point: Point) -> float:
        return max(2 * (self._top.value - point.value), 0.0)

    def statistic(self, value: float) -> float:
        """The penalized likelihood-ratio statistic for the contrast being `value`."""
        return self._statistic(self._best_with(value, self._top))

    def interval(self, z: float) -> tuple[float, float]:
        """The two values at which the statistic is z². Raises ConvergenceError if one is not
        found."""
        return self._end(z, side=-1), self._end(z, side=1)

    def _end(self, z: float, side: int) -> float:
        """Newton's method on the statistic's root, which is nearly linear, within a bracket."""
        inside, outside = 0.0, np.inf  # distances from the estimate, on either side of the end
        distance = z * min(self.se, _LARGEST_FIRST_SE)
        point = self._top
        for _ in range(_MOST_STEPS):
            point = self._best_with(self.estimate + side * distance, point)
            root = np.sqrt(self._statistic(point))
            if root < z:
                inside = distance
            else:
                outside = distance
            fall = -side * self._objective.at(point.coef).score @ self._contrast
            fall /= self._contrast @ self._contrast
            step = (z - root) * root / fall if fall > 0 and root > 0 else np.inf
            settled = abs(step) < _STEP_TOLERANCE * min(self.se, 1)
            if settled or outside - inside < _BRACKET_TOLERANCE * (1 + distance):
                return float(self.estimate + side * np.clip(distance + step, inside, outside))
            distance = _within_bracket(distance + step, inside, outside)
        raise ConvergenceError("A profile interval has no end within reach. Use --interval wald.")


def _within_bracket(proposed: float, inside: float, outside: float) -> float:
    """The proposed distance if it is safe; else the bracket's middle, or a step outwards."""
    farthest = min(outside, _GROWTH * inside) if inside > 0 else outside
    if inside < proposed < farthest:
        return proposed
    if outside < np.inf:
        return (inside + outside) / 2
    return _GROWTH * inside
