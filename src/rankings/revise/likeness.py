"""One measure of how much a row of the file looks like a known game."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rankings.core.arrays import Bools, Floats, Ints
from rankings.core.games import UNKNOWN, Games
from rankings.revise.keys import key_of
from rankings.revise.pairing import Pairing

# Points are roughly bits of evidence. A row stays itself through any two slips, and through
# more if it keeps its place; one shared team, score or day alone is not enough.
ENOUGH = 2.5
_SAME_DAY = 3.0
_SAME_SIDES, _SWAPPED_SIDES, _ONE_SIDE, _ONE_TEAM, _NO_TEAM = 6.0, 4.5, 1.5, 0.5, -2.0
_SAME_SCORE, _SAME_BARE_RESULT = 3.5, 1.0
_OVERWRITTEN, _SAME_PLACE, _NEARBY = 7.0, 3.5, 1.0
_DIFFERENT = -1.0
_NEXT_GAME = -2.0  # a row after the last known result needs no explanation

_ONLY_DAY = 0.5  # the same day, in a sheet that has no other
_TIE_BREAK = 100  # divides the distance in time, so that it decides only among equals
_ACCIDENT_DISCOUNT = 4  # divides the cost of an accident, for a row that is no next game

_START, _END = -1, -2  # stand for a neighbour where a row has none


class Agreement:
    """What two tables of equal length agree on, row by row."""

    def __init__(self, old: Games, new: Games) -> None:
        self.old, self.new = old, new
        home, away = old.home == new.home, old.away == new.away
        crossed = old.home == new.away, old.away == new.home
        self.sides: Bools = home & away
        self.swapped: Bools = crossed[0] & crossed[1]
        self.teams: Bools = self.sides | self.swapped
        self.one_side: Bools = home | away
        self.one_team: Bools = self.one_side | crossed[0] | crossed[1]

        self.dated: Bools = old.dated & new.dated
        self.day: Bools = old.day.view(np.int64) == new.day.view(np.int64)
        self.days_apart: Ints = np.where(self.dated, np.abs(old.day - new.day).view(np.int64), 0)
        timed = (old.second != UNKNOWN) & (new.second != UNKNOWN)
        self.times_differ: Bools = timed & (old.second != new.second)

        self.results: Bools = old.played & new.played
        self.one_is_forfeit: Bools = self.results & (old.forfeit != new.forfeit)
        straight = (old.home_score == new.home_score) & (old.away_score == new.away_score)
        mirrored = (old.home_score == new.away_score) & (old.away_score == new.home_score)
        self.numbers: Bools = straight | mirrored  # the same two numbers, whoever has them
        turned = self.one_team & ~self.one_side
        self.score: Bools = np.where(turned, mirrored, straight)
        self.outcome: Bools = old.outcome == np.where(turned, -new.outcome, new.outcome)


@dataclass(frozen=True)
class Places:
    """Where rows stand in a source: the unchanged games above and below each, and how far off."""

    above: Ints
    below: Ints
    from_above: Ints  # a key of the game above and the distance to it
    from_below: Ints

    @classmethod
    def of(cls, games: Ints, unchanged: Bools) -> "Places":
        """`games` holds, for each row in the source's order, the known game that it is."""
        rows = np.arange(len(games))
        row_above = np.maximum.accumulate(np.where(unchanged, rows, -1))
        row_below = np.minimum.accumulate(np.where(unchanged, rows, len(rows))[::-1])[::-1]
        above, below = np.append(games, _START)[row_above], np.append(games, _END)[row_below]
        return cls(above, below, key_of(above, rows - row_above), key_of(below, row_below - rows))

    @property
    def at_an_end(self) -> Bools:
        return np.asarray((self.above == _START) | (self.below == _END))


class Likeness:
    """Made once the identical rows are paired, since those are what places are measured from."""

    def __init__(self, pairing: Pairing) -> None:
        self.pairing = pairing
        listing = pairing.provenance.listing
        self.unchanged = pairing.old_paired & pairing.listed
        partner = pairing.partner_of_new
        self.old_places = Places.of(listing, self.unchanged[listing])
        self.new_places = Places.of(partner, pairing.partner_is(self.unchanged))
        self.line_of_old = np.zeros(len(pairing.old), dtype=np.intp)
        self.line_of_old[listing] = np.arange(len(listing))
        # The more rows are new in any case, the likelier that one resembles a game by accident.
        surplus = pairing.new_free.sum() - (pairing.old_free & pairing.listed).sum()
        self._accident = float(np.log2(1 + max(surplus, 0)))

    def agreement(self, old_rows: Ints, new_rows: Ints) -> Agreement:
        return Agreement(self.pairing.old.take(old_rows), self.pairing.new.take(new_rows))

    def same_place(self, old_rows: Ints, new_rows: Ints) -> Bools:
        return self._share(old_rows, new_rows, "from_above", "from_below")

    def overwritten(self, old_rows: Ints, new_rows: Ints) -> Bools:
        """Whether a row stands exactly where a game stood, between the same unchanged games."""
        wedged = self._share(old_rows, new_rows, "from_above")
        wedged &= self._share(old_rows, new_rows, "from_below")
        is_last = self._comes_next & (self.new_places.below == _END)
        return np.asarray(wedged & self.unchanged.any() & ~is_last[new_rows])

    def nearby(self, old_rows: Ints, new_rows: Ints) -> Bools:
        return self._share(old_rows, new_rows, "above", "below") & self.unchanged.any()

    def _share(self, old_rows: Ints, new_rows: Ints, *marks: str) -> Bools:
        shared = np.zeros(len(old_rows), dtype=bool)
        listed = self.pairing.listed[old_rows]
        lines, new_rows = self.line_of_old[old_rows[listed]], new_rows[listed]
        for mark in marks:
            was, now = getattr(self.old_places, mark), getattr(self.new_places, mark)
            shared[listed] |= was[lines] == now[new_rows]
        return shared

    @cached_property
    def _comes_next(self) -> Bools:
        old, new = self.pairing.old, self.pairing.new
        if not new.dated.any():
            return np.asarray(self.new_places.below == _END)
        last_day = old.take(self.unchanged).last_day
        return ~(new.day <= np.datetime64(last_day, "D"))

    @cached_property
    def _same_day(self) -> float:
        """The points for having the same day. In a sheet of one or two days, they are few."""
        days = np.unique(self.pairing.new.day.view(np.int64))
        return min(_SAME_DAY, float(np.log2(len(days))) + _ONLY_DAY)

    def points(self, old_rows: Ints, new_rows: Ints, agree: Agreement) -> Floats:
        day = np.select([~agree.dated, agree.day], [0, self._same_day], _DIFFERENT)
        day -= np.log1p(agree.days_apart) / _TIE_BREAK
        day -= agree.day & agree.times_differ
        sides = np.select(
            [agree.sides, agree.swapped, agree.one_side, agree.one_team],
            [_SAME_SIDES, _SWAPPED_SIDES, _ONE_SIDE, _ONE_TEAM],
            _NO_TEAM,
        )
        same_score = np.where(agree.old.scored, _SAME_SCORE, _SAME_BARE_RESULT)
        score = np.select(
            [~agree.results, agree.score, agree.numbers],
            [0, same_score, same_score - 1],
            _DIFFERENT,
        )
        places = self.overwritten, self.same_place, self.nearby
        place = np.select(
            [is_so(old_rows, new_rows) for is_so in places], [_OVERWRITTEN, _SAME_PLACE, _NEARBY]
        )
        on_its_day = agree.dated & agree.day
        comes_next = self._comes_next[new_rows] & ~on_its_day & agree.old.played
        novelty = np.where(
            comes_next, _NEXT_GAME - self._accident, -self._accident / _ACCIDENT_DISCOUNT
        )
        return np.asarray(day + sides + score + place + novelty)
