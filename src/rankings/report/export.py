"""Games in our own layout, which loads back to the same season."""

from collections.abc import Mapping
from typing import Any

from rankings.core.games import UNKNOWN, Games, Remark

_RESULTS = {1: "home win", 0: "draw", -1: "away win"}
_ONLY_IF_USED = ("date", "time", "result", "forfeit", "home_division", "away_division")


def export_records(
    seasons: Mapping[str, Games], divisions: Mapping[str, Mapping[str, str]]
) -> list[dict[str, Any]]:
    """With a season column if there are several. `divisions` are by season and then by team."""
    edges = sorted({name for games in seasons.values() for name in games.edges})
    records = [
        ({"season": name} if len(seasons) > 1 else {})
        | _record(games, row, divisions[name])
        | {edge: float(games.edges[edge][row]) if edge in games.edges else None for edge in edges}
        for name, games in seasons.items()
        for row in range(len(games))
    ]
    for column in _ONLY_IF_USED:
        if not any(record[column] for record in records):
            for record in records:
                del record[column]
    return records


def _record(games: Games, row: int, divisions: Mapping[str, str]) -> dict[str, Any]:
    scores = float(games.home_score[row]), float(games.away_score[row])
    home_score, away_score = (int(score) if score.is_integer() else score for score in scores)
    scored, second = bool(games.scored[row]), int(games.second[row])
    result = None
    if not scored and home_score == home_score:
        result = _RESULTS[(home_score > away_score) - (home_score < away_score)]
    time = f"{second // 3600:02}:{second // 60 % 60:02}:{second % 60:02}"
    return {
        "date": games.date_text(row),
        "time": None if second == UNKNOWN else time,
        "home": games.teams[games.home[row]],
        "away": games.teams[games.away[row]],
        "home_score": home_score if scored else None,
        "away_score": away_score if scored else None,
        "result": result,
        "neutral": bool(games.neutral[row]),
        "forfeit": bool(games.remark[row] == Remark.FORFEIT),
        "home_division": divisions.get(games.teams[games.home[row]]),
        "away_division": divisions.get(games.teams[games.away[row]]),
    }
