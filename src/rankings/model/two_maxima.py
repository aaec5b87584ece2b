"""Teams with two maxima: a win over a far weaker side and a loss to a far stronger one fit a
place near either opponent better than one between them."""

import numpy as np

from rankings.core.arrays import Floats, Ints, sum_by
from rankings.glm.links import SYMMETRIC_LINKS
from rankings.model.pairs import Pairs

_WIDE_GAP = 3.5  # under logit, the one maximum splits in two when the opponents are 4.1 apart
_NEAR_MIDPOINT = 1  # a team's leads over its two opponents add up to 0 at their midpoint
_STEP_DOWN = 1.0  # far enough from the midpoint for the slope to lead to the lower maximum
_SAME_PLACE = 1e-3  # a mirror image this close is the same maximum, found to within rounding


def off_the_ridge(pairs: Pairs, ability: Floats) -> Floats | None:
    """Abilities with such teams moved down from the midpoint; None if there is none.

    Left there, they slide off one after another, and each costs the solver ten iterations.
    """
    size = len(ability)
    team, opponent = np.hstack([[pairs.first, pairs.second], [pairs.second, pairs.first]])
    meetings = np.bincount(team)
    anchored = meetings[opponent] > 1  # an opponent who met nobody else simply follows
    thin = np.bincount(team[anchored], minlength=size) == 2
    if not thin.any():
        return None
    lead = np.where(anchored, ability[team] - ability[opponent], 0)
    midway = np.abs(sum_by(team, lead, size)) < _NEAR_MIDPOINT
    opponents_far_apart = sum_by(team, np.abs(lead), size) > _WIDE_GAP
    to_move = thin & midway & opponents_far_apart
    followers = opponent[~anchored & to_move[team]]
    to_move[followers] = True
    return np.where(to_move, ability - _STEP_DOWN, ability) if to_move.any() else None


def lower_maximum(pairs: Pairs, ability: Floats, home_advantage: float, link: str) -> Floats | None:
    """The lower of two equally high maxima, if `ability` is the upper one; otherwise None.

    A team with two opponents and opposite records against them can be mirrored about their
    midpoint without changing the objective. Choosing the lower place makes the result the
    same from any start, and is the cautious reading of a thin record.
    """
    thin, row, side = _mirrorable_teams(pairs, link)
    lowered, home = ability.copy(), pairs.venue[row] * home_advantage
    while len(thin):
        eta = lowered[pairs.first[row]] - lowered[pairs.second[row]] + home
        excess = (side * eta).sum(axis=1)
        highest = excess.argmax()
        if excess[highest] < _SAME_PLACE:
            break
        lowered[thin[highest]] -= excess[highest]
    return lowered if (lowered != ability).any() else None


def _mirrorable_teams(pairs: Pairs, link: str) -> tuple[Ints, Ints, Ints]:
    """The teams with opposite records in their only two pairs; for each team those two rows of
    `pairs`; and its side in each row, 1 for first and −1 for second."""
    count = len(pairs.first)
    team = np.concatenate([pairs.first, pairs.second])
    ends: Ints = np.flatnonzero(np.bincount(team)[team] == 2)
    ends = ends[np.argsort(team[ends], kind="stable")].reshape(-1, 2)
    row, side = ends % count, np.where(ends < count, 1, -1)
    if not len(ends):
        return team[:0], row, side
    record = np.where(side > 0, pairs.counts[:, row], pairs.counts[::-1, row])
    mirrored = (record[:, :, 0] == record[::-1, :, 1]).all(axis=0)
    if link not in SYMMETRIC_LINKS:
        mirrored &= side[:, 0] != side[:, 1]
    return team[ends[mirrored, 0]], row[mirrored], side[mirrored]
