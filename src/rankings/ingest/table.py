"""Cells under a header, with what the user has said about the columns."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from rankings.core.arrays import Bools, Ints
from rankings.core.read_options import ReadOptions
from rankings.ingest.columns.covariates import may_hold
from rankings.ingest.columns.evidence import Sort, commonest_sort, sample_of
from rankings.ingest.columns.headers import Heading, column_named, headings
from rankings.ingest.sheet import Column, LazyColumns


@dataclass(frozen=True)
class Table:
    name: str
    header: list[str]  # all empty if the file has none
    columns: Sequence[Column]
    lines: Ints
    overlong: Bools  # rows with more cells than the header
    unit: str  # what `lines` counts
    options: ReadOptions
    unfiltered: "Table | None" = None  # with the rows that --where left out
    _samples: dict[int, list[str]] = field(default_factory=dict, init=False)
    _sorts: dict[int, Sort] = field(default_factory=dict, init=False)

    def __len__(self) -> int:
        return len(self.lines)

    @cached_property
    def headings(self) -> list[Heading]:
        return headings(self.header)

    @cached_property
    def chosen(self) -> dict[str, int | None]:
        """The meanings given by --column. None is a meaning that was switched off."""
        columns = self.options.columns
        return {meaning: column_named(self.header, typed) for meaning, typed in columns.items()}

    @cached_property
    def free(self) -> dict[int, Heading]:
        """The columns whose meaning the user has left to us."""
        taken = set(self.chosen.values())
        for name in self.options.adjust:
            taken.update(i for i, words in enumerate(self.headings) if may_hold(words, name))
        return {index: words for index, words in enumerate(self.headings) if index not in taken}

    @property
    def is_unnamed(self) -> bool:
        """Whether the header, if any, only counts the columns, as pandas and R do."""
        counting = {"", "v", "x", "col", "column"}
        return all(word.isdigit() or word in counting for words in self.headings for word in words)

    def candidates(self, meaning: str, likely: Sequence[int]) -> list[int]:
        """The user's choice for a meaning, or else the likely columns."""
        if meaning not in self.chosen:
            return list(likely)
        index = self.chosen[meaning]
        return [] if index is None else [index]

    def likeliest(self, meaning: str, likely: Sequence[int]) -> dict[str, int]:
        """The first of the candidates under its meaning, or nothing."""
        found = self.candidates(meaning, likely)
        return {meaning: found[0]} if found else {}

    def sample(self, index: int) -> list[str]:
        if index not in self._samples:
            self._samples[index] = sample_of(self.columns[index])
        return self._samples[index]

    def sort(self, index: int) -> Sort:
        if index not in self._sorts:
            self._sorts[index] = commonest_sort(self.sample(index))
        return self._sorts[index]

    def label(self, index: int) -> str:
        return self.header[index] or f"column {index + 1}"

    def where(self, row: int) -> str:
        return f"{self.name}, {self.unit} {self.lines[row]}"

    def take(self, rows: Bools) -> "Table":
        if rows.all():
            return self
        columns = LazyColumns(len(self.header), lambda index: self.columns[index].take(rows))
        return replace(self, columns=columns, lines=self.lines[rows], overlong=self.overlong[rows])

    def extended(self, more: Mapping[str, Column]) -> "Table":
        """With further columns at the right, made from those of the file. They are not `free`."""
        width, added = len(self.header), list(more.values())

        def column(index: int) -> Column:
            return self.columns[index] if index < width else added[index - width]

        columns = LazyColumns(width + len(added), column)
        table = replace(self, header=[*self.header, *more], columns=columns)
        vars(table).update(chosen=self.chosen, free=self.free)
        return table
