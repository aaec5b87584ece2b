"""Making a change: working it out from one state of the database, then storing and logging it."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from datetime import UTC, date, datetime
from pathlib import Path
from typing import TypeVar

from rankings.core.league import League
from rankings.core.record import Record
from rankings.library.competition import competition
from rankings.library.options import SeasonOptions
from rankings.library.refit import refit
from rankings.model.standings import league_table
from rankings.store.reader import Reader, reading
from rankings.store.rows import LogEntry, SeasonRow
from rankings.store.way_back import EarlierSeason, WayBack
from rankings.store.writer import Content, Write, save

T = TypeVar("T")


def carried_out(path: Path, plan: Callable[[Reader], tuple[T, Write | None]]) -> T:
    """All the work is done before the database is locked, and again if it changed meanwhile."""
    while True:
        with reading(path) as store:
            outcome, write = plan(store)
        if write is None or save(path, write):
            return outcome


def ranked_before(store: Reader, row: SeasonRow) -> date | None:
    """The --before of the season's last update."""
    latest = store.latest(row)
    return latest.ranking.before if latest else None


def refitted(
    store: Reader, league: League, row: SeasonRow, was: Record, now: Record, before: date | None
) -> Content:
    """The record `now` with its rankings, under the options of `row`."""
    games, table = now.shown(), league_table(competition(league, row, now), before)
    if not games.ranked.any():
        return Content(was, now, {}, table)
    options = SeasonOptions.layered(row.options)
    fits = refit(games, options, before, store.latest(row), store.weeks(row))
    return Content(was, now, fits.by_week(), table)


class Draft:
    """Collects what a change does, and beside it the way back."""

    def __init__(self, store: Reader) -> None:
        self._store = store
        self._stored = {row.id: row for row in store.seasons()}
        self._seasons: list[tuple[SeasonRow, Content | None]] = []
        self._deleted: list[SeasonRow] = []
        self._merges: dict[str, Mapping[str, str]] = {}
        self._earlier: list[EarlierSeason] = []

    def write_season(self, row: SeasonRow, content: Content | None = None) -> None:
        self._seasons.append((row, content))
        self._remember(row, content)

    def delete_season(self, row: SeasonRow) -> None:
        self._deleted.append(row)
        self._remember(row, Content(self._store.record(row), Record(), {}, []))

    def write_merges(self, league: str, merges: Mapping[str, str]) -> None:
        self._merges[league] = merges

    def _remember(self, row: SeasonRow, content: Content | None) -> None:
        earlier = EarlierSeason(
            season_id=row.id,
            row=self._stored.get(row.id),
            before=ranked_before(self._store, row),
            reversal=content.reversal if content else None,
        )
        self._earlier.append(earlier)

    def unlogged(self) -> Write:
        return Write(self._store.writes(), self._seasons, self._deleted, self._merges)

    def logged(
        self, kind: str, league: str, season: str | None, summary: str
    ) -> tuple[LogEntry, Write]:
        log = self._store.log()
        entry = LogEntry(
            number=log[0].number + 1 if log else 1,
            made_at=datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ"),
            kind=kind,
            league=league,
            season=season,
            summary=summary,
        )
        way_back = WayBack(self._earlier, {name: self._store.merges(name) for name in self._merges})
        return entry, replace(self.unlogged(), logged=(entry, way_back))
