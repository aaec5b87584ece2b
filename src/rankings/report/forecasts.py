"""The chances in coming games, as a table."""

from collections.abc import Callable
from datetime import date
from typing import Any

from rankings.core.arrays import Floats
from rankings.core.games import Games
from rankings.core.nouns import Nouns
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
