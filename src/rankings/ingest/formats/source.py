"""What every format is given, and what several need to make their columns."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from rankings.core.arrays import Ints
from rankings.core.errors import RankingsError
from rankings.ingest import limits
from rankings.ingest.decode import decoded
from rankings.ingest.sheet import Column, LazyColumns, Sheet

Rows = Iterable[tuple[int, list[str]]]


class Cells(NamedTuple):
    columns: Sequence[Column]
    lines: Ints
    widths: Ints | None = None  # None if all rows are equally wide


class Decoded(NamedTuple):
    text: str
    encoding: str
    notes: list[str]


@dataclass(frozen=True)
class Source:
    content: bytes
    name: str
    chosen_encoding: str | None

    @cached_property
    def decoded(self) -> Decoded:
        return Decoded(*decoded(self.content, self.name, self.chosen_encoding))

    @property
    def head(self) -> str:
        """Enough of the text to tell its format."""
        return self.decoded.text[: 4 * limits.FIELD_CHARACTERS]


class Format(NamedTuple):
    recognises: Callable[[Source], object]
    read: Callable[[Source], list[Sheet]]


def empty(name: str) -> RankingsError:
    return RankingsError(f"{name} is empty. It needs a header, then a row for each game.")


def padded(rows: Rows, name: str, unit: str = "line") -> Cells:
    """Columns from rows of any lengths. Rows without cells are dropped."""
    cells: list[str] = []
    lines, lengths = [], []
    for line, row in rows:
        if row:
            cells += row
            lines.append(line)
            lengths.append(len(row))
    widths = np.array(lengths, dtype=np.intp)
    width = int(widths.max(initial=0))
    if width:
        where = f"{name}, {unit} {lines[int(widths.argmax())]},"
        limits.refuse_past(limits.COLUMNS, width, where, "columns")
    starts = np.cumsum(widths) - widths
    flat = np.array([*cells, ""], dtype=object)

    def column(index: int) -> Column:
        return Column.of(flat[np.where(index < widths, starts + index, len(flat) - 1)])

    return Cells(LazyColumns(width, column), np.array(lines, dtype=np.intp), widths)
