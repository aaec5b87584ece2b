"""Keeps the rows that --where asks for."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from rankings.core.arrays import Bools
from rankings.core.errors import RankingsError
from rankings.core.text import listing, suggestion
from rankings.ingest.cells import token
from rankings.ingest.columns.headers import column_named
from rankings.ingest.sheet import Column
from rankings.ingest.table import Table


def filtered(table: Table) -> Table:
    """Two values for one column mean either of them. All else must hold together."""
    conditions = table.options.where
    if not conditions:
        return table
    values: dict[tuple[int, bool], list[str]] = defaultdict(list)
    for condition in conditions:
        typed, equals, value = condition.partition("=")
        name = typed.removesuffix("!").strip()
        if not equals or not name:
            raise RankingsError(f"Write --where as COLUMN=VALUE or COLUMN!=VALUE, not {condition}.")
        index = column_named(table.header, name)
        if index is None:
            headers = [cell for cell in table.header if cell]
            hint = suggestion(name, headers) or f" Its columns are: {listing(headers, most=40)}."
            raise RankingsError(f"{table.name} has no column '{name}' for --where.{hint}")
        values[index, not typed.endswith("!")].append(value)

    kept = np.ones(len(table), dtype=bool)
    for (index, wanted), alternatives in values.items():
        column = table.columns[index]
        kept &= _matches(column, alternatives) == wanted
        if len(table) and not kept.any():
            present = listing(sorted(filter(None, column.values)), most=12) or "nothing"
            raise RankingsError(
                f"{table.name} has no row where {listing(conditions)}. "
                f"The column {table.label(index)} holds {present}."
            )
    return replace(table.take(kept), unfiltered=table)


def unmatched_values(table: Table) -> list[str]:
    """The typed conditions whose value no row has, which is likely a slip."""
    whole = table.unfiltered or table
    slips = []
    for condition in table.options.where:
        typed, _, value = condition.partition("=")
        index = column_named(whole.header, typed.strip())
        is_wanted = not typed.endswith("!")
        if is_wanted and index is not None and not _matches(whole.columns[index], [value]).any():
            slips.append(condition)
    return slips


def _matches(column: Column, alternatives: Sequence[str]) -> Bools:
    patterns = (".*".join(map(re.escape, token(value).split("*"))) for value in alternatives)
    pattern = re.compile("|".join(patterns))
    return column.map(lambda cell: bool(pattern.fullmatch(token(cell))))
