"""How a league draws up its own table, and a row of that table."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from rankings.core.seasons import season_name, season_years
from rankings.core.text import name_key

Points = tuple[float, float, float]  # for a win, a draw and a loss
Zones = Mapping[str, tuple[int, int]]  # first and last place; −1 is the bottom

WINS: Points = (1, 0.5, 0)
TIE_BREAKERS = ("difference", "scored", "head_to_head", "head_to_head_difference", "wins")
ONWARDS = " onwards"


class TableRow(NamedTuple):
    rank: int  # in the division; teams that nothing parts share one
    team: str
    division: str | None
    played: int
    wins: int
    draws: int
    losses: int
    scored: float | None  # None if no game has a score
    conceded: float | None
    points: float
    form: str  # the last five results as W, D and L, the latest last


@dataclass(frozen=True)
class TableRules:
    points: Points | None = None  # None: wins are counted, with a draw as half
    order_by_share: bool = False  # points for each game played, as American leagues do
    tie_breakers: tuple[str, ...] = ("difference", "scored")
    deductions: Mapping[str, float] = field(default_factory=dict)
    bonus_points: Mapping[str, float] = field(default_factory=dict)
    withdrawn: tuple[str, ...] = ()
    divisions: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    zones: Zones = field(default_factory=dict)  # within each division
    division_zones: Mapping[str, Zones] = field(default_factory=dict)  # in place of `zones`
    overall_zones: Zones = field(default_factory=dict)  # among all the divisions together
    games_each: int | None = None  # in a whole season
    # None leaves each of these to be judged from the games.
    whole_schedule: bool | None = None  # the games listed are all that the season will have
    between_divisions: bool | None = None  # games between divisions count in the tables

    @classmethod
    def of(cls, keys: Mapping[str, Any]) -> "TableRules":
        """From the checked keys of a league in a config file."""
        points = keys.get("points")
        return cls(
            points=points and (points["win"], points.get("draw", 0), points.get("loss", 0)),
            order_by_share=keys.get("order_by_share", False),
            tie_breakers=tuple(map(tie_breaker_key, keys.get("tie_breakers", cls.tie_breakers))),
            deductions={team: abs(lost) for team, lost in keys.get("deductions", {}).items()},
            bonus_points=keys.get("bonus_points", {}),
            withdrawn=tuple(keys.get("withdrawn", ())),
            divisions={name: tuple(teams) for name, teams in keys.get("divisions", {}).items()},
            zones=_zones(keys.get("zones", {})),
            division_zones={
                name_key(name): _zones(zones)
                for name, zones in keys.get("division_zones", {}).items()
            },
            overall_zones=_zones(keys.get("overall_zones", {})),
            games_each=keys.get("games_each"),
            whole_schedule=keys.get("whole_schedule"),
            between_divisions=keys.get("between_divisions"),
        )

    def zones_of(self, division: str | None) -> Zones:
        return self.division_zones.get(name_key(division or ""), self.zones) or {"first": (1, 1)}


def tie_breaker_key(typed: str) -> str:
    return "_".join(typed.lower().replace("-", " ").split())


def _zones(table: Mapping[str, list[int]]) -> Zones:
    return {zone: (first, last) for zone, (first, last) in table.items()}


def places_of(ends: tuple[int, int], size: int) -> range:
    """The places of a zone in a table of `size` teams."""
    first, last = sorted(end if end > 0 else size + 1 + end for end in ends)
    return range(max(first, 1), min(last, size) + 1)


def keys_in_season(keys: Mapping[str, Any], season: str) -> dict[str, Any]:
    """A league's keys, with those of its `seasons` tables that apply on top, in their order."""
    merged = dict(keys)
    for name, own in keys.get("seasons", {}).items():
        if _applies(name, season):
            merged |= own
    return merged


def _applies(name: str, season: str) -> bool:
    """`name` is a season, or one followed by "onwards"."""
    if not name.endswith(ONWARDS):
        return name_key(season_name(name)) == name_key(season)
    first, this = season_years(season_name(name.removesuffix(ONWARDS))), season_years(season)
    return first is not None and this is not None and this >= first
