"""Quasi-variances: Firth and de Menezes, Biometrika 91 (2004), 65–80."""

import numpy as np

from rankings.core.arrays import Floats
from rankings.core.errors import ConvergenceError
from rankings.glm.linalg.memory import require_memory
from rankings.model.estimate import Estimate

_BYTES_PER_COVARIANCE = 10 * 8  # about ten arrays of that shape are alive at once
_TOLERANCE = 1e-10  # a step that changes no qᵢ + qⱼ by this share is not worth taking
_MOST_STEPS = 1000


def quasi_errors(estimate: Estimate) -> tuple[Floats, float]:
    """Each team's quasi standard error, and the worst relative error that these give for the
    standard error of a difference."""
    errors, worst = np.empty(len(estimate.column)), 0.0
    for group in range(estimate.graph.group_count):
        members = np.flatnonzero(estimate.graph.group == group)
        require_memory(_BYTES_PER_COVARIANCE * len(members) * estimate.size)
        errors[members], error = quasi_errors_of(estimate.covariance(members))
        worst = max(worst, error)
    return errors, worst


def quasi_errors_of(covariance: Floats) -> tuple[Floats, float]:
    """As `quasi_errors`, from the covariance of two or more teams of one group."""
    exact = covariance.diagonal()[:, None] + covariance.diagonal() - 2 * covariance
    np.fill_diagonal(exact, 1)
    variances = _closest(exact)
    return np.sqrt(variances), float(np.abs(np.expm1(_log_ratios(variances, exact) / 2)).max())


def _log_ratios(variances: Floats, exact: Floats) -> Floats:
    ratios = (variances[:, None] + variances) / exact
    np.fill_diagonal(ratios, 1)
    return np.log(ratios)


def _closest(exact: Floats) -> Floats:
    """The q ≥ 0 whose qᵢ + qⱼ are nearest to `exact` on the log scale, by Gauss-Newton."""
    if len(exact) == 2:
        return np.full(2, exact[0, 1] / 2)
    to_others = exact + np.diag(np.full(len(exact), np.inf))
    variances: Floats = to_others.min(axis=1) / 2
    residuals = _log_ratios(variances, exact)
    for _ in range(_MOST_STEPS):
        sums = variances[:, None] + variances
        np.fill_diagonal(sums, np.inf)
        step = _gauss_newton_step(variances, sums, residuals)
        while (np.abs(step) / sums.min(axis=1)).max() > _TOLERANCE:
            trial = np.maximum(variances + step, 0)
            with np.errstate(divide="ignore"):
                trial_residuals = _log_ratios(trial, exact)
            if (trial_residuals**2).sum() < (residuals**2).sum():
                variances, residuals = trial, trial_residuals
                break
            step /= 2
        else:  # no step that is worth taking improves the fit
            return variances
    raise ConvergenceError("The quasi-variances did not converge. Use --interval wald.")


def _gauss_newton_step(variances: Floats, sums: Floats, residuals: Floats) -> Floats:
    """A variance at 0 stays there unless the fit gains by raising it."""
    gradient = (residuals / sums).sum(axis=1)
    normal = sums**-2
    np.fill_diagonal(normal, normal.sum(axis=1))
    free = (variances > 0) | (gradient < 0)
    step = np.zeros(len(variances))
    step[free] = -np.linalg.solve(normal[np.ix_(free, free)], gradient[free])
    return step
