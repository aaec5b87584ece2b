"""Files with a row for each team and game, where two rows make one game."""

from collections import defaultdict
from collections.abc import Hashable, Sequence

import numpy as np

from rankings.core.arrays import Bools, Days, Ints
from rankings.ingest.outcomes import Outcomes
from rankings.ingest.table import Review


def partners(games: Sequence[Hashable], team: Ints) -> Ints:
    """For each row, the next or previous row of the same game and another team; else −1."""
    partner = np.full(len(team), -1)
    waiting: dict[Hashable, list[int]] = defaultdict(list)
    for row, game in enumerate(games):
        rows = waiting[game]
        if rows and team[rows[0]] != team[row]:
            other = rows.pop(0)
            partner[row], partner[other] = other, row
        else:
            rows.append(row)
    return partner


def join_by_game(
    games: Sequence[Hashable], team: Ints, outcomes: Outcomes, review: Review
) -> tuple[Ints, Ints]:
    """Where rows name no opponent: each row's partner and opponent. Completes `outcomes`."""
    partner = partners(games, team)
    review.fault(partner < 0, lambda _: "this game has no row for the other team")
    outcomes.second = outcomes.first[partner]
    review.fault(
        np.isnan(outcomes.first) != np.isnan(outcomes.second), lambda _: "one score is missing"
    )
    review.fault(
        ~outcomes.scored & (np.abs(outcomes.first + outcomes.second - 1) > 0),
        lambda row: _disagreement(review, partner[row]),
    )
    return partner, np.where(partner < 0, -1, team[partner])


def join_mirrored(
    team: Ints, opponent: Ints, day: Days, outcomes: Outcomes, review: Review
) -> Ints:
    """Where rows name the opponent: each row's partner, if the file lists its games twice."""
    low = team < opponent
    both = np.array([outcomes.first, outcomes.second])
    scores = np.where(low, both, both[::-1])
    facts = [np.minimum(team, opponent), np.maximum(team, opponent), day.astype(np.int64)]
    facts += [np.nan_to_num(score, nan=-1) for score in scores]
    rows = list(zip(*(fact.tolist() for fact in facts), strict=True))
    partner = partners(rows, team)
    dated = not np.isnat(day).all()
    if not dated and (partner < 0).any():
        # With no dates, a mirrored row may be a rematch, unless every row has its mirror.
        return np.full(len(team), -1)
    if (partner >= 0).mean() > 0.5:
        unpaired = [facts[:3] if partner[row] < 0 else row for row, facts in enumerate(rows)]
        rival = partners(unpaired, team)
        review.fault(rival >= 0, lambda row: _disagreement(review, rival[row]))
    return partner


def second_rows(partner: Ints, team: Ints, away: Bools) -> Bools:
    """The row of each pair to pass over: the away side's, or else the later team's."""
    return (partner >= 0) & np.where(away == away[partner], team > team[partner], away)


def _disagreement(review: Review, other: int) -> str:
    table = review.table
    return f"it disagrees with the same game on {table.unit} {table.lines[other]}"
