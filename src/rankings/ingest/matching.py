"""Pairs stored rows with incoming ones, one to one, so that a repeated game stays repeated."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from rankings.core.arrays import Bools, Ints
from rankings.core.games import Games

Matches = tuple[Ints, Ints]

PAIRING = ("home", "away")
MEETING = (*PAIRING, "day")
SCORE = ("home_score", "away_score")


def swapped(games: Games) -> Games:
    return replace(
        games,
        home=games.away,
        away=games.home,
        home_score=games.away_score,
        away_score=games.home_score,
    )


def fact(games: Games, name: str) -> Ints:
    """A column as integers, so that two missing values are equal."""
    values = getattr(games, name)
    if values.dtype.kind == "f":
        return np.where(np.isnan(values), -2.0, values).view(np.int64)
    return np.asarray(values.astype(np.int64, copy=False))


def _numbered(keys: Ints, limit: int) -> Ints:
    """Keys made distinct by counting their repeats."""
    order = np.argsort(keys, kind="stable")
    in_order = keys[order]
    repeat = np.empty(len(keys), dtype=np.int64)
    repeat[order] = np.arange(len(keys)) - np.searchsorted(in_order, in_order)
    return keys * limit + repeat


class Matching:
    """Each rule sees only the rows that earlier rules left free."""

    def __init__(self, old: Games, new: Games) -> None:
        self.old, self.new = old, new
        self.old_free = np.ones(len(old), dtype=bool)
        self.new_free = np.ones(len(new), dtype=bool)

    def by(
        self,
        facts: Sequence[str],
        old_rows: Bools | bool = True,
        new_rows: Bools | bool = True,
        *,
        swap: bool = False,
    ) -> Matches:
        old_at = np.flatnonzero(self.old_free & old_rows)
        new_at = np.flatnonzero(self.new_free & new_rows)
        if not len(old_at) or not len(new_at):
            return old_at[:0], new_at[:0]
        new = swapped(self.new) if swap else self.new
        size = len(old_at) + len(new_at)
        keys = np.zeros(size, dtype=np.int64)
        for name in facts:
            values = np.concatenate([fact(self.old, name)[old_at], fact(new, name)[new_at]])
            keys = pd.factorize(keys * size + pd.factorize(values)[0])[0]
        sides = _numbered(keys[: len(old_at)], size), _numbered(keys[len(old_at) :], size)
        _, in_old, in_new = np.intersect1d(*sides, assume_unique=True, return_indices=True)
        return self.claim(old_at[in_old], new_at[in_new])

    def nearest(self, old_rows: Bools, new_rows: Bools) -> Matches:
        """Rows of the same home and away side, the closest in date first."""
        sides = [
            pd.DataFrame(
                {
                    "home": games.home[rows],
                    "away": games.away[rows],
                    "day": np.where(games.dated, fact(games, "day"), 0)[rows],
                    "row": np.flatnonzero(rows),
                }
            )
            for games, rows in (
                (self.old, self.old_free & old_rows),
                (self.new, self.new_free & new_rows),
            )
        ]
        rivals = sides[0].merge(sides[1], on=list(PAIRING))
        rivals["gap"] = (rivals.day_x - rivals.day_y).abs()
        rivals = rivals.sort_values(["gap", "day_x", "day_y"])
        found = []
        for old, new in zip(rivals.row_x.tolist(), rivals.row_y.tolist(), strict=True):
            if self.old_free[old] and self.new_free[new]:
                self.old_free[old] = self.new_free[new] = False
                found.append((old, new))
        old_at, new_at = np.array(found, dtype=np.intp).reshape(-1, 2).T
        return old_at, new_at

    def claim(self, old_at: Ints, new_at: Ints) -> Matches:
        self.old_free[old_at] = self.new_free[new_at] = False
        return old_at, new_at

    def release(self, old_at: Ints, new_at: Ints) -> None:
        self.old_free[old_at] = self.new_free[new_at] = True
