"""Who won, where a column says so: by name, by side, as W or L, or by a number."""

import math
import re

import numpy as np

from rankings.core.arrays import Floats
from rankings.core.text import plural
from rankings.ingest import cells
from rankings.ingest.cells import INVALID, quoted
from rankings.ingest.columns import vocabulary
from rankings.ingest.columns.headers import header_key, labelled, words_of
from rankings.ingest.columns.vocabulary import HOME_AWAY, HOSTS, WINNERS
from rankings.ingest.rows.draft import Draft
from rankings.ingest.rows.outcomes import Outcomes
from rankings.ingest.rows.review import WrongReading
from rankings.ingest.sheet import Column

_AROUND_A_SIDE = vocabulary.WHO | vocabulary.FILLER | WINNERS.first | {"wins", "corner", "response"}
_BY_PLACE = {"left": 1.0, "first": 1.0, "right": 0.0, "second": 0.0, "b": 0.0}
_BY_ROLE = {"white": 1.0, "black": 0.0, "true": 1.0, "false": 0.0, "yes": 1.0, "no": 0.0}
_NAMED_WINNER = re.compile(r"(?i)(?:won by |winner: )(.+)|(.+?) (?:won|wins?|beat|def\.?|by)\b.*")
_NUMBER = re.compile(r"[-+]?\d+(?:\.5)?")
_FIRST_WON = {"1": 1.0, "0": 0.0}
_ONE_X_TWO = {"1": 1.0, "2": 0.0}
_SIGNED = {"1": 1.0, "0": 0.5, "-1": 0.0}
_COUNTED_FROM_0 = {"0": 1.0, "1": 0.0}
_CODINGS = (_FIRST_WON, _SIGNED, _ONE_X_TWO, _ONE_X_TWO | {"0": 0.5}, _COUNTED_FROM_0)


def stated_shares(draft: Draft, scores: Outcomes) -> tuple[Floats, str]:
    """The first side's share of each game, NaN if there is none, else INVALID; and the meaning
    of the column that says so. The scores, if any, show what a number stands for."""
    if "loser" in draft.column:
        share = _shares(draft, "loser", Outcomes.unknown(len(draft)))
        return np.where(share == INVALID, INVALID, 1 - share), "loser"
    if "result" in draft.column:
        return _shares(draft, "result", scores), "result"
    meaning = "first_won" if "first_won" in draft.column else "second_won"
    return _flag_shares(draft, scores), meaning


def shares_in_words(draft: Draft, meaning: str) -> Floats:
    """The first side's shares from names and words only. A number, as among scores, is INVALID."""
    column = draft.column[meaning]
    seen = set(map(cells.token, column.values))
    share = column.map(lambda cell: _word_share(draft, cells.token(cell), seen), float)
    by_name = _by_name(draft, column)
    if by_name is not None:
        share = np.where(np.isfinite(by_name), by_name, share)
    return np.where(column.map(str.isdecimal), INVALID, share)


def _flag_shares(draft: Draft, scores: Outcomes) -> Floats:
    first, second = (
        draft.column[meaning].map(cells.own_share, float) if meaning in draft.column else None
        for meaning in ("first_won", "second_won")
    )
    if first is not None and second is not None:
        share = np.where(first + second == 1, first, INVALID)
        # Neither won: the game was drawn, or is still to come.
        return np.where((first + second == 0) | np.isnan(first + second), np.nan, share)
    own = second if first is None else first
    assert own is not None
    share = own if second is None else np.where(own == INVALID, INVALID, 1 - own)
    not_won = own == 0
    unplayed = ~scores.played if scores.played.any() else False
    return np.where(not_won & (scores.level | unplayed), np.nan, share)


def _shares(draft: Draft, meaning: str, scores: Outcomes) -> Floats:
    column = draft.column[meaning]
    by_name = _by_name(draft, column)
    if by_name is not None and not (by_name == INVALID).any():
        return by_name
    try:
        by_code = _by_code(draft, meaning, scores)
    except WrongReading:
        if by_name is None:
            raise
        return by_name
    if by_name is None:
        return by_code
    # Teams may be called A, H or 1: the reading that explains more rows is the right one.
    return by_name if (by_name == INVALID).sum() <= (by_code == INVALID).sum() else by_code


def _by_name(draft: Draft, column: Column) -> Floats | None:
    def team(cell: str) -> int:
        if (code := draft.roster.find(cell)) >= 0:
            return code
        if cells.is_forfeit(cell):
            cell = cells.without_forfeit(cell)
        sentence = _NAMED_WINNER.fullmatch(cell)
        return draft.roster.find(sentence[1] or sentence[2] if sentence else cell)

    if "first_id" in draft.column:
        named = column.map(cells.token, object)
        is_first = named == draft.column["first_id"].map(cells.token, object)
        is_second = named == draft.column["second_id"].map(cells.token, object)
    else:
        named = column.map(team, np.intp)
        if named.max(initial=-1) < 0:
            return None
        is_first = (named == draft.first) & (named >= 0)
        is_second = (named == draft.second) & (named >= 0)
    missing, drawn = column.map(cells.is_missing), column.map(cells.is_draw)
    return np.select([is_first, is_second, missing, drawn], [1.0, 0.0, np.nan, 0.5], INVALID)


def _by_code(draft: Draft, meaning: str, scores: Outcomes) -> Floats:
    column = draft.column[meaning]
    seen = set(map(cells.token, column.values))
    words = {text: _word_share(draft, text, seen) for text in seen}
    numbers = {text for text in seen if _NUMBER.fullmatch(text) and text != "0.5"}

    def decoded(coding: dict[str, float]) -> Floats:
        meanings = words | dict.fromkeys(numbers, INVALID) | coding
        return column.map(lambda cell: meanings[cells.token(cell)], float)

    if not numbers:
        return decoded({})
    if not scores.scored.any():
        return decoded(_usual_coding(draft, meaning, seen))
    margin = {text: (float(np.sign(float(text))) + 1) / 2 for text in numbers}
    opposite = {text: 1 - share for text, share in margin.items()}
    codings = [coding for coding in _CODINGS if numbers <= coding.keys()]
    if any(text.startswith("-") for text in numbers):
        codings += [margin, opposite]
    if not codings:
        raise WrongReading(f"{draft.header[meaning]} holds numbers that name no winner")
    decided = scores.scored & ~scores.level
    best = max(codings, key=lambda coding: (decoded(coding) == scores.share)[decided].sum())
    share = decoded(best)
    if best is _FIRST_WON:  # 0 only says that the first side did not win
        share[scores.level & (share == 0)] = np.nan
    return share


def _usual_coding(draft: Draft, meaning: str, seen: set[str]) -> dict[str, float]:
    says_winner = "winner" in draft.heading[meaning] or "winner" in draft.table.chosen
    if "0" in draft.sides.labels.first:
        return _COUNTED_FROM_0
    if "0" not in seen and (
        not says_winner or seen & {"2", "x"} or "1" in draft.sides.labels.first
    ):
        return _ONE_X_TWO | {"-1": 0.0}
    if "2" in seen and "1" in draft.sides.labels.first and says_winner:
        return _ONE_X_TWO | {"0": 0.5}
    if "2" in seen or says_winner:
        raise WrongReading(f"nothing says which side a 1 under {draft.header[meaning]} stands for")
    return _SIGNED if "-1" in seen else _FIRST_WON


def _word_share(draft: Draft, text: str, seen: set[str]) -> float:
    sides = draft.sides
    if cells.is_missing(text) and text != "v":
        return math.nan
    if cells.is_forfeit(text):
        text = cells.without_forfeit(text)
    for share, side in ((1.0, "first"), (0.0, "second")):
        if side in draft.header and header_key(text) == header_key(draft.header[side]):
            return share
    if text == "a":  # the away side beside H, and the first beside B or where nobody is away
        is_first = "b" in seen or ("h" not in seen and sides.meanings != HOME_AWAY)
        return 1.0 if is_first else 0.0
    words = words_of(text)
    is_left = text == "l" and "left" in sides.labels.first and "w" not in seen
    if cells.is_win_or_loss(text) and not is_left:
        return cells.own_share(text)
    for labels in (sides.labels, HOSTS):
        about = labelled(words, labels)
        if about and _AROUND_A_SIDE.issuperset(about.rest):
            return 1.0 if about.side == 0 else 0.0
    if cells.is_draw(text):
        return 0.5
    if text in _BY_PLACE:
        is_swapped = sides.is_reversed and sides.labels is not HOSTS
        return 1 - _BY_PLACE[text] if is_swapped else _BY_PLACE[text]
    return _BY_ROLE.get(text, INVALID)


def why_no_result(cell: str) -> str:
    reason = cells.why_no_score(cell)
    if "Excel" in reason:
        return reason
    return f"the result {quoted(cell)} names neither side, nor a draw"


def add_result(draft: Draft, outcomes: Outcomes, share: Floats, meaning: str) -> None:
    """A result stands in for a missing score, decides a level one, and must fit any other."""
    review, column = draft.review, draft.column[meaning]
    stated = np.isfinite(share) & ~draft.states.no_result
    comparable = stated & outcomes.scored & ~outcomes.level
    review.disagreement(
        comparable & (share != outcomes.share),
        among=comparable,
        cause=lambda row: f"the result {quoted(column[row])} contradicts the score",
        summary=f"{draft.header[meaning]} contradicts the score",
    )
    decided = stated & outcomes.level & (share != 0.5)
    if count := review.count(decided & ~draft.states.forfeit):
        review.note(
            f"level scores but a winner in {plural(count, 'game')}; the winner "
            "counts. To count draws, add --column result= --column winner="
        )
    outcomes.set_shares(decided | (stated & ~outcomes.scored), np.where(stated, share, 0))
