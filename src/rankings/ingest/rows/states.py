"""The rows that were not played as planned, whatever score they show."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from typing import TYPE_CHECKING

import numpy as np

from rankings.core.arrays import Bools
from rankings.core.text import plural
from rankings.ingest import cells
from rankings.ingest.columns.vocabulary import WINNER_LOSER
from rankings.ingest.rows.outcomes import Outcomes

if TYPE_CHECKING:
    from rankings.ingest.rows.draft import Draft

_SCORES = ("first_score", "second_score")
_OUTCOMES = ("result", "score", "reversed_score")
# Typical points in a game, of both sides together, from which 0–0 is rare, and unheard of.
_HIGH_SCORING, _NEVER_SCORELESS = 20, 80
_TOO_MANY_SCORELESS = 6  # games in a row at the end of a file, in any sport
_GAMES_SAMPLED = 1000  # enough to find the typical score


@dataclass(frozen=True)
class States:
    postponed: Bools
    called_off: Bools
    unfinished: Bools
    forfeit: Bools
    forfeit_for_a_result: Bools  # the word stands in the place of the score or the winner

    @property
    def no_result(self) -> Bools:
        return self.postponed | self.called_off | self.unfinished

    @property
    def explained(self) -> Bools:
        """The rows that need no readable score."""
        return self.no_result | self.forfeit


def rows_saying(draft: "Draft", meanings: tuple[str, ...], says: Callable[[str], bool]) -> Bools:
    def holds(cell: str) -> bool:
        return not cell.isdecimal() and says(cell) and draft.roster.find(cell) < 0

    rows = np.zeros(len(draft), dtype=bool)
    for meaning in meanings:
        if meaning in draft.column:
            rows |= draft.column[meaning].map(holds)
    return rows


def states_of(draft: "Draft") -> States:
    unfinished = rows_saying(draft, ("status",), cells.is_unfinished)
    if finished := draft.column.get("finished"):
        unfinished |= finished.map(lambda cell: cell != "" and cells.flag(cell) == 0)
    for_a_result = rows_saying(draft, _SCORES + _OUTCOMES, cells.is_forfeit)
    forfeit = for_a_result | rows_saying(draft, ("status",), cells.is_forfeit)
    forfeit |= rows_saying(draft, ("notes",), cells.notes_a_forfeit)
    if flags := draft.column.get("forfeit"):
        forfeit |= flags.map(cells.flag, float) == 1
    return States(
        postponed=_verdicts(draft, cells.is_postponed) & ~forfeit,
        called_off=_verdicts(draft, cells.is_called_off) & ~forfeit,
        unfinished=unfinished & ~forfeit,
        forfeit=forfeit,
        forfeit_for_a_result=for_a_result,
    )


def _verdicts(draft: "Draft", says: Callable[[str], bool]) -> Bools:
    # Tennis notes an abandoned match in the score, and still has a winner.
    outcomes = _SCORES if draft.sides.meanings == WINNER_LOSER else _SCORES + _OUTCOMES
    rows = rows_saying(draft, ("status", *outcomes), says)
    if (noted := rows_saying(draft, ("notes",), says)).any():
        # "Postponed from 3 January" beside a score is a game that was played.
        plain = draft.column["notes"].map(_opens_with_verdict)
        for meaning in [meaning for meaning in outcomes if meaning in draft.column][:1]:
            plain |= draft.column[meaning].map(cells.is_missing)
        rows |= noted & plain
    return rows


def _opens_with_verdict(note: str) -> bool:
    words = re.findall(r"\w+", cells.plain(note))
    if words[:1] in (["match"], ["game"]):
        words = words[1:]
    return bool(words) and (len(words) == 1 or cells.is_called_off(words[0]))


def clear_placeholder_scores(
    draft: "Draft", outcomes: Outcomes, unless: Bools | bool = False
) -> None:
    """Turns 0–0 into no result where it stands for a game that has not been played."""
    scoreless = outcomes.scored & (outcomes.first == 0) & (outcomes.second == 0)
    if not scoreless.any():
        return
    real = outcomes.scored & ~scoreless
    unplayed = draft.day > np.datetime64(date.today())
    if real.any():
        if np.isnat(draft.day[real]).all():
            last = np.arange(len(draft)) > np.flatnonzero(real)[-1]
        else:
            last = draft.day > np.nanmax(draft.day[real])
        unplayed &= last  # else it is the dates that are odd
        some = np.flatnonzero(real)[:_GAMES_SAMPLED]
        typical = np.median(outcomes.first[some] + outcomes.second[some])
        if typical >= _NEVER_SCORELESS:
            unplayed = scoreless
        elif typical >= _HIGH_SCORING or (scoreless & last).sum() >= _TOO_MANY_SCORELESS:
            unplayed |= last
    unplayed = unplayed & scoreless & ~(draft.states.explained | unless)
    outcomes.set_shares(unplayed, np.nan)
    if count := draft.review.count(unplayed):
        draft.review.note(
            f"0–0 was taken to mean not yet played in {plural(count, 'row')}, "
            f"{draft.review.first_of(unplayed)}. If it is a draw, say so in a result column."
        )


def forfeits_won(draft: "Draft", outcomes: Outcomes) -> Bools:
    """The forfeits with a known winner. The user is told of these, and of the others."""
    review, states = draft.review, draft.states
    if not states.forfeit.any():
        return states.forfeit
    won: Bools = states.forfeit & outcomes.played & (outcomes.first != outcomes.second)
    cure = "Write a score with it, as in '3-0 W/O', or the winner's name in a column called winner"
    unreadable = states.forfeit_for_a_result & ~outcomes.played
    review.fault(unreadable, lambda _: f"a walkover, but nothing says who won. {cure}")
    if review.count(open_rows := states.forfeit & ~won & ~unreadable):
        review.note(
            f"a forfeit names no winner, {review.first_of(open_rows)}, so the row was read as "
            f"it stands. {cure}. If neither side gets points, write 'cancelled'."
        )
    return won


def pass_over_void(draft: "Draft") -> None:
    """A postponed game stays a fixture, unless the file lists the pairing again later."""
    review, postponed = draft.review, draft.states.postponed
    if count := review.count(void := postponed | draft.states.called_off):
        review.note(
            f"{plural(count, 'game was', 'games were')} postponed, cancelled or abandoned, "
            f"which is no result, {review.first_of(void)}."
        )
    review.passed_over |= draft.states.called_off
    for row in np.flatnonzero(postponed):
        same_sides = (draft.first == draft.first[row]) & (draft.second == draft.second[row])
        again = same_sides & ~(draft.day <= draft.day[row]) & ~postponed
        review.passed_over[row] |= again.any()
