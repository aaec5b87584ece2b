"""Rows that hold no game: empty ones, titles, month names, repeated headers and totals."""

import re

import numpy as np

from rankings.core.arrays import Bools
from rankings.core.text import name_key
from rankings.ingest.table import Table

_TOTAL = re.compile(r"(?i)(?:grand )?(?:totals?|sum|average)\b")
_RULE = re.compile(r"[-=_:*+\s]*")


def clutter(table: Table, columns: dict[str, int]) -> tuple[Bools, Bools]:
    """The rows that hold no game, and those of them that are not simply empty.

    A row that names a team of this file is never clutter: it is a game, or a fault.
    """
    sides = [columns[side] for side in ("first", "second") if side in columns]
    first, last = table.columns[sides[0]], table.columns[sides[-1]]
    repeated_header = np.full(len(table), bool(table.header[sides[0]]))
    outcomes = [columns[m] for m in ("first_score", "result", "date") if m in columns]
    for index in sides + outcomes[:1]:
        title = name_key(table.header[index])
        repeated_header &= table.columns[index].map(lambda cell: cell.casefold() == title)  # noqa: B023
        if not repeated_header.any():
            break
    in_last = {value: code for code, value in enumerate(last.values)}
    doubtful = first.map(lambda cell: not cell.strip("-=_:* ") or cell[0] == "#")
    doubtful |= ~last.map(bool) | table.overlong
    if len(sides) == 2:
        doubtful |= first.map(lambda cell: in_last.get(cell, -1), np.intp) == last.codes
    doubtful &= ~repeated_header

    skipped, empty = repeated_header.copy(), np.zeros(len(table), dtype=bool)
    if doubtful.any():
        ordinary = ~doubtful & ~repeated_header
        teams = {name_key(cell) for side in (first, last) for cell in side.take(ordinary).values}
        used = [table.columns[index] for index in sorted({0, *columns.values()})]
        for row in np.flatnonzero(doubtful).tolist():
            filled = [c[row] for c in used if not _RULE.fullmatch(c[row])]
            parts = {name_key(part) for cell in filled for part in re.split(r"[,;\t|]", cell)}
            empty[row] = not filled
            if parts.isdisjoint(teams):
                self_match = len(filled) == 2 == len(sides) and first[row] == last[row] != ""
                one_text = len(set(filled)) <= 1 and not self_match
                skipped[row] = one_text or filled[0][0] == "#" or bool(_TOTAL.match(filled[0]))
    return skipped, skipped & ~empty
