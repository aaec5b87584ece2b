"""Writes one change, with its entry in the log, in one transaction."""

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from datetime import date
from functools import cached_property
from itertools import chain, groupby, repeat
from pathlib import Path
from typing import Any

import numpy as np
import sqlalchemy as sa
from sqlalchemy.dialects.sqlite import insert

from rankings.core.games import UNKNOWN, Games
from rankings.core.ranking import Fit, standings
from rankings.core.record import Record, Reversal
from rankings.core.table_rules import TableRow
from rankings.store import schema
from rankings.store.rows import LogEntry, SeasonRow
from rankings.store.transaction import transaction
from rankings.store.way_back import WayBack, as_runs

_BATCH = 100_000
_MOST_PARAMETERS = 999  # the limit of older SQLite releases


@dataclass(frozen=True)
class Content:
    """A season's games as they are and as they are to be, and the rankings of the latter."""

    was: Record
    now: Record
    fits: Mapping[date | None, Fit]  # by week; None for the latest
    table: Sequence[TableRow]  # the league's own

    @cached_property
    def reversal(self) -> Reversal:
        return Reversal.between(self.was, self.now)


@dataclass(frozen=True)
class Write:
    after: int  # Reader.writes() of the state that this was worked out from
    seasons: Sequence[tuple[SeasonRow, Content | None]] = ()  # None: only its row changes
    deleted: Sequence[SeasonRow] = ()
    merges: Mapping[str, Mapping[str, str]] = field(default_factory=dict)  # all those of a league
    logged: tuple[LogEntry, WayBack] | None = None
    undone: int | None = None  # the number of an entry to take out of the log


def save(path: Path, write: Write) -> bool:
    """False, with nothing written, if the database has changed since it was read."""
    with transaction(path) as connection:
        counted = sa.update(schema.state).filter_by(writes=write.after)
        if not connection.execute(counted.values(writes=write.after + 1)).rowcount:
            return False
        writer = _Writer(connection)
        for row in write.deleted:
            writer.delete_season(row)
        for row, content in write.seasons:
            writer.write_season(row, content)
        for league, merges in write.merges.items():
            writer.write_merges(league, merges)
        if write.logged:
            entry, way_back = write.logged
            values = asdict(entry) | {"way_back": way_back.packed()}
            values["id"] = values.pop("number")
            connection.execute(schema.changes.insert(), values)
        if write.undone:
            connection.execute(schema.changes.delete().filter_by(id=write.undone))
    return True


class _Writer:
    def __init__(self, connection: sa.Connection) -> None:
        self.connection = connection

    def delete_season(self, row: SeasonRow) -> None:
        self.connection.execute(schema.fits.delete().filter_by(season_id=row.id))  # and standings
        for table in reversed(schema.metadata.sorted_tables):
            if "season_id" in table.c:
                self.connection.execute(table.delete().filter_by(season_id=row.id))
        self.connection.execute(schema.seasons.delete().filter_by(id=row.id))

    def write_merges(self, league: str, merges: Mapping[str, str]) -> None:
        self.connection.execute(schema.merges.delete().filter_by(league=league))
        rows = [(league, spelling, team) for spelling, team in merges.items()]
        self._insert_many(schema.merges, ("league", "spelling", "team"), rows)

    def write_season(self, row: SeasonRow, content: Content | None) -> None:
        values = asdict(row) | {"options": json.dumps(row.options, sort_keys=True)}
        self._upsert(schema.seasons, {"id": row.id}, values)
        if content:
            team_ids = self._write_teams(row.id, content.now)
            self._write_games(row.id, content, team_ids)
            self._write_bookkeeping(row.id, content.now)
            self._write_fits(row.id, content.fits, team_ids)
            self._write_table(row.id, content.table)

    def _upsert(self, table: sa.Table, key: dict[str, Any], values: dict[str, Any]) -> int:
        statement = insert(table).values(key | values)
        self.connection.execute(
            statement.on_conflict_do_update(index_elements=list(key), set_=values or key)
        )
        return int(self.connection.execute(sa.select(table.c.id).filter_by(**key)).scalar_one())

    def _insert_many(self, table: sa.Table, columns: Sequence[str], rows: Iterable[Any]) -> None:
        """Inserts straight through the driver, many rows at a time: several times faster."""
        cells, width = tuple(chain.from_iterable(rows)), len(columns)
        step = _MOST_PARAMETERS // width * width
        groups = [cells[start : start + step] for start in range(0, len(cells), step)]
        one_row = f"({', '.join('?' * width)})"
        for size, alike in groupby(groups, len):
            marks = ", ".join([one_row] * (size // width))
            statement = f"INSERT INTO {table.name} ({', '.join(columns)}) VALUES {marks}"
            self.connection.exec_driver_sql(statement, list(alike))

    def _delete(self, table: sa.Table, ids: Any, by: str = "id") -> None:
        runs = as_runs(np.asarray(ids, dtype=np.int64))
        if runs:
            stretch = table.c[by].between(sa.bindparam("first"), sa.bindparam("last"))
            ends = [{"first": first, "last": first + count - 1} for first, count in runs]
            self.connection.execute(table.delete().where(stretch), ends)

    def _write_teams(self, season_id: int, record: Record) -> dict[str, int]:
        teams = schema.teams
        query = sa.select(teams).filter_by(season_id=season_id)
        known = {row.name for row in self.connection.execute(query)}
        names = sorted({*record.games.teams, *record.names.values()} - known)
        self._insert_many(teams, ("season_id", "name"), zip(repeat(season_id), names))
        rows = self.connection.execute(query).all()
        for row in rows:
            if row.shown_as != (shown := record.names.get(row.name)):
                self.connection.execute(teams.update().filter_by(id=row.id).values(shown_as=shown))
        return {row.name: row.id for row in rows}

    def _write_games(self, season_id: int, content: Content, team_ids: dict[str, int]) -> None:
        record, replaced = content.now, content.reversal.replaced.games.row_id
        self._delete(schema.games, replaced)
        games = record.games.take(record.among(content.reversal.added) | record.among(replaced))
        self._write_edges(season_id, games, replaced)
        source_id = np.zeros(len(record.versions), dtype=np.int64)
        for source in np.flatnonzero(np.bincount(games.source)).tolist():
            key = {"season_id": season_id} | record.versions[source]._asdict()
            source_id[source] = self._upsert(schema.sources, key, {})
        team_id = np.array([team_ids[team] for team in games.teams])
        highest = self.connection.scalar(sa.select(sa.func.max(schema.games.c.id))) or 0
        for start in range(0, len(games), _BATCH):
            batch = games.take(slice(start, start + _BATCH))
            columns = _columns(batch, team_id, source_id)
            # SQLite hands out consecutive ids faster than it takes them.
            if not np.array_equal(batch.row_id, highest + 1 + np.arange(len(batch))):
                columns["id"] = batch.row_id
            highest = max(highest, batch.row_id[-1])
            cells = (values.tolist() for values in columns.values())
            self._insert_many(schema.games, ("season_id", *columns), zip(repeat(season_id), *cells))

    def _write_edges(self, season_id: int, games: Games, replaced: Any) -> None:
        self._delete(schema.edges, replaced, by="game_id")
        for name, values in games.edges.items():
            known = ~np.isnan(values)
            ids, values = games.row_id[known].tolist(), values[known].tolist()
            rows = zip(repeat(season_id), ids, repeat(name), values)
            self._insert_many(schema.edges, ("season_id", "game_id", "name", "value"), rows)

    def _write_bookkeeping(self, season_id: int, record: Record) -> None:
        for table in (schema.flags, schema.listings):
            self.connection.execute(table.delete().filter_by(season_id=season_id))
        for flag, ids in ((schema.MISSING, record.missing), (schema.REPEAT, record.repeats)):
            rows = [(season_id, game, flag) for game in ids.tolist()]
            self._insert_many(schema.flags, ("season_id", "game_id", "flag"), rows)
        listings = [
            (season_id, location, json.dumps(as_runs(ids)))
            for location, ids in record.listings.items()
        ]
        self._insert_many(schema.listings, ("season_id", "location", "games"), listings)

    def _write_table(self, season_id: int, table: Sequence[TableRow]) -> None:
        self.connection.execute(schema.league_tables.delete().filter_by(season_id=season_id))
        rows = [(season_id, position, *row) for position, row in enumerate(table)]
        self._insert_many(schema.league_tables, ("season_id", "position", *TableRow._fields), rows)

    def _write_fits(
        self, season_id: int, fits: Mapping[date | None, Fit], team_ids: dict[str, int]
    ) -> None:
        table = schema.fits
        wanted = {
            (week.isoformat() if week else None, fit.fingerprint): fit for week, fit in fits.items()
        }
        query = sa.select(table.c.week_ending, table.c.fingerprint, table.c.id)
        stored = {
            (row.week_ending, row.fingerprint): row.id
            for row in self.connection.execute(query.filter_by(season_id=season_id))
        }
        self._delete(table, [fit_id for key, fit_id in stored.items() if key not in wanted])
        for (week, fingerprint), fit in wanted.items():
            if (week, fingerprint) not in stored:
                self._insert_fit(season_id, week, fit, team_ids)

    def _insert_fit(
        self, season_id: int, week: str | None, fit: Fit, team_ids: dict[str, int]
    ) -> None:
        ranking = fit.ranking
        details = {
            "network": asdict(ranking.network),
            "home_advantage": ranking.home_advantage and asdict(ranking.home_advantage),
            "draw": ranking.draw and asdict(ranking.draw),
            "effects": {name: asdict(effect) for name, effect in ranking.effects.items()},
            "quasi_error": ranking.quasi_error,
            "notes": ranking.notes,
        }
        values = {
            "season_id": season_id,
            "week_ending": week,
            "fingerprint": fit.fingerprint,
            "before": ranking.before and ranking.before.isoformat(),
            "games": ranking.games,
            "converged": ranking.converged,
            "iterations": ranking.iterations,
            "settings": json.dumps(asdict(ranking.settings)),
            "details": json.dumps(details),
        }
        fit_id = self.connection.execute(schema.fits.insert(), values).lastrowid
        rows = standings(ranking)
        self._insert_many(
            schema.standings,
            ("fit_id", "position", "rank", "team_id", "group_id", *rows[0]._fields[3:]),
            [(fit_id, at, row.rank, team_ids[row.team], *row[2:]) for at, row in enumerate(rows)],
        )


def _columns(games: Games, team_id: Any, source_id: Any) -> dict[str, Any]:
    """Games as the table's columns. SQLite stores NaN as NULL."""
    days, day_of = np.unique(games.day.view(np.int64), return_inverse=True)
    day_text = [day and day.isoformat() for day in days.view(games.day.dtype).tolist()]
    columns = {
        "home_id": team_id[games.home],
        "away_id": team_id[games.away],
        "home_score": games.home_score,
        "away_score": games.away_score,
        "scored": games.scored.view(np.int8),
        "neutral": games.neutral.view(np.int8),
        "source_id": source_id[games.source],
        "line": games.line,
        "day": np.array(day_text, dtype=object)[day_of],
    }
    if (games.second != UNKNOWN).any():
        columns["second"] = np.where(games.second == UNKNOWN, np.nan, games.second)
    if games.forfeit.any():
        columns["forfeit"] = games.forfeit.view(np.int8)
    return columns
