"""The search for the highest of several maxima.

det(XᵀWX) is a sum over the sets of rows that identify the coefficients. Where results are thin,
a maximum rests on some of these rows and lets others go slack, far out in the link's tail. Another
maximum rests on other rows. So the search pulls slack rows back to 0, and climbs from there.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from rankings.core.arrays import Bools, Floats
from rankings.core.errors import ConvergenceError
from rankings.glm.solver import Objective, Point, maximize

EQUAL = 1e-7  # maxima this close in height differ only by the solver's error

_LEAST_PENALTY = 0.5  # cauchit's likelihood has several maxima even without a penalty
_LOOSE = 0.3  # a row's variance times the penalty; firmer rows keep the objective concave
_SLACK_PREDICTOR = 0.4  # nearer to 0 than this, a row is not in the tail
_SLACK_LEVERAGE = 0.9  # above this, the fit rests on the row
_COUPLED = 0.15  # a row that moves by this share of another's move can be pulled by it
_SHARES = (1.0, 0.6)  # of the way to 0 that a slack row is pulled
_SAME_START = 0.3  # starts whose predictors are this close lead to the same maximum
_SAME_MAXIMUM = 0.1  # a climb that comes this close to a known maximum will end there
_HOPELESS = 30  # a start this far below the top has had to contradict many results


@dataclass(frozen=True)
class Maxima:
    highest: Point
    others: list[Point]


def loose_rows(objective: Objective, point: Point) -> Bools:
    """The rows whose predictors the data leave free to move."""
    return point.variances.rows * max(objective.penalty, _LEAST_PENALTY) > _LOOSE


def slack_rows(objective: Objective, point: Point) -> Bools:
    """The loose rows that lie in a tail, and that the fit could do without."""
    in_tail = np.abs(point.predictor) > _SLACK_PREDICTOR
    dispensable = point.weights * point.variances.rows < _SLACK_LEVERAGE
    return loose_rows(objective, point) & in_tail & dispensable


def search(objective: Objective, top: Point, tie_break: Floats) -> Maxima:
    """Climbs from around the best maximum so far, until that finds no better one.

    Of equal maxima, the one with the least tie_breakᵀcoef is taken.
    """
    found = [top]
    while True:
        for start in _starts(objective, top):
            point = _new_maximum(objective, start, found)
            if point is not None:
                found.append(point)
        height = max(point.value for point in found)
        equals = [point for point in found if point.value > height - EQUAL]
        best = min(equals, key=lambda point: tie_break @ point.coef)
        if best is top:
            return Maxima(highest=top, others=[point for point in found if point is not top])
        top = best


def _starts(objective: Objective, top: Point) -> Iterator[Floats]:
    """Moves each loose row either way, the rest following, until a slack row is back at 0."""
    slack = slack_rows(objective, top)
    if not slack.any():
        return
    matrix = objective.design.matrix
    tried = top.predictor[None, :]
    for row in np.flatnonzero(loose_rows(objective, top)):
        unit = np.zeros(len(slack))
        unit[row] = 1
        direction = top.information.solve(objective.design.transposed @ unit)
        direction /= top.variances.rows[row]
        change = matrix @ direction
        pull = np.where(slack & (np.abs(change) > _COUPLED), change * top.predictor, 0)
        for pulled in (pull.argmax(), pull.argmin()):
            if pull[pulled] == 0:
                continue
            for share in _SHARES:
                length = -share * top.predictor[pulled] / change[pulled]
                predictor = top.predictor + length * change
                if np.abs(tried - predictor).max(axis=1).min() > _SAME_START:
                    tried = np.vstack([tried, predictor])
                    yield top.coef + length * direction


def _new_maximum(objective: Objective, start: Floats, found: list[Point]) -> Point | None:
    """The maximum above `start`; None if it is known already, or out of reach."""
    known = np.array([point.predictor for point in found])

    def is_known(point: Point) -> bool:
        return bool(np.abs(known - point.predictor).max(axis=1).min() < _SAME_MAXIMUM)

    def is_futile(point: Point) -> bool:
        return is_known(point) or point.value < found[0].value - _HOPELESS

    try:
        point = maximize(objective, start, give_up=is_futile).point
    except ConvergenceError:
        return None
    return None if is_futile(point) else point
