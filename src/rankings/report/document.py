"""What a command has to say, and its four formats."""

import csv
import io
import json
import math
import re
import textwrap
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from rankings.core.ranking import finite_or_none
from rankings.core.text import visible
from rankings.report.fitting import GUTTER, cell_width, column_widths, fitted_widths, shortened

FORMATS = ("table", "csv", "json", "markdown")

_MARKDOWN_SPECIAL = re.compile(r"[\\`*_\[\]<>|$~#@]|&(?=#?\w+;)|!(?=\[)|:(?=//|\w+:)|(?<=www)\.")
_MARKDOWN_BLOCK = re.compile(r"^(\d+(?=[.)] )|(?=[-+] ))(.)")
_ENTITIES = {"<": "&lt;", ">": "&gt;", "&": "&amp;"}
_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]")


@dataclass(frozen=True)
class Grid:
    """A row that is a string is a heading within the table."""

    header: Sequence[str]
    rows: Sequence[Sequence[str] | str]
    left_aligned: Collection[int] = (0,)
    expendable: Sequence[str] = ()  # the headers that a narrow terminal drops, in this order
    keeps_text: bool = False  # else a narrow terminal shortens the left-aligned columns


@dataclass(frozen=True)
class Heading:
    text: str


Part = str | Grid | Heading


@dataclass(frozen=True)
class Document:
    """`parts` are for people, `data` is the JSON, and `records` are the rows of the CSV."""

    title: str
    parts: Sequence[Part]
    data: Any
    records: Iterable[Mapping[str, Any]]
    fields: Sequence[str] = ()  # the CSV header, where there may be no record to take it from
    notes: Sequence[str] = ()  # for standard error


def without_empty_columns(grid: Grid) -> Grid:
    kept = [i for i in range(len(grid.header)) if any(row[i] for row in grid.rows)]
    rows = [[row[i] for i in kept] for row in grid.rows]
    left = [place for place, index in enumerate(kept) if index in grid.left_aligned]
    return replace(grid, header=[grid.header[i] for i in kept], rows=rows, left_aligned=left)


def render(document: Document, form: str, width: int = 80) -> str:
    if form == "json":
        text = json.dumps(_strict(document.data), indent=2, ensure_ascii=False, allow_nan=False)
        return re.sub("[\x7f-\x9f\u2028-\u202e\u2066-\u2069]", _json_escape, text) + "\n"
    if form == "csv":
        return csv_text(list(document.records), document.fields)
    if form == "markdown":
        return markdown(document.title, document.parts)
    blocks = [_plain(part, width) for part in (document.title, *document.parts)]
    return "\n\n".join(blocks) + "\n"


def _json_escape(found: re.Match[str]) -> str:
    return f"\\u{ord(found[0]):04x}"


def _strict(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _strict(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_strict(item) for item in value]
    return finite_or_none(value)


def _csv_cell(value: Any) -> Any:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str):
        # A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first.
        return f"'{visible(value)}" if _FORMULA.match(value) else visible(value)
    return None if isinstance(value, float) and math.isnan(value) else value


def csv_text(records: Sequence[Mapping[str, Any]], fields: Sequence[str] = ()) -> str:
    text, header = io.StringIO(), list(fields or records[0])
    rows = [[_csv_cell(record[name]) for name in header] for record in records]
    # Where the list separator is a semicolon, an unquoted one would start a cell of its own.
    risky = any(";" in cell for row in rows for cell in row if isinstance(cell, str))
    csv.writer(
        text, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC if risky else csv.QUOTE_MINIMAL
    ).writerows([header, *rows])
    return text.getvalue()


def _plain(part: Part, width: int) -> str:
    if not isinstance(part, Grid):
        text = visible(part.text if isinstance(part, Heading) else part)
        return textwrap.fill(text, min(width, 100), break_on_hyphens=False, break_long_words=False)
    return _plain_grid(part, width)


def _plain_grid(grid: Grid, room: int) -> str:
    natural = column_widths(grid.header, grid.rows)
    names = () if grid.keeps_text else grid.left_aligned
    expendable = [grid.header.index(name) for name in grid.expendable if name in grid.header]
    widths = fitted_widths(natural, names, expendable, room)
    rows = [grid.header, *grid.rows]
    # All columns are shortened together, so that a name reads the same on either side.
    cut = [index for index, width in widths.items() if width < natural[index]]
    texts = (visible(row[index]) for index in cut for row in rows if not isinstance(row, str))
    short = shortened(texts, widths[cut[0]]) if cut else {}

    def line(row: Sequence[str] | str) -> str:
        if isinstance(row, str):
            return "\n" + visible(row)
        cells = []
        for index, width in widths.items():
            cell = short[visible(row[index])] if index in cut else visible(row[index])
            padding = " " * (width - cell_width(cell))
            cells.append(cell + padding if index in grid.left_aligned else padding + cell)
        return (" " * GUTTER).join(cells).rstrip()

    return "\n".join(map(line, rows))


def markdown_text(text: str) -> str:
    return _MARKDOWN_SPECIAL.sub(lambda c: _ENTITIES.get(c[0], "\\" + c[0]), visible(text))


def markdown(title: str, parts: Sequence[Part]) -> str:
    def line(row: Sequence[str] | str, columns: int) -> str:
        if isinstance(row, str):
            return f"| | **{markdown_text(row)}** |" + " |" * (columns - 2)
        return "| " + " | ".join(map(markdown_text, row)) + " |"

    def block(part: Part) -> str:
        if isinstance(part, Heading):
            return f"## {markdown_text(part.text)}"
        if isinstance(part, str):
            return _MARKDOWN_BLOCK.sub(r"\1\\\2", markdown_text(part))
        size = len(part.header)
        rule = ["---" if index in part.left_aligned else "---:" for index in range(size)]
        return "\n".join(line(row, size) for row in (part.header, rule, *part.rows))

    return "\n\n".join([f"# {markdown_text(title)}", *map(block, parts)]) + "\n"
