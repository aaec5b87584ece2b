"""Davidson's three outcomes, exp(η/2) : exp(δ) : exp(−η/2), with the Jeffreys penalty.

The multinomial information is Σ m pⱼ pₖ (zⱼ − zₖ)(zⱼ − zₖ)ᵀ over the three pairs of outcomes.
That is XᵀWX for a design with three rows an observation, so the binomial's machinery serves.
"""

import copy
from typing import Any

import numpy as np
from scipy import sparse

from rankings.core.arrays import Floats, Ints
from rankings.glm.design import Design, SparseDesign
from rankings.glm.solver import Point

_LEFT, _RIGHT = [0, 0, 1], [2, 1, 2]  # the outcomes that each block of rows contrasts
_ONE_BLOCK, _OTHER_BLOCK = [0, 1, 0], [1, 2, 2]  # the two blocks in which each outcome appears
_SHARE_OF_ETA = np.array([1, 0.5, 0.5])  # in each block's predictor


def log_probabilities(eta: Floats, delta: Floats | float) -> Floats:
    """Stacked on a new first axis: the first outcome, the middle one and the last."""
    logits = np.stack([eta / 2, np.broadcast_to(delta, eta.shape), -eta / 2])
    logits -= logits.max(axis=0)
    return np.asarray(logits - np.log(np.exp(logits).sum(axis=0)))


class Trinomial:
    """The coefficients are those of the sparse `matrix`, then δ. `counts` has three rows."""

    accelerated = True

    def __init__(self, matrix: Any, counts: Floats, penalty: float) -> None:
        ones = sparse.csr_array(np.ones((matrix.shape[0], 1)))
        blocks = [[matrix, None], [matrix / 2, -ones], [matrix / 2, ones]]
        contrasts = sparse.block_array(blocks, format="csr")
        contrasts.sort_indices()
        self.design: Design = SparseDesign(contrasts)
        self.counts, self.totals, self.penalty = counts, counts.sum(axis=0), penalty

    def at(self, coef: Floats) -> Point:
        predictor = self.design.matrix @ coef
        log_chances = log_probabilities(predictor[: len(self.totals)], coef[-1])
        chances = np.exp(log_chances)
        unit_weights = chances[_LEFT] * chances[_RIGHT]
        weights = (self.totals * unit_weights).ravel()
        information = self.design.factor(weights)
        variances = self.design.variances(information)
        value = (self.counts * log_chances).sum() + self.penalty * information.log_determinant

        # The penalty adds a · leverage to the count of both outcomes that a row contrasts.
        added = self.penalty * (weights * variances.rows).reshape(3, -1)
        counts = self.counts + added[_ONE_BLOCK] + added[_OTHER_BLOCK]
        residuals = counts[_LEFT] * chances[_RIGHT] - counts[_RIGHT] * chances[_LEFT]
        score = self.design.transposed @ residuals.ravel()

        def curvature() -> Floats:
            return np.asarray(counts.sum(axis=0) * unit_weights).ravel()

        return Point(
            coef=coef,
            predictor=predictor,
            value=float(value),
            score=score,
            weights=weights,
            information=information,
            variances=variances,
            curvature=curvature,
        )

    def unpenalized(self, counts_for: Floats) -> "Trinomial":
        """The plain likelihood, with each observation counting for so much."""
        plain = copy.copy(self)
        plain.counts, plain.totals = counts_for * self.counts, counts_for * self.totals
        plain.penalty = 0.0
        return plain

    def information_by_observation(self, point: Point) -> Floats:
        """About its η, with δ known."""
        return np.asarray(_SHARE_OF_ETA**2 @ point.weights.reshape(3, -1))

    def predictor_change(self, shifts: Floats) -> Floats:
        """How the design's rows change when each observation's η is shifted."""
        return np.outer(_SHARE_OF_ETA, shifts).ravel()

    def shifted(self, point: Point, observations: Ints, shifts: Floats) -> tuple[Floats, Floats]:
        """These observations' log-likelihood and information, with a row of shifts to η each."""
        eta = point.predictor[observations, None] + shifts
        log_chances = log_probabilities(eta, point.coef[-1])
        chances = np.exp(log_chances)
        loglik = (self.counts[:, observations, None] * log_chances).sum(axis=0)
        per_game = np.tensordot(_SHARE_OF_ETA**2, chances[_LEFT] * chances[_RIGHT], axes=1)
        return loglik, self.totals[observations, None] * per_game
