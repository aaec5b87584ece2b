"""JSON and JSON Lines: every table in the document, with dotted keys for a header."""

import json
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from rankings.core.errors import RankingsError
from rankings.core.text import name_key, unaccented
from rankings.ingest import limits
from rankings.ingest.formats.source import Source, padded
from rankings.ingest.sheet import Column, LazyColumns, Sheet

# Everything up to the next bracket that is outside a string.
_TO_BRACKET = re.compile(r'(?:[^"\[\]{}]++|"(?:[^"\\]++|\\.)*+")*+([\[\]{}])')
_UNUSABLE = re.compile("[\0\ud800-\udfff]")
_NUMBER = re.compile(r"\d+(?:\.\d+)?")
_SHORT_LIST = 5  # items; a longer list is a table and not part of a row
_SIMILAR_SHARE = 0.6  # of the keys of the list that has fewer
# The part of an object that other rows may give alone: "score": [1, 0] beside {"ft": [1, 0]}.
_MAIN_PARTS = {"ft", "fulltime", "final", "name"}


class _Object(dict[str, Any]):
    line = 0


class _List(list[Any]):
    line = 0


@dataclass
class _Table:
    path: str
    keys: dict[str, None]  # of the rows themselves, in order; none for a list of lists
    rows: list[tuple[int, Any]]


def recognises(source: Source) -> bool:
    return bool(re.match(r'\s*(?:\{\s*["}]|\[\s*[\[\]{"\d])', source.head))


def read(source: Source) -> list[Sheet]:
    documents = _documents(source.decoded.text, source.name)
    tables = _joined(_tables(documents[0] if len(documents) == 1 else documents, "", {}))
    if not tables and isinstance(documents[0], _Object) and _flat(documents[0]):
        tables = [_records([documents[0]], "", {})]
    if not tables:
        raise RankingsError(f"{source.name} holds no list of games. Give each game as an object.")
    tables.sort(key=lambda table: -len(table.rows))
    return [_sheet(table, source) for table in tables]


def _opening_lines(text: str, name: str) -> list[int]:
    """The line on which each object or list opens, in order."""
    lines, depth, line, position = [], 0, 1, 0
    while found := _TO_BRACKET.match(text, position):
        line += text.count("\n", position, found.end())
        position = found.end()
        if found[1] in "[{":
            lines.append(line)
            depth += 1
            if depth > limits.NESTING:
                limits.refuse_past(limits.NESTING, depth, f"{name}, line {line},", "nested levels")
        elif depth:
            depth -= 1
    return lines


def _documents(text: str, name: str) -> list[Any]:
    lines = iter(_opening_lines(text, name))

    def located(node: Any) -> Any:
        """Objects come as tuples of pairs. Every other value becomes text."""
        if type(node) is str:
            return node
        if type(node) is tuple:
            record = _Object()
            record.line = next(lines, 0)
            record.update({key: located(value) for key, value in node})
            return record
        if type(node) is list:
            items = _List()
            items.line = next(lines, 0)
            items.extend(map(located, node))
            return items
        return "" if node is None or node != node else str(node)

    decoder = json.JSONDecoder(object_pairs_hook=tuple, parse_int=str, parse_float=str)
    documents, content, position = [], re.compile(r"\S"), 0
    while start := content.search(text, position):
        try:
            document, position = decoder.raw_decode(text, start.start())
        except json.JSONDecodeError as error:
            raise RankingsError(
                f"{name}, line {error.lineno}: this is not valid JSON ({error.msg.lower()})."
            ) from None
        documents.append(located(document))
    return documents


def _is_score(items: list[Any]) -> bool:
    return len(items) == 2 and all(type(item) is str and _NUMBER.fullmatch(item) for item in items)


def _flat(node: Any, path: str = "") -> dict[str, str]:
    if isinstance(node, list):
        if not any(node):  # such as [null, null] for a game not yet played
            return {}
        if _is_score(node):
            return {path: "-".join(node)}
        numbered = enumerate(node if len(node) <= _SHORT_LIST else [], 1)
        node = {str(place): item for place, item in numbered}
    cells: dict[str, str] = {}
    for key, value in node.items():
        if type(value) is str:
            cells[_dotted(path, key)] = value
        else:
            cells |= _flat(value, _dotted(path, key))
    return cells


def _dotted(path: str, key: str) -> str:
    return f"{path}.{key}" if path else key


def _records(objects: list[_Object], path: str, inherited: dict[str, str]) -> _Table:
    rows = [(record.line, _flat(record)) for record in objects]
    keys = dict.fromkeys(key for _, cells in rows for key in cells)
    return _Table(path, keys, [(line, inherited | cells) for line, cells in rows])


def _from_cells(header: list[str], rows: Any, line: int) -> list[_Object]:
    objects = []
    for cells in rows:
        record = _Object(zip(header, cells, strict=False))
        record.line = getattr(cells, "line", line)
        objects.append(record)
    return objects


def _is_cells(node: Any) -> bool:
    return type(node) is _List and all(type(item) is str for item in node)


def _tables(node: Any, path: str, inherited: dict[str, str]) -> Iterator[_Table]:
    """Every table in or under a node. A single value beside a list holds for all of it."""
    if isinstance(node, list):
        if objects := [item for item in node if type(item) is _Object]:
            yield _records(objects, path, inherited)
            for record in objects:
                yield from _tables_under(record, path, inherited)
        elif any(node) and all(type(item) is _List for item in node):
            if any(type(cell) is _Object for item in node for cell in item):
                for item in node:
                    yield from _tables(item, path, inherited)
            else:
                rows = [(item.line, list(_flat_cells(item))) for item in node]
                yield _Table(path, {}, rows)
    elif type(node) is _Object:
        if objects := _rows_of_object(node):
            yield _records(objects, path, inherited)
        if not (objects and "columns" in node):
            yield from _tables_under(node, path, inherited)


def _flat_cells(items: _List) -> Iterator[str]:
    for item in items:
        yield from [item] if type(item) is str else _flat(item).values()


def _tables_under(node: _Object, path: str, inherited: dict[str, str]) -> Iterator[_Table]:
    nested = {key: value for key, value in node.items() if type(value) is not str}
    if nested:
        shared = inherited | {key: value for key, value in node.items() if type(value) is str}
        for key, value in nested.items():
            yield from _tables(value, _dotted(path, key), shared)


def _rows_of_object(node: _Object) -> list[_Object]:
    """The rows of an object that is itself a table, in one of the ways that pandas writes."""
    header, data = node.get("columns"), node.get("data")
    if _is_cells(header) and type(data) is _List and all(type(row) is _List for row in data):
        return _from_cells(node["columns"], data, node.line)
    lists = {key: value for key, value in node.items() if _is_cells(value)}
    is_score = all(map(_is_score, lists.values()))
    if len(lists) > 1 and len(set(map(len, lists.values()))) == 1 and not is_score:
        return _from_cells(list(lists), zip(*lists.values(), strict=True), node.line)
    values = list(node.values())
    if len(values) < 2 or not all(type(value) is _Object and value for value in values):
        return []
    if all(key.isdecimal() for key in values[0]) and not any(map(str.isdecimal, node)):
        by_row = ([value.get(row, "") for value in values] for row in values[0])
        return _from_cells(list(node), by_row, node.line)
    return values if all(_similar(values[0], value) for value in values) else []


@lru_cache(maxsize=limits.COLUMNS)
def _plain(key: str) -> str:
    """The same for keys that differ only in case, accents or punctuation."""
    return re.sub(r"[\W_]+", "", unaccented(name_key(key))) or key


def _shared(one: Iterable[str], other: Iterable[str]) -> set[str]:
    return set(map(_plain, one)) & set(map(_plain, other))


def _similar(one: dict[str, Any], other: dict[str, Any]) -> bool:
    shared = len(_shared(one, other))
    return shared > 0 and shared >= _SIMILAR_SHARE * min(len(one), len(other))


def _joined(tables: Iterator[_Table]) -> list[_Table]:
    """The rounds of a season are one table, though the later ones have no scores yet."""
    joined: list[_Table] = []
    for table in tables:
        kin = next((known for known in joined if _belong_together(known, table)), None)
        if kin is not None:
            kin.keys |= table.keys
            kin.rows += table.rows
        elif len(joined) < limits.COLUMNS and any(cells for _, cells in table.rows):
            joined.append(table)
    return joined


def _belong_together(one: _Table, other: _Table) -> bool:
    if isinstance(one.rows[0][1], list) or isinstance(other.rows[0][1], list):
        alike = type(one.rows[0][1]) is type(other.rows[0][1])
        return alike and one.path.rpartition(".")[2] == other.path.rpartition(".")[2]
    if one.path == other.path:
        return bool(_shared(one.keys, other.keys))
    # Rows are never joined with their own parts, nor on an id and a name alone.
    if not one.path or other.path.startswith(f"{one.path}."):
        return False
    shared = _shared(one.keys, other.keys)
    return _similar(one.keys, other.keys) and len(shared - {"id", "name", "date"}) > 1


def _sheet(table: _Table, source: Source) -> Sheet:
    name, rows = source.name, table.rows
    limits.refuse_past(limits.ROWS, len(rows), name, "rows")
    form, notes = f"JSON, {source.decoded.encoding}", source.decoded.notes
    if isinstance(rows[0][1], list):
        for line, cells in rows:
            for place, cell in enumerate(cells, 1):
                _check(cell, name, line, f"item {place}")
        columns, lines, _ = padded(rows, name)
        return Sheet(name, form, columns, lines, title=table.path, notes=notes)
    keys = list(table.keys | dict.fromkeys(key for _, cells in rows for key in cells))
    limits.refuse_past(limits.COLUMNS, len(keys), name, "different keys")
    spellings = _spellings(keys, [cells for _, cells in rows])
    header = list(spellings)

    def column(index: int) -> Column:
        cells = [row.get(header[index], "") for _, row in rows]
        for key in spellings[header[index]]:
            cells = [cell or row.get(key, "") for cell, (_, row) in zip(cells, rows, strict=True)]
        for cell in dict.fromkeys(cells):
            if _is_unusable(cell):
                _check(cell, name, rows[cells.index(cell)][0], f"'{header[index]}'")
        return Column.of(cells)

    lines = np.array([line for line, _ in rows], dtype=np.intp)
    columns = LazyColumns(len(header), column)
    return Sheet(name, form, columns, lines, header=header, title=table.path, notes=notes)


def _spellings(keys: list[str], rows: list[dict[str, str]]) -> dict[str, list[str]]:
    """Each column's key, and the other keys under which some rows give the same thing.

    Keys that disagree within a row, as FG and FG% do, are different things.
    """

    def agree(some: list[str]) -> bool:
        return all(len({row.get(key, "") for key in some} - {""}) <= 1 for row in rows)

    alike: dict[str, list[str]] = {}
    for key in keys:
        alike.setdefault(_plain(key), []).append(key)
    for key in keys:
        whole, _, part = key.rpartition(".")
        if whole and _plain(part) in _MAIN_PARTS and _plain(key) in alike:
            bare = alike.get(_plain(whole))
            if bare and agree(alike[_plain(key)] + bare):
                alike[_plain(key)] += alike.pop(_plain(whole))
    columns: dict[str, list[str]] = {}
    for first, *others in alike.values():
        if others and agree([first, *others]):
            columns[first] = others
        else:
            columns |= {key: [] for key in [first, *others]}
    return {key: columns[key] for key in keys if key in columns}


def _is_unusable(cell: str) -> bool:
    return len(cell) > limits.FIELD_CHARACTERS or bool(_UNUSABLE.search(cell))


def _check(cell: str, name: str, line: int, label: str) -> None:
    if _is_unusable(cell):
        raise RankingsError(
            f"{name}, line {line}: {label} has an invalid character, or more "
            f"than the limit of {limits.FIELD_CHARACTERS:,} characters."
        )
