"""Cells of text under a header, whatever format they came in, and what is wrong with them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from rankings.core.arrays import Bools, Ints, distinct
from rankings.core.errors import RankingsError
from rankings.core.text import itemised, plural


@dataclass(frozen=True)
class Column:
    """Each distinct cell is held once and parsed once, which is what makes long files fast."""

    values: list[str]
    codes: Ints

    @classmethod
    def of(cls, cells: Sequence[str] | NDArray[Any]) -> "Column":
        codes, values = pd.factorize(np.asarray(cells, dtype=object))
        return cls([value.strip() for value in values.tolist()], codes)

    def __getitem__(self, row: int) -> str:
        return self.values[int(self.codes[row])]

    def map(self, parse: Callable[[str], Any], dtype: Any = bool) -> NDArray[Any]:
        parsed = np.array([parse(value) for value in self.values], dtype=dtype)
        if dtype is bool and (agree := np.count_nonzero(parsed)) in {0, len(parsed)}:
            return np.full(len(self.codes), bool(agree))
        return parsed.take(self.codes, axis=0)

    def take(self, rows: Bools) -> "Column":
        used, codes = distinct(self.codes[rows], len(self.values))
        return Column([self.values[code] for code in used.tolist()], codes)


@dataclass(frozen=True)
class Table:
    name: str
    header: list[str]
    columns: dict[int, Column]  # only those whose header may mean something
    lines: Ints
    overlong: Bools  # rows with more cells than the header
    form: str
    unit: str = "line"

    def __len__(self) -> int:
        return len(self.lines)

    def take(self, rows: Bools) -> "Table":
        if rows.all():
            return self
        columns = {index: column.take(rows) for index, column in self.columns.items()}
        return replace(self, columns=columns, lines=self.lines[rows], overlong=self.overlong[rows])

    def where(self, row: int) -> str:
        return f"{self.name}, {self.unit} {self.lines[row]}"


class Review:
    """Collects each row's first fault, the rows to pass over, and notes for the user."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.passed_over = np.zeros(len(table), dtype=bool)
        self.notes: list[str] = []
        self._faults: list[tuple[Bools, Callable[[int], str]]] = []

    def fault(self, rows: Bools, cause: Callable[[int], str]) -> None:
        if rows.any():
            self._faults.append((rows, cause))

    def note(self, text: str) -> None:
        self.notes.append(f"{self.table.name}: {text}")

    def good_rows(self, skip_bad_rows: bool) -> Bools:
        """Raises RankingsError, listing the bad rows, unless they are to be skipped."""
        bad = np.zeros(len(self.table), dtype=bool)
        for rows, _ in self._faults:
            bad |= rows & ~self.passed_over
        if count := int(bad.sum()):
            listed = (
                f"{self.table.where(row)}: {next(c(row) for r, c in self._faults if r[row])}"
                for row in np.flatnonzero(bad).tolist()
            )
            report = itemised(f"{plural(count, 'bad row')}:", listed, count)
            if not skip_bad_rows:
                raise RankingsError(
                    f"Found {report}\nNothing was loaded. Mend the file, or add --skip-bad-rows."
                )
            self.notes.append(f"Skipped {report}")
        return ~bad & ~self.passed_over


def quoted(cell: str) -> str:
    cell = " ".join(cell.split())
    return f"'{cell if len(cell) <= 40 else cell[:40] + '…'}'"
