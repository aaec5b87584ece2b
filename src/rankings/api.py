"""The functions that `import rankings` offers."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import fields
from datetime import date
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rankings.core.aliases import Aliases
from rankings.core.errors import RankingsError
from rankings.core.ranking import Ranking
from rankings.core.read_options import DATE_ORDERS, ReadOptions, conditions, offline_by_default
from rankings.core.seasons import parse_day, season_name
from rankings.core.settings import Settings

if TYPE_CHECKING:
    import pandas as pd

    from rankings.core.games import Games


def _games(source: Any, options: ReadOptions) -> "Games":
    """Notes on how the source was read become warnings."""
    from rankings.ingest.read import read_input
    from rankings.revise.naming import under_aliases

    reading = read_input(source, options, offline_by_default())
    games = under_aliases(reading.games, Aliases(options.aliases)).compact()
    for note in reading.notes + reading.unused_season(options.season):
        warnings.warn(note, stacklevel=3)
    return games


def read_games(
    source: "str | PathLike[str] | pd.DataFrame",
    *,
    season: str | None = None,
    columns: Mapping[str, str] | None = None,
    aliases: Mapping[str, str] | None = None,
    date_order: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    skip_bad_rows: bool = False,
    where: str | Sequence[str] | Mapping[str, object] = (),
    no_header: bool = False,
) -> "pd.DataFrame":
    """Games in any known layout, as date, home, away, home_score, away_score and neutral.

    A fixture has NaN scores; a result that came without a score is 1–0, 0–1 or ½–½. If any
    game was forfeited, a last column, forfeit, says which. The options are those of
    `rankings update`. Raises RankingsError, naming the line and the cause.
    """
    if date_order not in (None, *DATE_ORDERS):
        raise RankingsError(f"date_order must be dmy, mdy or ymd, not {date_order!r}.")
    name = None if season is None else season_name(str(season))
    options = ReadOptions(
        columns=columns or {},
        aliases=aliases or {},
        date_order=date_order,
        encoding=encoding,
        sheet=sheet,
        season=name,
        skip_bad_rows=skip_bad_rows,
        where=conditions(where),
        no_header=no_header,
    )
    return _games(source, options).to_frame()


def fit(
    games: "pd.DataFrame | str | PathLike[str]", *, before: str | date | None = None, **options: Any
) -> Ranking:
    """Ranks the results in a DataFrame or a file, or only those before a day.

    The options are reference, link, penalty, home_advantage, draws, interval, level, min_games,
    rank_ranges and method, as on the command line. Raises RankingsError for bad input, and
    ConvergenceError rather than return a fit that has not converged.
    """
    from rankings.model.table import rank_games

    if misplaced := options.keys() & {field.name for field in fields(ReadOptions)}:
        raise RankingsError(f"Give {min(misplaced)} to read_games, and its result to fit.")
    settings = Settings.layered(options)
    table = _games(games, ReadOptions())
    day = None if before is None else parse_day(before)
    return rank_games(table, settings.with_reference_among(table.teams), day)


def strengths(
    database: "str | PathLike[str]" = "rankings.db",
    league: str | None = None,
    season: str | None = None,
) -> "pd.DataFrame":
    """A stored table, with the columns of `Ranking.table`. By default, the one last updated."""
    from rankings.store.reader import reading

    with reading(Path(database)) as store:
        row = store.find(league, None if season is None else str(season))
        latest = store.latest(row)
    if latest is None:
        raise RankingsError(f"{row.league} {row.season} has no result yet, so it has no table.")
    return latest.ranking.table
