"""The columns that could hold the score, given the sides."""

from collections import defaultdict
from dataclasses import dataclass

from rankings.ingest import cells
from rankings.ingest.columns import evidence, vocabulary
from rankings.ingest.columns.evidence import Sort
from rankings.ingest.columns.headers import Heading, Labelled, labelled
from rankings.ingest.columns.sides import Sides
from rankings.ingest.columns.vocabulary import (
    ANY_SCORE,
    EXTRA_TIME,
    HOSTS,
    LETTERED,
    NUMBERED,
    OPPONENTS,
    SHOOT_OUT,
    TEAM_OPPONENT,
    WINNER_LOSER,
    Labels,
    Words,
)
from rankings.ingest.table import Table

_PLAIN = vocabulary.WHO | vocabulary.FILLER | vocabulary.TOTAL | vocabulary.FULL_TIME
_NOT_THE_SCORE = vocabulary.BESIDE_THE_POINT | EXTRA_TIME | SHOOT_OUT | vocabulary.ID
_SCORE_CELL = ANY_SCORE | vocabulary.FULL_TIME | vocabulary.RESULT | {"final"}
_NUMBERS = (Sort.COUNT, Sort.MEASUREMENT, Sort.EMPTY)
_SAME_SIDES = {"home": "first", "away": "second", "first": "home", "second": "away"}


@dataclass(frozen=True)
class Evidence:
    """Columns that say how the games ended."""

    columns: dict[str, int]  # by meaning
    inferred: bool = False  # the header alone would not have said so


def paired_columns(table: Table, sides: Sides) -> dict[Heading, tuple[int, int]]:
    """The columns that come once for each side, by what their headers have in common."""
    pairs = _pairs(table, sides, sides.labels)
    if sides.meanings not in (WINNER_LOSER, TEAM_OPPONENT):
        for labels in (HOSTS, NUMBERED, LETTERED):
            # score1 goes with the team that stands first, whichever side that is.
            swap = sides.is_reversed and labels is not HOSTS and sides.labels is HOSTS
            for words, (first, second) in _pairs(table, sides, labels).items():
                pairs.setdefault(words, (second, first) if swap else (first, second))
    repeated = defaultdict(list)
    for index, words in table.free.items():
        if words and index not in sides.indexes:
            repeated[words].append(index)
    for words, indexes in repeated.items():
        if len(indexes) == 2:  # as with two columns called PTS
            first, second = reversed(indexes) if sides.is_reversed else indexes
            pairs.setdefault(words, (first, second))
    return pairs


def _pairs(table: Table, sides: Sides, labels: Labels) -> dict[Heading, tuple[int, int]]:
    ignored = vocabulary.WHO | vocabulary.FILLER | {"scored"}
    firsts: dict[Heading, int] = {}
    seconds: dict[Heading, int] = {}
    for index, words in table.free.items():
        about = labelled(words, labels)
        if about is None and labels is OPPONENTS and words:
            about = Labelled(side=0, rest=words)
        if about and index not in sides.indexes:
            of_side = firsts if about.side == 0 else seconds
            of_side.setdefault(tuple(word for word in about.rest if word not in ignored), index)
    return {words: (index, seconds[words]) for words, index in firsts.items() if words in seconds}


def chosen_pair(table: Table, sides: Sides, kind: str) -> list[list[int] | None]:
    """For each side, what --column says of its `kind` of column, or None if nothing."""
    answers: list[list[int] | None] = []
    for side in sides.meanings:
        meanings = [f"{name}_{kind}" for name in (side, _SAME_SIDES.get(side))]
        said = [table.candidates(meaning, []) for meaning in meanings if meaning in table.chosen]
        answers.append(said[0] if said else None)
    return answers


def score_candidates(table: Table, sides: Sides) -> list[Evidence]:
    """The columns that could hold the score, the likeliest first."""
    own, other = chosen_pair(table, sides, "score")
    if own is None and other and sides.meanings == TEAM_OPPONENT:
        own = table.candidates("score", _lone_scores(table, sides, None))
    if own is not None or other is not None:
        own = _lone_scores(table, sides, 0) if own is None else own
        other = _lone_scores(table, sides, 1) if other is None else other
        if own and other:
            return [Evidence({"first_score": own[0], "second_score": other[0]})]
        return _score_cells(table, sides)
    in_one_cell = _score_cells(table, sides)
    if any(table.chosen.get(meaning) is not None for meaning in ("score", "reversed_score")):
        return in_one_cell

    def doubts(found: Evidence) -> tuple[bool, bool]:
        sort = table.sort(next(iter(found.columns.values())))
        return found.inferred, sort not in (Sort.COUNT, Sort.MEASUREMENT, Sort.SCORE)

    return sorted(_score_pairs(table, sides) + in_one_cell, key=doubts)


def _lone_scores(table: Table, sides: Sides, side: int | None) -> list[int]:
    """The columns that a header calls one side's score, or just a score."""
    found = []
    for index, words in table.free.items():
        its_side, rest = labelled(words, sides.labels) or (None, words)
        if its_side == side and _is_plain_score(rest):
            found.append((_rank(table, rest), index))
    return [index for _, index in sorted(found)]


def own_scores(table: Table, sides: Sides) -> list[int]:
    """The columns that could hold a team's score, where each side has a row of its own."""
    return table.candidates(
        "team_score", table.candidates("score", _lone_scores(table, sides, None))
    )


def _is_plain_score(words: Heading) -> bool:
    says_score = not (ANY_SCORE | vocabulary.FULL_TIME | vocabulary.TOTAL).isdisjoint(words)
    return says_score and (ANY_SCORE | _PLAIN).issuperset(words)


def _rank(table: Table, words: Heading) -> tuple[int, bool]:
    """A sort key: a total before a part, and sets before the points played in them."""
    kinds = [vocabulary.SCORE, vocabulary.GOALS, vocabulary.SETS, vocabulary.POINTS]
    if any("behinds" in heading for heading in table.headings):  # goals are part of the score
        kinds.remove(vocabulary.GOALS)
    kind = next((k for k, kind in enumerate(kinds) if not kind.isdisjoint(words)), len(kinds))
    return kind, vocabulary.TOTAL.isdisjoint(words)


def _score_pairs(table: Table, sides: Sides) -> list[Evidence]:
    ranked = []
    names = [table.columns[index] for index in sides.indexes]
    for words, (first, second) in paired_columns(table, sides).items():
        if not _NOT_THE_SCORE.isdisjoint(words) or any(map(str.isdigit, words)):
            continue
        plain = _is_plain_score(words)
        hinted = not words or not (ANY_SCORE | {"games"} | vocabulary.RESULT).isdisjoint(words)
        if not plain and not (hinted and table.sort(first) is table.sort(second) is Sort.COUNT):
            continue
        numbers = [table.columns[first], table.columns[second]]
        could_be_rating = not vocabulary.POINTS.isdisjoint(words) or not plain
        if not (could_be_rating and evidence.follows_the_name(names, numbers)):
            columns = {"first_score": first, "second_score": second}
            ranked.append((_rank(table, words), first, Evidence(columns, inferred=not plain)))
    return [found for *_, found in sorted(ranked, key=lambda item: item[:2])]


def _score_cells(table: Table, sides: Sides) -> list[Evidence]:
    if reversed_score := table.candidates("reversed_score", []):
        return [Evidence({"reversed_score": reversed_score[0]})]
    ranked = []
    for index, words in table.free.items():
        if index in sides.indexes or _SCORE_CELL.isdisjoint(words):
            continue
        if not _NOT_THE_SCORE.isdisjoint(words) or not (_SCORE_CELL | _PLAIN).issuperset(words):
            continue
        is_result = not vocabulary.RESULT.isdisjoint(words)
        if is_result and "result" in table.chosen:
            continue
        sort = table.sort(index)
        could_be_score = sort is Sort.SCORE or (not is_result and sort is not Sort.MEASUREMENT)
        is_one_number = sort is Sort.COUNT and words != ("score",)
        if could_be_score and not is_one_number and "p" not in words:
            ranked.append((vocabulary.FULL_TIME.isdisjoint(words), is_result, index))
    likely = [index for *_, index in sorted(ranked)]
    likely = [i for i in table.candidates("result", []) if table.sort(i) is Sort.SCORE] + likely
    found = []
    for index in table.candidates("score", likely):
        between = sides.second is not None and sides.second < index < sides.first
        reverse = between and sides.labels is HOSTS and "score" not in table.chosen
        found.append(Evidence({"reversed_score" if reverse else "score": index}))
    return found


def later_scores(table: Table, sides: Sides, taken: set[int]) -> dict[str, int]:
    """The columns about extra time and shoot-outs."""
    found: dict[str, int] = {}
    for meaning, kind in (("extra_time", EXTRA_TIME), ("shoot_out", SHOOT_OUT)):
        if meaning in table.chosen:
            found |= table.likeliest(meaning, [])
        elif any(_is_about(words, kind) for words in table.free.values()):
            found |= _later_score(table, sides, meaning, kind, taken)
    return found


def _is_about(words: Heading, kind: Words) -> bool:
    return not kind.isdisjoint(words) or (kind is SHOOT_OUT and words == ("score", "p"))


def _later_score(
    table: Table, sides: Sides, meaning: str, kind: Words, taken: set[int]
) -> dict[str, int]:
    for words, (first, second) in paired_columns(table, sides).items():
        is_score = _is_about(words, kind) and (kind | ANY_SCORE | _PLAIN).issuperset(words)
        if is_score and table.sort(first) in _NUMBERS and taken.isdisjoint((first, second)):
            return {f"first_{meaning}": first, f"second_{meaning}": second}
    about = [i for i, words in table.free.items() if _is_about(words, kind) and i not in taken]
    for index in about:
        scores = evidence.share(table.sample(index), lambda cell: cells.score_pair(cell)[0] >= 0)
        if scores > evidence.MOST:
            return {meaning: index}
    flags = [index for index in about if evidence.are_flags(table.sample(index))]
    return {meaning: flags[0]} if flags and kind is SHOOT_OUT else {}
