"""Games added up by pair, and the Bradley-Terry design built on them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from rankings.core.arrays import Days, Floats, Ints, distinct, sum_by
from rankings.core.errors import RankingsError
from rankings.core.games import Games
from rankings.core.settings import Settings
from rankings.core.text import plural
from rankings.glm.links import SYMMETRIC_LINKS
from rankings.model.recency import last_days, weights

HELD = -1  # in place of a column, for a team whose ability is held at 0


def _sign_of_difference(left: Floats | Ints, right: Floats | Ints) -> Ints:
    """In single bytes, which matters over millions of games."""
    return (left > right).view(np.int8) - (left < right).view(np.int8)


def _complete_edge(results: Games, name: str) -> Floats:
    edge = results.edge(name)
    if (missing := np.isnan(edge)).any():
        raise RankingsError(
            f"There is no value of {name} for {plural(int(missing.sum()), 'result')}, such as "
            f"{results.describe(int(missing.argmax()))}. Load a file that has it for them, or add "
            "--adjust= to adjust for nothing."
        )
    return edge


@dataclass(frozen=True)
class Pairs:
    """An entry for each combination of sides, venue and edges that has results."""

    teams: tuple[str, ...]
    first: Ints
    second: Ints
    venue: Ints  # 1 if the first side is at home, −1 if the second is, else 0
    counts: Floats  # three rows: the first side's wins, draws and losses
    tallies: Floats  # the same with every game counting 1, whatever its age
    last_played: Days  # for each team
    edges: dict[str, Floats]  # the first side's, in each value that is adjusted for

    @classmethod
    def of(cls, results: Games, settings: Settings) -> "Pairs":
        first, second, size = results.home, results.away, len(results.teams)
        outcome = _sign_of_difference(results.home_score, results.away_score)
        venue = (~results.neutral & settings.home_advantage).astype(np.int8)
        edges = {name: _complete_edge(results, name) for name in settings.adjust}
        if settings.link in SYMMETRIC_LINKS:
            side = _sign_of_difference(second, first)
            first, second = np.minimum(first, second), np.maximum(first, second)
            outcome, venue = outcome * side, venue * side
            edges = {name: edge * side for name, edge in edges.items()}
        # Venue and outcome have three values each, so each is packed as one digit in base 3.
        keys, pair = distinct((first * size + second) * 3 + (venue + 1), 3 * size * size)
        if edges:  # games with other edges are other entries
            facts = np.column_stack([pair, *edges.values()])
            _, example, entry = np.unique(facts, axis=0, return_index=True, return_inverse=True)
            keys, pair = keys[pair[example]], entry.ravel()
            edges = {name: edge[example] for name, edge in edges.items()}
        cell, weight = 3 * pair + (1 - outcome), weights(results, settings)
        tallies = np.bincount(cell, minlength=3 * len(keys)).astype(np.float64)
        counts = tallies if weight is None else sum_by(cell, weight, len(tallies))
        sides = keys // 3
        return cls(
            teams=results.teams,
            first=sides // size,
            second=sides % size,
            venue=keys % 3 - 1,
            counts=counts.reshape(-1, 3).T,
            tallies=tallies.reshape(-1, 3).T,
            last_played=last_days(results),
            edges=edges,
        )

    @cached_property
    def totals(self) -> Floats:
        return np.asarray(self.counts.sum(axis=0))

    @property
    def successes(self) -> Floats:
        return np.asarray(self.counts[0] + self.counts[1] / 2)

    @cached_property
    def records(self) -> Ints:
        """Three rows: each team's wins, draws and losses."""
        size = len(self.teams)
        sums = [
            sum_by(self.first, own, size) + sum_by(self.second, mirrored, size)
            for own, mirrored in zip(self.tallies, self.tallies[::-1], strict=True)
        ]
        return np.array(sums, dtype=np.int64)

    @cached_property
    def games_by_team(self) -> Floats:
        """As they count in the fit."""
        size = len(self.teams)
        return sum_by(self.first, self.totals, size) + sum_by(self.second, self.totals, size)

    def columns(self, group: Ints) -> Ints:
        """Each team's column, or HELD for the busiest team of each group, which is held at 0.

        The user's reference is applied afterwards, so the fit cannot depend on it.
        """
        by_games = np.lexsort((-self.games_by_team, group))
        free = np.ones(len(self.teams), dtype=bool)
        free[by_games[np.diff(group[by_games], prepend=-1) > 0]] = False
        return np.where(free, np.cumsum(free) - 1, HELD)

    def unit_of(self, name: str) -> float:
        """The design has each edge in units of its typical size, whatever the file counts in."""
        return float(np.sqrt(np.mean(self.edges[name] ** 2))) or 1.0

    def matrix(self, column: Ints, with_home: bool, effects: Sequence[str] = ()) -> Any:
        """+1 for the first side and −1 for the second, then the venue and the edges; as CSR."""
        size, count = int(column.max()) + 1, len(self.first)
        first, second = column[self.first], column[self.second]
        sign = np.where(first < second, 1.0, -1.0)
        shared: list[Floats | Ints] = [self.venue] if with_home else []
        shared += [self.edges[name] / self.unit_of(name) for name in effects]
        places = [np.full(count, size + place) for place in range(len(shared))]
        indices = np.column_stack([np.minimum(first, second), np.maximum(first, second), *places])
        values = np.column_stack([sign, -sign, *shared])
        stored = (indices != HELD) & (values != 0)
        width = stored.shape[1]
        starts = np.concatenate([[0], np.cumsum(stored.ravel())[width - 1 :: width]])
        shape = count, size + len(shared)
        return sparse.csr_array((values[stored], indices[stored], starts), shape=shape)
