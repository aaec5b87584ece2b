"""Database: loading results, and every other change to what is stored.

Imports stand inside the methods, so that `import rankings` stays quick.
"""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Self

from rankings.core.config import Config
from rankings.core.errors import RankingsError
from rankings.core.read_options import offline_by_default
from rankings.library import keywords
from rankings.library.frames import as_frame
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
from rankings.library.output_file import spared
from rankings.library.season import Season
from rankings.library.update_result import Update

if TYPE_CHECKING:
    import pandas as pd

    from rankings.library.stored_season import StoredSeason
    from rankings.store.rows import LogEntry


def open(
    path: FilePath = "rankings.db", config: FilePath | None = None, *, offline: bool = False
) -> "Database":
    """Returns the database at `path`. The file is created by the first update.

    `config` names a configuration; by default it is rankings.toml in this folder, else in the
    user's config folder. With `offline`, or RANKINGS_OFFLINE=1, nothing is downloaded.
    """
    file = None if config is None else Path(config).expanduser().absolute()
    return Database(Path(path).expanduser().absolute(), file, offline)


class Database:
    """Made by `rankings.open`. It holds no connection between calls, so it needs no closing.

    A league or season that is not named is the one last updated. Bad input raises RankingsError,
    and then nothing is changed. An edit returns its entry in the log, with `number`, `made_at`,
    `kind`, `league`, `season` and `summary`.
    """

    def __init__(self, path: Path, config: Path | None, offline: bool) -> None:
        self.path = path
        self._config_path, self._offline = config, offline or offline_by_default()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        return None

    def __repr__(self) -> str:
        return f"<Database {self.path}>"

    @property
    def _config(self) -> Config:
        """Read anew for each call, since a notebook outlives many edits to the file."""
        return Config(self._config_path)

    @keywords.explains_unknown_keywords
    def update(
        self,
        league: str | None = None,
        season: str | int | None = None,
        source: "FilePath | pd.DataFrame | Sequence[FilePath | pd.DataFrame] | None" = None,
        *,
        before: Day | None = None,
        dry_run: bool = False,
        replace: bool = False,
        append: bool = False,
        force: bool = False,
        history: bool | None = None,
        week_ends: str | None = None,
        columns: Mapping[str, str] | None = None,
        where: Where = (),
        no_header: bool = False,
        date_order: str | None = None,
        encoding: str | None = None,
        sheet: str | None = None,
        skip_bad_rows: bool = False,
        reference: str | int | None = None,
        link: Link | None = None,
        penalty: float | None = None,
        home_advantage: bool | None = None,
        adjust: str | Sequence[str] | None = None,
        draws: Draws | None = None,
        half_life: float | Off | None = None,
        since: Day | None = None,
        inactive_after: float | Auto | Off | None = None,
        interval: Interval | None = None,
        level: float | None = None,
        min_games: int | Auto | None = None,
        rank_ranges: bool | Auto | None = None,
        method: Method | None = None,
        scale: Scale | None = None,
        competitor: str | None = None,
        contest: str | None = None,
        sides: Sides | None = None,
    ) -> Update:
        """Loads results, fits and stores them, as `rankings update` does.

        `source` is a path, an address, a frame or a list of them; by default the league's own. An
        option left at None keeps the value that the config, the season or the preset gives it.

        Returns what changed. Raises RankingsError for bad input, and ConvergenceError rather than
        store a fit that has not converged.
        """
        flags, reading = keywords.model_options(locals()), keywords.read_options(locals())

        from rankings.library.options import history_flags
        from rankings.library.sources import Request
        from rankings.library.update import update

        if replace and append:
            raise RankingsError("Give --replace or --append, not both.")
        if isinstance(source, list | tuple) and not source:
            raise RankingsError("The list of sources is empty.")
        request = Request(
            league=league,
            season=keywords.text_or_none(season),
            sources=keywords.as_list(source),
            flags=flags | history_flags(history, week_ends),
            reading=reading,
            before=keywords.day_or_none(before),
            mode="replace" if replace else "append" if append else "merge",
            force=force,
            dry_run=dry_run,
            offline=self._offline,
        )
        return update(self.path, self._config, request)

    def season(
        self, league: str | None = None, season: str | int | None = None, before: Day | None = None
    ) -> Season:
        """Returns a stored season, or its state before a day. Raises RankingsError if none fits."""
        return Season(self._stored(league, season, before), self.path)

    def _stored(
        self, league: str | None, season: str | int | None, before: Day | None
    ) -> "StoredSeason":
        from rankings.library.stored_season import StoredSeason

        name, day = keywords.text_or_none(season), keywords.day_or_none(before)
        return StoredSeason.read(self.path, self._config, league, name, day)

    def leagues(self) -> "pd.DataFrame":
        """Returns a row for each stored season, and for each known league that has none."""
        from rankings.library import listings

        return as_frame(listings.leagues(self.path, self._config))

    def log(self, number: int | None = None) -> "pd.DataFrame":
        """Returns the changes, the latest first; or all that the one with this number did."""
        from rankings.library import listings

        return as_frame(listings.log(self.path, number))

    def export(
        self,
        league: str | None = None,
        season: str | int | None = None,
        *,
        all_seasons: bool = False,
        out: FilePath | None = None,
    ) -> "pd.DataFrame":
        """Returns results and fixtures in a layout that loads back, and writes them to `out`."""
        from rankings.library import listings

        name = keywords.text_or_none(season)
        games = listings.export(self.path, self._config, league, name, all_seasons)
        if file := spared(self.path, out):
            listings.write_export(games, file)
        return as_frame(games)

    def undo(self) -> "LogEntry":
        """Takes back the last change, and returns it. Raises RankingsError if there is none."""
        from rankings.library.log import undo

        return undo(self.path, self._config)

    def merge(self, wrong: str, right: str, *, league: str | None = None) -> "LogEntry":
        """Makes two names one team, called `right`, in all seasons and later updates.

        Raises RankingsError if the two have played each other.
        """
        from rankings.library import edits

        return edits.merge(self.path, self._config, league, str(wrong), str(right))

    def unmerge(self, name: str, *, league: str | None = None) -> "LogEntry":
        """Makes a merged name a team of its own again."""
        from rankings.library import edits

        return edits.unmerge(self.path, self._config, league, str(name))

    def rename(
        self, new_name: str, *, league: str | None = None, season: str | int | None = None
    ) -> "LogEntry":
        """Renames the season if one is given, else the league."""
        from rankings.library import edits

        return edits.rename(self.path, league, keywords.text_or_none(season), str(new_name))

    def delete(self, league: str | None = None, season: str | int | None = None) -> "LogEntry":
        """Deletes the season if one is given, else the whole league. `undo` brings it back."""
        from rankings.library import edits

        return edits.delete(self.path, league, keywords.text_or_none(season))
