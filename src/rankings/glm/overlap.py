"""Proves without a linear program that maximum likelihood is finite.

It is finite just if X has residuals r with Xᵀr = 0 that are positive on rows with only successes
and negative on rows with only failures (Stiemke's lemma). Near the top of the logit likelihood, the
residuals that Newton's step would leave are such. Whether data overlap does not depend on the link.
"""

import itertools
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from rankings.core.arrays import Bools, Floats
from rankings.core.errors import ConvergenceError
from rankings.glm.binomial import Binomial
from rankings.glm.design import Design
from rankings.glm.solver import Point, maximize

_SAFE_SHARE = 0.5  # of a residual, that the step may use up; with all of it, its sign would turn
_LARGEST_VARIANCE = 1e8  # of a row; beyond it, the step may be mostly rounding
_SETTLED = 0.1  # standard errors to go; a row that still moves fast then is running away
_CLEAR_MARGIN = 1e-6  # of a predictor; far above rounding
_MOST_STEPS = 60


@dataclass(frozen=True)
class Verdict:
    """With neither proof, `in_doubt` is a guess at the separated rows, or at worst all the rows
    that have only one outcome."""

    in_doubt: Bools
    overlaps: bool = False  # proved: every coefficient is finite
    is_all_separated: bool = False  # proved: some coefficients put every row on its own side


def try_plain_fit(design: Design, successes: Floats, totals: Floats) -> Verdict:
    side = (successes == totals).astype(np.float64) - (successes == 0)
    verdict = Verdict(in_doubt=side != 0)
    steps = itertools.count()

    def is_over(point: Point) -> bool:
        nonlocal verdict
        margin = side * point.predictor
        if margin.min() > _CLEAR_MARGIN:
            verdict = Verdict(in_doubt=side != 0, is_all_separated=True)
            return True
        if point.variances.rows.max() > _LARGEST_VARIANCE:
            return True
        step = point.information.solve(point.score)
        running = side * (design.matrix @ step) * expit(margin) > _SAFE_SHARE
        if not running.any() or step @ point.score < _SETTLED**2:
            verdict = Verdict(in_doubt=running, overlaps=not running.any())
            return True
        return next(steps) == _MOST_STEPS

    plain = Binomial(design, successes, totals, link="logit", penalty=0.0)
    with suppress(ConvergenceError):
        maximize(plain, np.zeros(design.matrix.shape[1]), give_up=is_over)
    return verdict
