"""What is wrong with a reading: a few bad rows, or the wrong columns."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from rankings.core.arrays import Bools
from rankings.core.text import itemised, plural
from rankings.ingest.table import Table

# Bad rows are many from this count and share on. In a short file, fewer with a larger share are.
_MANY_ROWS, _MANY_SHARE = 3, 0.15
_SHORT_FILE_ROWS, _SHORT_FILE_SHARE = 2, 0.4


class WrongReading(Exception):
    """The cells contradict what the columns were taken to mean."""


class Contradiction(WrongReading):
    """Two columns disagree in many rows. The user is told, even if another reading passes."""


class Blame(Enum):
    ROW = auto()
    DATE = auto()
    UNREADABLE_RESULT = auto()


@dataclass(frozen=True)
class _Fault:
    rows: Bools
    cause: Callable[[int], str]
    blame: Blame


def are_many(count: int, total: int) -> bool:
    """Whether `count` bad rows of `total` are more than slips of the hand would explain."""
    if count >= _MANY_ROWS and count > _MANY_SHARE * total:
        return True
    return count >= _SHORT_FILE_ROWS and count >= _SHORT_FILE_SHARE * total


class Review:
    """Collects each row's first fault, the rows to pass over, and notes for the user."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.passed_over = np.zeros(len(table), dtype=bool)
        self.notes: list[str] = []
        self._faults: list[_Fault] = []

    def fault(self, rows: Bools, cause: Callable[[int], str], blame: Blame = Blame.ROW) -> None:
        if rows.any():
            self._faults.append(_Fault(rows, cause, blame))

    def disagreement(
        self, rows: Bools, among: Bools, cause: Callable[[int], str], summary: str
    ) -> None:
        """What the file says twice must agree. Raises Contradiction if it often does not."""
        if not rows.any():
            return
        count, total = self.count(rows), self.count(among)
        if are_many(count, total):
            where = self.first_of(rows)
            raise Contradiction(f"{summary} in {count:,} of {plural(total, 'row')}, {where}")
        self.fault(rows, cause)

    def note(self, text: str) -> None:
        self.notes.append(f"{self.table.name}: {text}")

    def count(self, rows: Bools) -> int:
        """How many of these rows there are, without those that are passed over."""
        return int(np.count_nonzero(rows & ~self.passed_over))

    def first_of(self, rows: Bools) -> str:
        return f"first on {self.table.unit} {self.table.lines[rows & ~self.passed_over][0]}"

    def bad_rows(self, blame: Blame | None = None) -> Bools:
        bad = np.zeros(len(self.table), dtype=bool)
        for fault in self._faults:
            if blame in (None, fault.blame):
                bad |= fault.rows & ~self.passed_over
        return bad

    def report(self) -> str:
        """The bad rows, each with its line and cause."""
        rows = np.flatnonzero(self.bad_rows()).tolist()
        listed = (f"{self.table.where(row)}: {self.cause(row)}" for row in rows)
        return itemised(f"{plural(len(rows), 'bad row')}:", listed, len(rows))

    def cause(self, row: int) -> str:
        return next(fault.cause(row) for fault in self._faults if fault.rows[row])
