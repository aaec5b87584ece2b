"""How the games ended, as a layout hands it over."""

from dataclasses import dataclass

import numpy as np

from rankings.core.arrays import Bools, Floats, Ints


@dataclass
class Outcomes:
    """The two sides' scores, as in `Games`. A share is the first side's: 1, ½ or 0."""

    first: Floats
    second: Floats
    scored: Bools
    counts: Ints | None = None  # where a row is many games: rows of wins, draws and losses

    @classmethod
    def of_scores(cls, first: Floats, second: Floats) -> "Outcomes":
        return cls(first, second, scored=~np.isnan(first + second))

    @classmethod
    def of_shares(cls, share: Floats) -> "Outcomes":
        return cls(share, 1 - share, scored=np.zeros(len(share), dtype=bool))

    @classmethod
    def of_counts(cls, wins: Ints, draws: Ints, losses: Ints) -> "Outcomes":
        unscored = np.zeros(len(wins), dtype=bool)
        return cls(
            first=wins.astype(float),
            second=losses.astype(float),
            scored=unscored,
            counts=np.array([wins, draws, losses]),
        )

    @classmethod
    def unknown(cls, rows: int) -> "Outcomes":
        return cls.of_shares(np.full(rows, np.nan))

    @property
    def played(self) -> Bools:
        return ~np.isnan(self.first)

    @property
    def share(self) -> Floats:
        return np.asarray((np.sign(self.first - self.second) + 1) / 2)

    @property
    def level(self) -> Bools:
        return np.asarray(self.scored & (self.first == self.second))

    def set_shares(self, rows: Bools, share: Floats | float) -> None:
        """These rows then have a result without a score, or none if the share is NaN."""
        if rows.any():
            self.first = np.where(rows, share, self.first)
            self.second = np.where(rows, 1 - share, self.second)
            self.scored = self.scored & ~rows

    def set_scores(self, rows: Bools, first: Floats, second: Floats) -> None:
        self.first = np.where(rows, first, self.first)
        self.second = np.where(rows, second, self.second)
        self.scored = self.scored | rows
