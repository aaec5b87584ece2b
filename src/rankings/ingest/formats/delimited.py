"""Text with a separator between its cells, or with its columns aligned by spaces."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

import numpy as np

from rankings.core.errors import RankingsError
from rankings.ingest import limits
from rankings.ingest.formats.frame import arrow_column
from rankings.ingest.formats.source import Cells, Source, empty, padded
from rankings.ingest.sheet import LazyColumns, Sheet

# Where two fit equally, the earlier wins: names and numbers hold commas far oftener than tabs.
SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas"}
_SAMPLE_ROWS = 300
_PLAUSIBLE_SHARE = 0.5  # of the rows, that a separator must split
_WORTH_OF_A_COLUMN, _COLUMNS_THAT_COUNT = 0.002, 5  # between equals, more columns win
_LONG_TEXT = 100_000  # characters; below it the csv module is as quick
_DECLARATION = re.compile(r'(?i)"?sep=([^\r\n])"?[,;\t]*(?=[\r\n])')
_MARKDOWN_RULE = re.compile(r"(?m)^(?=[^\n]*\|)[ |:]*---[-| :]*(?=\r?$)")
_GAP = re.compile(r"\s{2,}")


def read(source: Source) -> list[Sheet]:
    text, encoding, notes = source.decoded
    name = source.name
    limits.refuse_past(limits.ROWS, max(text.count("\n"), text.count("\r")), name, "lines")
    if not re.search(r'[^\s,;|"]', text):
        raise empty(name)

    def sheet(cells: Cells, parted_by: str) -> Sheet:
        form = f"{encoding}, separated by {parted_by}"
        return Sheet(name, form, cells.columns, cells.lines, widths=cells.widths, notes=notes)

    if declared := _DECLARATION.match(text):
        cells = _cells(text[declared.end() :], declared[1], name)
        return [sheet(cells, SEPARATORS.get(declared[1], f"'{declared[1]}'"))]
    head = source.head
    fits = {separator: _fit(head, separator) for separator in SEPARATORS}
    best, *others = sorted(SEPARATORS, key=lambda separator: -fits[separator])
    if fits[best] == 0:
        best = max(reversed(SEPARATORS), key=head.count)
    sheets = [sheet(_cells(text, best, name), SEPARATORS[best])]
    for other in others:
        plausible = other != best and fits[other] >= _PLAUSIBLE_SHARE
        if plausible and (second := _second_choice(text, other, name)):
            sheets.append(sheet(second, SEPARATORS[other]))
    if fits[best] <= _PLAUSIBLE_SHARE and (spaced := _spaced(text, name)):
        sheets.insert(0, sheet(spaced, "spaces"))
    return sheets


def _fit(head: str, separator: str) -> float:
    """About 1 if the separator splits all rows alike, and 0 if it splits none."""
    if separator not in head:
        return 0
    rows: list[list[str]] = []
    with suppress(RankingsError):  # reading with the right separator reports it
        for _, cells in islice(_rows(head, separator, ""), _SAMPLE_ROWS):
            if any(cells):
                rows.append(cells)
    widths = Counter(len(cells) for cells in rows if len(cells) > 1)
    if not widths:
        return 0
    width, alike = widths.most_common(1)[0]
    # A title or a fixture without scores is a short row, so uneven rows count for something.
    share = (alike + widths.total()) / (2 * len(rows))
    if separator == "," and head.count(",") == head.count(", "):
        width = 2  # commas as in "Lee, Ann" win no tie by their number
    return share + _WORTH_OF_A_COLUMN * min(width, _COLUMNS_THAT_COUNT)


def _cells(text: str, separator: str, name: str) -> Cells:
    if separator == "|":
        text = _MARKDOWN_RULE.sub("", text)
    quick = quick_cells(text, separator) if len(text) > _LONG_TEXT else None
    return quick or careful_cells(text, separator, name)


def _second_choice(text: str, separator: str, name: str) -> Cells | None:
    """None if the separator breaks down. It is seldom needed, so it never gets a slow parse."""
    if len(text) > _LONG_TEXT:
        return quick_cells(text, separator)
    try:
        return _cells(text, separator, name)
    except RankingsError:
        return None


def careful_cells(text: str, separator: str, name: str) -> Cells:
    return padded(_rows(text, separator, name), name)


def quick_cells(text: str, separator: str) -> Cells | None:
    """What careful_cells gives, if each line is one row and all are equally wide. Else None."""
    import pyarrow as pa
    from pyarrow import compute
    from pyarrow import csv as arrow_csv

    if not separator.isascii() or separator in ' "' or text.startswith("\ufeff"):
        return None
    if "\r" in text and text.count("\r") != text.count("\r\n"):
        return None
    if ' "' in text and re.search(rf'(?:{re.escape(separator)}|\n) +"', "\n" + text):
        return None  # only the csv module takes this for an opening quotation mark
    body = text.rstrip("\r\n") + "\n"
    try:
        width = len(next(_rows(body[: body.index("\n")], separator, ""), (0, []))[1])
        if not 1 < width <= limits.COLUMNS:
            return None
        # A last row of our own shows whether a quotation mark was left open before it.
        content = (body + separator * (width - 1) + "\n").encode()
        labels = [str(index) for index in range(width)]
        table = arrow_csv.read_csv(
            pa.BufferReader(content),
            arrow_csv.ReadOptions(column_names=labels, use_threads=False),
            arrow_csv.ParseOptions(delimiter=separator, newlines_in_values=True),
            arrow_csv.ConvertOptions(column_types=dict.fromkeys(labels, pa.string())),
        )
    except (pa.ArrowException, RankingsError, UnicodeError):
        return None
    count = body.count("\n")
    longest = max(compute.max(compute.binary_length(cells)).as_py() for cells in table.columns)
    if table.num_rows != count + 1 or longest > limits.FIELD_CHARACTERS:
        return None
    columns = LazyColumns(width, lambda index: arrow_column(table.column(index)[:count]))
    return Cells(columns, np.arange(1, count + 1))


def _rows(text: str, separator: str, name: str) -> Iterator[tuple[int, list[str]]]:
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


def _spaced(text: str, name: str) -> Cells | None:
    """Nothing marks an empty cell here, so every row under the titles must be equally wide."""
    numbered = enumerate(io.StringIO(text, newline=None), 1)
    lines = [(number, line.strip()) for number, line in numbered if line.strip(" \t\n-=")]
    by_gaps = [(number, _GAP.split(line)) for number, line in lines]
    widths = [len(cells) for _, cells in by_gaps]
    titles = next((row for row, width in enumerate(widths) if width > 1), len(widths))
    if len(set(widths[titles:])) == 1 and titles <= len(widths) / 2:
        return padded(by_gaps, name)
    by_spaces = [(number, line.split()) for number, line in lines]
    counts = {len(cells) for _, cells in by_spaces}
    return padded(by_spaces, name) if len(counts) == 1 and counts != {1} else None
