"""A row for each pair, with the number of wins of either side."""

from collections.abc import Iterator

import numpy as np

from rankings.core.text import plural
from rankings.ingest.columns import vocabulary
from rankings.ingest.columns.evidence import Sort
from rankings.ingest.columns.results import draw_columns, result_candidates
from rankings.ingest.columns.scores import chosen_pair, paired_columns, score_candidates
from rankings.ingest.columns.sides import Sides, labelled_sides
from rankings.ingest.columns.vocabulary import FIRST_SECOND, HOME_AWAY, TEAM_OPPONENT
from rankings.ingest.layouts.proposal import Proposal
from rankings.ingest.rows import mirrors
from rankings.ingest.rows.draft import Draft
from rankings.ingest.rows.outcomes import Outcomes
from rankings.ingest.rows.scores import read_counts
from rankings.ingest.table import Table

_WINS = vocabulary.WINS | {"winner", "won", "votes"}


def propose(table: Table) -> Iterator[Proposal]:
    for sides in labelled_sides(table, HOME_AWAY, FIRST_SECOND, TEAM_OPPONENT):
        if pair := _chosen_wins(table, sides) or _likely_wins(table, sides):
            columns = {"first_wins": pair[0], "second_wins": pair[1]}
            columns |= table.likeliest("draws", draw_columns(table, {*sides.indexes, *pair}))
            yield Proposal(table, sides, columns, read)


def _chosen_wins(table: Table, sides: Sides) -> tuple[int, int] | None:
    own, other = chosen_pair(table, sides, "wins")
    return (own[0], other[0]) if own and other else None


def _likely_wins(table: Table, sides: Sides) -> tuple[int, int] | None:
    """Beside a score or a result, wins are the teams' records so far."""
    pairs = [
        pair
        for words, pair in paired_columns(table, sides).items()
        if len(words) == 1 and words[0] in _WINS
    ]
    wins, losses = ("wins",), ("losses",)
    if sides.meanings == TEAM_OPPONENT and {wins, losses} <= set(table.free.values()):
        pairs.append((table.headings.index(wins), table.headings.index(losses)))
    if not pairs or table.sort(pairs[0][0]) is not Sort.COUNT:
        return None
    others = score_candidates(table, sides) + result_candidates(table, sides)
    has_other_evidence = any(set(found.columns.values()) - set(pairs[0]) for found in others)
    return None if has_other_evidence else pairs[0]


def read(draft: Draft) -> Outcomes:
    review = draft.review
    wins = read_counts(draft.column["first_wins"], review)
    losses = read_counts(draft.column["second_wins"], review)
    draws = np.zeros_like(wins)
    if "draws" in draft.column:
        draws = read_counts(draft.column["draws"], review)
    if count := review.count(empty := wins + draws + losses == 0):
        review.note(f"nobody has a win in {plural(count, 'row')}, {review.first_of(empty)}.")
    outcomes = Outcomes.of_counts(wins, draws, losses)
    tallies = Outcomes.of_scores(outcomes.first, outcomes.second)
    if draft.sides.meanings == TEAM_OPPONENT:
        mirrors.join_team_rows(draft, tallies)
    else:
        mirrors.join_if_mirrored(draft, tallies)
    return outcomes
