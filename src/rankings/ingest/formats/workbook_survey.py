"""What calamine does not tell: how far a sheet reaches before it is loaded, which cells are
errors, and which formulas have no value. Rows and columns count from 0."""

import io
import re
import struct
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import IO
from xml.etree.ElementTree import Element, fromstring, iterparse

from rankings.core.errors import RankingsError
from rankings.ingest import limits

_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}
_REFERENCE = re.compile(r"([A-Za-z]+)(\d+)")
# The kinds of record in a binary workbook, as [MS-XLSB] and [MS-XLS] number them.
_XLSB_ROW = 0
_XLSB_VALUES = range(2, 12)
_XLSB_ERRORS = {3, 11}
_XLSB_SHEET = 156
_XLSB_MERGE = 176
_XLS_BEGIN = 0x809
_XLS_END = 0xA
_XLS_FORMULA = 0x6
_XLS_FLAG_OR_ERROR = 0x205
_XLS_DIMENSIONS = 0x200
_XLS_PASSWORD = 0x2F


@dataclass
class Survey:
    name: str
    height: int = 0
    width: int = 0
    errors: dict[tuple[int, int], str] = field(default_factory=dict)
    uncomputed: dict[int, list[str]] = field(default_factory=dict)
    merged: list[tuple[int, int, int]] = field(default_factory=list)  # top, column, bottom

    def reach(self, row: int, column: int) -> None:
        if row >= self.height or column >= self.width:
            self.height, self.width = max(self.height, row + 1), max(self.width, column + 1)
            limits.refuse_past(limits.ROWS, self.height, self.name, "rows")
            limits.refuse_past(limits.COLUMNS, self.width, self.name, "columns")
            area = self.height * self.width
            limits.refuse_past(limits.SHEET_CELLS, area, self.name, "cells in a sheet's range")

    def lacks_value(self, row: int, column: int) -> None:
        letters, rest = "", column + 1
        while rest:
            rest, letter = divmod(rest - 1, 26)
            letters = chr(ord("A") + letter) + letters
        self.uncomputed.setdefault(column, []).append(f"{letters}{row + 1}")


def surveyed(content: bytes, name: str) -> tuple[str, list[Survey]]:
    """The kind of workbook, and a survey of each sheet in order. Raises if one is too large."""
    if not content.startswith(b"PK"):
        return "xls", list(_xls(content, name))
    with zipfile.ZipFile(io.BytesIO(content)) as book:
        size = sum(member.file_size for member in book.infolist())
        limits.refuse_past(limits.FILE_BYTES, size, name, "bytes when decompressed")
        parts = {part.lower().replace("\\", "/"): part for part in book.namelist()}
        if "content.xml" in parts:
            if b"encryption-data" in book.read("META-INF/manifest.xml"):
                raise RankingsError(f"{name} is an encrypted workbook. Save it without a password.")
            return "ods", list(_ods(book.open("content.xml"), name))
        if "xl/workbook.bin" in parts:
            kind, index, survey = "xlsb", "workbook.bin", _xlsb
            ids = list(_xlsb_sheet_ids(book.read(parts["xl/workbook.bin"])))
        else:
            kind, index, survey = "xlsx", "workbook.xml", _xlsx
            listed = fromstring(book.read(parts["xl/workbook.xml"])).iterfind("{*}sheets/{*}sheet")
            ids = [_attributes(sheet)["id"] for sheet in listed]
        links = fromstring(book.read(parts[f"xl/_rels/{index}.rels"]))
        targets = {link.get("Id"): link.get("Target", "").lower() for link in links}
        paths = ["xl/" + targets[each].lstrip("/").removeprefix("xl/") for each in ids]
        return kind, [
            survey(book.open(parts[path]), name) if path in parts else Survey(name)
            for path in paths
        ]


def _local(tag: str) -> str:
    return tag.rpartition("}")[2]


def _attributes(element: Element) -> dict[str, str]:
    return {_local(key): value for key, value in element.items()}


def _xlsx(file: IO[bytes], name: str) -> Survey:
    survey, row = Survey(name), -1
    for _, element in iterparse(file):
        if _local(element.tag) != "row":
            continue
        row, column = int(element.get("r", row + 2)) - 1, -1
        for cell in element:
            column += 1
            if place := _REFERENCE.fullmatch(cell.get("r", "")):
                row, column = int(place[2]) - 1, -1
                for letter in place[1].upper():
                    column = 26 * (column + 1) + ord(letter) - ord("A")
            if len(cell) == 0:
                continue
            survey.reach(row, column)
            if cell.get("t") == "e" or _local(cell[0].tag) == "f":
                value = cell.findtext("{*}v")
                is_empty_text = value == "" and cell.get("t") == "str"
                if cell.get("t") == "e" and value:
                    survey.errors[row, column] = value
                elif not (value or is_empty_text or cell.find("{*}is") is not None):
                    survey.lacks_value(row, column)
        element.clear()
    return survey


def _ods(file: IO[bytes], name: str) -> Iterator[Survey]:
    survey, row = Survey(name), 0
    for _, element in iterparse(file):
        if _local(element.tag) == "table":
            yield survey
            survey, row = Survey(name), 0
        elif _local(element.tag) == "table-row":
            height, column = int(_attributes(element).get("number-rows-repeated", 1)), 0
            for cell in element:
                about = _attributes(cell)
                width = int(about.get("number-columns-repeated", 1))
                text = "".join(cell.itertext())
                if text or any(key.endswith(("value", "value-type", "formula")) for key in about):
                    survey.reach(row + height - 1, column + width - 1)
                if about.get("value-type") == "error" or ("formula" in about and text[:1] == "#"):
                    for down in range(row, row + height):
                        survey.errors |= {(down, column + step): text for step in range(width)}
                elif "formula" in about and "value-type" not in about and len(cell) == 0:
                    survey.lacks_value(row, column)
                if (span := int(about.get("number-rows-spanned", 1))) > 1:
                    survey.merged.append((row, column, row + span - 1))
                column += width
            row += height
            element.clear()


def _xlsb_records(content: bytes) -> Iterator[tuple[int, bytes]]:
    file = io.BytesIO(content)

    def number() -> int:
        """The next number: seven bits a byte, the top bit set if another byte follows."""
        value = 0
        for shift in (0, 7, 14, 21):
            byte = file.read(1)[0]
            value |= (byte & 0x7F) << shift
            if byte < 0x80:
                break
        return value

    while file.tell() < len(content):
        yield number(), file.read(number())


def _xlsb_sheet_ids(content: bytes) -> Iterator[str]:
    for kind, body in _xlsb_records(content):
        if kind == _XLSB_SHEET:
            (length,) = struct.unpack_from("<I", body, 8)
            yield body[12 : 12 + 2 * length].decode("utf-16-le")


def _xlsb(file: IO[bytes], name: str) -> Survey:
    survey, row = Survey(name), 0
    for kind, body in _xlsb_records(file.read()):
        if kind == _XLSB_ROW:
            (row,) = struct.unpack_from("<I", body)
        elif kind in _XLSB_VALUES:
            (column,) = struct.unpack_from("<I", body)
            survey.reach(row, column)
            if kind in _XLSB_ERRORS:
                survey.errors[row, column] = _ERRORS.get(body[8], "#N/A")
        elif kind == _XLSB_MERGE:
            top, bottom, left = struct.unpack_from("<III", body)
            survey.merged.append((top, left, bottom))
    return survey


def _xls(content: bytes, name: str) -> Iterator[Survey]:
    """Follows the records for as long as they lie in one piece, as spreadsheets write them."""
    position = content.find(b"\x09\x08\x10\x00\x00\x06\x05\x00")
    survey, depth, parts = Survey(name), 0, 0
    while 0 <= position <= len(content) - 4:
        kind, size = struct.unpack_from("<HH", content, position)
        body = content[position + 4 : position + 4 + size]
        position += 4 + size
        if kind == _XLS_BEGIN:
            depth += 1
        elif depth == 0 or kind == _XLS_PASSWORD:
            return
        elif kind == _XLS_END:
            depth -= 1
            if depth == 0:
                if parts:  # the first part is about the whole workbook
                    yield survey
                survey, parts = Survey(name), parts + 1
        elif kind == _XLS_DIMENSIONS and len(body) == 14:
            _, height, _, width = struct.unpack_from("<IIHH", body)
            survey.reach(height - 1, width - 1)
        elif kind == _XLS_FLAG_OR_ERROR and body[7:8] == b"\x01":
            row, column, _, code = struct.unpack_from("<HHHB", body)
            survey.errors[row, column] = _ERRORS.get(code, "#N/A")
        elif kind == _XLS_FORMULA and body[6:7] == b"\x02" and body[12:14] == b"\xff\xff":
            row, column = struct.unpack_from("<HH", body)
            survey.errors[row, column] = _ERRORS.get(body[8], "#N/A")
