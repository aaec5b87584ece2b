"""Choosing, from overlapping candidate pairs, the set with the most weight."""

import numpy as np

from rankings.core.arrays import Bools, Floats, Ints

_MOST_CONTESTED = 20_000  # beyond this, the exact solver would take longer than a user would wait
_STEPS_PER_POINT = 10_000  # the solver is exact only on whole numbers


def heaviest_pairs(old: Ints, new: Ints, weight: Floats) -> Ints:
    """The positions of the chosen candidates. No row is in two of them; weights are above 0."""
    chosen = [np.zeros(0, dtype=np.intp)]
    left = np.arange(len(old))
    while len(left):
        if len(left) > _MOST_CONTESTED:
            sure = _is_best(old[left], weight[left]) & _is_best(new[left], weight[left])
        else:
            sure = _is_alone(old[left]) & _is_alone(new[left])
        if not sure.any():
            chosen.append(left[_solved(old[left], new[left], weight[left])])
            break
        chosen.append(left[sure])
        left = left[~np.isin(old[left], old[left[sure]]) & ~np.isin(new[left], new[left[sure]])]
    return np.concatenate(chosen)


def _is_alone(rows: Ints) -> Bools:
    return np.asarray(np.bincount(rows)[rows] == 1)


def _is_best(rows: Ints, weight: Floats) -> Bools:
    order = np.lexsort((-weight, rows))
    best = np.zeros(len(rows), dtype=bool)
    best[order] = np.diff(rows[order], prepend=-1) != 0
    return best


def _solved(old: Ints, new: Ints, weight: Floats) -> Bools:
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import min_weight_full_bipartite_matching

    row, column = np.unique(old, return_inverse=True)[1], np.unique(new, return_inverse=True)[1]
    rows, columns = row.max() + 1, column.max() + 1
    # Every row must be assigned, so each gets a column of its own that stands for no partner.
    unpaired = np.arange(rows)
    gains = np.concatenate([np.ceil(weight * _STEPS_PER_POINT), np.zeros(rows)])
    cells = np.concatenate([row, unpaired]), np.concatenate([column, columns + unpaired])
    costs = csr_array(
        (gains.max() + 1 - gains, (cells[0].astype(np.int32), cells[1].astype(np.int32)))
    )
    _, partner = min_weight_full_bipartite_matching(costs)
    return np.asarray(partner[row] == column)
