"""Teams that move between divisions which never meet, and so have no common scale."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from rankings.core.arrays import Bools, Ints
from rankings.core.games import Games
from rankings.forecast.roster import Roster
from rankings.model.competition import groups_of

_SMALLEST_DIVISION = 4  # a smaller set of connected teams is a stray, or a first week


def with_moves(rosters: Sequence[Roster], seasons: Sequence[Games]) -> list[Roster]:
    groups = [groups_of(games) for games in seasons]
    later = zip(rosters[1:], groups[:-1], groups[1:], strict=True)
    return [
        rosters[0],
        *(replace(roster, has_moved=_moved(roster, old, new)) for roster, old, new in later),
    ]


def _moved(roster: Roster, old_group: Ints, new_group: Ints) -> Bools:
    """The teams whose division of last season goes on without them."""
    has_moved = np.zeros(len(new_group), dtype=bool)
    origin = old_group[roster.predecessor]
    is_known = (roster.predecessor >= 0) & (np.bincount(old_group)[origin] >= _SMALLEST_DIVISION)
    is_known &= np.bincount(new_group)[new_group] >= _SMALLEST_DIVISION
    ways = Counter(zip(origin[is_known].tolist(), new_group[is_known].tolist(), strict=True))
    successor: dict[int, int] = {}  # each division goes on as the one with most of its teams
    for (old, new), _ in ways.most_common():
        if old not in successor and new not in successor.values():
            successor[old] = new
    for old, new in ways:
        if old in successor and new in successor.values() and successor[old] != new:
            has_moved |= is_known & (origin == old) & (new_group == new)
    return has_moved
