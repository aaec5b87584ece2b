"""What a team's page says."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from rankings.core.nouns import Nouns, capitalised
from rankings.core.table_rules import TableRow
from rankings.core.text import plural
from rankings.forecast.simulate import RANGE, ProjectedTeam
from rankings.model.competition import Competition
from rankings.report import formatting
from rankings.report.charts import RankChart
from rankings.report.document import Grid
from rankings.report.projection import ZONE_LEGEND, zone_text

_ROWS_OF_TABLE = 5
_LONGEST_WITHOUT_YEARS = 330  # days
_OUTCOMES = {"Win": "p_win", "Draw": "p_draw", "Loss": "p_loss"}
_OUTCOME_OF_RESULT = {"won": "Win", "drew": "Draw", "lost": "Loss"}


@dataclass(frozen=True)
class GameLine:
    """A result or a fixture, from one team's side."""

    day: str
    opponent: str
    venue: str
    result: str  # empty for a fixture
    is_forfeit: bool
    chances: dict[str, str]  # by outcome
    outcome: str


@dataclass(frozen=True)
class TeamPage:
    team: str
    headline: str  # its place in the league's table, if it has one
    ranking_summary: str
    scale: str
    neighbours: list[TableRow]
    columns: Mapping[str, Callable[[TableRow], str]]
    table_legend: str
    projection: list[tuple[str, str]]
    projection_legend: str
    fixtures: list[GameLine]
    results: list[GameLine]
    chart: RankChart | None
    weeks: Grid | None

    @property
    def summary(self) -> str:
        return f"{self.headline}. {self.ranking_summary}" if self.headline else self.ranking_summary


def place_headline(
    row: TableRow, division: Sequence[TableRow], competition: Competition, is_finished: bool
) -> str:
    is_shared = sum(other.rank == row.rank for other in division) > 1
    place = f"{'joint ' if is_shared else ''}{formatting.ordinal(row.rank)} of {len(division)}"
    text = f"finished {place}" if is_finished else place
    text += f" in {row.division}" if row.division else " in the table"
    if competition.rules.points and not competition.rules.order_by_share:
        text += f", on {row.points:g} {'point' if row.points == 1 else 'points'}"
    return capitalised(text)


def neighbours(row: TableRow, division: Sequence[TableRow]) -> list[TableRow]:
    first = min(division.index(row) - _ROWS_OF_TABLE // 2, len(division) - _ROWS_OF_TABLE)
    return list(division[max(first, 0) :][:_ROWS_OF_TABLE])


def projection_figures(team: ProjectedTeam, competition: Competition) -> list[tuple[str, str]]:
    unit = "points" if competition.rules.points else "wins"
    zones = team.zones | team.overall_zones
    return [
        (f"Expected {unit}", f"{team.expected:.1f}"),
        (f"Range of {unit}", formatting.span(team.lower, team.upper)),
        ("Range of places", formatting.span(*team.likely_places)),
        *((capitalised(name), zone_text(zone)) for name, zone in zones.items()),
    ]


def projection_legend(team: ProjectedTeam, runs: int, competition: Competition) -> str:
    when = "the season" if competition.is_whole_schedule else "the fixtures that are listed"
    text = (
        f"At the end of {when}, from {plural(runs, 'simulation')}. "
        f"Each range holds in at least {RANGE:.0%} of them."
    )
    if any(zone.is_settled for zone in (team.zones | team.overall_zones).values()):
        text += f" {ZONE_LEGEND}"
    return text


def game_lines(games: list[dict[str, Any]], nouns: Nouns) -> list[GameLine]:
    """From the records of `teams.team_games` or `teams.team_fixtures`."""
    days = [date.fromisoformat(game["date"]) for game in games if game["date"]]
    needs_years = bool(days) and (max(days) - min(days)).days > _LONGEST_WITHOUT_YEARS
    venues = {"home": nouns.sides[0], "away": nouns.sides[1], "neutral": "neutral"}
    nobody_home = all(game["venue"] == "neutral" for game in games)
    # Where a draw has no chance of its own, it gets no column.
    outcomes = {name: key for name, key in _OUTCOMES.items() if any(g[key] > 0 for g in games)}
    return [
        GameLine(
            day=_day_text(game["date"], needs_years),
            opponent=game["opponent"],
            venue="" if nobody_home else venues[game["venue"]],
            result=_result_text(game),
            is_forfeit=game.get("forfeit", False),
            chances={name: _chance_text(game[key]) for name, key in outcomes.items()},
            outcome=_OUTCOME_OF_RESULT.get(game.get("result", ""), ""),
        )
        for game in games
    ]


def _day_text(day: str | None, with_year: bool) -> str:
    if not day:
        return ""
    known = date.fromisoformat(day)
    return formatting.short_date(known) + (f" {known.year}" if with_year else "")


def _result_text(game: dict[str, Any]) -> str:
    words = [game.get("result"), "by forfeit" if game.get("forfeit") else None, game.get("score")]
    return " ".join(filter(None, words))


def _chance_text(chance: float) -> str:
    return "" if math.isnan(chance) or chance == 0 else formatting.percent(chance)
