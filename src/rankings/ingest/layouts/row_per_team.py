"""Two rows for each game, one for each team, with something that ties them together."""

import re
from collections.abc import Iterator

import numpy as np

from rankings.ingest import cells
from rankings.ingest.cells import INVALID
from rankings.ingest.columns import evidence, vocabulary
from rankings.ingest.columns.scores import own_scores
from rankings.ingest.columns.sides import Sides, team_columns
from rankings.ingest.columns.vocabulary import OPPONENTS, TEAM_OPPONENT
from rankings.ingest.layouts.proposal import Proposal
from rankings.ingest.rows import mirrors, stated
from rankings.ingest.rows.draft import Draft
from rankings.ingest.rows.outcomes import Outcomes
from rankings.ingest.rows.review import Blame, WrongReading, are_many
from rankings.ingest.rows.scores import read_numbers
from rankings.ingest.rows.states import clear_placeholder_scores
from rankings.ingest.table import Table

_GAME = vocabulary.words("game match fixture bout fight gameid contest")
_GAME_KEY = _GAME | vocabulary.ID | vocabulary.words("number no num pk key code")
_OWN_RESULT = vocabulary.RESULT | vocabulary.words("win won winner")
_MOST_CANDIDATES = 2  # for the team and for the score; their combinations are all tried


def propose(table: Table) -> Iterator[Proposal]:
    for _, team in team_columns(table)[:_MOST_CANDIDATES]:
        sides = Sides(TEAM_OPPONENT, OPPONENTS, first=team, second=None)
        scores = [{"first_score": index} for index in own_scores(table, sides)[:_MOST_CANDIDATES]]
        results = [{"result": index} for index in _own_results(table)[:1]]
        outcomes = [score | result for score in scores for result in results] + scores + results
        for key, inferred in _keys(table, team):
            for columns in outcomes:
                yield Proposal(table, sides, key | columns, read, inferred=inferred)


def _own_results(table: Table) -> list[int]:
    likely = [
        index
        for index, words in table.free.items()
        if not _OWN_RESULT.isdisjoint(words)
        and (_OWN_RESULT | vocabulary.FILLER | vocabulary.TEAM).issuperset(words)
    ]
    return table.candidates("winner", table.candidates("result", likely))


def _keys(table: Table, team: int) -> Iterator[tuple[dict[str, int], bool]]:
    """The columns that tie two rows together, and whether they were inferred."""
    matchups = [index for index, words in table.free.items() if words == ("matchup",)]
    matchup = table.likeliest("matchup", matchups)
    games = [
        index
        for index, words in table.free.items()
        if not _GAME.isdisjoint(words) and _GAME_KEY.issuperset(words)
    ]
    for game in table.candidates("game", games):
        yield matchup | {"game": game}, False
    if matchup:
        yield matchup, False
    for index, words in table.free.items():
        is_other_id = index not in (team, *games) and not vocabulary.ID.isdisjoint(words)
        if is_other_id and (np.bincount(table.columns[index].codes) == 2).all():
            yield {"game": index}, True
    for index in table.free:
        if evidence.share(table.sample(index), lambda cell: cells.venue(cell) is not None) == 1:
            places = table.columns[index].map(lambda cell: cells.venue(cell) or 0, int)
            if len(places) % 2 == 0 and places.any() and not (places[::2] + places[1::2]).any():
                yield {"venue": index}, True  # each away row has its home row beside it


def read(draft: Draft) -> Outcomes:
    review = draft.review
    partner = mirrors.partners(_game_keys(draft), draft.first)
    alone = partner < 0
    if are_many(review.count(alone), len(draft)) and alone.mean() > evidence.MOST:
        raise WrongReading("most rows have no second row for the other team")
    review.fault(alone, lambda _: "this game has no row for the other team")
    draft.partner = partner
    draft.second = np.where(alone, -1, draft.first[partner])
    draft.typed_second = draft.typed_first[partner]

    outcomes = Outcomes.unknown(len(draft))
    if "first_score" in draft.column:
        own = read_numbers(draft.column["first_score"], review, draft.states.explained)
        lone = np.isnan(own) != np.isnan(own[partner])
        review.fault(lone & ~draft.states.explained, lambda _: "one score is missing")
        outcomes = Outcomes.of_scores(own, own[partner])
        outcomes.set_shares(lone, np.nan)
        clear_placeholder_scores(draft, outcomes)
    if "result" in draft.column:
        _add_own_results(draft, outcomes)
    return outcomes


def _add_own_results(draft: Draft, outcomes: Outcomes) -> None:
    assert draft.partner is not None
    column, partner = draft.column["result"], draft.partner
    share = column.map(cells.own_share, float)
    if (share == INVALID).any():
        share = stated.shares_in_words(draft, "result")
    unread = (share == INVALID) & ~draft.states.explained
    if outcomes.scored.any() and unread.mean() > evidence.MOST:
        raise WrongReading(f"{draft.header['result']} names no winners")
    draft.review.fault(
        unread & ~outcomes.scored,
        lambda row: stated.why_no_result(column[row]),
        Blame.UNREADABLE_RESULT,
    )
    share[share == INVALID] = np.nan
    both = share + share[partner]
    is_flag = not any(map(cells.is_win_or_loss, column.values))
    neither_won = (both == 0) & is_flag
    mirrors.must_agree(draft, (np.abs(both - 1) > 0) & ~neither_won & (partner >= 0), partner)
    stated.add_result(draft, outcomes, np.where(neither_won, np.nan, share), "result")


def _game_keys(draft: Draft) -> list[tuple[int, object]]:
    def both_sides(matchup: str) -> str:
        return " ".join(sorted(re.split(r" (?:@|at|vs?\.?) ", cells.plain(matchup))))

    if "game" in draft.column:
        keys = draft.column["game"].map(cells.token, object)
    elif "matchup" in draft.column:
        keys = draft.column["matchup"].map(both_sides, object)
    else:
        keys = np.arange(len(draft)) // 2
    return list(zip(draft.day.astype(np.int64).tolist(), keys.tolist(), strict=True))
