"""The two columns that say who played."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum
from itertools import combinations

from rankings.ingest.columns import evidence, vocabulary
from rankings.ingest.columns.evidence import Sort
from rankings.ingest.columns.headers import Heading, labelled
from rankings.ingest.columns.vocabulary import (
    FIRST_SECOND,
    HOME_AWAY,
    LABELS,
    NUMBERED,
    OPPONENTS,
    TEAM_OPPONENT,
    WINNER_LOSER,
    Labels,
)
from rankings.ingest.table import Table

_NAME_WORDS = vocabulary.WHO | vocabulary.FULL | vocabulary.SHORT | vocabulary.ID
_NAME_WORDS |= vocabulary.FILLER | {"neutral", "tie"}  # as in Home/Neutral and Winner/tie
_SHARED_NAMES = 0.3  # of the shorter list, for columns that no header vouches for
_MOST_COLUMNS_SEARCHED = 40
_ROWS_PROBED = 200
_SHORT_TABLE = 10  # rows; in fewer, names need not come again and shares mean little
_EQUAL_IDS = 0.1  # the share of rows from which two equal numbers are scores, not slips
_ROWS_WITHOUT_A_GAME = 0.25  # the share that titles and gaps can explain
_AMPLE_VARIETY = 4  # different values in two columns; more make them no likelier to be sides


class _NameRank(IntEnum):
    """How good a name a heading promises. Those of two sides are added, and the least wins."""

    FULL = 0
    WHO_AND_NAME = 1  # home_team_name
    WHO = 2  # home_team
    NAME = 3  # home_name
    BARE = 4  # home
    SHORT = 5
    ID = 6


@dataclass(frozen=True)
class Sides:
    meanings: tuple[str, str]
    labels: Labels  # how this file's headers tell them apart
    first: int
    second: int | None  # None if each side has a row of its own

    @property
    def indexes(self) -> list[int]:
        return [self.first] if self.second is None else [self.first, self.second]

    @property
    def is_reversed(self) -> bool:
        return self.second is not None and self.second < self.first


def labelled_sides(table: Table, *kinds: tuple[str, str]) -> list[Sides]:
    """The pairs of columns that the user or the header calls sides, the likeliest first."""
    if chosen := _chosen_sides(table):
        return [chosen] if chosen.meanings in kinds else []
    found = [sides for labels in LABELS if (sides := _best_pair(table, labels))]
    found = [sides for sides in found if sides.meanings in kinds]
    if any(table.sort(sides.first) is Sort.TEXT for sides in found):
        found.sort(key=lambda sides: table.sort(sides.first) is not Sort.TEXT)
    return found


def _chosen_sides(table: Table) -> Sides | None:
    for meanings in (HOME_AWAY, FIRST_SECOND, TEAM_OPPONENT, WINNER_LOSER):
        first, second = (table.chosen.get(meaning) for meaning in meanings)
        if first is not None and second is not None:
            return Sides(meanings, own_labels(table, first, second), first, second)
    return None


def name_rank(words: Heading) -> int | None:
    """How good a name the rest of a heading promises: 0 is the best, None no name at all."""
    if not _NAME_WORDS.issuperset(words):
        return None
    if not vocabulary.ID.isdisjoint(words):
        return _NameRank.ID
    if not vocabulary.SHORT.isdisjoint(words):
        return _NameRank.SHORT
    if not vocabulary.FULL.isdisjoint(words):
        return _NameRank.FULL
    has_name = not vocabulary.NAME.isdisjoint(words)
    has_who = not (vocabulary.WHO - vocabulary.NAME).isdisjoint(words)
    if has_who:
        return _NameRank.WHO_AND_NAME if has_name else _NameRank.WHO
    return _NameRank.NAME if has_name else _NameRank.BARE


def team_columns(table: Table) -> list[tuple[int, int]]:
    """The rank and place of the columns that name a team without saying which side it is."""
    if "team" in table.chosen:
        return [(0, index) for index in table.candidates("team", [])]
    return sorted(
        (rank, index)
        for index, words in table.free.items()
        if (rank := name_rank(words)) is not None and not vocabulary.WHO.isdisjoint(words)
    )


def _best_pair(table: Table, labels: Labels) -> Sides | None:
    ranked: tuple[list[tuple[int, int]], ...] = ([], [])
    for index, words in table.free.items():
        about = labelled(words, labels)
        if about and (rank := name_rank(about.rest)) is not None:
            ranked[about.side].append((rank, index))
    if labels is OPPONENTS:
        ranked[0].extend(team_columns(table))
    if not (ranked[0] or ranked[1]):
        return None
    meanings = labels.meanings
    if labels is NUMBERED and any(_is_team_1(table.headings[index]) for _, index in ranked[0]):
        meanings = HOME_AWAY  # as OpenFootball and many others write it
    for side, meaning in zip(ranked, meanings, strict=True):
        if meaning in table.chosen:
            side[:] = [(0, index) for index in table.candidates(meaning, [])]
    pairs = [
        (own_rank + other_rank, first, second)
        for own_rank, first in ranked[0]
        for other_rank, second in ranked[1]
        if first != second and _could_be_sides(table, first, second)
    ]
    if len(pairs) > 1:
        if len({(table.headings[a], table.headings[b]) for _, a, b in pairs}) == 1:
            return None  # two columns of one name: nothing says which
        pairs.sort(key=lambda pair: (_doubts(table, pair[1], pair[2]), pair))
    if not pairs:
        return None
    _, first, second = pairs[0]
    named = [any(_is_a_name(table, index) for _, index in side) for side in ranked]
    if table.sort(first) is Sort.COUNT and named[0] != named[1]:
        return None  # the other side's names must be under a header that we do not know
    return Sides(meanings, labels, first, second)


def _is_a_name(table: Table, index: int) -> bool:
    return not vocabulary.NAME.isdisjoint(table.headings[index]) and table.sort(index) is Sort.TEXT


def _is_team_1(words: Heading) -> bool:
    return words in {("team", "1"), ("team", "1", "name")}


def _could_be_sides(table: Table, first: int, second: int) -> bool:
    """Whether both columns hold names, or both ids. With one of each, a team would be two."""
    sorts = {table.sort(first), table.sort(second)} - {Sort.EMPTY}
    if not sorts.isdisjoint({Sort.FLAG, Sort.MEASUREMENT, Sort.SCORE, Sort.DATE, Sort.TIME}):
        return False
    by_id = [not vocabulary.ID.isdisjoint(table.headings[index]) for index in (first, second)]
    if len(sorts) > 1 or by_id[0] != by_id[1]:
        return evidence.overlap(table.columns[first], table.columns[second]) >= _SHARED_NAMES
    if sorts == {Sort.COUNT}:  # ids never meet themselves, as scores and flags often do
        others = [index for _, index in team_columns(table) if table.sort(index) is Sort.TEXT]
        if (
            others
            and len(table.headings[first]) == 1
            and table.chosen.keys().isdisjoint(vocabulary.SIDE_MEANINGS)
        ):
            return False  # a league table's W and L
        same = evidence.agreement(table.columns[first], table.columns[second])
        return same < _EQUAL_IDS or len(table) < _SHORT_TABLE
    return True


def _doubts(table: Table, first: int, second: int) -> tuple[bool, ...]:
    """A sort key: the reasons to doubt that these columns are sides, the gravest first."""
    one, other = table.columns[first], table.columns[second]
    rows = min(len(table), _ROWS_PROBED)
    no_games = sum(one[row] == other[row] or not (one[row] and other[row]) for row in range(rows))
    strangers = evidence.overlap(one, other) == 0
    return (
        no_games > _ROWS_WITHOUT_A_GAME * rows,
        table.sort(first) is not Sort.TEXT,
        strangers,
        strangers and _has_a_twin(table, first),
    )


def _has_a_twin(table: Table, index: int) -> bool:
    """Whether the opponent has such a column too, as a fighter's Team has in Team_O."""
    own = table.headings[index]
    return any((*own, word) in table.headings for word in ("o", *OPPONENTS.second))


def own_labels(table: Table, first: int, second: int) -> Labels:
    """The words that tell two headers apart, such as "attacker" and "defender"."""
    one, other = table.headings[first], table.headings[second]
    for labels in LABELS:
        mine, theirs = labelled(one, labels), labelled(other, labels)
        first_fits = mine.side == 0 if mine else labels is OPPONENTS
        second_fits = theirs is not None and theirs.side == 1
        if first_fits and second_fits:
            return labels
    return Labels(FIRST_SECOND, frozenset(one) - set(other), frozenset(other) - set(one))


def apparent_sides(table: Table, sort: Sort = Sort.TEXT) -> Iterator[Sides]:
    """Pairs of columns with the same names in them, but never in one row. The surest first."""
    names = [index for index in table.free if table.sort(index) is sort]
    found = []
    for first, second in combinations(names[:_MOST_COLUMNS_SEARCHED], 2):
        one, other = table.columns[first], table.columns[second]
        variety = min(len({*one.values, *other.values}), _AMPLE_VARIETY)  # W and L swap columns too
        are_flags = sort is Sort.COUNT and variety <= 2
        if are_flags or evidence.agreement(one, other) >= evidence.SAME_BY_MISTAKE:
            continue
        is_twin = sort is Sort.TEXT and variety > 2 and _are_twins(table, first, second)
        never_changes = min(len(one.values), len(other.values)) < 2 and len(table) > 2
        if never_changes and not is_twin:
            continue
        shared = evidence.overlap(one, other)
        is_only_pair = len(names) == 2 and len(table) < _SHORT_TABLE
        if shared >= _SHARED_NAMES or is_only_pair or is_twin:
            found.append((-variety, shared < _SHARED_NAMES, -round(shared), first, second))
    for *_, first, second in sorted(found):
        yield sides_at(table, first, second)


def _are_twins(table: Table, first: int, second: int) -> bool:
    """Whether two headers differ only in their side, as project_a and project_b do."""
    labels = sides_at(table, first, second).labels
    one, other = (labelled(table.headings[index], labels) for index in (first, second))
    if labels not in LABELS or one is None or other is None or one.rest != other.rest:
        return False
    return (vocabulary.BESIDE_THE_POINT | vocabulary.RESULT).isdisjoint(one.rest)


def sides_at(table: Table, first: int, second: int) -> Sides:
    """These columns as sides, with the meaning and order that any label in their headers gives."""
    for one, other in ((first, second), (second, first)):
        labels = own_labels(table, one, other)
        if labels in LABELS:
            return Sides(labels.meanings, labels, one, other)
    return Sides(FIRST_SECOND, own_labels(table, first, second), first, second)
