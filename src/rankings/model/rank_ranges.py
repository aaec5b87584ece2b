"""Plausible ranks, from seeded draws of all abilities together."""

import numpy as np

from rankings.arrays import Bools, Ints
from rankings.model.estimate import Estimate
from rankings.progress import track

_DRAWS = 1000
_SEED = 20141203


def rank_ranges(estimate: Estimate, provisional: Bools) -> tuple[Ints, Ints]:
    """The central share `level` of each team's ranks within its group.

    An established team is ranked among the established, as in the table; a provisional one
    among all.
    """
    group, size = estimate.graph.group, len(provisional)
    ability = estimate.by_team(estimate.point.coef)
    # One sort serves all groups once they are moved far apart.
    apart = 2 * np.ptp(ability) + 40 * np.sqrt(estimate.point.variances.coefficients.max())
    centre = apart * group - ability
    teams_ahead = np.searchsorted(np.sort(group), group)
    established_ahead = np.searchsorted(np.sort(group[~provisional]), group)

    random = np.random.default_rng(_SEED)
    batch = _DRAWS // 2 if size < 2000 else _DRAWS // 20
    places = np.empty((_DRAWS, size), dtype=np.int32)
    for first in track(range(0, _DRAWS, 2 * batch), "Rank ranges"):
        noise = estimate.point.information.backward(random.standard_normal((estimate.size, batch)))
        noise = estimate.by_team(noise).T
        order = np.argsort(np.concatenate([centre + noise, centre - noise]), axis=1)
        place = np.arange(1, size + 1, dtype=np.int32)[None, :]
        if provisional.any():
            counts = ~provisional[order]
            place = np.where(counts, counts.cumsum(axis=1, dtype=np.int32), place)
        np.put_along_axis(places[first : first + 2 * batch], order, place, axis=1)

    by_team = np.ascontiguousarray(places.T)
    by_team.sort(axis=1)
    tail = int(_DRAWS * (1 - estimate.settings.level) / 2)
    ahead = np.where(provisional, teams_ahead, established_ahead)
    return by_team[:, tail] - ahead, by_team[:, -1 - tail] - ahead
