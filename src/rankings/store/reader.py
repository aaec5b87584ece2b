"""Reads one consistent state of the database."""

import json
import math
import sqlite3
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from datetime import date
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rankings.core.errors import RankingsError
from rankings.core.ranking import Fit, Network, Parameter, Ranking, Standing
from rankings.core.seasons import season_name
from rankings.core.settings import Settings
from rankings.core.text import listing, name_key, suggestion
from rankings.store.file import damaged, explained, open_existing, stored_version

if TYPE_CHECKING:
    from rankings.core.games import Games

_QUICK_TO_CHECK = 20 * 2**20


@dataclass(frozen=True)
class SeasonRow:
    """`revision` grows with every change anywhere in the database, so the highest is the latest.
    A season that is not stored has the id None."""

    league: str
    season: str
    id: int | None = None
    revision: int = 0
    options: Mapping[str, Any] = field(default_factory=dict)


@contextmanager
def reading(path: Path, *, thorough: bool = False) -> Iterator["Reader"]:
    """A missing database reads as an empty one. A large one is checked only if `thorough`."""
    with explained(path):
        connection = open_existing(path)
        if connection is None:
            yield Reader(path, None)
            return
        with closing(connection):
            connection.execute("BEGIN")
            version = stored_version(connection, path)
            worth_checking = thorough or path.stat().st_size < _QUICK_TO_CHECK
            if worth_checking and connection.execute("PRAGMA quick_check(1)").fetchone() != ("ok",):
                raise damaged(path)
            yield Reader(path, connection if version else None)


class Reader:
    def __init__(self, path: Path, connection: sqlite3.Connection | None) -> None:
        self.path, self._connection = path, connection

    def _rows(self, query: str, *values: Any) -> Iterator[Any]:
        return self._connection.execute(query, values) if self._connection else iter(())

    def seasons(self) -> list[SeasonRow]:
        """The one last updated comes first."""
        query = "SELECT league, season, id, revision, options FROM seasons ORDER BY revision DESC"
        return [
            SeasonRow(league, season, row_id, revision, json.loads(options))
            for league, season, row_id, revision, options in self._rows(query)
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

    def counts(self, season: SeasonRow) -> tuple[int, int, str | None, str | None]:
        """Results, fixtures, the date of the first game and that of the last result."""
        query = """
            SELECT count(home_score), count(*) - count(home_score), min(day),
                   max(CASE WHEN home_score IS NOT NULL THEN day END)
            FROM games WHERE season_id = ?"""
        results, fixtures, first, last = next(self._rows(query, season.id))
        return results, fixtures, first, last

    def aliases(self, league: str) -> dict[str, str]:
        return dict(self._rows("SELECT spelling, team FROM aliases WHERE league = ?", league))

    def sources(self, season: SeasonRow) -> dict[int, tuple[str, str]]:
        query = "SELECT id, location, sha256 FROM sources WHERE season_id = ?"
        return {row[0]: row[1:] for row in self._rows(query, season.id)}

    def games(self, season: SeasonRow) -> "Games":
        import numpy as np

        from rankings.core.games import UNKNOWN, Games

        no_day = -(10**7)
        query = f"""
            SELECT home_id, away_id, scored, neutral,
                   ifnull(julianday(day) - julianday('1970-01-01'), {no_day}),
                   ifnull(second, {UNKNOWN}), source_id, line, id,
                   ifnull(home_score, -1), ifnull(away_score, -1)
            FROM games WHERE season_id = ? ORDER BY id"""
        cells = np.fromiter(chain.from_iterable(self._rows(query, season.id)), np.float64)
        if not len(cells):
            return Games.empty()
        columns = cells.reshape(-1, 11).T
        home, away, scored, neutral, day, *others = columns[:9].astype(np.int64, order="C")
        scores = np.where(columns[9:] < 0, np.nan, columns[9:])
        teams = sorted(self._rows("SELECT name, id FROM teams WHERE season_id = ?", season.id))
        names, ids = zip(*teams, strict=True)
        code = np.zeros(max(ids) + 1, dtype=np.intp)
        code[list(ids)] = np.arange(len(ids))
        days = np.where(day == no_day, np.datetime64("NaT", "D"), day.view("datetime64[D]"))
        sides = code[home], code[away], scores[0], scores[1]
        return Games(names, *sides, scored > 0, neutral > 0, days, *others).compact()

    def latest(self, season: SeasonRow) -> Fit | None:
        """None for a season that has only fixtures."""
        return next((fit for _, fit in self._fits(season, "IS NULL")), None)

    def weeks(self, season: SeasonRow) -> dict[date, Fit]:
        return {date.fromisoformat(end): fit for end, fit in self._fits(season, "IS NOT NULL")}

    def _fits(self, season: SeasonRow, week_test: str) -> Iterator[tuple[str, Fit]]:
        query = f"""
            SELECT id, week_ending, fingerprint, before, games, iterations, settings, details
            FROM fits WHERE season_id = ? AND week_ending {week_test} ORDER BY week_ending"""
        for row in list(self._rows(query, season.id)):
            fit_id, ending, fingerprint, before, games, iterations = row[:6]
            try:
                settings, details = map(json.loads, row[6:])
            except ValueError:
                raise damaged(self.path) from None
            ranking = Ranking(
                self._standings(fit_id),
                games,
                Settings(**settings),
                Network(**details["network"]),
                details["home_advantage"] and Parameter(**details["home_advantage"]),
                details["draw"] and Parameter(**details["draw"]),
                iterations,
                details["notes"],
                details["quasi_error"],
                before and date.fromisoformat(before),
                season.league,
                season.season,
            )
            yield ending, Fit(fingerprint, ranking)

    def _standings(self, fit_id: int) -> list[Standing]:
        def standing(row: Any) -> Standing:
            numbers = (math.nan if number is None else number for number in row[3:7])
            return Standing._make((*row[:3], *numbers, *row[7:10], bool(row[10]), *row[11:]))

        query = """
            SELECT rank, name, group_id, ability, se, lower, upper, wins, losses, draws,
                   provisional, rank_lower, rank_upper, movement
            FROM standings JOIN teams ON teams.id = team_id WHERE fit_id = ? ORDER BY position"""
        return [standing(row) for row in self._rows(query, fit_id)]
