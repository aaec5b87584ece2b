"""Array types, and index helpers that NumPy lacks."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]
Days = NDArray[np.datetime64]

# A table with a slot for every possible key beats sorting while it is about this small.
_SLOTS_PER_KEY, _SLOTS_ALWAYS_CHEAP = 8, 200_000


def sum_by(index: Ints, values: NDArray[Any], size: int) -> Floats:
    """The sum of `values` for each index from 0 to size − 1."""
    return np.bincount(index, values, size).astype(np.float64, copy=False)


def distinct(keys: Ints, limit: int) -> tuple[Ints, Ints]:
    """The sorted distinct keys, all below `limit`, and each key's position among them."""
    if limit > _SLOTS_PER_KEY * len(keys) + _SLOTS_ALWAYS_CHEAP:
        return np.unique(keys, return_inverse=True)
    seen = np.zeros(limit, dtype=bool)
    seen[keys] = True
    found = np.flatnonzero(seen)
    position = np.empty(limit, dtype=np.intp)
    position[found] = np.arange(len(found))
    return found, position[keys]


def pairs_within(lengths: Ints) -> tuple[Ints, Ints]:
    """All positions (i, j), j ≤ i, that share a run, for consecutive runs of these lengths."""
    run_start = np.repeat(np.cumsum(lengths) - lengths, lengths)
    positions = np.arange(len(run_start))
    partners = positions - run_start + 1
    later = np.repeat(positions, partners)
    earlier = np.arange(len(later)) - np.repeat(np.cumsum(partners) - positions - 1, partners)
    return later, earlier
