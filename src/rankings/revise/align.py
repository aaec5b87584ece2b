"""Pairs the rows that are not identical with the known games that they are versions of.

Any source can speak of a game by its two teams and its day. Only a new version of the source
that a game came from can have edited it beyond that, and a file at the same path need not be one:
it may hold another week. So the rows are paired as if it were, and paired again without the
games for which that turns out not to hold.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from rankings.core.arrays import Bools, Ints
from rankings.core.games import UNKNOWN, Games, Remark
from rankings.revise.assignment import heaviest_pairs
from rankings.revise.keys import key_of, result_key, sharing_a_key
from rankings.revise.likeness import ENOUGH, Agreement, Likeness
from rankings.revise.pairing import MOSTLY, Pairing

_CANDIDATES = 400_000  # shared among the free rows, so that the work stays bounded
_KEEPS_A_RESULT = 2.0  # an unpaired result would be doubled; an unpaired fixture is only dropped
_FEW, _MANY = 2, 10  # a window does not move on by a few rows among many
_NEARLY_ALL = 0.9
_NO_ACCIDENT = 9.0  # bits of evidence
_LEAST_WEIGHT = 0.1  # above 0, so that an admitted pair is better than no pair
_MOST_BITS_IN_A_SCORE = 5.0  # high scores cluster, so their range overstates the surprise


@dataclass(frozen=True)
class Coverage:
    """How much of the known games the file stands for."""

    is_copy: bool  # it repeats most of those in its span of dates
    is_whole: bool  # it is the whole of its source, not an excerpt or the next week
    left_out: Bools  # own games beyond the ends of a file that is not whole


def align(pairing: Pairing, appending: bool) -> Coverage:
    """Takes a pairing of the identical rows, and completes it."""
    if not pairing.old_free.any() and pairing.open.all():
        return Coverage(is_copy=True, is_whole=True, left_out=~pairing.open)
    aligner = _Aligner(pairing, appending)
    aligner.pair_the_rest()
    return aligner.coverage()


class _Aligner:
    def __init__(self, pairing: Pairing, appending: bool) -> None:
        self.pairing, self.appending = pairing, appending
        self.likeness = Likeness(pairing)
        self.anchors = int(self.likeness.unchanged.sum())
        known = pairing.provenance
        forgotten = known.own & pairing.in_span & ~known.missing
        self.editable = (pairing.listed | forgotten) & (not appending)

        listing = known.listing
        old_at_an_end = np.ones(len(pairing.old), dtype=bool)
        old_at_an_end[listing] = self.likeness.old_places.at_an_end
        was = pairing.old.take(listing)
        self.old_outside = known.own & _outside(pairing.old, pairing.new, old_at_an_end)
        self.new_outside = _outside(pairing.new, was, self.likeness.new_places.at_an_end)

    def pair_the_rest(self) -> None:
        pairing = self.pairing
        if not pairing.old_free.any() or not pairing.new_free.any():
            return
        old_rows, new_rows = self._candidates()
        agree = self.likeness.agreement(old_rows, new_rows)
        points = self.likeness.points(old_rows, new_rows, agree)
        weight = np.maximum(points, _LEAST_WEIGHT) + _KEEPS_A_RESULT * agree.results
        same_game = self._is_same_game(old_rows, agree)
        edited = (points >= ENOUGH) & _could_be_an_edit(
            agree, self.likeness.overwritten(old_rows, new_rows)
        )
        while True:
            allowed = np.flatnonzero(same_game | (edited & self.editable[old_rows]))
            best = allowed[heaviest_pairs(old_rows[allowed], new_rows[allowed], weight[allowed])]
            disproved = self._not_edited(old_rows[best], new_rows[best]) & self.editable
            if not (disproved[old_rows[best]] & ~same_game[best]).any():
                pairing.pair(old_rows[best], new_rows[best])
                return
            self.editable &= ~disproved

    def _candidates(self) -> tuple[Ints, Ints]:
        """The pairs of free rows that share enough to be worth measuring."""
        pairing, likeness = self.pairing, self.likeness
        old_rows, new_rows = np.flatnonzero(pairing.old_free), np.flatnonzero(pairing.new_free)
        # Further off than a day, a result can only be reached by an edit.
        old_rows = old_rows[(self.editable | ~pairing.old.played | self._near_span())[old_rows]]
        old, new = pairing.old.take(old_rows), pairing.new.take(new_rows)
        largest_block = max(1, _CANDIDATES // (len(old) + len(new)))
        found = [
            sharing_a_key(was, now, largest_block)
            for was, now in zip(
                _blocks(old, largest_block), _blocks(new, largest_block), strict=True
            )
        ]
        listed = np.flatnonzero(pairing.listed[old_rows])
        lines = likeness.line_of_old[old_rows[listed]]
        for mark in ("from_above", "from_below"):
            was, now = getattr(likeness.old_places, mark), getattr(likeness.new_places, mark)
            at = sharing_a_key(was[lines], now[new_rows])
            found.append((listed[at[0]], at[1]))
        codes = np.sort(np.concatenate([one * len(new) + other for one, other in found]))
        codes = codes[np.diff(codes, prepend=-1) != 0]
        return old_rows[codes // len(new)], new_rows[codes % len(new)]

    def _near_span(self) -> Bools:
        days = self.pairing.new.day[self.pairing.new.dated]
        if not len(days):
            return self.pairing.in_span
        day, one_day = self.pairing.old.day, np.timedelta64(1, "D")
        return np.asarray((day >= days.min() - one_day) & (day <= days.max() + one_day))

    def _is_same_game(self, old_rows: Ints, agree: Agreement) -> Bools:
        """The pairs that are one game whichever source they come from."""
        pairing, old, new = self.pairing, agree.old, agree.new
        meeting = agree.teams & agree.day
        # Sources often disagree on the time of a game, but two votes differ by nothing else.
        told_alike = agree.score & old.scored | agree.outcome & (old.scored != new.scored)
        told_alike &= ~agree.one_is_forfeit
        same_day = meeting & ~(agree.results & agree.times_differ & ~told_alike)
        same_day &= agree.dated | ~agree.results
        rescheduled = agree.sides & ~old.played & (new.remark != Remark.CALLED_OFF)
        last_day = max(filter(None, [pairing.old.last_day, pairing.new.last_day]), default=None)
        overdue = ~(old.day > np.datetime64(last_day, "D")) if last_day else ~old.dated
        if self.appending:
            fills = ~old.played & new.played & (meeting | rescheduled & overdue)
            return np.asarray(fills | same_day & (told_alike | ~old.played))

        beside = pairing.provenance.beside[old_rows]
        if self._extends_the_schedule():
            rescheduled &= overdue
        elif not pairing.new.played.any():
            rescheduled &= overdue | ~beside
        is_copy = self._is_copy(pairing.old_paired) & ~beside
        a_day_off = (agree.days_apart == 1) & ~beside  # sources in different time zones
        redated = agree.sides & agree.score & old.scored & agree.dated & pairing.in_span[old_rows]
        # An older copy still has the first date of a game that has been played since.
        outdated = agree.sides & old.played & ~new.played & (new.remark != Remark.CALLED_OFF)
        outdated &= ~(new.day > np.datetime64(pairing.old.last_day, "D")) & is_copy
        return np.asarray(same_day | rescheduled | outdated | redated & (is_copy | a_day_off))

    def _extends_the_schedule(self) -> bool:
        """A round or more beyond the known dates is more games; a game or two has moved."""
        old, new = self.pairing.old, self.pairing.new
        a_round = 2 * len(new) >= old.has_game().sum() - 1
        return bool(a_round and old.dated.any() and (new.day > old.day[old.dated].max()).all())

    def _is_copy(self, paired: Bools) -> bool:
        found = paired[self.pairing.in_span]
        return bool(len(found) and found.mean() >= MOSTLY)

    def _not_edited(self, old_rows: Ints, new_rows: Ints) -> Bools:
        """The known games that these pairs would explain too poorly to believe in edits."""
        pairing, agree = self.pairing, self.likeness.agreement(old_rows, new_rows)
        facts = agree.day * 1 + agree.teams + (agree.score & agree.old.scored & agree.one_team)
        recognised = self.likeness.unchanged.copy()
        recognised[old_rows[(facts >= 2) | agree.teams & ~agree.results]] = True
        disproved = np.zeros(len(pairing.old), dtype=bool)
        covered = pairing.in_span & self.editable
        if 2 * recognised[covered].sum() < covered.sum():
            disproved |= covered
        if not self._ends_were_edited(old_rows, new_rows, agree):
            in_place = self.likeness.same_place(old_rows, new_rows) & (self.anchors > 0)
            outside = self.old_outside.copy()
            outside[old_rows[in_place]] = False
            disproved |= outside
        return disproved

    def _ends_were_edited(self, old_rows: Ints, new_rows: Ints, agree: Agreement) -> bool:
        """Whether the results beyond the file's ends were edited, rather than left behind."""
        pairing = self.pairing
        gone = self.old_outside & pairing.old_free & pairing.old.played
        gone[old_rows[agree.teams & agree.day & ~agree.times_differ]] = False
        if self._are_few(gone):
            return True
        count = int((gone & pairing.listed).sum())
        if not count:
            return not self._extends_the_schedule()
        found = gone[old_rows] & agree.results
        moved_in = ~self.new_outside[new_rows] | self.likeness.nearby(old_rows, new_rows)
        if self.anchors and 2 * (found & moved_in).sum() >= count:
            return True
        # They look just like the next games, so it takes the same scores to tell.
        in_place = agree.one_team & self.likeness.same_place(old_rows, new_rows)
        repeated = int((found & agree.score & (agree.sides | in_place)).sum())
        evidence = repeated * _bits_in_a_score(pairing.new) + np.log2(1 + self.anchors)
        return bool(repeated >= _NEARLY_ALL * count and evidence >= _NO_ACCIDENT)

    def _are_few(self, games: Bools) -> bool:
        return bool(games.sum() <= _FEW and self.anchors >= _MANY)

    def coverage(self) -> Coverage:
        pairing = self.pairing
        lost = self.old_outside & ~pairing.old_paired
        results, fixtures = lost & pairing.old.played, lost & ~pairing.old.played
        filled = pairing.partner_is(~pairing.old.played)
        goes_on = (self.new_outside & pairing.new_free).any() or (filled & pairing.new.played).any()
        moved_on = goes_on and (results & pairing.listed).any() and not self._are_few(results)
        cut_short = (results & pairing.listed).sum() > _FEW and (fixtures & pairing.listed).any()
        accounted_for = (pairing.old_paired | ~self.old_outside)[pairing.listed]
        is_whole = accounted_for.sum() >= MOSTLY * len(accounted_for)
        is_whole = bool(is_whole and not (moved_on or cut_short or self.appending))
        return Coverage(
            is_copy=self._is_copy(pairing.old_paired),
            is_whole=is_whole,
            left_out=lost & (not is_whole),
        )


def _blocks(games: Games, largest_block: int) -> Iterator[Ints]:
    """Keys that a row keeps through two slips. Among very many rows, only through one."""
    teams = key_of(np.minimum(games.home, games.away), np.maximum(games.home, games.away))
    yield key_of(teams, games.day)
    yield result_key(games)
    if largest_block > 1:
        scores = games.home_score, games.away_score
        numbers = key_of(np.minimum(*scores), np.maximum(*scores))
        yield teams
        yield key_of(games.day, numbers)
        for side in (games.home, games.away):
            yield key_of(side, games.day)
            yield key_of(side, numbers)


def _could_be_an_edit(agree: Agreement, overwritten: Bools) -> Bools:
    """Only a row that plainly is the game can take away its result."""
    takes_result = agree.old.played & ~agree.new.played
    plainly = agree.teams & agree.day | agree.sides
    related = agree.one_team | agree.score | overwritten
    return np.asarray(np.where(takes_result, plainly, related))


def _outside(games: Games, others: Games, at_an_end: Bools) -> Bools:
    """Which games lie beyond the others in time. On the first or last day of those, or with no
    dates, it is those that stand `at_an_end` of their file."""
    if not others.dated.any():
        return at_an_end
    moments, bounds = games.day.astype("datetime64[s]"), others.day.astype("datetime64[s]")
    if (others.second != UNKNOWN).all():
        moments, bounds = moments + np.maximum(games.second, 0), bounds + others.second
    first, last = bounds[others.dated].min(), bounds[others.dated].max()
    within = (moments > first) & (moments < last)
    return np.asarray((moments < first) | (moments > last) | (~within & at_an_end))


def _bits_in_a_score(games: Games) -> float:
    """How surprising it is that two games have one score."""
    if not games.scored.any():
        return 1.0
    highest = np.maximum(games.home_score, games.away_score)[games.scored].max()
    return min(_MOST_BITS_IN_A_SCORE, 2 * float(np.log2(1 + highest)))
