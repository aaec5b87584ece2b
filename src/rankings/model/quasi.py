"""Quasi-variances: Firth and de Menezes, Biometrika 91 (2004), 65–80."""

import numpy as np

from rankings.core.arrays import Floats
from rankings.core.errors import ConvergenceError
from rankings.glm.memory import require_memory
from rankings.model.estimate import Estimate


def quasi_errors(estimate: Estimate) -> tuple[Floats, float]:
    """Each team's quasi standard error, and the worst relative error that these give for the
    standard error of a difference."""
    errors, worst = np.empty(len(estimate.column)), 0.0
    for group in range(estimate.graph.group_count):
        members = np.flatnonzero(estimate.graph.group == group)
        require_memory(10 * 8 * len(members) * estimate.size)
        errors[members], error = quasi_errors_of(estimate.covariance(members))
        worst = max(worst, error)
    return errors, worst


def quasi_errors_of(covariance: Floats) -> tuple[Floats, float]:
    """The same, for two or more teams of one group."""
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
    variances = np.partition(exact + np.diag(np.full(len(exact), np.inf)), 0, axis=1)[:, 0] / 2
    residuals = _log_ratios(variances, exact)
    for _ in range(1000):
        sums = variances[:, None] + variances
        np.fill_diagonal(sums, np.inf)
        gradient = (residuals / sums).sum(axis=1)
        normal = sums**-2
        np.fill_diagonal(normal, normal.sum(axis=1))
        free = (variances > 0) | (gradient < 0)
        step = np.zeros(len(exact))
        step[free] = -np.linalg.solve(normal[np.ix_(free, free)], gradient[free])
        while (np.abs(step) / sums.min(axis=1)).max() > 1e-10:
            trial = np.maximum(variances + step, 0)
            with np.errstate(divide="ignore"):
                trial_residuals = _log_ratios(trial, exact)
            if (trial_residuals**2).sum() < (residuals**2).sum():
                variances, residuals = trial, trial_residuals
                break
            step /= 2
        else:
            return variances
    raise ConvergenceError("The quasi-variances did not converge. Use --interval wald.")
