"""Cells of text, whatever format they came in. Nothing here knows what they mean."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, overload

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from rankings.core.arrays import Bools, Ints, distinct


@dataclass(frozen=True)
class Column:
    """Each distinct cell is held once and parsed once, which is what makes long files fast.

    Every value is used by some row, and has no space at either end. An empty cell is "".
    """

    values: list[str]
    codes: Ints

    @classmethod
    def of(cls, cells: Sequence[str] | NDArray[Any]) -> "Column":
        codes, values = pd.factorize(np.asarray(cells, dtype=object))
        return cls.coded(values.tolist(), codes)

    @classmethod
    def coded(cls, texts: list[str], codes: Ints) -> "Column":
        """Strips the texts, and joins those that then are the same."""
        values = [text.strip() for text in texts]
        if len(set(values)) == len(values):
            return cls(values, codes)
        place = {value: code for code, value in enumerate(dict.fromkeys(values))}
        return cls(list(place), np.array([place[value] for value in values], np.intp)[codes])

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, row: int) -> str:
        return self.values[int(self.codes[row])]

    def map(self, parse: Callable[[str], Any], dtype: Any = bool) -> NDArray[Any]:
        parsed = np.array([parse(value) for value in self.values], dtype=dtype)
        if dtype is bool and (agree := np.count_nonzero(parsed)) in {0, len(parsed)}:
            return np.full(len(self.codes), bool(agree))
        return parsed.take(self.codes, axis=0)

    def take(self, rows: Bools | Ints | slice) -> "Column":
        used, codes = distinct(self.codes[rows], len(self.values))
        return Column([self.values[code] for code in used.tolist()], codes)


class LazyColumns(Sequence[Column]):
    """Columns that are made when first asked for, since most of a wide file is never needed."""

    def __init__(self, count: int, make: Callable[[int], Column]) -> None:
        self._count, self._make = count, make
        self._made: dict[int, Column] = {}

    def __len__(self) -> int:
        return self._count

    @overload
    def __getitem__(self, index: int) -> Column: ...
    @overload
    def __getitem__(self, index: slice) -> list[Column]: ...
    def __getitem__(self, index: int | slice) -> Column | list[Column]:
        if isinstance(index, slice):
            return [self[each] for each in range(self._count)[index]]
        index = range(self._count)[index]
        if index not in self._made:
            self._made[index] = self._make(index)
        return self._made[index]


@dataclass(frozen=True)
class Sheet:
    """One table of a file. Where the format does not name its fields, `header` is None and any
    titles and header are among the rows. Short rows are padded with empty cells."""

    name: str  # the file, as messages give it
    form: str  # how it was read, such as "utf-8, separated by commas"
    columns: Sequence[Column]
    lines: Ints  # where each row stands in the file
    header: list[str] | None = None
    unit: str = "line"  # what `lines` counts
    title: str = ""  # tells the sheets of one file apart, and is what --sheet names
    hidden: bool = False
    widths: Ints | None = None  # of the rows, where a stray separator would shift cells
    uncomputed: Mapping[int, list[str]] = field(default_factory=dict)  # formula cells, by column
    notes: Sequence[str] = ()
