"""Plausible ranks, from a Wald test of each pair of teams."""

from statistics import NormalDist

import numpy as np

from rankings.core.arrays import Bools, Floats, Ints
from rankings.core.progress import track
from rankings.model.estimate import Estimate
from rankings.model.pairs import HELD

_TEAMS_AT_ONCE = 100  # with more, fresh memory for the arrays of pairs costs more than the sums


def leads_over(estimate: Estimate, teams: Ints) -> Floats:
    """How far every team (a row) is ahead of each of `teams` (a column), in standard errors of
    the difference. It is 0 for a team and itself, and for teams of different groups."""
    columns = estimate.column[teams]
    free = np.flatnonzero(columns != HELD)
    units = np.zeros((estimate.size, len(teams)))
    units[columns[free], free] = 1
    covariance = estimate.by_team(estimate.point.information.solve(units))
    variance = estimate.by_team(estimate.point.variances.coefficients)
    variance_of_gap = variance[:, None] + variance[teams] - 2 * covariance

    group = estimate.graph.group
    variance_of_gap[group[:, None] != group[teams]] = np.inf
    variance_of_gap[teams, np.arange(len(teams))] = np.inf
    ability = estimate.by_team(estimate.point.coef)
    return np.asarray((ability[:, None] - ability[teams]) / np.sqrt(variance_of_gap))


def rank_ranges(estimate: Estimate, provisional: Bools) -> tuple[Ints, Ints]:
    """Each team's best and worst rank in its group: from just below the teams that are
    significantly better to just above those that are significantly worse.

    An established team is ranked among the established, as in the table; a provisional one
    among all.
    """
    group, size = estimate.graph.group, len(provisional)
    significant = -NormalDist().inv_cdf((1 - estimate.settings.level) / 2)
    best, worst = np.empty((2, size), dtype=np.int64)
    for first in track(range(0, size, _TEAMS_AT_ONCE), "Rank ranges"):
        teams = np.arange(first, min(first + _TEAMS_AT_ONCE, size))
        lead = leads_over(estimate, teams)
        in_field = (group[:, None] == group[teams]) & (~provisional[:, None] | provisional[teams])
        best[teams] = 1 + (in_field & (lead > significant)).sum(axis=0)
        worst[teams] = (in_field & (lead >= -significant)).sum(axis=0)
    return best, worst
