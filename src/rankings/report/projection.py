"""The projected table, as `simulate` prints it."""

from collections.abc import Iterator
from itertools import groupby
from typing import Any

from rankings.core.nouns import Nouns, capitalised
from rankings.core.text import plural
from rankings.forecast.simulate import RANGE, ProjectedTeam, Projection, ZoneChance
from rankings.model.competition import Competition
from rankings.report import formatting
from rankings.report.document import Document, Grid, Heading, Part
from rankings.report.forecasts import forecast_title
from rankings.report.league_table import tie_breakers_text
from rankings.report.subject import Subject

_NUMBERS = ("remaining", "current", "expected", "lower", "upper")
ZONE_LEGEND = "Yes and no are certain; >99% and <1% are not."


def zone_text(zone: ZoneChance) -> str:
    """What no simulated season showed may still happen, unless the points rule it out."""
    if zone.is_settled:
        return "yes" if zone.chance else "no"
    if zone.chance < 0.01:
        return "<1%"
    return ">99%" if zone.chance > 0.99 else formatting.percent(zone.chance)


def projection_grid(teams: list[ProjectedTeam], competition: Competition, nouns: Nouns) -> Grid:
    """For the teams of one division."""
    rows = [
        [
            team.team,
            f"{team.current:g}",
            f"{team.expected:.1f}",
            formatting.span(team.lower, team.upper),
            formatting.span(*team.likely_places),
            *map(zone_text, team.zones.values()),
        ]
        for team in teams
    ]
    unit = "Pts" if competition.rules.points else "Wins"
    header = [nouns.competitor.heading, unit, "Final", "Range", "Places"]
    return Grid([*header, *map(capitalised, teams[0].zones)], rows, expendable=["Range", "Places"])


def projection_legend(projection: Projection, competition: Competition) -> str:
    unit = "points" if competition.rules.points else "wins"
    games = competition.games
    if not competition.rules.points and (games.outcome[games.played] == 0).any():
        unit += " (a draw is half)"
    ties = ", then ".join([*tie_breakers_text(competition), "lot"])
    text = (
        f"From {plural(projection.runs, 'simulated season')}. Final is the expected total of "
        f"{unit}; Range and Places hold in {RANGE:.0%} of the seasons. Ties are broken by {ties}."
    )
    if any(zone.is_settled for team in projection.teams for zone in team.zones.values()):
        text += f" {ZONE_LEGEND}"
    if not competition.is_whole_schedule:
        text += " Only the fixtures that are listed were played out."
    elif competition.may_be_a_first_half:
        text += " The season is taken to be the one round that is listed."
    return text


def _team_data(team: ProjectedTeam) -> dict[str, Any]:
    zones = team.overall_zones | team.zones
    return {
        "team": team.team,
        **{name: getattr(team, name) for name in _NUMBERS},
        "zones": {name: zone.chance for name, zone in zones.items()},
        "positions": team.positions,
        "division": team.division,
        "settled": [name for name, zone in zones.items() if zone.is_settled],
    }


class _Records:
    """The rows of the CSV, made only if it is asked for: each has a key for every place.

    There are as many places as teams in all divisions, because programs rely on those columns.
    A place that a team's division lacks has a chance of 0, and a zone that it lacks is left empty.
    """

    def __init__(self, teams: list[dict[str, Any]], places: int) -> None:
        self._teams, self._places = teams, places

    def __iter__(self) -> Iterator[dict[str, Any]]:
        zones = dict.fromkeys(name for team in self._teams for name in team["zones"])
        headers = [f"position_{place}" for place in range(1, self._places + 1)]
        for team in self._teams:
            record = {name: team[name] for name in ("team", *_NUMBERS)}
            record |= {f"zone_{name}": team["zones"].get(name) for name in zones}
            record |= dict.fromkeys(headers, 0.0) | dict(
                zip(headers, team["positions"], strict=False)
            )
            yield record | {"division": team["division"]}


def simulate_document(
    projection: Projection, competition: Competition, season: Subject, nouns: Nouns, top: int | None
) -> Document:
    """`top` counts within each division."""
    parts: list[Part] = []
    teams: list[dict[str, Any]] = []
    for division, members in groupby(projection.teams, lambda team: team.division):
        shown = list(members)[:top]
        if division:
            parts.append(Heading(division))
        parts.append(projection_grid(shown, competition, nouns))
        teams += map(_team_data, shown)
    legend = projection_legend(projection, competition)
    parts.append(f"{legend} For the chance of each place, add --format csv.")
    data = season.about | {
        "runs": projection.runs,
        "unit": "points" if competition.rules.points else "wins",
        "level": RANGE,
        "teams": teams,
    }
    records = _Records(teams, places=len(projection.teams))
    return Document(forecast_title(season, "projected table"), parts, data, records)
