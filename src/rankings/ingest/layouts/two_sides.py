"""A row for each game, with a column for each side, and a score or a result or both."""

from collections.abc import Iterator

import numpy as np

from rankings.core.arrays import Bools
from rankings.ingest import cells
from rankings.ingest.cells import INVALID
from rankings.ingest.columns import evidence
from rankings.ingest.columns.results import (
    draw_columns,
    names_a_side,
    other_names,
    result_candidates,
)
from rankings.ingest.columns.scores import Evidence, later_scores, score_candidates
from rankings.ingest.columns.sides import Sides, labelled_sides
from rankings.ingest.columns.vocabulary import FIRST_SECOND, HOME_AWAY, TEAM_OPPONENT
from rankings.ingest.layouts.proposal import Proposal
from rankings.ingest.rows import mirrors, scores, stated
from rankings.ingest.rows.draft import Draft
from rankings.ingest.rows.outcomes import Outcomes
from rankings.ingest.rows.review import Blame, WrongReading
from rankings.ingest.rows.states import clear_placeholder_scores
from rankings.ingest.table import Table

_MOST_CANDIDATES = 3  # of each kind; their combinations are all tried
_STATING = {"result", "loser", "first_won", "second_won"}


def propose(table: Table) -> Iterator[Proposal]:
    for sides in labelled_sides(table, HOME_AWAY, FIRST_SECOND, TEAM_OPPONENT):
        yield from with_sides(table, sides)


def with_sides(table: Table, sides: Sides) -> Iterator[Proposal]:
    """A score and a result that agree, or else the one that is less likely to be wrong."""
    scored = score_candidates(table, sides)[:_MOST_CANDIDATES]
    results = result_candidates(table, sides)[:_MOST_CANDIDATES]
    plain = [result for result in results if _is_beyond_doubt(table, sides, result, scored)]
    by_code = [result for result in results if result not in plain]
    for score in scored:
        for result in results:
            if set(score.columns.values()).isdisjoint(result.columns.values()):
                yield proposal(table, sides, score, result)
    chosen = set(table.chosen.values())
    is_both_chosen = all(
        found and chosen.issuperset(found[0].columns.values()) for found in (scored, results)
    )
    alone = plain + scored + by_code
    if not is_both_chosen:
        alone.sort(key=lambda found: chosen.isdisjoint(found.columns.values()))
    for found in scored if is_both_chosen else alone:
        yield proposal(table, sides, found)


def _is_beyond_doubt(table: Table, sides: Sides, result: Evidence, scored: list[Evidence]) -> bool:
    """Whether the result is surer than the score.

    A winner's name is. So is W or L beside a cell like 3-1, which may have either side first.
    """
    index = result.columns.get("result")
    if index is None:
        return False
    in_one_cell = all("score" in score.columns for score in scored)
    in_words = evidence.share(table.sample(index), cells.is_win_or_loss) > evidence.MOST
    return names_a_side(table, sides, index) or (in_words and in_one_cell)


def proposal(table: Table, sides: Sides, *sources: Evidence) -> Proposal:
    columns = {meaning: index for found in sources for meaning, index in found.columns.items()}
    if "result" in columns:
        columns |= other_names(table, sides, columns["result"])
    taken = {*sides.indexes, *columns.values()}
    if columns.keys() - _STATING - {"first_id", "second_id"}:
        columns |= later_scores(table, sides, taken)
    elif drawn := draw_columns(table, taken):
        columns["draws"] = drawn[0]
    inferred = all(found.inferred for found in sources)
    return Proposal(table, sides, columns, read, inferred=inferred)


def read(draft: Draft) -> Outcomes:
    outcomes, unread = _scores(draft)
    scores.add_extra_time(draft, outcomes)
    in_one_cell = draft.column.get("score") or draft.column.get("reversed_score")
    if not _STATING.isdisjoint(draft.column):
        _add_stated_result(draft, outcomes)
    else:
        clear_placeholder_scores(draft, outcomes)
    if in_one_cell:
        draft.review.fault(
            unread & ~outcomes.played & ~draft.states.explained,
            lambda row: cells.why_no_score(in_one_cell[row]),
            Blame.UNREADABLE_RESULT,
        )
    return checked(draft, outcomes)


def checked(draft: Draft, outcomes: Outcomes) -> Outcomes:
    """The outcomes, with unplayed games cleared. Also pairs mirrored rows and notes shoot-outs."""
    outcomes.set_shares(draft.states.no_result, np.nan)
    if draft.sides.meanings == TEAM_OPPONENT:
        mirrors.join_spellings(draft, outcomes)
        mirrors.join_team_rows(draft, outcomes)
    else:
        mirrors.join_if_mirrored(draft, outcomes)
    scores.note_shoot_outs(draft, outcomes)
    return outcomes


def _scores(draft: Draft) -> tuple[Outcomes, Bools]:
    """The scores, and the rows whose one score cell holds something else."""
    nothing = np.zeros(len(draft), dtype=bool)
    if "first_score" in draft.column:
        return scores.two_scores(draft, draft.states.explained), nothing
    meaning = next((m for m in ("score", "reversed_score") if m in draft.column), None)
    if meaning is None:
        return Outcomes.unknown(len(draft)), nothing
    outcomes, unread = scores.score_or_sets(draft.column[meaning])
    if unread.any():  # among scores, a cell may name the winner or say "draw"
        share = stated.shares_in_words(draft, meaning)
        in_words = unread & np.isfinite(share)
        outcomes.set_shares(in_words, np.where(in_words, share, 0))
    if meaning == "reversed_score":
        outcomes.set_scores(outcomes.scored, outcomes.second, outcomes.first)
    return outcomes, unread


def _add_stated_result(draft: Draft, outcomes: Outcomes) -> None:
    share, meaning = stated.stated_shares(draft, outcomes)
    column = draft.column[meaning]
    unread = (share == INVALID) & ~draft.states.explained
    has_scores = outcomes.scored.any()
    if has_scores and unread.sum() > np.isfinite(share).sum():
        raise WrongReading(f"{draft.header[meaning]} names no winners")
    if marks := draft.column.get("draws"):
        drawn = marks.map(cells.flag, float) == 1
        share = np.where(drawn, 0.5, share)
        unread &= ~drawn
    clear_placeholder_scores(draft, outcomes, unless=np.isfinite(share))
    stated.add_result(draft, outcomes, share, meaning)
    if "status" in draft.column:  # as in cricket: no winner, and "tie" beside it
        outcomes.set_shares(~outcomes.played & draft.column["status"].map(cells.is_draw_word), 0.5)
    draft.review.fault(
        unread & ~outcomes.played,
        lambda row: stated.why_no_result(column[row]),
        Blame.ROW if has_scores else Blame.UNREADABLE_RESULT,
    )
