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
_FIRST_ROWS = 4 * _SAMPLE  # compared where a test needs whole rows
_VALUES_SEARCHED_FOR_BLANKS = 200  # a common blank is among a column's first values
_OUTWEIGHS = 4  # a cell that can be only one sort counts for so many that could be either
_FEWEST_RETURNS = 4  # of a player, before an unchanged number is more than chance
_MOSTLY_UNCHANGED = 0.8  # a rating is revised now and then
MOST = 0.5  # the share of cells that shows what a column is for, where other text is common
NEARLY_ALL = 0.8  # the same, where only slips and remarks may differ
SAME_BY_MISTAKE = 0.05  # the share of rows in which one name may stand on both sides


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
    blanks = [
        code
        for code, value in enumerate(column.values[:_VALUES_SEARCHED_FOR_BLANKS])
        if value in cells.BLANKS
    ]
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
    if sorts[Sort.MEASUREMENT] * _OUTWEIGHS > sorts[Sort.COUNT]:  # some measurements are round
        sorts[Sort.MEASUREMENT] += sorts.pop(Sort.COUNT, 0)
    if sorts[Sort.TEXT] * _OUTWEIGHS > sorts[Sort.FLAG]:  # NO is also New Orleans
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
    rows = range(min(len(one), _FIRST_ROWS))
    return sum(one[row] == other[row] != "" for row in rows) / max(len(rows), 1)


def follows_the_name(names: Sequence[Column], numbers: Sequence[Column]) -> bool:
    """Whether the numbers stay with their players from game to game, as ratings do."""
    if max(cells.number(cell) for cell in ["0", *numbers[0].values[:_SAMPLE]]) <= _RATING_ABOVE:
        return False
    last: dict[str, str] = {}
    repeats = []
    for row in range(min(len(names[0]), _FIRST_ROWS)):
        for name, number in zip(names, numbers, strict=True):
            if name[row] in last and number[row]:
                repeats.append(last[name[row]] == number[row])
            last[name[row]] = number[row]
    if len(repeats) < _FEWEST_RETURNS:
        return False
    differs_by_player = len(set(last.values())) > 2
    return differs_by_player and sum(repeats) > _MOSTLY_UNCHANGED * len(repeats)
