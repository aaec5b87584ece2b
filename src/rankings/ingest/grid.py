"""Rows of cells, from delimited text or a workbook, with the header somewhere near the top."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, islice
from operator import itemgetter

import numpy as np

from rankings.core.errors import RankingsError
from rankings.core.read_options import ReadOptions
from rankings.core.text import listing, name_key
from rankings.ingest import limits
from rankings.ingest.cells import as_text
from rankings.ingest.headers import Layout, recognise, resemblance, unrecognised
from rankings.ingest.table import Column, Table

Rows = Iterator[tuple[int, list[str]]]

SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars"}
_HEADER_WITHIN = 100


def _top(rows: Rows, name: str) -> list[tuple[int, list[str]]]:
    top = []
    for line, cells in islice((row for row in rows if any(row[1])), _HEADER_WITHIN):
        limits.refuse_past(limits.COLUMNS, len(cells), f"{name}, line {line},", "columns")
        top.append((line, cells))
    return top


def _header_at(top: list[tuple[int, list[str]]], options: ReadOptions) -> tuple[int, Layout] | None:
    for position, (_, cells) in enumerate(top):
        if len(cells) > 1 and (layout := recognise([c.strip() for c in cells], options.columns)):
            # Teams called A and B must not turn a game into the header of an unknown layout.
            if not any(re.fullmatch(r"[\d\W]*\d[\d\W]*", cell) for cell in cells[1:]):
                return position, layout
            if options.columns or resemblance(cells, {}) > 3:
                return position, layout
    return None


def _no_header(name: str, rows: list[list[str]], options: ReadOptions) -> RankingsError:
    if not rows:
        return RankingsError(f"{name} is empty. It needs a header, then a row for each game.")
    widest = max(sum(map(bool, cells)) for cells in rows)
    likeliest = next(cells for cells in rows if sum(map(bool, cells)) > widest / 2)
    return unrecognised(name, [cell.strip() for cell in likeliest], options.columns)


def _table(rows: Rows, name: str, form: str, options: ReadOptions) -> tuple[Table, Layout]:
    top = _top(rows, name)
    found = _header_at(top, options)
    if found is None:
        raise _no_header(name, [cells for _, cells in top], options)
    position, layout = found
    header = [cell.strip() for cell in top[position][1]]
    wanted = sorted(set(layout.columns.values()) | {0})
    pick, width = itemgetter(*wanted), len(header)
    cells_read: list[str] = []
    lines, overlong = [], []
    for line, cells in chain(top[position + 1 :], rows):
        if len(cells) != width:
            if not cells:
                continue
            if any(map(str.strip, cells[width:])):
                overlong.append(line)
            cells = cells + [""] * (width - len(cells))
        cells_read += pick(cells)
        lines.append(line)
    columns = {index: Column.of(cells_read[at :: len(wanted)]) for at, index in enumerate(wanted)}
    numbers = np.array(lines, dtype=np.intp)
    return Table(name, header, columns, numbers, np.isin(numbers, overlong), form), layout


def _delimited_rows(text: str, separator: str, name: str) -> Rows:
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if reader.line_num > line and any(_swallowed_rows(c, separator) for c in cells):
                raise RankingsError(
                    f"{name}, line {line}: a quotation mark opens and swallows the rows after it. "
                    "Close it or remove it."
                )
            yield line, cells
            line = reader.line_num + 1
    except csv.Error:
        raise RankingsError(
            f"{name}, line {line}: a field is longer than the limit of "
            f"{limits.FIELD_CHARACTERS:,} characters. Look for an unclosed quotation mark."
        ) from None


def _swallowed_rows(cell: str, separator: str) -> bool:
    """Prose puts a space after a comma; the rows of a table seldom do."""
    later_lines = [line for line in cell.splitlines()[1:] if line]
    tight = re.compile(re.escape(separator) + r"(?! )")
    return bool(later_lines) and all(map(tight.search, later_lines[:-1] or later_lines))


def read_delimited(text: str, name: str, form: str, options: ReadOptions) -> tuple[Table, Layout]:
    limits.refuse_past(limits.ROWS, max(text.count("\n"), text.count("\r")), name, "lines")
    head = text[: 4 * limits.FIELD_CHARACTERS]
    by_frequency = sorted(SEPARATORS, key=head.count, reverse=True)
    separator = by_frequency[0]
    for candidate in by_frequency:
        top: list[tuple[int, list[str]]] = []
        with suppress(RankingsError):  # reading with the right separator reports it
            top.extend(islice(_delimited_rows(head, candidate, name), _HEADER_WITHIN))
        if _header_at([row for row in top if len(row[1]) <= limits.COLUMNS], options):
            separator = candidate
            break
    rows = _delimited_rows(text, separator, name)
    return _table(rows, name, f"{form}, separated by {SEPARATORS[separator]}", options)


def read_workbook(content: bytes, name: str, options: ReadOptions) -> tuple[Table, Layout]:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            size = sum(member.file_size for member in archive.infolist())
        limits.refuse_past(limits.FILE_BYTES, size, name, "bytes when decompressed")
        with warnings.catch_warnings(action="ignore"):  # about styles that we do not read
            return _results_sheet(content, name, options)
    except RankingsError:
        raise
    except Exception:  # openpyxl passes on whatever its zip and XML parsers raise
        raise RankingsError(
            f"{name} is not a readable xlsx workbook. Save it again as xlsx or CSV."
        ) from None


def _results_sheet(content: bytes, name: str, options: ReadOptions) -> tuple[Table, Layout]:
    from openpyxl import load_workbook

    book = load_workbook(io.BytesIO(content), read_only=True, data_only=True)

    def rows(title: str) -> Rows:
        sheet = book[title]
        sheet.reset_dimensions()  # the size that a workbook declares is often wrong
        for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
            limits.refuse_past(limits.ROWS, number, name, "rows")
            cells = [as_text(value) for value in values]
            while cells and not cells[-1]:
                cells.pop()
            yield number, cells

    titles = [sheet.title for sheet in book.worksheets]
    if options.sheet:
        usable = [title for title in titles if name_key(title) == name_key(options.sheet)]
        if not usable:
            raise RankingsError(f"{name} has no sheet '{options.sheet}', only {listing(titles)}.")
    else:
        usable = [t for t in titles if _header_at(_top(rows(t), name), options)] or titles[:1]
    if len(usable) > 1:
        raise RankingsError(f"{name} has games on the sheets {listing(usable)}. Add --sheet NAME.")
    table, layout = _table(rows(usable[0]), name, f"xlsx, sheet {usable[0]}", options)
    # A cell beside the table is a remark; unlike a stray comma, it has shifted nothing.
    overlong = np.zeros(len(table), dtype=bool)
    return Table(
        name, table.header, table.columns, table.lines, overlong, table.form, "row"
    ), layout
