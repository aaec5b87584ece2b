"""Finds the header among the first rows of a sheet, or finds that there is none."""

import numpy as np

from rankings.core.read_options import ReadOptions
from rankings.ingest.columns import vocabulary
from rankings.ingest.columns.evidence import Sort, commonest_sort, sort_of
from rankings.ingest.columns.headers import column_named, labelled, words_of
from rankings.ingest.sheet import Column, LazyColumns, Sheet
from rankings.ingest.table import Table

_HEADER_WITHIN = 100  # rows
_ROWS_SEEN = 130
_FIGURES = {Sort.COUNT, Sort.MEASUREMENT, Sort.SCORE, Sort.DATE, Sort.TIME, Sort.FLAG}
_COMMON_HEADERS = vocabulary.WHO | vocabulary.ANY_SCORE | vocabulary.RESULT | vocabulary.DATE
_CELLS_COMPARED = 20  # below a cell, to see what sort its column holds


def table_of(sheet: Sheet, options: ReadOptions) -> Table:
    if sheet.header is not None:
        return Table(
            name=sheet.name,
            header=sheet.header,
            columns=sheet.columns,
            lines=sheet.lines,
            overlong=np.zeros(len(sheet.lines), dtype=bool),
            unit=sheet.unit,
            options=options,
        )
    width = len(sheet.columns)
    seen = range(min(len(sheet.lines), _ROWS_SEEN))
    top = [[column[row] for column in sheet.columns] for row in seen]
    first = _first_full_row(top)
    at = None if options.no_header else _header_position(top, first, options)
    start = first if at is None else at + 1
    header = [""] * width if at is None else top[at]
    columns = LazyColumns(width, lambda index: sheet.columns[index].take(slice(start, None)))

    lines = sheet.lines[start:]
    overlong = np.zeros(len(lines), dtype=bool)
    if sheet.widths is not None and len(lines):
        usual = int(np.median(sheet.widths) if at is None else sheet.widths[at])
        for index in range(usual, width):
            overlong |= columns[index].map(bool)
        if at is not None and usual == width - 1 and overlong.all() and _is_key(columns[0]):
            # R writes row names without a header for them.
            header, overlong = ["", *header[:-1]], ~overlong
    return Table(
        name=sheet.name,
        header=header,
        columns=columns,
        lines=lines,
        overlong=overlong,
        unit=sheet.unit,
        options=options,
    )


def _is_key(column: Column) -> bool:
    return len(column.values) == len(column) > 2 and sort_of(column[0]) is not Sort.DATE


def _filled(row: list[str]) -> int:
    return sum(map(bool, row))


def _first_full_row(top: list[list[str]]) -> int:
    """What stands above it is titles."""
    widest = max(map(_filled, top), default=0)
    full = (
        position
        for position, row in enumerate(top)
        if _filled(row) >= max(widest / 2, min(widest, 2)) and not row[0].startswith("# ")
    )
    return next(full, 0)


def _header_position(top: list[list[str]], first: int, options: ReadOptions) -> int | None:
    named = [typed for typed in options.columns.values() if typed and not typed.isdecimal()]
    best, best_count = None, 1
    for position, row in enumerate(top[:_HEADER_WITHIN]):
        if named and _filled(row) > 1 and all(column_named(row, t) is not None for t in named):
            return position
        if position > first and best is not None and position > best + 1:
            break
        count = sum(map(_is_common_header, row))
        if count > best_count and not _is_a_game(row, top[position + 1 :]):
            best, best_count = position, count
    if best is not None and (best <= first or not _is_a_game(top[first], top[first + 1 :])):
        return best
    return None if not top or _is_a_game(top[first], top[first + 1 :]) else first


def _is_common_header(cell: str) -> bool:
    words = words_of(cell)
    if not vocabulary.KNOWN.issuperset(words) or sort_of(cell) is not Sort.TEXT:
        return False
    is_side = any(labelled(words, labels) for labels in vocabulary.LABELS)
    return is_side or not _COMMON_HEADERS.isdisjoint(words)


def _is_a_game(row: list[str], below: list[list[str]]) -> bool:
    """Whether a row is like those under it: figures over figures, or names that come again."""
    lower = [cell.casefold() for cell in row]
    others = [cells for cells in below if [cell.casefold() for cell in cells] != lower]
    columns = [[cells[index] for cells in others if cells[index]] for index in range(len(row))]
    alike = unlike = 0
    for cell, column in zip(row, columns, strict=True):
        own, theirs = sort_of(cell), commonest_sort(column[:_CELLS_COMPARED])
        if own is not Sort.EMPTY and theirs is not Sort.EMPTY and cell not in column:
            alike += own in _FIGURES and theirs in _FIGURES
            unlike += (own in _FIGURES) != (theirs in _FIGURES)
        else:
            alike += own in _FIGURES
    names = [
        (cell, set(column))
        for cell, column in zip(row, columns, strict=True)
        if sort_of(cell) is Sort.TEXT
    ]
    recurring = sum(
        any(cell in theirs and not own.isdisjoint(theirs) for _, theirs in names)
        for cell, own in names
    )
    if unlike:
        return recurring >= 2 and alike + recurring > 2 * unlike
    return alike + recurring > 0 and bool(row[0] or not columns[0] or recurring)
