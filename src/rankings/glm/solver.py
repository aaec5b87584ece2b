"""The one iteration behind every fit: safeguarded quasi-Newton ascent.

Each step starts from Newton's with the leverages held fixed, and limited-memory BFGS supplies
the curvature that this leaves out. A line search accepts only steps that do not lower the
objective, so the iteration cannot diverge.
"""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple, Protocol

import numpy as np

from rankings.core.arrays import Floats
from rankings.core.errors import ConvergenceError
from rankings.glm.design import Design, Variances
from rankings.glm.linalg.factor import Factor

Solve = Callable[[Floats], Floats]
Nudge = Callable[["Point"], Floats | None]

# A step has two sizes. Its length in standard errors is what `remains` of the climb. Its `reach`
# is the most that it changes any predictor, which matters where standard errors are huge.
TOLERANCE = 2e-9  # what remains at the answer
_REACH_TOLERANCE = 1e-7
# Rounding keeps a very ill-conditioned problem from those two; it must still get this close,
# and then fail to get closer for _PATIENCE iterations.
_ROUNDING_TOLERANCE = 1e-6
_ROUNDING_REACH = 1e-4
_PATIENCE = 25
_TAIL = 4  # at a predictor this far from 0, a change counts half towards the reach
_LONGEST_REACH = 3  # a longer step could land where the weights underflow
_NEAR = 3  # with fewer standard errors than this to go, the top is near enough for a nudge
_MOST_ITERATIONS = 3000
_MOST_HELD_ITERATIONS = 300  # a held climb starts near its top, so a long one is lost in rounding
_MOST_PLAIN_ITERATIONS = 100_000  # without acceleration, convergence is only linear

_STALE = 0.2  # how far predictors may move before the metric is factored again
_ALIKE = 0.05  # row weights that differ by less than this share give as good a metric
_FLATTEST_HELD = 1e-9  # the least curvature of a row in a held climb, as a share of the most
_MEMORY = 20  # how many past steps inform the curvature
_FORGETTING_REACH = 0.5  # after a longer step, the curvature seen so far no longer applies
_LEAST_BEND = 1e-6  # as a share of the slope; to divide by less would magnify rounding

# The line search uses Wolfe's conditions, with the values in Nocedal and Wright, chapter 3.
_SUFFICIENT_GAIN = 1e-4  # the share of the gain promised by the slope that a step must deliver
_STILL_STEEP = 0.9  # a step that ends on this share of its first slope is too short or too long
_VALUE_NOISE = 1e-9  # relative changes in the objective below this may be rounding
_MOST_TRIALS = 40
_GROWTH = 4  # of a step that was too short
_SHRINK_RANGE = (0.1, 0.5)  # of a step that passed the top, whatever interpolation suggests
_BLIND_SHRINK = 0.3  # of a step whose end says nothing of where the top is

_GOLDEN_FRACTION = 0.6180339887  # no two of its multiples have the same fractional part
_SADDLE_SHIFT = 1e-3  # enough to break a symmetry, too little to spoil a good start
_TINY = 1e-300  # stands in for a divisor of 0


@dataclass(frozen=True)
class Point:
    """The penalized log-likelihood and its derivatives at one value of the coefficients."""

    coef: Floats
    predictor: Floats
    value: float
    score: Floats
    weights: Floats  # W
    information: Factor
    variances: Variances
    curvature: Callable[[], Floats]  # positive row weights W̃, with XᵀW̃X near minus the Hessian


class Objective(Protocol):
    design: Design
    penalty: float
    accelerated: bool

    def at(self, coef: Floats) -> Point:
        """Raises LinAlgError where the information is numerically singular."""
        ...


@dataclass(frozen=True)
class Solution:
    point: Point
    iterations: int


class _Secant(NamedTuple):
    """What one past step showed of the curvature."""

    moved: Floats  # the change in the coefficients
    turned: Floats  # the fall in the score
    bend: float  # the product of the two


class _Trial(NamedTuple):
    point: Point
    length: float  # how far along the search direction, in steps


class _Progress:
    """Judges from the size of each proposed step whether the climb is over."""

    def __init__(self) -> None:
        self.at_rounding_level = False
        self.converged = False
        self._closest = np.inf
        self._stalled_for = 0

    def record(self, remaining: float, reach: float) -> None:
        if remaining < self._closest:
            self._closest, self._stalled_for = remaining, 0
        else:
            self._stalled_for += 1
        self.at_rounding_level = remaining < _ROUNDING_TOLERANCE and reach < _ROUNDING_REACH
        within_tolerance = remaining < TOLERANCE and reach < _REACH_TOLERANCE
        stalled = self.at_rounding_level and self._stalled_for > _PATIENCE
        self.converged = within_tolerance or stalled


def maximize(
    objective: Objective,
    start: Floats,
    hold: Floats | None = None,
    nudge: Nudge | None = None,
    give_up: Callable[[Point], bool] | None = None,
) -> Solution:
    """Climbs from `start` to a maximum, keeping holdᵀcoef as it is if `hold` is given.

    Once the top is near, `nudge` may offer a better place from which to finish.
    The climb ends early at a point for which `give_up` is true. Otherwise it raises
    ConvergenceError rather than return anything but a maximum.
    """
    try:
        with np.errstate(over="ignore", invalid="ignore"):
            return _climb(objective, start, hold, nudge, give_up)
    except np.linalg.LinAlgError:
        raise _failure("the information became numerically singular") from None


def off_saddle(objective: Objective, start: Floats) -> Floats:
    """Moves a start slightly, since from a symmetric one the ascent can end between two maxima."""
    uneven = 1 + np.arange(len(start)) * _GOLDEN_FRACTION % 1
    size = np.abs(objective.design.matrix @ uneven).max()
    return np.asarray(start - _SADDLE_SHIFT * uneven / size if size else start)


def _failure(cause: str) -> ConvergenceError:
    return ConvergenceError(
        f"The fit did not converge ({cause}), so there is no result. "
        "A penalty nearer 0.5, or the logit link, is easier to fit."
    )


def _climb(
    objective: Objective,
    start: Floats,
    hold: Floats | None,
    nudge: Nudge | None,
    give_up: Callable[[Point], bool] | None,
) -> Solution:
    def evaluate(coef: Floats) -> Point:
        point = objective.at(coef)
        if hold is None:
            return point
        return replace(point, score=point.score - hold * (hold @ point.score / (hold @ hold)))

    point = evaluate(start)
    memory: deque[_Secant] = deque(maxlen=_MEMORY if objective.accelerated else 0)
    progress = _Progress()
    solve: Solve | None = None  # None when the metric must be factored afresh
    drift = 0.0  # the reach of all steps since it was factored
    most_iterations = _MOST_ITERATIONS if hold is None else _MOST_HELD_ITERATIONS
    if not objective.accelerated:
        most_iterations = _MOST_PLAIN_ITERATIONS
    for iteration in range(most_iterations):
        if give_up and give_up(point):
            return Solution(point, iteration)
        if solve is None or drift > _STALE or not objective.accelerated:
            solve, drift = _metric(objective.design, point, hold), 0.0
        step = _direction(point.score, solve, memory)
        remaining = float(np.sqrt(abs(step @ point.score)))
        reach = _reach(objective.design, point, step)
        progress.record(remaining, reach)
        if progress.converged:
            return Solution(point, iteration)

        if nudge and remaining < _NEAR:
            elsewhere = nudge(point)
            nudge = None  # it is asked only once
            if elsewhere is not None:
                point, solve = evaluate(elsewhere), None
                memory.clear()
                continue

        found = _search(evaluate, point, step, longest=_LONGEST_REACH / max(reach, _TINY))
        if found is None:
            if progress.at_rounding_level:
                return Solution(point, iteration)
            if not memory and drift == 0:  # a fresh start would propose the same step
                raise _failure("no step improves the objective")
            memory.clear()
            solve = None
            continue

        if found.length * reach > _FORGETTING_REACH:
            memory.clear()
        else:
            secant = _secant(point, found.point)
            if secant.bend > _LEAST_BEND * found.length * remaining**2:
                memory.append(secant)
        point = found.point
        drift += found.length * reach
    raise _failure(f"after {most_iterations:,} iterations")


def _reach(design: Design, point: Point, step: Floats) -> float:
    """The most that `step` changes a predictor, counting for less far out in the tails."""
    change = np.abs(design.matrix @ step)
    return float((change / (1 + np.abs(point.predictor) / _TAIL)).max())


def _secant(before: Point, after: Point) -> _Secant:
    moved = after.coef - before.coef
    turned = before.score - after.score
    return _Secant(moved=moved, turned=turned, bend=float(moved @ turned))


def _metric(design: Design, point: Point, hold: Floats | None) -> Solve:
    """The function that turns a score into Newton's step, leaving holdᵀcoef as it is."""
    curvature = point.curvature()
    if hold is None:
        return _reused_information(point, curvature) or design.factor(curvature).solve
    # Far along a profile, the held direction is so flat that a step along it would swamp the rest.
    solve = design.factor(np.maximum(curvature, _FLATTEST_HELD * curvature.max())).solve
    along = solve(hold)
    along /= hold @ along

    def solve_within_plane(right: Floats) -> Floats:
        free = solve(right)
        return free - along * (hold @ free)

    return solve_within_plane


def _reused_information(point: Point, curvature: Floats) -> Solve | None:
    """With many rows to a column the curvature is near a multiple of the weights, whose
    factorization is at hand."""
    multiple = curvature.sum() / point.weights.sum()
    if not (np.abs(curvature - multiple * point.weights) <= _ALIKE * curvature).all():
        return None
    information = point.information
    return lambda right: information.solve(right) / multiple


def _direction(score: Floats, solve: Solve, memory: deque[_Secant]) -> Floats:
    """The two-loop recursion: Nocedal and Wright, Numerical Optimization, algorithm 7.4."""
    shares = []
    for moved, turned, bend in reversed(memory):
        shares.append(moved @ score / bend)
        score = score - shares[-1] * turned
    step = solve(score)
    if memory:  # their equation 7.20: the latest step shows how much too stiff the metric is
        latest = memory[-1]
        step *= latest.bend / (latest.turned @ solve(latest.turned))
    for moved, turned, bend in memory:
        step += (shares.pop() - turned @ step / bend) * moved
    return step


def _search(
    evaluate: Callable[[Floats], Point], point: Point, step: Floats, longest: float
) -> _Trial | None:
    """A point along `step` that is no worse, at most `longest` steps away; None if none is."""
    slope = float(step @ point.score)
    noise = _VALUE_NOISE * (1 + abs(point.value))
    best: _Trial | None = None
    length, may_grow = min(1.0, longest), True
    for _ in range(_MOST_TRIALS):
        try:
            trial = evaluate(point.coef + length * step)
            gain, end_slope = trial.value - point.value, float(step @ trial.score)
        except np.linalg.LinAlgError:
            gain = end_slope = -np.inf
        climbed = gain > noise + _SUFFICIENT_GAIN * length * slope
        # Near the top, gains are lost in rounding and only the slope shows progress.
        held_level = gain > -noise and end_slope > -_STILL_STEEP * slope
        if np.isfinite(end_slope) and (climbed or held_level):
            if best is not None and trial.value < best.point.value - noise:
                break
            best = _Trial(trial, length)
            if not may_grow or end_slope < _STILL_STEEP * slope or length >= longest:
                break
            length = min(_GROWTH * length, longest)
        elif best is not None:
            break
        else:
            length *= _shrinkage(slope, end_slope)
            may_grow = False
    return best


def _shrinkage(slope: float, end_slope: float) -> float:
    """The share of a failed step to try next: where the slope would reach 0, if it is linear."""
    overshot = np.isfinite(end_slope) and end_slope < 0 < slope
    if overshot:
        return float(np.clip(slope / (slope - end_slope), *_SHRINK_RANGE))
    return _BLIND_SHRINK
