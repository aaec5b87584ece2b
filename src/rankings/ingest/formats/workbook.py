"""Spreadsheets: xlsx, xlsm, xlsb, xls and ods."""

import io
from collections.abc import Iterator
from typing import Any

from rankings.core.errors import RankingsError
from rankings.ingest import limits
from rankings.ingest.cells import as_text
from rankings.ingest.formats import archive
from rankings.ingest.formats.source import Source, empty, padded
from rankings.ingest.formats.workbook_survey import Survey, surveyed
from rankings.ingest.sheet import Sheet

_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"


def recognises(source: Source) -> bool:
    return source.content.startswith((archive.SIGNATURE, _COMPOUND_FILE))


def read(source: Source) -> list[Sheet]:
    from python_calamine import PasswordError

    name, content = source.name, source.content
    encrypted = RankingsError(
        f"{name} is an encrypted workbook. Save it without a password, as xlsx or CSV."
    )
    if content.startswith(_COMPOUND_FILE):
        if "EncryptedPackage".encode("utf-16-le") in content:
            raise encrypted
        if "WordDocument".encode("utf-16-le") in content:
            raise RankingsError(f"{name} is a Word document. Save its table as CSV or xlsx.")
    try:
        sheets = list(_sheets(source))
    except PasswordError:
        raise encrypted from None
    except (RankingsError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # a panic in calamine is no Exception
        raise RankingsError(
            f"{name} is not a readable xlsx, xls or ods workbook. Save it again as xlsx or CSV."
        ) from None
    if not any(len(sheet.lines) for sheet in sheets):
        raise empty(name)
    return sorted(sheets, key=lambda sheet: (len(sheet.lines) == 0, sheet.hidden))


def _sheets(source: Source) -> Iterator[Sheet]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    kind, surveys = surveyed(source.content, source.name)
    with CalamineWorkbook.from_filelike(io.BytesIO(source.content)) as book:
        for index, about in enumerate(book.sheets_metadata):
            if about.typ != SheetTypeEnum.WorkSheet:
                continue
            survey = surveys[index] if index < len(surveys) else Survey(source.name)
            rows = _rows(book.get_sheet_by_index(index), survey)
            columns, lines, _ = padded(rows, source.name, "row")
            yield Sheet(
                name=source.name,
                form=f"{kind}, sheet {about.name}",
                columns=columns,
                lines=lines,
                unit="row",
                title=about.name,
                hidden=about.visible != SheetVisibleEnum.Visible,
                uncomputed=survey.uncomputed,
            )


def _rows(worksheet: Any, survey: Survey) -> list[tuple[int, list[str]]]:
    rows: dict[int, list[str]] = {}
    for row, values in enumerate(worksheet.to_python(skip_empty_area=False)):
        if values.count("") < len(values):
            cells = rows[row] = [as_text(value) for value in values]
            while cells and not cells[-1]:
                cells.pop()

    def fill(row: int, column: int, text: str) -> None:
        cells = rows.setdefault(row, [])
        cells += [""] * (column + 1 - len(cells))
        cells[column] = cells[column] or text

    for (row, column), error in survey.errors.items():
        fill(row, column, error)
    merged = [(top, left, end[0]) for (top, left), end in worksheet.merged_cell_ranges or []]
    last, filled = max(rows, default=0), 0
    for top, column, bottom in merged + survey.merged:
        if text := "".join(rows.get(top, [])[column : column + 1]):
            below = range(top + 1, min(bottom, last) + 1)
            filled += len(below)
            limits.refuse_past(limits.SHEET_CELLS, filled, survey.name, "merged cells")
            for row in below:
                if row in rows:
                    fill(row, column, text)
    return [(row + 1, rows[row]) for row in sorted(rows)]
