"""The binomial log-likelihood plus a · log det(XᵀWX).

Kosmidis and Firth, "Jeffreys-prior penalty, finiteness and shrinkage in binomial-response
generalized linear models", Biometrika, doi:10.1093/biomet/asaa052.
"""

from dataclasses import dataclass, replace

import numpy as np

from rankings.core.arrays import Floats, Ints
from rankings.glm.design import Design
from rankings.glm.links import LINKS, Terms
from rankings.glm.solver import Point


def pseudo_data(
    terms: Terms, successes: Floats, totals: Floats, leverages: Floats, penalty: float
) -> tuple[Floats, Floats]:
    """The paper's ỹ and m̃, arranged as sums of non-negative parts so that 0 ≤ ỹ ≤ m̃ exactly."""
    success, failure = np.exp(terms.log_success), np.exp(terms.log_failure)
    lean = terms.log_weight_slope / (2 * (terms.success_rate + terms.failure_rate))  # q − ½
    tilt = np.abs(lean) / np.where(lean > 0, failure, success)  # c − 1
    added = 2 * penalty * np.maximum(leverages, 0)
    pseudo_successes = successes + added * (success + np.where(lean > 0, tilt, 0))
    pseudo_failures = totals - successes + added * (failure + np.where(lean <= 0, tilt, 0))
    return pseudo_successes, pseudo_successes + pseudo_failures


@dataclass
class Binomial:
    """Unless `accelerated`, each step is one of reweighted least squares on the pseudo-data."""

    design: Design
    successes: Floats
    totals: Floats
    link: str
    penalty: float
    offset: Floats | float = 0.0
    accelerated: bool = True

    def at(self, coef: Floats) -> Point:
        predictor = self.design.matrix @ coef + self.offset
        terms = LINKS[self.link](predictor)
        weights = self.totals * terms.weight
        information = self.design.factor(weights)
        variances = self.design.variances(information)
        leverages = weights * variances.rows

        successes, failures = self.successes, self.totals - self.successes
        value = float((successes * terms.log_success + failures * terms.log_failure).sum())
        value += self.penalty * information.log_determinant
        if self.accelerated:
            pull = self.penalty * leverages * terms.log_weight_slope
        else:
            successes, totals = pseudo_data(terms, successes, self.totals, leverages, self.penalty)
            failures, pull = totals - successes, np.zeros(1)
        residuals = successes * terms.success_rate - failures * terms.failure_rate + pull

        def curvature() -> Floats:
            if not self.accelerated:
                return totals * terms.weight
            success_bend = terms.success_rate * (terms.success_rate - terms.slope)
            failure_bend = terms.failure_rate * (terms.failure_rate + terms.slope)
            observed = successes * success_bend + failures * failure_bend
            observed -= self.penalty * leverages * (2 * terms.bend + success_bend + failure_bend)
            return np.maximum(np.abs(observed), weights / 2)  # cauchit's can be negative

        score = self.design.transposed @ residuals
        return Point(
            coef=coef,
            predictor=predictor,
            value=value,
            score=score,
            weights=weights,
            information=information,
            variances=variances,
            curvature=curvature,
        )

    def unpenalized(self, counts_for: Floats) -> "Binomial":
        """The plain likelihood, with each observation counting for so much."""
        successes, totals = counts_for * self.successes, counts_for * self.totals
        return replace(self, successes=successes, totals=totals, penalty=0.0)

    def information_by_observation(self, point: Point) -> Floats:
        return point.weights

    def predictor_change(self, shifts: Floats) -> Floats:
        """How the design's rows change when each observation's η is shifted."""
        return shifts

    def shifted(self, point: Point, observations: Ints, shifts: Floats) -> tuple[Floats, Floats]:
        """These observations' log-likelihood and information, with a row of shifts to η each."""
        terms = LINKS[self.link](point.predictor[observations, None] + shifts)
        successes, totals = self.successes[observations, None], self.totals[observations, None]
        loglik = successes * terms.log_success + (totals - successes) * terms.log_failure
        return loglik, totals * terms.weight
