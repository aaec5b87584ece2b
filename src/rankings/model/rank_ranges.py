"""Plausible ranks, from seeded draws of all abilities together."""

import numpy as np

from rankings.core.arrays import Bools, Floats, Ints
from rankings.core.progress import track
from rankings.model.estimate import Estimate

_DRAWS = 1000
_SEED = 20141203
_CELLS_IN_CACHE = 50_000


def _order(values: Floats) -> Ints:
    """Each row's argsort, at less than half the cost: the index rides in the lowest bits."""
    mask = (1 << values.shape[1].bit_length()) - 1
    bits = values.view(np.int64)
    bits &= ~mask
    bits |= np.arange(values.shape[1])
    values.sort(axis=1)
    bits &= mask
    return bits


def rank_ranges(estimate: Estimate, provisional: Bools) -> tuple[Ints, Ints]:
    """The central share `level` of each team's ranks within its group.

    An established team is ranked among the established, as in the table; a provisional one
    among all.
    """
    group, size = estimate.graph.group, len(provisional)
    ability = estimate.by_team(estimate.point.coef)
    # One sort serves all groups once they are moved far apart.
    apart = 2 * np.ptp(ability) + 40 * np.sqrt(estimate.point.variances.coefficients.max())
    centre = apart * (group + 1) - ability
    teams_ahead = np.searchsorted(np.sort(group), group)
    established_ahead = np.searchsorted(np.sort(group[~provisional]), group)

    random = np.random.default_rng(_SEED)
    batch = next((n for n in (_DRAWS, 250, 100) if n * size <= _CELLS_IN_CACHE), 100)
    places = np.empty(size * _DRAWS, dtype=np.int32)
    for first in track(range(0, _DRAWS, batch), "Rank ranges"):
        normal = random.standard_normal((estimate.size, batch // 2))
        noise = estimate.by_team(estimate.point.information.backward(normal)).T
        drawn = np.empty((batch, size))
        np.add(centre, noise, out=drawn[::2])
        np.subtract(centre, noise, out=drawn[1::2])
        order = _order(drawn)
        place = np.arange(1, size + 1, dtype=np.int32)[None, :]
        if provisional.any():
            is_established = (~provisional).take(order)
            place = np.where(is_established, is_established.cumsum(axis=1, dtype=np.int32), place)
        places[order * _DRAWS + np.arange(first, first + batch)[:, None]] = place

    by_team = places.reshape(size, _DRAWS)
    by_team.sort(axis=1)
    tail = int(_DRAWS * (1 - estimate.settings.level) / 2)
    ahead = np.where(provisional, teams_ahead, established_ahead)
    return by_team[:, tail] - ahead, by_team[:, -1 - tail] - ahead
