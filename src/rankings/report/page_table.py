"""A report's tables and sections, as both the page and Markdown set them out."""

from dataclasses import dataclass, field, replace
from typing import Literal

from rankings.core.ranking import Standing
from rankings.report.charts import Scale
from rankings.report.document import Grid

Screen = Literal["phone", "tablet", "desktop"]


@dataclass(frozen=True)
class Cell:
    text: str = ""
    order: float | None = None  # what it sorts by, if not its text
    style: str = ""
    short: str = ""  # in place of the text on a phone
    standing: Standing | None = None  # an interval to draw
    shares: tuple[float, ...] = ()  # chances to draw


@dataclass(frozen=True)
class Column:
    label: str
    kind: str = "num"  # the class that styles it, and tells the page how to draw its cells
    needs: Screen = "phone"  # the narrowest screen that shows it
    short: str = ""  # in place of the label on a phone
    band: str = ""  # a heading over this column and its neighbours

    @property
    def is_text(self) -> bool:
        return self.kind in ("team", "away", "words", "form", "move")


Row = list[Cell] | str  # a string is a heading within the table


@dataclass(frozen=True)
class Table:
    kind: str
    columns: list[Column]
    rows: list[Row]
    caption: str = ""
    fold: str = ""  # if given, the page hides the table behind these words
    scale: Scale | None = None

    @property
    def blocks(self) -> list[tuple[str, list[list[Cell]]]]:
        """The rows under each heading."""
        blocks: list[tuple[str, list[list[Cell]]]] = []
        for row in self.rows:
            if isinstance(row, str):
                blocks.append((row, []))
            elif blocks:
                blocks[-1][1].append(row)
            else:
                blocks.append(("", [row]))
        return blocks

    def without_empty_columns(self) -> "Table":
        cells = [row for row in self.rows if not isinstance(row, str)]
        kept = [
            i
            for i in range(len(self.columns))
            if any(row[i].text or row[i].shares for row in cells)
        ]
        return self._with_columns(kept)

    def _with_columns(self, kept: list[int]) -> "Table":
        rows = [row if isinstance(row, str) else [row[i] for i in kept] for row in self.rows]
        return replace(self, columns=[self.columns[i] for i in kept], rows=rows)

    def folded_after(self, count: int, things: str) -> list["Table"]:
        """The first `count` rows, and then the rest folded away, unless they are only a few."""
        places = [place for place, row in enumerate(self.rows) if not isinstance(row, str)]
        if len(places) <= 1.2 * count:
            return [self]
        cut = places[count - 1] + 1
        first, rest = self.rows[:cut], self.rows[cut:]
        if not isinstance(rest[0], str):
            rest = [*[row for row in first if isinstance(row, str)][-1:], *rest]
        fold = f"The other {len(places) - count:,} {things}"
        return [replace(self, rows=first), replace(self, rows=rest, caption="", fold=fold)]

    def has(self, label: str) -> bool:
        return any(column.label == label for column in self.columns)

    def grid(self) -> Grid:
        """Without the columns that are only pictures."""
        kept = [i for i, column in enumerate(self.columns) if column.kind != "spread"]
        table = self._with_columns(kept)
        rows = [row if isinstance(row, str) else [cell.text for cell in row] for row in table.rows]
        left = [place for place, column in enumerate(table.columns) if column.is_text]
        return Grid([column.label for column in table.columns], rows, left)

    def with_headings_as(self, label: str) -> "Table":
        """The same rows, each with its heading in a first column."""
        rows: list[Row] = [[Cell(heading), *row] for heading, block in self.blocks for row in block]
        table = replace(self, columns=[Column(label, "words"), *self.columns], rows=rows)
        return table.without_empty_columns()


@dataclass(frozen=True)
class Section:
    key: str
    heading: str
    tables: list[Table]
    remarks: list[str] = field(default_factory=list)
    legend: str = ""
