"""The one result type. It needs no heavy import, so that a stored table prints at once."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field, replace
from datetime import date
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, Protocol

from rankings.core.settings import Settings
from rankings.core.units import ABILITY, Units

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

Venue = Literal["home", "away", "neutral"]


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
    last_played: str | None = None  # a date like 2014-12-03
    inactive: bool = False

    @property
    def is_set_apart(self) -> bool:
        """Whether it is listed after the established teams."""
        return self.provisional or self.inactive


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


@dataclass(frozen=True)
class Comparison:
    """The first team's ability less the second's, with its interval.

    `statistic` and `p_value` are the penalized likelihood-ratio test of no difference. `chances`
    holds the first team's win, draw and loss by venue: home, away and neutral. Where a draw counts
    as half a win, half of it is in the win and half in the loss.
    """

    first: str
    second: str
    difference: float
    se: float
    lower: float
    upper: float
    statistic: float
    p_value: float
    chances: dict[str, dict[str, float]]


class Analysis(Protocol):
    """What a Ranking cannot work out from its own rows. The library supplies it."""

    def compare(self, first: str, second: str) -> Comparison: ...
    def chance(self, first: str, second: str, venue: Venue) -> float: ...
    def covariance(self) -> "pd.DataFrame": ...
    def plot(self, axes: "Axes | None", top: int | None) -> "Axes": ...
    def text(self) -> str: ...
    def html(self) -> str: ...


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
    effects: dict[str, Parameter] = field(default_factory=dict)
    before: date | None = None
    league: str | None = None
    season: str | None = None
    _analysis: Analysis | None = field(default=None, compare=False)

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
                is_text = name in {"team", "last_played"}
                columns[name] = np.array(values, dtype=object if is_text else None)
        columns |= ratings(columns, self.settings.units)
        return pd.DataFrame(columns, copy=False)

    @property
    def _analysed(self) -> Analysis:
        assert self._analysis, "only the library hands out rankings"
        return self._analysis

    def compare(self, first: str, second: str) -> Comparison:
        """Returns the difference between two teams, a test of it, and their chances.

        A team can be named by any part that fits only one. Raises RankingsError for an unknown
        name, and for teams that no chain of games connects.
        """
        return self._analysed.compare(str(first), str(second))

    def chance(self, first: str, second: str, venue: Venue = "neutral") -> float:
        """Returns the chance that the first team beats the second, by these abilities.

        `venue` is where the first team plays. Where a draw counts as half a win, it does so here
        too. Raises RankingsError as `compare` does.
        """
        return self._analysed.chance(str(first), str(second), venue)

    @cached_property
    def covariance(self) -> "pd.DataFrame":
        """The covariance of the abilities, team by team, in the order of `table`.

        Raises RankingsError if some abilities are infinite, or if it would not fit in memory.
        """
        return self._analysed.covariance()

    def plot(self, ax: "Axes | None" = None, *, top: int | None = 40) -> "Axes":
        """Draws the `top` abilities with their intervals. Returns `ax`, or else new Axes."""
        return self._analysed.plot(ax, top)

    def to_dict(self) -> dict[str, Any]:
        """What `--format json` prints."""
        return {
            "league": self.league,
            "season": self.season,
            "before": self.before and self.before.isoformat(),
            "games": self.games,
            "converged": self.converged,
            "iterations": self.iterations,
            "settings": self.settings.to_dict(),
            "home_advantage": self.home_advantage and asdict(self.home_advantage),
            "draw": self.draw and asdict(self.draw),
            "effects": {name: asdict(effect) for name, effect in self.effects.items()},
            "network": asdict(self.network),
            "infinite": {
                side: [row.team for row in self._standings if row.ability == limit]
                for side, limit in (("plus", math.inf), ("minus", -math.inf))
            },
            "quasi_error": self.quasi_error,
            "notes": list(self.notes),
            "teams": [
                {name: finite_or_none(value) for name, value in record.items()}
                for record in (as_record(row, self.settings.units) for row in self._standings)
            ],
        }

    def __repr__(self) -> str:
        return f"<Ranking of {len(self._standings)} teams from {self.games} games; see .table>"

    def __str__(self) -> str:
        return self._analysis.text() if self._analysis else repr(self)

    def _repr_html_(self) -> str:
        return self._analysed.html()


@dataclass(frozen=True)
class Fit:
    """`fingerprint` covers all that the ranking depends on, so an equal one needs no refit."""

    fingerprint: str
    ranking: Ranking


def standings(ranking: Ranking) -> list[Standing]:
    """The rows without pandas. A function, so that it is no part of Ranking's public face."""
    return ranking._standings


def on_scale(ranking: Ranking, scale: str | None) -> Ranking:
    """The same fit, shown on another scale if one is named."""
    if scale is None:
        return ranking
    return replace(ranking, settings=replace(ranking.settings, scale=scale))


def ratings(row: Mapping[str, Any], units: Units) -> dict[str, Any]:
    """The keys that a rating scale adds to a row, or to a table's columns."""
    if units == ABILITY:
        return {}
    return {
        "rating": units.shown(row["ability"]),
        "rating_se": units.step * row["se"],
        "rating_lower": units.shown(row["lower"]),
        "rating_upper": units.shown(row["upper"]),
    }


def as_record(row: Standing, units: Units) -> dict[str, Any]:
    """A row of the JSON and the CSV."""
    record = row._asdict()
    return record | ratings(record, units)


def by_team(rows: Iterable[Standing]) -> dict[str, Standing]:
    return {row.team: row for row in rows}


def finite_or_none(value: Any) -> Any:
    return None if isinstance(value, float) and not math.isfinite(value) else value
