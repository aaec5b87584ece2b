"""Penalized profile likelihood for a contrast. The penalty always uses the whole design."""

import numpy as np

from rankings.core.arrays import Floats
from rankings.core.errors import ConvergenceError
from rankings.glm.solver import Point, maximize
from rankings.model.estimate import Estimate


class Profile:
    def __init__(self, estimate: Estimate, team_weights: Floats) -> None:
        self._objective, self._top = estimate.objective, estimate.point
        self._contrast = estimate.by_column(team_weights)
        self.estimate = float(self._contrast @ self._top.coef)
        self.se = float(np.sqrt(self._contrast @ self._top.information.solve(self._contrast)))

    def _best_with(self, value: float, near: Point) -> Point:
        """Walks there in stages, since one long jump can land where the weights underflow."""
        while True:
            along = near.information.solve(self._contrast)
            along /= self._contrast @ along
            distance = value - self._contrast @ near.coef
            change = np.abs(self._objective.design.matrix @ along) * abs(distance)
            share = min(1.0, 1 / max((change / (3 + np.abs(near.predictor))).max(), 1e-300))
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
        return self._end(z, -1), self._end(z, 1)

    def _end(self, z: float, side: int) -> float:
        """Newton's method on the statistic's root, which is nearly linear, within a bracket."""
        inside, outside, distance, point = 0.0, np.inf, z * min(self.se, 5), self._top
        for _ in range(200):
            point = self._best_with(self.estimate + side * distance, point)
            root = np.sqrt(self._statistic(point))
            inside, outside = (distance, outside) if root < z else (inside, distance)
            fall = -side * self._objective.at(point.coef).score @ self._contrast
            fall /= self._contrast @ self._contrast
            step = (z - root) * root / fall if fall > 0 and root > 0 else np.inf
            # Newton's error is the square of its step.
            if abs(step) < 1e-5 * min(self.se, 1) or outside - inside < 1e-8 * (1 + distance):
                return float(self.estimate + side * np.clip(distance + step, inside, outside))
            distance += step
            if not inside < distance < min(outside, 4 * inside or np.inf):
                distance = (inside + outside) / 2 if outside < np.inf else 4 * inside
        raise ConvergenceError("A profile interval has no end within reach. Use --interval wald.")
