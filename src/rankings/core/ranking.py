"""The one result type. It needs no heavy import, so that a stored table prints at once."""

import math
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from datetime import date
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

from rankings.core.settings import Settings

if TYPE_CHECKING:
    import pandas as pd


class Standing(NamedTuple):
    rank: int
    team: str
    group: int
    ability: float
    se: float
    lower: float
    upper: float
    wins: int
    losses: int
    draws: int
    provisional: bool
    rank_lower: int | None
    rank_upper: int | None
    movement: int | None = None


@dataclass(frozen=True)
class Parameter:
    estimate: float
    se: float


@dataclass(frozen=True)
class Network:
    groups: int
    separated: bool
    winless: list[str]
    unbeaten: list[str]


@dataclass(frozen=True, repr=False)
class Ranking:
    """A converged fit, with a row for each team in `table`."""

    _standings: list[Standing]
    games: int
    settings: Settings
    network: Network
    home_advantage: Parameter | None
    draw: Parameter | None
    iterations: int
    notes: list[str]
    quasi_error: float | None = None
    before: date | None = None
    league: str | None = None
    season: str | None = None

    @property
    def converged(self) -> bool:
        """Always true: a fit that does not converge raises ConvergenceError instead."""
        return True

    @cached_property
    def table(self) -> "pd.DataFrame":
        import numpy as np
        import pandas as pd

        columns: dict[str, Any] = {}
        for name, values in zip(Standing._fields, zip(*self._standings, strict=True), strict=True):
            if name in {"rank_lower", "rank_upper", "movement"}:
                missing = np.array([value is None for value in values])
                numbers = np.array([value or 0 for value in values], dtype=np.int64)
                columns[name] = pd.arrays.IntegerArray(numbers, missing)
            else:
                columns[name] = np.array(values, dtype=object if name == "team" else None)
        return pd.DataFrame(columns, copy=False)

    def to_dict(self) -> dict[str, Any]:
        """What `--format json` prints."""
        return {
            "league": self.league,
            "season": self.season,
            "before": self.before and self.before.isoformat(),
            "games": self.games,
            "converged": self.converged,
            "iterations": self.iterations,
            "settings": asdict(self.settings),
            "home_advantage": self.home_advantage and asdict(self.home_advantage),
            "draw": self.draw and asdict(self.draw),
            "network": asdict(self.network),
            "infinite": {
                side: [row.team for row in self._standings if row.ability == limit]
                for side, limit in (("plus", math.inf), ("minus", -math.inf))
            },
            "quasi_error": self.quasi_error,
            "notes": list(self.notes),
            "teams": [
                {name: finite_or_none(value) for name, value in row._asdict().items()}
                for row in self._standings
            ],
        }

    def __repr__(self) -> str:
        return f"<Ranking of {len(self._standings)} teams from {self.games} games; see .table>"


@dataclass(frozen=True)
class Fit:
    """`fingerprint` covers all that the ranking depends on, so an equal one needs no refit."""

    fingerprint: str
    ranking: Ranking


def standings(ranking: Ranking) -> list[Standing]:
    """The rows without pandas. A function, so that it is no part of Ranking's public face."""
    return ranking._standings


def by_team(rows: Iterable[Standing]) -> dict[str, Standing]:
    return {row.team: row for row in rows}


def finite_or_none(value: Any) -> Any:
    return None if isinstance(value, float) and not math.isfinite(value) else value
