"""The second maximum that a row with an extreme value makes.

Such a row adds enormously to XᵀWX while its predictor stays near 0. So the penalty has a peak at
which that value's coefficient is nearly 0, whatever the other rows say, and a climb from 0 ends
there. The other peak is where the other rows alone would put it.
"""

from contextlib import suppress

import numpy as np

from rankings.core.errors import ConvergenceError
from rankings.glm.binomial import Binomial
from rankings.glm.maxima import EQUAL
from rankings.glm.solver import Point, maximize
from rankings.glm.trinomial import Trinomial

_DOMINANT_LEVERAGE = 0.1  # so up to ten rows may share one extreme value
_TIMES_THE_AVERAGE = 3
_NEGLIGIBLE = 1e-14  # such a row counts this much, which keeps identified what only it identifies
_FAR = 5  # a step that moves no predictor further stays on the same peak
_HOPELESS = 10  # a start this far below the top contradicts the extreme rows


def past_outliers(objective: Binomial | Trinomial, top: Point) -> Point:
    """The maximum that the other rows point to, if it is higher; else `top`."""
    observations = len(objective.totals)
    leverages = (top.weights * top.variances.rows).reshape(-1, observations).sum(axis=0)
    dominant = leverages > max(_DOMINANT_LEVERAGE, _TIMES_THE_AVERAGE * leverages.mean())
    if not objective.penalty or not dominant.any():
        return top
    with suppress(np.linalg.LinAlgError, ConvergenceError), np.errstate(all="ignore"):
        rest = objective.unpenalized(np.where(dominant, _NEGLIGIBLE, 1.0)).at(top.coef)
        start = top.coef + rest.information.solve(rest.score)
        is_far = np.abs(objective.design.matrix @ (start - top.coef)).max() > _FAR
        if is_far and objective.at(start).value > top.value - _HOPELESS:
            other = maximize(objective, start).point
            if other.value > top.value + EQUAL:
                return past_outliers(objective, other)
    return top
