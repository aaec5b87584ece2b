"""Keeps several seasons in one file from being pooled unnoticed."""

import numpy as np

from rankings.core.arrays import Bools, Days
from rankings.core.errors import RankingsError
from rankings.core.games import Games
from rankings.core.seasons import season_bounds, season_name, season_years
from rankings.core.text import listing, name_key, plural
from rankings.ingest.cells import token
from rankings.ingest.rows.review import Review
from rankings.ingest.sheet import Column

_STRAY_SHARE = 0.2  # of a season's rows may be dated outside it


def _outside(day: Days, season: str) -> Bools:
    bounds = season_bounds(season)
    if bounds is None:
        return np.zeros(len(day), dtype=bool)
    return (day < np.datetime64(bounds[0])) | (day > np.datetime64(bounds[1]))


def what_was_loaded(games: Games) -> str:
    dated = games.day[games.dated]
    span = f", from {dated.min()} to {dated.max()}" if len(dated) else ""
    return f"all {plural(len(games), 'game')} were loaded{span}"


def warn_of_stray_dates(games: Games, season: str | None, review: Review) -> None:
    if season and (stray := _outside(games.day, season)).any():
        review.note(
            f"{plural(int(stray.sum()), 'game lies', 'games lie')} outside the season {season}, "
            f"first on {review.table.unit} {games.line[stray][0]}; {what_was_loaded(games)}. "
            "Check the file and --season."
        )


def rows_of_season(column: Column, day: Days, season: str | None, review: Review) -> Bools:
    names = [season_name(token(value)) if token(value) else "" for value in column.values]
    present = sorted(set(names) - {""})
    everything = np.ones(len(day), dtype=bool)

    def rows(name: str) -> Bools:
        return np.array([own == name for own in names], dtype=bool)[column.codes]

    if season is None or not present:
        if len(present) > 1:
            review.note(f"the seasons {listing(present)} are pooled. Pick one with --season.")
        return everything

    years = season_years(season)
    # 2014-15 may be labelled by either of its years, and then only the dates can tell.
    fitting = [name for name in present if name_key(name) == name_key(season)]
    if not fitting and years and years[0] != years[1]:
        fitting = [str(year) for year in years if str(year) in present]
        fitting = [
            name for name in fitting if _outside(day[rows(name)], season).mean() < _STRAY_SHARE
        ]
    if not fitting and len(present) == 1 and not (years and season_years(present[0])):
        return everything
    if not fitting and len(present) == 1 and present[0].startswith(f"{season}-"):
        return everything
    if len(fitting) != 1:
        raise RankingsError(
            f"{review.table.name} has the {'season' if len(present) == 1 else 'seasons'} "
            f"{listing(present)}, but not {season}. Give one of them as --season, or ignore the "
            "column with --column season="
        )
    if len(present) == 1:
        return everything
    review.fault(rows(""), lambda _: "the season is missing")
    review.note(f"took the rows of season {fitting[0]}, out of {len(present)} seasons.")
    return rows(fitting[0]) | rows("")
