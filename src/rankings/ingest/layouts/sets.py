"""A column for each set, such as 6:2, or two columns for each set. More sets win."""

from collections.abc import Iterator

import numpy as np

from rankings.core.text import plural
from rankings.ingest import cells
from rankings.ingest.columns import vocabulary
from rankings.ingest.columns.evidence import Sort
from rankings.ingest.columns.headers import Heading, labelled
from rankings.ingest.columns.sides import Sides, labelled_sides
from rankings.ingest.columns.vocabulary import FIRST_SECOND, HOME_AWAY, TEAM_OPPONENT
from rankings.ingest.layouts import two_sides
from rankings.ingest.layouts.proposal import Proposal
from rankings.ingest.rows.draft import Draft
from rankings.ingest.rows.outcomes import Outcomes
from rankings.ingest.rows.review import Blame
from rankings.ingest.rows.scores import read_numbers, score_cells
from rankings.ingest.table import Table

_SET = vocabulary.ONE_SET | {"s", "g", "sets"}
_DECIDER = vocabulary.words("tiebreak tie break tb mtb decider champions super")
_ORDINAL = vocabulary.words("st nd rd th")
_BESIDE_A_SET = vocabulary.WHO | vocabulary.ANY_SCORE | vocabulary.FILLER | {"games"}


def propose(table: Table) -> Iterator[Proposal]:
    for sides in labelled_sides(table, HOME_AWAY, FIRST_SECOND, TEAM_OPPONENT):
        yield from with_sides(table, sides)


def with_sides(table: Table, sides: Sides) -> Iterator[Proposal]:
    columns: dict[str, int] = {}
    for index, words in table.free.items():
        for number, rest in _set_numbers(words):
            about = labelled(rest, sides.labels) or labelled(rest, vocabulary.NUMBERED)
            if about and _BESIDE_A_SET.issuperset(about.rest):
                side = "first" if about.side == 0 else "second"
                columns.setdefault(f"{side}_set_{number}", index)
            elif _BESIDE_A_SET.issuperset(rest) and table.sort(index) in (Sort.SCORE, Sort.EMPTY):
                columns.setdefault(f"set_{number}", index)
            else:
                continue
            break
        if (
            words
            and _DECIDER.issuperset(set(words) - {"match"})
            and table.sort(index) is Sort.SCORE
        ):
            columns.setdefault("decider", index)
    if {"set_1", "set_2"} <= columns.keys() or {"first_set_2", "second_set_2"} <= columns.keys():
        yield Proposal(table, sides, columns, read, note="the side with more sets won.")


def _set_numbers(heading: Heading) -> Iterator[tuple[str, Heading]]:
    """Each way to find "set 1" or "1st set" in a heading: the number, and the other words."""
    words = tuple(word for word in heading if word not in _ORDINAL)
    for place, word in enumerate(words):
        if word in _SET:
            for beside in (place + 1, place - 1):
                if 0 <= beside < len(words) and words[beside].isdigit():
                    rest = tuple(w for at, w in enumerate(words) if at not in (place, beside))
                    yield words[beside], rest


def read(draft: Draft) -> Outcomes:
    won, lost = np.zeros(len(draft)), np.zeros(len(draft))
    for meaning in draft.column:
        counterpart = meaning.replace("first_", "second_")
        is_pair = meaning.startswith("first_set_") and counterpart in draft.column
        if is_pair or meaning.startswith("set_"):
            one_set = _one_set(draft, meaning)
            won += one_set.first > one_set.second
            lost += one_set.first < one_set.second
    if "decider" in draft.column:
        decider, level = _one_set(draft, "decider"), won == lost
        won += level & (decider.first > decider.second)
        lost += level & (decider.first < decider.second)
    outcomes = Outcomes.of_scores(won, lost)
    outcomes.set_shares(won + lost == 0, np.nan)
    review = draft.review
    if count := review.count(level := outcomes.level & ~draft.states.no_result):
        review.note(
            f"level sets were read as a draw in {plural(count, 'game')}, {review.first_of(level)}."
        )
    return two_sides.checked(draft, outcomes)


def _one_set(draft: Draft, meaning: str) -> Outcomes:
    column, excused = draft.column[meaning], draft.states.explained
    if meaning.startswith("first_"):
        other = draft.column[meaning.replace("first_", "second_")]
        return Outcomes.of_scores(
            read_numbers(column, draft.review, excused), read_numbers(other, draft.review, excused)
        )
    games, unread = score_cells(column)
    draft.review.fault(
        unread & ~excused, lambda row: cells.why_no_score(column[row]), Blame.UNREADABLE_RESULT
    )
    return games
