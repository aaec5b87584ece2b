"""Finding rows that agree in some facts, quickly enough for millions of them."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from rankings.core.arrays import Ints
from rankings.core.games import Games, Remark

_SCRAMBLE = np.uint64(0x9E3779B97F4A7C15)


def key_of(*facts: NDArray[Any]) -> Ints:
    """One 64-bit hash for each row of these columns. Two missing values are equal."""
    key = np.zeros(len(facts[0]), dtype=np.uint64)
    for fact in facts:
        if fact.dtype.kind == "f":
            fact = np.where(np.isnan(fact), -1.0, fact + 0.0).view(np.int64)
        key ^= fact.astype(np.int64, copy=False).view(np.uint64)
        key ^= key >> np.uint64(32)
        key *= _SCRAMBLE
        key ^= key >> np.uint64(29)
        key += _SCRAMBLE
    return key.view(np.int64)


def result_key(games: Games) -> Ints:
    """The same for rows with the same sides and score, whenever they were played."""
    return key_of(games.home, games.away, games.home_score, games.away_score)


def row_key(games: Games) -> Ints:
    """The same for rows that say exactly the same."""
    remark = np.where(games.remark == Remark.POSTPONED, Remark.NONE, games.remark)
    return key_of(result_key(games), games.day, games.second, games.scored, games.neutral, remark)


def sharing_a_key(one: Ints, other: Ints, largest_block: int = 1) -> tuple[Ints, Ints]:
    """Positions in two lists that have the same key.

    The rows of one key form a block. One with up to `largest_block` combinations gives them
    all. A larger one is paired in order: first with first, second with second.
    """
    one_order, other_order = np.argsort(one, kind="stable"), np.argsort(other, kind="stable")
    one, other = one[one_order], other[other_order]
    own_start = np.searchsorted(one, one)
    own_size = np.searchsorted(one, one, side="right") - own_start
    start = np.searchsorted(other, one)
    size = np.searchsorted(other, one, side="right") - start

    small = own_size * size <= largest_block
    turn = np.arange(len(one)) - own_start
    first = np.where(small, start, start + turn)
    count = np.where(small, size, turn < size)
    within = np.arange(count.sum()) - np.repeat(np.cumsum(count) - count, count)
    return np.repeat(one_order, count), other_order[np.repeat(first, count) + within]
