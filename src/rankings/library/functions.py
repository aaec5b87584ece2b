"""The functions that need no configuration: fit, read_games and strengths."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from rankings.core.aliases import Aliases
from rankings.core.errors import RankingsError
from rankings.core.ranking import Ranking
from rankings.core.read_options import ReadOptions, offline_by_default
from rankings.core.seasons import season_name
from rankings.core.settings import Settings, checked
from rankings.library import keywords
from rankings.library.keywords import (
    Auto,
    Day,
    Draws,
    FilePath,
    Interval,
    Link,
    Method,
    Off,
    Scale,
    Sides,
    Where,
)

if TYPE_CHECKING:
    import pandas as pd

    from rankings.core.games import Games


def _games(source: object, options: ReadOptions, stacklevel: int) -> tuple["Games", dict[str, str]]:
    """The games, and the nouns that suit them. Notes become warnings at the caller's door."""
    from rankings.ingest.read import read_input
    from rankings.revise.naming import under_aliases

    reading = read_input(source, options, offline_by_default())
    games = under_aliases(reading.games, Aliases(options.aliases)).compact()
    for note in reading.notes + reading.unused_season(options.season):
        warnings.warn(note, stacklevel=stacklevel)
    return games, reading.wording


def read_games(
    source: "FilePath | pd.DataFrame",
    *,
    season: str | None = None,
    columns: Mapping[str, str] | None = None,
    aliases: Mapping[str, str] | None = None,
    date_order: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    skip_bad_rows: bool = False,
    where: Where = (),
    no_header: bool = False,
    adjust: str | Sequence[str] = (),
) -> "pd.DataFrame":
    """Games in any known layout, as date, home, away, home_score, away_score and neutral.

    A fixture has NaN scores; a result that came without a score is 1–0, 0–1 or ½–½. If any
    game was forfeited, a last column, forfeit, says which. Each name in `adjust` adds a column
    with the home side's edge. The options are those of
    `rankings update`. Raises RankingsError, naming the line and the cause.
    """
    options = replace(keywords.read_options(locals()), adjust=checked("adjust", adjust))
    if season is not None:
        options = replace(options, season=season_name(str(season)))
    games, _ = _games(source, options, stacklevel=3)
    return games.to_frame()


@keywords.explains_unknown_keywords
def fit(
    games: "pd.DataFrame | FilePath",
    *,
    before: Day | None = None,
    reference: str | int | None = "average",
    link: Link = "logit",
    penalty: float = 0.5,
    home_advantage: bool = False,
    adjust: str | Sequence[str] = (),
    draws: Draws = "half",
    half_life: float | None = None,
    since: Day | None = None,
    inactive_after: float | Auto | Off | None = None,
    interval: Interval = "wald",
    level: float = 0.95,
    min_games: int | Auto | None = None,
    rank_ranges: bool | Auto | None = None,
    method: Method = "quasi-newton",
    scale: Scale = "ability",
    competitor: str | None = None,
    contest: str | None = None,
    sides: Sides | None = None,
) -> Ranking:
    """Ranks the results in a frame or a file, or only those before a day.

    The other keywords are the model options of `rankings update`. The estimator is that of
    Kosmidis and Firth, Biometrika 108 (2021), 71–82.

    Returns a Ranking. Raises RankingsError for bad input, and ConvergenceError rather than
    return a fit that has not converged.
    """
    settings = Settings.layered(keywords.model_options(locals()))

    from rankings.library.analysis import with_analysis
    from rankings.model.table import rank_games

    table, wording = _games(games, ReadOptions(adjust=settings.adjust), stacklevel=4)
    settings = settings.worded(wording).with_reference_among(table.teams)
    return with_analysis(rank_games(table, settings, keywords.day_or_none(before)), table)


def strengths(
    database: FilePath = "rankings.db",
    league: str | None = None,
    season: str | None = None,
) -> "pd.DataFrame":
    """A stored table, with the columns of `Ranking.table`. By default, the one last updated.

    Raises RankingsError if there is no such season, or if it has no result yet.
    """
    from rankings.store.reader import reading

    with reading(Path(database)) as store:
        row = store.find(league, None if season is None else str(season))
        latest = store.latest(row)
    if latest is None:
        raise RankingsError(f"{row.league} {row.season} has no result yet, so it has no table.")
    return latest.ranking.table
