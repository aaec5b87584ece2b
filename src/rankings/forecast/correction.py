"""Learns what rest and careers add to the lead that form gives.

Two regressions are kept: one on rest alone, one on careers too. Each counts by how well it has
predicted the league so far, so a league in which careers say nothing does not pay for their noise.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import expit

from rankings.core.arrays import Floats, Ints
from rankings.forecast.probit import LEAST_CHANCE, ordered_probit, ordered_probit_slopes


class _Prior(NamedTuple):
    """What a feature is thought to be worth before any result, in probits."""

    mean: float
    doubt: float


# In the order of the features' columns.
_REST = (
    _Prior(-0.1, 0.04),  # played the day before
    _Prior(-0.03, 0.02),  # days of play among the last few
)
_CAREERS = (
    _Prior(0, 0.1),  # lasting level
    _Prior(0, 0.1),  # recent activity
    _Prior(0, 0.3),  # newness
    _Prior(0, 0.1),  # length of career
    _Prior(0, 0.15),  # the lead in form, which gives way as the others explain more
)
_LOG_ODDS_OF_CAREERS = -3.0  # before any result
_MEMORY = 5000  # games after which a result counts 1/e


class _Regression:
    """An ordered probit on the first few features, with one step of Fisher scoring a batch."""

    def __init__(self, priors: Sequence[_Prior]) -> None:
        self._weights = np.array([prior.mean for prior in priors], dtype=np.float64)
        self._prior_precision = np.diag([prior.doubt**-2 for prior in priors])
        self._information = np.zeros_like(self._prior_precision)
        self.evidence = 0.0  # the log of the chances that it gave to what then happened

    def shift(self, features: Floats) -> Floats:
        return features[:, : len(self._weights)] @ self._weights

    def learn(self, features: Floats, lead: Floats, band: Floats, outcome: Ints) -> None:
        features = features[:, : len(self._weights)]
        lead = lead + self.shift(features)
        chances = np.maximum(ordered_probit(lead, band), LEAST_CHANCE)
        slopes = ordered_probit_slopes(lead, band)
        happened = outcome, np.arange(len(outcome))
        kept = np.exp(-len(outcome) / _MEMORY)
        self.evidence = kept * self.evidence + np.log(chances[happened]).sum()

        information = (slopes**2 / chances).sum(axis=0)
        self._information = kept * self._information + (features.T * information) @ features
        score = features.T @ (slopes[happened] / chances[happened])
        self._weights += np.linalg.solve(self._prior_precision + self._information, score)


class Correction:
    """`features` has a row a game, each entry being the home side's value minus the away side's."""

    def __init__(self) -> None:
        self._rest, self._careers = _Regression(_REST), _Regression(_REST + _CAREERS)

    def shift(self, features: Floats) -> Floats:
        """What to add to each home side's lead."""
        trust = expit(_LOG_ODDS_OF_CAREERS + self._careers.evidence - self._rest.evidence)
        shift = trust * self._careers.shift(features) + (1 - trust) * self._rest.shift(features)
        return np.asarray(shift)

    def learn(self, features: Floats, lead: Floats, band: Floats, outcome: Ints) -> None:
        """All are in units of each game's noise. `outcome` is 0, 1 or 2: home win, draw, loss."""
        for regression in (self._rest, self._careers):
            regression.learn(features, lead, band, outcome)
