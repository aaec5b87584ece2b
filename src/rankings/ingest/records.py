"""Named fields: JSON, JSON Lines and DataFrames."""

import json
import re
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from rankings.core.arrays import Ints
from rankings.core.errors import RankingsError
from rankings.core.read_options import ReadOptions
from rankings.ingest import limits
from rankings.ingest.cells import as_text
from rankings.ingest.headers import Layout, header_key, recognise, unrecognised
from rankings.ingest.table import Column, Table

# Everything up to the next bracket that is outside a string.
_TO_BRACKET = re.compile(r'(?:[^"\[\]{}]++|"(?:[^"\\]++|\\.)*+")*+([\[\]{}])')
_UNUSABLE = re.compile("[\0\ud800-\udfff]")


class _Object(dict[str, Any]):
    line = 0


def _object_lines(text: str, name: str) -> list[int]:
    """The line on which each object opens, in the order in which they close."""
    opened, closed, line, position = [], [], 1, 0
    while found := _TO_BRACKET.match(text, position):
        line += text.count("\n", position, found.end())
        position = found.end()
        if found[1] in "[{":
            opened.append(line)
            limits.refuse_past(
                limits.NESTING, len(opened), f"{name}, line {line},", "nested levels"
            )
        elif opened:
            start = opened.pop()
            if found[1] == "}":
                closed.append(start)
    return closed


def _documents(text: str, name: str) -> Iterator[Any]:
    lines = iter(_object_lines(text, name))

    def located(pairs: list[tuple[str, Any]]) -> _Object:
        record = _Object(pairs)
        record.line = next(lines, 0)
        return record

    decoder = json.JSONDecoder(object_pairs_hook=located, parse_int=str, parse_float=str)
    content, position = re.compile(r"\S"), 0
    while start := content.search(text, position):
        try:
            document, position = decoder.raw_decode(text, start.start())
        except json.JSONDecodeError as error:
            raise RankingsError(
                f"{name}, line {error.lineno}: this is not valid JSON ({error.msg.lower()})."
            ) from None
        yield document


def _flat(record: _Object, prefix: str = "") -> dict[str, str]:
    cells: dict[str, str] = {}
    for key, value in record.items():
        if isinstance(value, _Object):
            cells |= _flat(value, f"{prefix}{key}.")
        elif not isinstance(value, list):
            cells[prefix + key] = as_text(value)
        elif len(value) == 2 and all(isinstance(item, str) for item in value):
            cells[prefix + key] = "-".join(value)
    return cells


def _lists(node: Any, inherited: dict[str, str]) -> Iterator[list[tuple[int, dict[str, str]]]]:
    """Every list of objects, flattened. A date or season beside a list holds for all of it."""
    if isinstance(node, list):
        if rows := [(item.line, inherited | _flat(item)) for item in node if type(item) is _Object]:
            yield rows
        for item in node:
            yield from _lists(item, inherited)
    elif isinstance(node, _Object):
        nested = [value for value in node.values() if isinstance(value, list | _Object)]
        if nested:
            shared = {k: v for k, v in node.items() if isinstance(v, str)}
            shared = {k: v for k, v in shared.items() if header_key(k) in {"date", "season"}}
            for value in nested:
                yield from _lists(value, inherited | shared)


def _header(rows: list[tuple[int, dict[str, str]]]) -> list[str]:
    return list(dict.fromkeys(key for _, cells in rows for key in cells))


def read_json(text: str, name: str, form: str, options: ReadOptions) -> tuple[Table, Layout]:
    found = [(_header(rows), rows) for rows in _lists(list(_documents(text, name)), {})]
    if not found:
        raise RankingsError(f"{name} holds no list of games. Give each game as an object.")
    for header, _ in found:
        limits.refuse_past(limits.COLUMNS, len(header), name, "different keys")
    layouts = {tuple(header): recognise(header, options.columns) for header, _ in found}
    # A later round may have the teams but no scores yet, and so no layout of its own.
    teams = {header[at.columns["first"]] for header, at in layouts.items() if at}
    rows = [row for header, rows in found if teams.intersection(header) for row in rows]
    header = _header(rows or max(found, key=lambda item: len(item[1]))[1])
    layout = recognise(header, options.columns)
    if layout is None:
        raise unrecognised(name, header, options.columns)

    columns = {}
    for meaning, index in layout.columns.items():
        keys = [key for key in header if header_key(key) == header_key(header[index])]
        # OpenFootball writes both "score": [1, 0] and "score": {"ft": [1, 0]}.
        keys += ["score"] * (meaning == "score")
        cells = [next((row[key] for key in keys if row.get(key)), "") for _, row in rows]
        for (line, _), cell in zip(rows, cells, strict=True):
            if len(cell) > limits.FIELD_CHARACTERS or _UNUSABLE.search(cell):
                raise RankingsError(
                    f"{name}, line {line}: '{header[index]}' has an invalid character, or more "
                    f"than the limit of {limits.FIELD_CHARACTERS:,} characters."
                )
        columns[index] = Column.of(cells)
    lines = np.array([line for line, _ in rows], dtype=np.intp)
    return Table(name, header, columns, lines, np.zeros(len(rows), bool), f"JSON, {form}"), layout


def read_frame(frame: pd.DataFrame, options: ReadOptions) -> tuple[Table, Layout]:
    name = "the DataFrame"
    if any(frame.index.names) and not set(frame.index.names) & set(frame.columns):
        frame = frame.reset_index()
    header = [str(label).strip() for label in frame.columns.tolist()]
    layout = recognise(header, options.columns)
    if layout is None:
        raise unrecognised(name, header, options.columns)
    wanted = set(layout.columns.values())
    columns = {i: _column(series) for i, (_, series) in enumerate(frame.items()) if i in wanted}
    lines = np.arange(len(frame))
    return Table(name, header, columns, lines, np.zeros(len(frame), bool), "", "position"), layout


def _factorized(values: NDArray[Any]) -> tuple[Ints, Any]:
    """A long column mostly repeats the same few objects, and addresses hash faster than text."""
    if values.dtype == object and len(values) > 20_000:
        sample = values[:: min(len(values) // 1000, 400)].tolist()
        if len(set(map(id, sample))) < 0.95 * len(sample):
            addresses = np.frombuffer(values.tobytes(), dtype=np.intp)
            by_address, found = pd.factorize(addresses, size_hint=1024)
            example = np.empty(len(found), dtype=np.intp)
            example[by_address] = np.arange(len(values))
            codes, distinct = pd.factorize(values[example])
            return codes[by_address], distinct
    return pd.factorize(values)


def _column(series: "pd.Series[Any]") -> Column:
    plain = getattr(series.dtype, "storage", None) == "python" or isinstance(series.dtype, np.dtype)
    codes, values = _factorized(np.asarray(series.array)) if plain else pd.factorize(series)
    if isinstance(values, np.ndarray) and values.dtype.kind == "M":
        whole_days = (values == values.astype("datetime64[D]")).all()
        texts = np.datetime_as_string(values, unit="D" if whole_days else "s").tolist()
    elif values.dtype.kind in "iu":
        texts = list(map(str, values.tolist()))
    else:
        texts = [as_text(value).strip() for value in values.tolist()]
    if len(codes) and codes.min() < 0:
        codes = np.where(codes < 0, len(texts), codes)
        texts.append("")
    return Column(texts, codes)
