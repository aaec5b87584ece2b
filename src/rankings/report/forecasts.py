"""Predictions and the projected table, as tables."""

from collections.abc import Callable
from datetime import date
from typing import Any

import numpy as np

from rankings.core.arrays import Floats
from rankings.core.config import League
from rankings.core.games import Games
from rankings.core.nouns import Nouns
from rankings.core.text import plural
from rankings.forecast.simulate import RANGE, Projection
from rankings.report import formatting
from rankings.report.document import Document, Grid, Part, without_empty_columns
from rankings.report.subject import Subject

_LEGEND_WITHOUT_VENUES = (
    "A forecast weighs recent form, earlier results and any winning margins, so it can disagree "
    "with the ranking."
)
_LEGEND = (
    "A forecast weighs winning margins, recent form, the venue and earlier seasons, so it can "
    "disagree with the ranking."
)


def forecast_legend(has_venues: bool) -> str:
    return _LEGEND if has_venues else _LEGEND_WITHOUT_VENUES


def forecast_title(season: Subject, what: str) -> str:
    title = f"{season.title}: {what}"
    return f"{title}, from games before {season.before}" if season.before else title


def prediction_records(games: Games, chances: Floats) -> list[dict[str, Any]]:
    return [
        {
            "date": games.date_text(row),
            "home": games.teams[games.home[row]],
            "away": games.teams[games.away[row]],
            "p_home": home,
            "p_draw": draw,
            "p_away": away,
        }
        for row, (home, draw, away) in enumerate(chances.T.tolist())
    ]


def predictions_grid(
    games: Games, chances: Floats, nouns: Nouns, write: Callable[[date], str] = str
) -> Grid:
    first, second = formatting.side_names(bool(games.neutral.all()), nouns)
    rows = [
        [
            write(date.fromisoformat(game["date"])) if game["date"] else "",
            game["home"],
            game["away"],
            formatting.percent(game["p_home"]),
            formatting.percent(game["p_draw"]) if game["p_draw"] else "",
            formatting.percent(game["p_away"]),
        ]
        for game in prediction_records(games, chances)
    ]
    header = ["Date", first, second, f"{first} win", "Draw", f"{second} win"]
    return without_empty_columns(Grid(header, rows, [0, 1, 2]))


def predict_document(games: Games, chances: Floats, season: Subject, nouns: Nouns) -> Document:
    records = prediction_records(games, chances)
    legend = forecast_legend(has_venues=not games.neutral.all() and not nouns.colours)
    parts: list[Part] = [predictions_grid(games, chances, nouns), legend]
    return Document(
        forecast_title(season, "forecast"), parts, season.about | {"games": records}, records
    )


def _zones(projection: Projection, league: League) -> dict[str, Floats]:
    return projection.zones(league.zones or {"first": (1, 1)})


def _order(projection: Projection) -> list[int]:
    mean_place = projection.positions @ np.arange(len(projection.teams))
    return [int(team) for team in np.lexsort((mean_place, -projection.expected))]


def projection_grid(
    projection: Projection, league: League, nouns: Nouns, top: int | None = None
) -> Grid:
    zones = _zones(projection, league)
    reached = np.rint(projection.positions.cumsum(axis=1) * projection.runs) / projection.runs
    best, worst = (1 + (reached < q).sum(axis=1) for q in ((1 - RANGE) / 2, (1 + RANGE) / 2))
    rows = [
        [
            projection.teams[team],
            f"{projection.current[team]:g}",
            f"{projection.expected[team]:.1f}",
            formatting.span(projection.lower[team], projection.upper[team]),
            formatting.span(best[team], worst[team]),
            *(
                formatting.percent(max(0.001, min(chance[team], 0.999)))
                for chance in zones.values()
            ),
        ]
        for team in _order(projection)[:top]
    ]
    unit = "Pts" if league.points else "Wins"
    names = (zone[:1].upper() + zone[1:] for zone in zones)
    return Grid(
        [nouns.competitor.heading, unit, "Final", "Range", "Places", *names],
        rows,
        expendable=["Range", "Places"],
    )


def projection_legend(projection: Projection, league: League, nouns: Nouns) -> str:
    unit = "points" if league.points else "wins (a draw is half)"
    return (
        f"From {plural(projection.runs, 'simulated season')}. Final is the expected total of "
        f"{unit}; Range and Places hold in {RANGE:.0%} of the seasons. "
        f"{nouns.competitor.plural_heading} that finish level are parted by their score difference "
        "so far, then by lot."
    )


def simulate_document(
    projection: Projection, season: Subject, nouns: Nouns, top: int | None
) -> Document:
    zones, teams, records = _zones(projection, season.league), [], []
    for team in _order(projection)[:top]:
        numbers = ("remaining", "current", "expected", "lower", "upper")
        head = {"team": projection.teams[team]}
        head |= {name: getattr(projection, name)[team].item() for name in numbers}
        chances = {zone: float(chance[team]) for zone, chance in zones.items()}
        positions = projection.positions[team].tolist()
        teams.append(head | {"zones": chances, "positions": positions})
        records.append(
            head
            | {f"zone_{zone}": chance for zone, chance in chances.items()}
            | {f"position_{place}": chance for place, chance in enumerate(positions, 1)}
        )
    data = season.about | {
        "runs": projection.runs,
        "unit": "points" if season.league.points else "wins",
        "level": RANGE,
        "teams": teams,
    }
    legend = projection_legend(projection, season.league, nouns)
    parts: list[Part] = [
        projection_grid(projection, season.league, nouns, top),
        f"{legend} For the chance of each place, add --format csv.",
    ]
    return Document(forecast_title(season, "projected table"), parts, data, records)
