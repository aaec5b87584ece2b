"""Writes changed seasons, all in one transaction."""

import json
import sqlite3
import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import asdict, dataclass, field
from datetime import date
from itertools import chain, groupby, repeat
from pathlib import Path
from typing import Any

import numpy as np
import sqlalchemy as sa
from sqlalchemy.dialects.sqlite import insert

from rankings.core.config import bundled_folder
from rankings.core.games import UNKNOWN, Games
from rankings.core.ranking import Fit, standings
from rankings.store.file import (
    APPLICATION_ID,
    FORMAT_VERSION,
    WAIT_SECONDS,
    connect,
    explained,
    stored_version,
)
from rankings.store.reader import SeasonRow

_BATCH = 100_000
_MOST_PARAMETERS = 999  # the limit of older SQLite releases


@dataclass(frozen=True)
class SeasonState:
    """What a season is to become. A row of `games` with the source −1 − k is written, and came
    from sources[k]; one with a stored source is left as it is, unless its id is in `renamed`."""

    row: SeasonRow
    options: Mapping[str, Any]
    games: Games
    fits: Mapping[date | None, Fit]  # by week; None for the latest
    sources: Sequence[tuple[str, str]] = ()
    renamed: Sequence[int] = ()
    aliases: Mapping[str, str] = field(default_factory=dict)


def save(path: Path, states: Sequence[SeasonState]) -> bool:
    """False, with nothing written, if one of the seasons has changed since it was read."""
    with _transaction(path) as connection:
        writer = _Writer(connection)
        if any(writer.revision(state.row) != state.row.revision for state in states):
            return False
        for state in states:
            writer.write(state)
    return True


def _use_write_ahead_log(raw: sqlite3.Connection) -> None:
    """So that readers are never blocked. SQLite does not wait for the lock that this needs."""
    deadline = time.monotonic() + WAIT_SECONDS
    while True:
        try:
            if raw.execute("PRAGMA application_id").fetchone() != (APPLICATION_ID,):
                raw.execute(f"PRAGMA application_id = {APPLICATION_ID}")
            raw.execute("PRAGMA journal_mode = WAL")
            return
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode & 0xFF != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                raise
            time.sleep(0.02)


@contextmanager
def _transaction(path: Path) -> Iterator[sa.Connection]:
    with explained(path), closing(connect(path, "mode=rwc")) as raw:
        _use_write_ahead_log(raw)
        engine = sa.create_engine("sqlite://", creator=lambda: raw, poolclass=sa.StaticPool)
        try:
            with engine.begin() as connection:
                connection.exec_driver_sql("BEGIN IMMEDIATE")
                if stored_version(raw, path) != FORMAT_VERSION:
                    _migrate(connection)
                yield connection
        except sa.exc.DBAPIError as error:
            raise error.orig or error from None


def _migrate(connection: sa.Connection) -> None:
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(bundled_folder("migrations")).replace("%", "%%"))
    command.upgrade(config, "head")


class _Writer:
    def __init__(self, connection: sa.Connection) -> None:
        self.connection, schema = connection, sa.MetaData()
        # Only our own tables: users may keep theirs beside them.
        schema.reflect(connection, only=["aliases", "games", "standings"])
        self.tables = schema.tables

    def revision(self, row: SeasonRow) -> int:
        query = sa.select(self.tables["seasons"].c.revision)
        return self.connection.scalar(query.filter_by(league=row.league, season=row.season)) or 0

    def write(self, state: SeasonState) -> None:
        seasons, row = self.tables["seasons"], state.row
        revision = self.connection.scalar(sa.select(sa.func.max(seasons.c.revision))) or 0
        season_id = self._upsert(
            "seasons",
            {"league": row.league, "season": row.season},
            {"options": json.dumps(state.options, sort_keys=True), "revision": revision + 1},
        )
        for spelling, team in state.aliases.items():
            self._upsert("aliases", {"league": row.league, "spelling": spelling}, {"team": team})
        team_ids = self._team_ids(season_id, state.games.teams)
        self._write_games(season_id, state, team_ids)
        self._write_fits(season_id, state.fits, team_ids)

    def _upsert(self, name: str, key: dict[str, Any], values: dict[str, Any]) -> int:
        table = self.tables[name]
        statement = insert(table).values(key | values)
        self.connection.execute(
            statement.on_conflict_do_update(index_elements=list(key), set_=values or key)
        )
        return int(self.connection.execute(sa.select(table.c.id).filter_by(**key)).scalar_one())

    def _insert_many(self, name: str, columns: Sequence[str], rows: Iterable[Any]) -> None:
        """Straight to the driver, and many rows to a statement, which is several times faster."""
        cells, width = tuple(chain.from_iterable(rows)), len(columns)
        step = _MOST_PARAMETERS // width * width
        groups = [cells[start : start + step] for start in range(0, len(cells), step)]
        for size, alike in groupby(groups, len):
            marks = ", ".join([f"({', '.join('?' * width)})"] * (size // width))
            statement = f"INSERT INTO {name} ({', '.join(columns)}) VALUES {marks}"
            self.connection.exec_driver_sql(statement, list(alike))

    def _delete(self, name: str, ids: list[int]) -> None:
        if ids:
            table = self.tables[name]
            statement = table.delete().where(table.c.id == sa.bindparam("gone"))
            self.connection.execute(statement, [{"gone": row_id} for row_id in ids])

    def _team_ids(self, season_id: int, names: Sequence[str]) -> dict[str, int]:
        teams = self.tables["teams"]
        query = sa.select(teams.c.name, teams.c.id).filter_by(season_id=season_id)
        known = set(self.connection.scalars(query))
        missing = [(season_id, name) for name in names if name not in known]
        self._insert_many("teams", ("season_id", "name"), missing)
        return {row.name: row.id for row in self.connection.execute(query)}

    def _write_games(self, season_id: int, state: SeasonState, team_ids: dict[str, int]) -> None:
        table, games = self.tables["games"], state.games
        written = (games.source < 0) | np.isin(games.row_id, state.renamed)
        query = sa.select(table.c.id).filter_by(season_id=season_id)
        stored = np.fromiter(self.connection.scalars(query), np.int64)
        self._delete("games", stored[~np.isin(stored, games.row_id[~written])].tolist())

        source = games.source.copy()
        for index, (location, sha256) in enumerate(state.sources):
            if (rows := games.source == -1 - index).any():
                key = {"season_id": season_id, "location": location, "sha256": sha256}
                source[rows] = self._upsert("sources", key, {})
        team_id = np.array([team_ids[team] for team in games.teams])
        days, day_of = np.unique(games.day.view(np.int64), return_inverse=True)
        day_text = [day and day.isoformat() for day in days.view(games.day.dtype).tolist()]
        # Rows that keep their id go first, so that SQLite cannot hand that id to a new row.
        order = np.flatnonzero(written)[np.argsort(games.row_id[written] == UNKNOWN, kind="stable")]
        for start in range(0, len(order), _BATCH):
            at = order[start : start + _BATCH]
            columns: dict[str, Any] = {
                "home_id": team_id[games.home[at]],
                "away_id": team_id[games.away[at]],
                "home_score": games.home_score[at],  # SQLite stores NaN as NULL
                "away_score": games.away_score[at],
                "scored": games.scored[at].view(np.int8),
                "neutral": games.neutral[at].view(np.int8),
                "source_id": source[at],
                "line": games.line[at],
                "day": np.array(day_text, dtype=object)[day_of[at]],
            }
            for name, values in (("id", games.row_id[at]), ("second", games.second[at])):
                if (values != UNKNOWN).any():
                    columns[name] = np.where(values == UNKNOWN, np.nan, values)
            cells = (values.tolist() for values in columns.values())
            self._insert_many("games", ("season_id", *columns), zip(repeat(season_id), *cells))

    def _write_fits(
        self, season_id: int, fits: Mapping[date | None, Fit], team_ids: dict[str, int]
    ) -> None:
        table = self.tables["fits"]
        wanted = {(week and week.isoformat(), fit.fingerprint): fit for week, fit in fits.items()}
        query = sa.select(table.c.week_ending, table.c.fingerprint, table.c.id)
        stored = {
            (row.week_ending, row.fingerprint): row.id
            for row in self.connection.execute(query.filter_by(season_id=season_id))
        }
        self._delete("fits", [fit_id for key, fit_id in stored.items() if key not in wanted])
        for (week, fingerprint), fit in wanted.items():
            if (week, fingerprint) in stored:
                continue
            ranking = fit.ranking
            details = {
                "network": asdict(ranking.network),
                "home_advantage": ranking.home_advantage and asdict(ranking.home_advantage),
                "draw": ranking.draw and asdict(ranking.draw),
                "quasi_error": ranking.quasi_error,
                "notes": ranking.notes,
            }
            values = {
                "season_id": season_id,
                "week_ending": week,
                "fingerprint": fingerprint,
                "before": ranking.before and ranking.before.isoformat(),
                "games": ranking.games,
                "converged": ranking.converged,
                "iterations": ranking.iterations,
                "settings": json.dumps(asdict(ranking.settings)),
                "details": json.dumps(details),
            }
            fit_id = self.connection.execute(table.insert(), values).lastrowid
            rows = standings(ranking)
            self._insert_many(
                "standings",
                ("fit_id", "position", "rank", "team_id", "group_id", *rows[0]._fields[3:]),
                [
                    (fit_id, at, row.rank, team_ids[row.team], *row[2:])
                    for at, row in enumerate(rows)
                ],
            )
