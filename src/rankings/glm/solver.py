"""The one iteration behind every fit: safeguarded quasi-Newton ascent.

Each step starts from Newton's with the leverages held fixed, and limited-memory BFGS supplies
the curvature that this leaves out. A line search accepts only steps that do not lower the
objective, so the iteration cannot diverge.
"""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from rankings.core.arrays import Floats
from rankings.core.errors import ConvergenceError
from rankings.glm.design import Design, Variances
from rankings.glm.factor import Factor

Solve = Callable[[Floats], Floats]

# The step that remains at the answer, in standard errors.
TOLERANCE = 2e-9
# Rounding keeps a very ill-conditioned problem from TOLERANCE; it must still get this close.
_ROUNDING_TOLERANCE = 1e-6
_NEAR = 3
_STALE = 0.2  # how far predictors may move before the metric is factored again
_PATIENCE = 25
_MEMORY = 20


@dataclass(frozen=True)
class Point:
    """The penalized log-likelihood and its derivatives at one value of the coefficients."""

    coef: Floats
    predictor: Floats
    value: float
    score: Floats
    information: Factor
    variances: Variances
    curvature: Callable[[], Floats]  # positive row weights W̃, with XᵀW̃X near minus the Hessian


class Objective(Protocol):
    design: Design
    accelerated: bool

    def at(self, coef: Floats) -> Point:
        """Raises LinAlgError where the information is numerically singular."""
        ...


@dataclass(frozen=True)
class Solution:
    point: Point
    iterations: int


def maximize(
    objective: Objective,
    start: Floats,
    hold: Floats | None = None,
    nudge: Callable[[Floats], Floats | None] | None = None,
) -> Solution:
    """Climbs from `start` to a maximum, keeping holdᵀcoef as it is if `hold` is given.

    Once the top is near, `nudge` may offer a better place from which to finish.
    Raises ConvergenceError rather than return anything but a maximum.
    """
    try:
        with np.errstate(over="ignore", invalid="ignore"):
            return _climb(objective, start, hold, nudge)
    except np.linalg.LinAlgError:
        raise _failure("the information became numerically singular") from None


def off_saddle(objective: Objective, start: Floats) -> Floats:
    """Moves a start slightly, since from a symmetric one the ascent can end between two maxima."""
    uneven = 1 + np.arange(len(start)) * 0.6180339887 % 1
    size = np.abs(objective.design.matrix @ uneven).max()
    return np.asarray(start - 1e-3 * uneven / size if size else start)


def _failure(cause: str) -> ConvergenceError:
    return ConvergenceError(
        f"The fit did not converge ({cause}), so there is no result. "
        "A penalty nearer 0.5, or the logit link, is easier to fit."
    )


def _climb(
    objective: Objective,
    start: Floats,
    hold: Floats | None,
    nudge: Callable[[Floats], Floats | None] | None,
) -> Solution:
    def evaluate(coef: Floats) -> Point:
        point = objective.at(coef)
        if hold is None:
            return point
        return replace(point, score=point.score - hold * (hold @ point.score / (hold @ hold)))

    point = evaluate(start)
    memory: deque[tuple[Floats, Floats, float]] = deque(maxlen=_MEMORY * objective.accelerated)
    closest, stalled, drift = np.inf, 0, np.inf
    most_iterations = 3000 if objective.accelerated else 100_000
    for iteration in range(most_iterations):
        if drift > _STALE or not objective.accelerated:
            solve, drift = _metric(objective.design, point, hold), 0.0
        step = _direction(point.score, solve, memory)
        remaining = float(np.sqrt(abs(step @ point.score)))
        change = np.abs(objective.design.matrix @ step)
        reach = float((change / (1 + np.abs(point.predictor) / 4)).max())
        closest, stalled = (remaining, 0) if remaining < closest else (closest, stalled + 1)
        if remaining < TOLERANCE and reach < 1e-7:
            return Solution(point, iteration)
        at_rounding_level = remaining < _ROUNDING_TOLERANCE and reach < 1e-4
        if at_rounding_level and stalled > _PATIENCE:
            return Solution(point, iteration)

        if nudge and remaining < _NEAR:
            elsewhere, nudge = nudge(point.coef), None
            if elsewhere is not None:
                point, drift = evaluate(elsewhere), np.inf
                memory.clear()
                continue

        found = _search(evaluate, point, step, longest=3 / max(reach, 1e-300))
        if found is None:
            if at_rounding_level:
                return Solution(point, iteration)
            if not memory and not drift:
                raise _failure("no step improves the objective")
            memory.clear()
            drift = np.inf
            continue
        better, length = found
        moved, turned = better.coef - point.coef, point.score - better.score
        if length * reach > 0.5:
            memory.clear()  # after a long step, the curvature seen so far no longer applies
        elif (bend := float(moved @ turned)) > 1e-6 * length * remaining**2:
            memory.append((moved, turned, bend))
        point, drift = better, drift + length * reach
    raise _failure(f"after {most_iterations:,} iterations")


def _metric(design: Design, point: Point, hold: Floats | None) -> Solve:
    solve = design.factor(point.curvature()).solve
    if hold is None:
        return solve
    along = solve(hold)
    along /= hold @ along

    def solve_within_plane(right: Floats) -> Floats:
        free = solve(right)
        return free - along * (hold @ free)

    return solve_within_plane


def _direction(score: Floats, solve: Solve, memory: deque[tuple[Floats, Floats, float]]) -> Floats:
    """The two-loop recursion: Nocedal and Wright, Numerical Optimization, algorithm 7.4."""
    shares = []
    for moved, turned, bend in reversed(memory):
        shares.append(moved @ score / bend)
        score = score - shares[-1] * turned
    step = solve(score)
    for moved, turned, bend in memory:
        step += (shares.pop() - turned @ step / bend) * moved
    return step


def _search(
    evaluate: Callable[[Floats], Point], point: Point, step: Floats, longest: float
) -> tuple[Point, float] | None:
    """A point along `step` that is no worse, and its distance in steps."""
    slope = float(step @ point.score)
    # Near the top, gains are lost in rounding and only the slope shows progress.
    noise = 1e-9 * (1 + abs(point.value))
    best: tuple[Point, float] | None = None
    length, may_grow = min(1.0, longest), True
    for _ in range(40):
        try:
            trial = evaluate(point.coef + length * step)
            gain, end_slope = trial.value - point.value, float(step @ trial.score)
        except np.linalg.LinAlgError:
            gain = end_slope = -np.inf
        climbed = gain > noise + 1e-4 * length * slope
        if np.isfinite(end_slope) and (climbed or (gain > -noise and end_slope > -0.9 * slope)):
            if best and trial.value < best[0].value - noise:
                break
            best = trial, length
            if not may_grow or end_slope < 0.9 * slope or length >= longest:
                break
            length = min(4 * length, longest)
        elif best:
            break
        else:
            overshot = np.isfinite(end_slope) and end_slope < 0
            length *= np.clip(slope / (slope - end_slope), 0.1, 0.5) if overshot else 0.3
            may_grow = False
    return best
