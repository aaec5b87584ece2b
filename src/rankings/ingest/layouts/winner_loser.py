"""A row for each game, with the winner in one column and the loser in another."""

from collections.abc import Iterator

import numpy as np

from rankings.core.text import plural
from rankings.ingest import cells
from rankings.ingest.columns import vocabulary
from rankings.ingest.columns.evidence import Sort
from rankings.ingest.columns.results import draw_columns
from rankings.ingest.columns.scores import score_candidates
from rankings.ingest.columns.sides import Sides, labelled_sides
from rankings.ingest.columns.vocabulary import WINNER_LOSER
from rankings.ingest.layouts.proposal import Proposal
from rankings.ingest.rows import scores
from rankings.ingest.rows.draft import Draft
from rankings.ingest.rows.outcomes import Outcomes
from rankings.ingest.rows.states import rows_saying
from rankings.ingest.table import Table


def propose(table: Table) -> Iterator[Proposal]:
    for sides in labelled_sides(table, WINNER_LOSER):
        yield from with_sides(table, sides)


def with_sides(table: Table, sides: Sides) -> Iterator[Proposal]:
    """The readings with a score, and last one without: the names alone give the result."""
    marks = table.likeliest("draws", draw_columns(table, set(sides.indexes)))
    results = [
        index for index, words in table.free.items() if words and set(words) <= vocabulary.RESULT
    ]
    results = [i for i in table.candidates("result", results) if table.sort(i) is not Sort.SCORE]
    if results:
        marks["result"] = results[0]
    scored = [found for found in score_candidates(table, sides) if not found.inferred]
    for found in scored:
        yield Proposal(table, sides, marks | found.columns, read)
    counts = [
        index
        for index, words in table.free.items()
        if len(words) == 1 and words[0] in vocabulary.COUNT and index not in sides.indexes
    ]
    if not scored and (counts := table.candidates("count", counts)):
        yield Proposal(table, sides, marks | {"count": counts[0]}, read_counts)
    yield Proposal(table, sides, marks, read)


def read_counts(draft: Draft) -> Outcomes:
    wins = scores.read_counts(draft.column["count"], draft.review)
    none = np.zeros_like(wins)
    column = draft.column.get("draws")
    draws = scores.read_counts(column, draft.review) if column else none
    return Outcomes.of_counts(wins=wins, draws=draws, losses=none)


def read(draft: Draft) -> Outcomes:
    review = draft.review
    outcomes = _scores(draft)
    drawn = np.zeros(len(draft), dtype=bool)
    for meaning in ("result", "draws", "status"):
        if meaning in draft.column:
            says = cells.is_draw_word if meaning == "status" else cells.is_draw
            drawn |= draft.column[meaning].map(says)
    if "draws" in draft.column:
        drawn |= draft.column["draws"].map(cells.flag, float) == 1
    review.fault(
        drawn & outcomes.scored & ~outcomes.level, lambda _: "the draw contradicts the score"
    )
    lists_draws = draft.is_sports_reference or "tie" in draft.heading["first"]
    decided = outcomes.level & ~drawn & (not lists_draws)
    if count := review.count(decided & ~draft.states.forfeit):
        review.note(
            f"level scores but a winner in {plural(count, 'game')}, {review.first_of(decided)}; "
            "the winner counts. Mark draws with yes in a column called draw."
        )
    unscored = ~outcomes.scored
    if draft.is_sports_reference:  # a row without a score is a fixture there
        unscored &= draft.states.forfeit
    outcomes.set_shares(unscored | decided, np.where(drawn, 0.5, 1.0))
    return outcomes


def _scores(draft: Draft) -> Outcomes:
    if column := draft.column.get("score"):
        outcomes, unread = scores.score_cells(column)
        if (unread & ~draft.states.explained).any():  # sets, as in tennis, are no match score
            return Outcomes.unknown(len(draft))
        low, high = np.sort([outcomes.first, outcomes.second], axis=0)
        return Outcomes.of_scores(high, low)
    if "first_score" not in draft.column:
        return Outcomes.unknown(len(draft))
    cut_short = rows_saying(draft, ("status", "notes", "result"), cells.is_retirement)
    excused = draft.states.explained | cut_short
    outcomes = scores.two_scores(draft, excused)
    behind = outcomes.first < outcomes.second
    draft.review.disagreement(
        behind & ~excused,
        among=outcomes.scored,
        cause=lambda _: "the winner's score is below the loser's",
        summary=f"{draft.header['first_score']} is below {draft.header['second_score']}",
    )
    outcomes.set_shares(excused & (behind | outcomes.level), np.nan)
    return outcomes
