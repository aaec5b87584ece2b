"""The log of changes: one of them in full, and taking the last one back."""

from dataclasses import dataclass
from pathlib import Path

from rankings.core.config import Config
from rankings.core.errors import RankingsError
from rankings.core.record import Record
from rankings.library.change import carried_out, refitted
from rankings.library.options import changed_options
from rankings.revise.difference import Difference
from rankings.store.reader import Reader, reading
from rankings.store.rows import LogEntry, SeasonRow
from rankings.store.writer import Write


def undo(path: Path, config: Config) -> LogEntry:
    return carried_out(path, lambda store: _plan_undo(store, config))


def _plan_undo(store: Reader, config: Config) -> tuple[LogEntry, Write]:
    log = store.log()
    if not log:
        raise RankingsError(
            f"There is nothing to undo: the log of {store.path} is empty. It begins with the first "
            "change by rankings update in this release."
        )
    way_back = store.way_back(log[0].number)
    stored = {row.id: row for row in store.seasons()}
    seasons, deleted = [], []
    for earlier in way_back.seasons:
        if earlier.row is None:
            deleted.append(stored[earlier.season_id])
            continue
        content = None
        if earlier.reversal:
            record = store.record(earlier.row)
            restored = earlier.reversal.applied_to(record)
            league = config.league(earlier.row.league)
            content = refitted(store, league, earlier.row, record, restored, earlier.before)
        seasons.append((earlier.row, content))
    write = Write(store.writes(), seasons, deleted, way_back.merges, undone=log[0].number)
    return log[0], write


@dataclass(frozen=True)
class _Season:
    row: SeasonRow | None
    record: Record


def change_in_full(path: Path, number: int) -> tuple[LogEntry, list[dict[str, str | None]]]:
    """An entry, and a line for each thing that it changed.

    The log holds only what a change replaced, so the later changes are taken back in memory.
    """
    with reading(path) as store:
        log = store.log()
        entry = next((entry for entry in log if entry.number == number), None)
        if entry is None:
            raise RankingsError(f"There is no change {number}. rankings log lists them.")
        ways_back = [store.way_back(later.number) for later in log if later.number >= number]
        stored = {row.id: row for row in store.seasons()}
        lines = []
        for touched in ways_back[-1].seasons:
            row = stored.get(touched.season_id)
            was = now = _Season(row, store.record(row) if row else Record())
            for way_back in ways_back:
                for earlier in way_back.seasons:
                    if earlier.season_id == touched.season_id:
                        reversal = earlier.reversal
                        record = reversal.applied_to(was.record) if reversal else was.record
                        now, was = was, _Season(earlier.row, record)
            lines += _lines(was, now)
        return entry, lines


def _lines(was: _Season, now: _Season) -> list[dict[str, str | None]]:
    lines: list[dict[str, str | None]] = []
    if was.row and now.row:
        names = [f"{row.league} {row.season}" for row in (was.row, now.row)]
        if names[0] != names[1]:
            lines.append({"what": "renamed", "was": names[0], "now": names[1]})
        for name, (old, new) in changed_options(was.row.options, now.row.options).items():
            lines.append({"what": "setting", "was": f"{name} = {old}", "now": f"{name} = {new}"})
    lines += Difference.between(was.record, now.record).lines()
    row = now.row or was.row
    return [{"season": row.season if row else None} | line for line in lines]
