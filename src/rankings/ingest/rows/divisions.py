"""Each team's division, where a column gives one for the game or for each side."""

from collections import Counter, defaultdict
from collections.abc import Iterator

import numpy as np

from rankings.core.text import name_key, tidy
from rankings.ingest import cells
from rankings.ingest.columns import vocabulary
from rankings.ingest.columns.scores import paired_columns
from rankings.ingest.rows.draft import Draft

_DIVISION = vocabulary.words("division div conference conf league section pool group tier")
_BESIDE = vocabulary.NAME | vocabulary.FILLER
_MOSTLY = 2 / 3  # of a team's games; the rest may be a cup or a play-off


def divisions_of(draft: Draft, used: set[int]) -> tuple[dict[str, str], tuple[int, ...]]:
    """The division of each name as typed, and the columns that say so; or nothing."""
    for columns in _candidates(draft, used):
        if found := _by_team(draft, columns):
            return found, columns
    return {}, ()


def _candidates(draft: Draft, used: set[int]) -> Iterator[tuple[int, int]]:
    """A column for the first side and one for the second, which may be the same."""
    table = draft.table
    likely = [
        index
        for index, words in table.free.items()
        if index not in used
        and not _DIVISION.isdisjoint(words)
        and (_DIVISION | _BESIDE).issuperset(words)
    ]
    yield from ((index, index) for index in table.candidates("division", likely))
    has_any = any(not _DIVISION.isdisjoint(words) for words in table.free.values())
    if has_any and "division" not in table.chosen and draft.sides.second is not None:
        for words, pair in paired_columns(table, draft.sides).items():
            if len(words) == 1 and words[0] in _DIVISION:
                yield pair


def _by_team(draft: Draft, columns: tuple[int, int]) -> dict[str, str]:
    """Nothing if the teams do not keep to one value each, as with the rounds of a cup."""
    rows = ~draft.review.passed_over
    sides = list(zip((draft.typed_first, draft.typed_second), columns, strict=True))
    if draft.partner is not None:  # the row's value is its own team's
        sides, rows = sides[:1], rows | (draft.partner >= 0) & rows[draft.partner]
    seen: dict[int, Counter[str]] = defaultdict(Counter)
    spelling: dict[str, str] = {}
    for team, index in sides:
        column, known = draft.table.columns[index], rows & (team >= 0)
        both = team[known].astype(np.int64) * len(column.values) + column.codes[known]
        for key, count in zip(*np.unique(both, return_counts=True), strict=True):
            code, value = divmod(int(key), len(column.values))
            if not cells.is_missing(cell := tidy(column.values[value])):
                label = f"{draft.table.label(index)} {cell}" if cell.isdecimal() else cell
                seen[code][spelling.setdefault(name_key(cell), label)] += int(count)
    found = {}
    for code, counts in seen.items():
        ((label, count),) = counts.most_common(1)
        if count < _MOSTLY * counts.total() and "division" not in draft.table.chosen:
            return {}
        found[draft.typed.teams[code]] = label
    return found
