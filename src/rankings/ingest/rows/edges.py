"""The values that --adjust asks for, each as an edge for the first side."""

import math
import re
from collections.abc import Mapping

import numpy as np

from rankings.core.arrays import Bools, Floats
from rankings.ingest import cells
from rankings.ingest.rows.draft import Draft

# 1,234 could be a thousand or about one, so it is no number.
_NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+|(?:0,\d+|\d+,(?!\d{3}$)\d+))(?:e[-+]?\d\d?)?")
_TRUTH = {"true": 1.0, "yes": 1.0, "false": 0.0, "no": 0.0}


def _value(cell: str) -> float:
    text = cells.plain(cell)
    if _NUMBER.fullmatch(text) and math.isfinite(number := float(text.replace(",", "."))):
        return number
    return _TRUTH.get(text, math.nan)


def edges_of(
    draft: Draft, columns: Mapping[str, tuple[int, ...]], needed: Bools
) -> dict[str, Floats]:
    """A row that is `needed` for the fit is bad without its values. In any other they may lack."""
    edges = {}
    for name, indexes in columns.items():
        values = [_read(draft, index, needed) for index in indexes]
        edge = values[0] - values[1] if len(values) == 2 else values[0]
        if len(values) == 1 and draft.partner is not None:
            edge = _between_two_rows(draft, name, edge, needed)
        edges[name] = edge
    return edges


def _read(draft: Draft, index: int, needed: Bools) -> Floats:
    column, header = draft.table.columns[index], draft.table.label(index)
    values: Floats = column.map(_value, float)

    def cause(row: int) -> str:
        if cells.is_missing(column[row]):
            return f"{header} is missing"
        return f"{header} is {cells.quoted(column[row])}, which is not a plain number"

    draft.review.fault(needed & np.isnan(values), cause)
    return values


def _between_two_rows(draft: Draft, name: str, own: Floats, needed: Bools) -> Floats:
    """Where each side has a row, each has a value, unless the two are already opposites."""
    assert draft.partner is not None
    paired = draft.partner >= 0
    other = np.where(paired, own[draft.partner], np.nan)
    is_an_edge_already = not (np.abs(own + other) > 0).any()
    if is_an_edge_already:
        return own
    draft.review.fault(needed & np.isnan(other), lambda _: f"the other side's {name} is missing")
    return np.asarray(own - other)
