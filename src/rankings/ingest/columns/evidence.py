"""What the cells of a column look like, judged on a sample and without knowing the sport."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from enum import Enum, auto
from functools import lru_cache

from rankings.core.text import name_key
from rankings.ingest import cells
from rankings.ingest.rows.dates import looks_like_a_date
from rankings.ingest.sheet import Column

_SAMPLE = 48  # cells
_RATING_ABOVE = 30  # a score can be the same game after game only if it is small
_MEASUREMENT = re.compile(r"[-+]?[$£€]?\d*[.,]?\d+(?:e[-+]?\d+)? ?%?")
_TRUTH_WORDS = frozenset({"true", "false", "yes", "no"})


class Sort(Enum):
    EMPTY = auto()
    COUNT = auto()  # a whole number or a half, not negative
    MEASUREMENT = auto()  # any other number
    SCORE = auto()  # 2-1, or sets such as 6-3 6-4
    DATE = auto()
    TIME = auto()
    FLAG = auto()
    TEXT = auto()


@lru_cache(maxsize=4096)
def sort_of(cell: str) -> Sort:
    if cell.isdecimal():
        return Sort.COUNT
    text = cells.plain(cell)
    if cells.is_missing(text):
        return Sort.EMPTY
    if text in _TRUTH_WORDS:
        return Sort.FLAG
    if not any(map(str.isdigit, text)):
        return Sort.TEXT
    if looks_like_a_date(cell):
        return Sort.DATE
    if (number := cells.number(cell)) >= 0 and number % 0.5 == 0:
        return Sort.COUNT
    if _MEASUREMENT.fullmatch(text):
        return Sort.MEASUREMENT
    if re.fullmatch(r"\d\d?:\d\d(?::\d\d)? ?(?:[ap]m?)?", text) and cells.score_pair(cell)[0] < 0:
        return Sort.TIME
    if cells.score_pair(cell)[0] >= 0 or cells.sets_won(cell)[0] >= 0:
        return Sort.SCORE
    return Sort.TEXT


def sample_of(column: Column) -> list[str]:
    """Some filled cells, from all along the column."""
    codes = column.codes
    blanks = [code for code, value in enumerate(column.values[:200]) if value in cells.BLANKS]
    for blank in blanks:
        codes = codes[codes != blank]
    # An odd step, so that a file with two rows for each game shows both.
    chosen = codes[:: (len(codes) // _SAMPLE) | 1].tolist()
    return [cell for code in chosen if sort_of(cell := column.values[code]) is not Sort.EMPTY]


def commonest_sort(sample: Sequence[str]) -> Sort:
    sorts: Counter[Sort] = Counter()
    for cell, times in Counter(sample).items():
        sorts[sort_of(cell)] += times
    if len(sorts) > 1:  # "postponed" says nothing of what the column is for
        sorts[Sort.TEXT] -= sum(sort_of(c) is Sort.TEXT and cells.is_verdict(c) for c in sample)
    if sorts[Sort.MEASUREMENT] * 4 > sorts[Sort.COUNT]:  # some measurements are round
        sorts[Sort.MEASUREMENT] += sorts.pop(Sort.COUNT, 0)
    if sorts[Sort.TEXT] * 4 > sorts[Sort.FLAG]:  # NO is also New Orleans
        sorts[Sort.TEXT] += sorts.pop(Sort.FLAG, 0)
    return sorts.most_common(1)[0][0] if sample else Sort.EMPTY


def share(sample: Sequence[str], holds: Callable[[str], object]) -> float:
    return sum(bool(holds(cell)) for cell in sample) / len(sample) if sample else 0.0


def are_flags(sample: Sequence[str]) -> bool:
    return bool(sample) and all(cells.flag(cell) != cells.INVALID for cell in set(sample))


def overlap(one: Column, other: Column) -> float:
    """The share of the shorter list of names that is also in the other."""
    mine, theirs = set(one.values) - {""}, set(other.values) - {""}
    if mine.isdisjoint(theirs):
        mine, theirs = set(map(name_key, mine)), set(map(name_key, theirs))
    return len(mine & theirs) / max(min(len(mine), len(theirs)), 1)


def agreement(one: Column, other: Column) -> float:
    """The share of the first rows in which two columns say the same."""
    rows = range(min(len(one), 4 * _SAMPLE))
    return sum(one[row] == other[row] != "" for row in rows) / max(len(rows), 1)


def follows_the_name(names: Sequence[Column], numbers: Sequence[Column]) -> bool:
    """A rating stays with its player from game to game, as a score does not."""
    if max(cells.number(cell) for cell in ["0", *numbers[0].values[:_SAMPLE]]) <= _RATING_ABOVE:
        return False
    last: dict[str, str] = {}
    repeats = []
    for row in range(min(len(names[0]), 4 * _SAMPLE)):
        for name, number in zip(names, numbers, strict=True):
            if name[row] in last and number[row]:
                repeats.append(last[name[row]] == number[row])
            last[name[row]] = number[row]
    return len(repeats) >= 4 and sum(repeats) > 0.8 * len(repeats) and len(set(last.values())) > 2
