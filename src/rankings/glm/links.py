"""The five links, computed from logarithms so that the far tails stay accurate."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.special import erfcx, log_ndtr

from rankings.core.arrays import Floats

# Beyond this the results of cloglog no longer change, and products of eᵑ would overflow.
_LARGEST_LOG_HAZARD = 300


class Terms(NamedTuple):
    """A link at η, with π = G(η) and g = G′."""

    log_success: Floats  # log π
    log_failure: Floats  # log (1 − π)
    success_rate: Floats  # g / π
    failure_rate: Floats  # g / (1 − π)
    slope: Floats  # (log g)′
    bend: Floats  # (log g)″

    @property
    def weight(self) -> Floats:
        """The information in one trial, g² / (π (1 − π))."""
        return self.success_rate * self.failure_rate

    @property
    def log_weight_slope(self) -> Floats:
        return 2 * self.slope - self.success_rate + self.failure_rate


def _logit(eta: Floats) -> Terms:
    odds_of_rarer = np.exp(-np.abs(eta))
    log_likelier, likelier = -np.log1p(odds_of_rarer), 1 / (1 + odds_of_rarer)
    log_success, log_failure = log_likelier + np.minimum(eta, 0), log_likelier - np.maximum(eta, 0)
    # The odds are at most 1, so each maximum picks 1 for the likelier outcome, else the odds.
    success = likelier * np.maximum(odds_of_rarer, eta >= 0)
    failure = likelier * np.maximum(odds_of_rarer, eta < 0)
    return Terms(
        log_success=log_success,
        log_failure=log_failure,
        success_rate=failure,
        failure_rate=success,
        slope=failure - success,
        bend=-2 * success * failure,
    )


def _probit(eta: Floats) -> Terms:
    scaled, peak = eta / np.sqrt(2), np.sqrt(2 / np.pi)
    return Terms(
        log_success=log_ndtr(eta),
        log_failure=log_ndtr(-eta),
        success_rate=peak / erfcx(-scaled),
        failure_rate=peak / erfcx(scaled),
        slope=-eta,
        bend=np.full_like(eta, -1.0),
    )


def _cloglog(eta: Floats) -> Terms:
    bounded = np.clip(eta, -_LARGEST_LOG_HAZARD, _LARGEST_LOG_HAZARD)
    hazard = np.exp(bounded)
    log_success = np.where(
        hazard > 1, np.log1p(-np.exp(-np.maximum(hazard, 1))), np.log(-np.expm1(-hazard))
    )
    success_rate = np.exp(bounded - hazard - log_success)
    log_success += np.minimum(eta - bounded, 0)
    return Terms(
        log_success=log_success,
        log_failure=-hazard,
        success_rate=success_rate,
        failure_rate=hazard,
        slope=1 - hazard,
        bend=-hazard,
    )


def _loglog(eta: Floats) -> Terms:
    mirror = _cloglog(-eta)
    return Terms(
        log_success=mirror.log_failure,
        log_failure=mirror.log_success,
        success_rate=mirror.failure_rate,
        failure_rate=mirror.success_rate,
        slope=-mirror.slope,
        bend=mirror.bend,
    )


def _cauchit(eta: Floats) -> Terms:
    success, failure = np.arctan2(1, -eta) / np.pi, np.arctan2(1, eta) / np.pi
    kernel = 1 / (1 + eta * eta)
    return Terms(
        log_success=np.log(success),
        log_failure=np.log(failure),
        success_rate=kernel / (np.pi * success),
        failure_rate=kernel / (np.pi * failure),
        slope=-2 * eta * kernel,
        bend=2 * kernel * (1 - 2 * kernel),
    )


LINKS: dict[str, Callable[[Floats], Terms]] = {
    "logit": _logit,
    "probit": _probit,
    "cloglog": _cloglog,
    "loglog": _loglog,
    "cauchit": _cauchit,
}
SYMMETRIC_LINKS = frozenset({"logit", "probit", "cauchit"})


def probability(link: str, eta: Floats) -> Floats:
    return np.exp(LINKS[link](eta).log_success)
