"""Reads one consistent state of the database."""

import json
import math
import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import replace
from datetime import date
from itertools import chain, groupby
from pathlib import Path
from typing import TYPE_CHECKING, Any

import sqlalchemy as sa

from rankings.core.errors import RankingsError
from rankings.core.ranking import Fit, Network, Parameter, Ranking, Standing
from rankings.core.seasons import season_name
from rankings.core.settings import Settings
from rankings.core.table_rules import TableRow
from rankings.core.text import listing, name_key, suggestion
from rankings.store import file, schema
from rankings.store.rows import Counts, LogEntry, SeasonRow
from rankings.store.transaction import migrate, transaction

if TYPE_CHECKING:
    from rankings.core.games import Games
    from rankings.core.record import Record
    from rankings.store.way_back import WayBack

_QUICK_TO_CHECK = 20 * 2**20
_MIGRATION_WAIT_SECONDS = 1
# What stands for NULL where every cell must be a number. No game can have these values.
_NO_DAY, _NO_SCORE = -(10**7), -1


@contextmanager
def reading(path: Path, *, thorough: bool = False, checked: bool = True) -> Iterator["Reader"]:
    """A missing database reads as an empty one. A large one is checked only if `thorough`,
    and none unless `checked`."""
    with file.explained(path), ExitStack() as stack:
        raw = file.open_existing(path)
        if raw is None:
            yield Reader(path, None)
            return
        stack.enter_context(closing(raw))
        version = file.stored_version(raw, path)
        is_old = version in schema.EARLIER_VERSIONS
        worth_checking = thorough or is_old or path.stat().st_size < _QUICK_TO_CHECK
        if (
            checked
            and worth_checking
            and raw.execute("PRAGMA quick_check(1)").fetchone() != ("ok",)
        ):
            raise file.damaged(path)
        if is_old and not _migrated_in_place(path):
            raw = stack.enter_context(closing(_migrated_copy(raw)))
        connection = stack.enter_context(file.through_sqlalchemy(raw))
        connection.exec_driver_sql("BEGIN")
        yield Reader(path, connection if version else None)


def _migrated_in_place(path: Path) -> bool:
    """False if the file is read-only, locked or on a full disk. Reading must work even so."""
    with suppress(RankingsError), transaction(path, _MIGRATION_WAIT_SECONDS):
        pass
    with closing(file.open_existing(path) or sqlite3.connect(":memory:")) as raw:
        return file.stored_version(raw, path) == schema.FORMAT_VERSION


def _migrated_copy(raw: sqlite3.Connection) -> sqlite3.Connection:
    copy = sqlite3.connect(":memory:", isolation_level=None)
    raw.backup(copy)
    with file.through_sqlalchemy(copy) as connection:
        migrate(connection)
    return copy


class Reader:
    def __init__(self, path: Path, connection: sa.Connection | None) -> None:
        self.path, self._connection = path, connection

    def _rows(self, query: sa.Executable) -> list[Any]:
        return list(self._connection.execute(query)) if self._connection else []

    def _highest(self, column: sa.Column[int]) -> int:
        rows = self._rows(sa.select(sa.func.max(column)))
        return int(rows[0][0] or 0) if rows else 0

    def writes(self) -> int:
        """How often the database has been written to."""
        return self._highest(schema.state.c.writes)

    def next_game_id(self) -> int:
        return self._highest(schema.games.c.id) + 1

    def new_season(self, league: str, season: str) -> SeasonRow:
        return SeasonRow(id=self._highest(schema.seasons.c.id) + 1, league=league, season=season)

    def seasons(self) -> list[SeasonRow]:
        """The one last updated comes first."""
        query = sa.select(schema.seasons).order_by(schema.seasons.c.revision.desc())
        return [
            SeasonRow(
                id=row.id,
                league=row.league,
                season=row.season,
                revision=row.revision,
                options=json.loads(row.options),
            )
            for row in self._rows(query)
        ]

    def find(self, league: str | None, season: str | None) -> SeasonRow:
        """The last updated season that fits. Raises RankingsError if none does."""
        rows = self.seasons()
        if not rows:
            raise RankingsError(
                f"Nothing is stored in {self.path} yet. Run rankings update first, or name "
                "another database with --db."
            )
        if league is not None:
            leagues = sorted({row.league for row in rows})
            rows = [row for row in rows if name_key(row.league) == name_key(league)]
            if not rows:
                hint = suggestion(league, leagues) or f" It holds {listing(leagues)}."
                raise RankingsError(f"{self.path} holds no league '{league}'.{hint}")
        for row in rows:
            if season is None or name_key(row.season) == name_key(season_name(season)):
                return row
        stored = listing(sorted(f"{row.league} {row.season}" for row in rows), most=12)
        raise RankingsError(f"The season {season} is not stored; {self.path} holds {stored}.")

    def seasons_of(self, league: str) -> list[SeasonRow]:
        return [row for row in self.seasons() if row.league == league]

    def earlier_seasons(self, league: str, start: str | None) -> list[SeasonRow]:
        """The league's seasons whose last result is before the day `start`, oldest first."""
        ends = [(self.counts(row).last_result, row) for row in self.seasons_of(league)]
        earlier = [(end, row) for end, row in ends if end and start and end < start]
        return [row for _, row in sorted(earlier, key=lambda pair: pair[0])]

    def _in_view(self, season: SeasonRow) -> sa.ColumnElement[bool]:
        repeats = sa.select(schema.flags.c.game_id).filter_by(flag=schema.REPEAT)
        return (schema.games.c.season_id == season.id) & schema.games.c.id.not_in(repeats)

    def counts(self, season: SeasonRow) -> Counts:
        games, results = schema.games.c, sa.func.count(schema.games.c.home_score)
        query = sa.select(
            results,
            sa.func.count() - results,
            sa.func.min(games.day),
            sa.func.max(sa.case((games.home_score.is_not(None), games.day))),
        )
        return Counts(*self._rows(query.where(self._in_view(season)))[0])

    def merges(self, league: str) -> dict[str, str]:
        query = sa.select(schema.merges).filter_by(league=league)
        return {row.spelling: row.team for row in self._rows(query)}

    def former_names(self, season: SeasonRow) -> list[str]:
        """Every name that the season has had, those in use included."""
        query = sa.select(schema.teams.c.name).filter_by(season_id=season.id)
        return [name for (name,) in self._rows(query)]

    def teams(self, season: SeasonRow) -> list[str]:
        """The names that are shown, without the cost of reading the games."""
        teams, games = schema.teams.c, schema.games.c
        sides = [
            sa.select(side).where(self._in_view(season)) for side in (games.home_id, games.away_id)
        ]
        query = sa.select(sa.func.coalesce(teams.shown_as, teams.name)).distinct()
        return sorted(name for (name,) in self._rows(query.where(teams.id.in_(sa.union(*sides)))))

    def games(self, season: SeasonRow) -> "Games":
        return self.record(season).shown()

    def record(self, season: SeasonRow) -> "Record":
        import numpy as np

        from rankings.core.record import Record, Version
        from rankings.store.way_back import from_runs

        def rows_of(table: sa.Table) -> list[Any]:
            return self._rows(sa.select(table).filter_by(season_id=season.id))

        def flagged(flag: str) -> Any:
            return np.array(sorted(row.game_id for row in flags if row.flag == flag), np.int64)

        teams, flags = rows_of(schema.teams), rows_of(schema.flags)
        sources = sorted(rows_of(schema.sources), key=lambda row: row.id)
        if not teams:
            return Record()
        games = self._games(season, {row.name: row.id for row in teams})
        source = np.searchsorted([row.id for row in sources], games.source)
        return Record(
            games=replace(games, source=source, edges=self._edges(season, games)),
            versions=tuple(Version(row.location, row.sha256) for row in sources),
            names={row.name: row.shown_as for row in teams if row.shown_as},
            listings={
                row.location: from_runs(json.loads(row.games)) for row in rows_of(schema.listings)
            },
            missing=flagged(schema.MISSING),
            repeats=flagged(schema.REPEAT),
        )

    def _edges(self, season: SeasonRow, games: "Games") -> dict[str, Any]:
        import numpy as np

        table = schema.edges.c
        query = sa.select(table.name, table.game_id, table.value).filter_by(season_id=season.id)
        edges = {}
        for name, rows in groupby(self._rows(query.order_by(table.name)), lambda row: row.name):
            _, ids, values = zip(*rows, strict=True)
            edges[name] = np.full(len(games), np.nan)
            edges[name][np.searchsorted(games.row_id, ids)] = values
        return edges

    def _games(self, season: SeasonRow, team_ids: dict[str, int]) -> "Games":
        """A season's games, fetched as numbers straight from the driver, which is far faster."""
        import numpy as np

        from rankings.core.games import UNKNOWN, Games, Remark

        games = schema.games.c
        days = sa.func.julianday(games.day) - sa.literal_column("julianday('1970-01-01')")
        wanted = {
            "home": games.home_id,
            "away": games.away_id,
            "home_score": sa.func.ifnull(games.home_score, _NO_SCORE),
            "away_score": sa.func.ifnull(games.away_score, _NO_SCORE),
            "scored": games.scored,
            "neutral": games.neutral,
            "forfeit": games.forfeit,
            "day": sa.func.ifnull(days, _NO_DAY),
            "second": sa.func.ifnull(games.second, UNKNOWN),
            "source": games.source_id,
            "line": games.line,
            "row_id": games.id,
        }
        query = sa.select(*wanted.values()).where(games.season_id == season.id).order_by(games.id)
        assert self._connection
        with self._connection.execute(query) as result:
            cells = np.fromiter(chain.from_iterable(result.cursor), np.float64)  # type: ignore[arg-type]
        cell = dict(zip(wanted, cells.reshape(-1, len(wanted)).T, strict=True))
        teams = tuple(sorted(team_ids))
        code = np.zeros(max(team_ids.values()) + 1, dtype=np.intp)
        code[[team_ids[team] for team in teams]] = np.arange(len(teams))
        day = cell["day"].astype(np.int64).view("datetime64[D]")
        return Games.of(
            teams,
            home=code[cell["home"].astype(np.intp)],
            away=code[cell["away"].astype(np.intp)],
            home_score=np.where(cell["home_score"] == _NO_SCORE, np.nan, cell["home_score"]),
            away_score=np.where(cell["away_score"] == _NO_SCORE, np.nan, cell["away_score"]),
            scored=cell["scored"] > 0,
            neutral=cell["neutral"] > 0,
            remark=np.where(cell["forfeit"] > 0, np.int8(Remark.FORFEIT), np.int8(Remark.NONE)),
            day=np.where(cell["day"] == _NO_DAY, np.datetime64("NaT", "D"), day),
            **{
                name: cell[name].astype(np.int64) for name in ("second", "source", "line", "row_id")
            },
        ).compact()

    def latest(self, season: SeasonRow) -> Fit | None:
        """None for a season that has only fixtures and forfeits."""
        fits = self._fits(season, schema.fits.c.week_ending.is_(None))
        return next((fit for _, fit in fits), None)

    def league_table(self, season: SeasonRow) -> list[TableRow]:
        table = schema.league_tables
        query = sa.select(*(table.c[name] for name in TableRow._fields))
        query = query.filter_by(season_id=season.id).order_by(table.c.position)
        return [TableRow._make(row) for row in self._rows(query)]

    def has_weeks(self, season: SeasonRow) -> bool:
        weekly = sa.select(schema.fits.c.id).where(schema.fits.c.week_ending.is_not(None))
        return bool(self._rows(weekly.filter_by(season_id=season.id).limit(1)))

    def weeks(self, season: SeasonRow) -> dict[date, Fit]:
        fits = self._fits(season, schema.fits.c.week_ending.is_not(None))
        return {date.fromisoformat(ending): fit for ending, fit in fits}

    def _fits(self, season: SeasonRow, which: sa.ColumnElement[bool]) -> Iterator[tuple[str, Fit]]:
        which &= schema.fits.c.season_id == season.id
        standings = self._standings(which)
        query = sa.select(schema.fits).where(which).order_by(schema.fits.c.week_ending)
        for row in self._rows(query):
            try:
                settings, details = json.loads(row.settings), json.loads(row.details)
                rows = standings[row.id]
            except (ValueError, KeyError):
                raise file.damaged(self.path) from None
            ranking = Ranking(
                _standings=rows,
                games=row.games,
                settings=Settings(**settings),
                network=Network(**details["network"]),
                home_advantage=details["home_advantage"] and Parameter(**details["home_advantage"]),
                draw=details["draw"] and Parameter(**details["draw"]),
                effects={name: Parameter(**e) for name, e in details.get("effects", {}).items()},
                iterations=row.iterations,
                notes=details["notes"],
                quasi_error=details["quasi_error"],
                before=row.before and date.fromisoformat(row.before),
                league=season.league,
                season=season.season,
            )
            yield row.week_ending, Fit(row.fingerprint, ranking)

    def _standings(self, which: sa.ColumnElement[bool]) -> dict[int, list[Standing]]:
        """The rows of each of some fits."""

        def standing(cells: list[Any]) -> Standing:
            row = Standing._make(cells)
            numbers = {name: getattr(row, name) for name in ("ability", "se", "lower", "upper")}
            unknown: dict[str, Any] = {name: math.nan for name, x in numbers.items() if x is None}
            return row._replace(
                provisional=bool(row.provisional), inactive=bool(row.inactive), **unknown
            )

        table = schema.standings.c
        renamed = {"team": schema.teams.c.name, "group": table.group_id}
        columns = [renamed[name] if name in renamed else table[name] for name in Standing._fields]
        query = (
            sa.select(table.fit_id, *columns)
            .select_from(schema.standings.join(schema.teams))
            .where(table.fit_id.in_(sa.select(schema.fits.c.id).where(which)))
            .order_by(table.fit_id, table.position)
        )
        by_fit = groupby(self._rows(query), lambda row: row[0])
        return {fit: [standing(row[1:]) for row in rows] for fit, rows in by_fit}

    def log(self) -> list[LogEntry]:
        """The changes that stand, the latest first."""
        log = schema.changes.c
        query = sa.select(
            log.id.label("number"), log.made_at, log.kind, log.league, log.season, log.summary
        )
        return [LogEntry(**row._mapping) for row in self._rows(query.order_by(log.id.desc()))]

    def way_back(self, number: int) -> "WayBack":
        from rankings.store.way_back import WayBack

        ((content,),) = self._rows(sa.select(schema.changes.c.way_back).filter_by(id=number))
        try:
            return WayBack.unpacked(content)
        except (zlib.error, ValueError):
            raise file.damaged(self.path) from None
