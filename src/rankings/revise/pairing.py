"""The known games beside the rows of a file, and which of them have been paired."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rankings.core.arrays import Bools, Ints
from rankings.core.games import UNKNOWN, Games
from rankings.revise.keys import key_of, row_key, sharing_a_key

MOSTLY = 2 / 3
UNPAIRED = -1

_RUN = 3  # so many rows in the same order are no accident


@dataclass(frozen=True)
class Provenance:
    """What the known games have to do with the source of the file."""

    listing: Ints  # the rows that its last version listed, in that order
    own: Bools  # those, and any others that came from it
    missing: Bools  # results already reported as gone
    beside: Bools  # listed by another file of the same update


class Pairing:
    """`old` and `new` share one list of teams. A row has at most one partner."""

    def __init__(self, old: Games, new: Games, provenance: Provenance) -> None:
        self.old, self.new, self.provenance = old, new, provenance
        self.partner_of_old = np.full(len(old), UNPAIRED)
        self.partner_of_new = np.full(len(new), UNPAIRED)
        self.listed = np.zeros(len(old), dtype=bool)
        self.listed[provenance.listing] = True
        self.open = np.ones(len(old), dtype=bool)  # the known games that the file may repeat

    @property
    def old_free(self) -> Bools:
        return np.asarray((self.partner_of_old == UNPAIRED) & self.open)

    @property
    def new_free(self) -> Bools:
        return np.asarray(self.partner_of_new == UNPAIRED)

    @property
    def old_paired(self) -> Bools:
        return np.asarray(self.partner_of_old != UNPAIRED)

    @cached_property
    def in_span(self) -> Bools:
        """The known games from the file's first day to its last."""
        days = self.new.day[self.new.dated]
        if not len(days):
            return ~self.old.dated
        return np.asarray((self.old.day >= days.min()) & (self.old.day <= days.max()))

    @cached_property
    def row_keys(self) -> tuple[Ints, Ints]:
        return row_key(self.old), row_key(self.new)

    def partner_is(self, old_flags: Bools) -> Bools:
        """For each row of the file, whether it has a partner with this flag."""
        return np.asarray(np.append(old_flags, False)[self.partner_of_new])

    def pairs(self) -> tuple[Ints, Ints]:
        new_rows = np.flatnonzero(~self.new_free)
        return self.partner_of_new[new_rows], new_rows

    def pair(self, old_rows: Ints, new_rows: Ints) -> None:
        self.partner_of_old[old_rows] = new_rows
        self.partner_of_new[new_rows] = old_rows

    def part(self, old_rows: Ints) -> None:
        self.partner_of_new[self.partner_of_old[old_rows]] = UNPAIRED
        self.partner_of_old[old_rows] = UNPAIRED

    def pair_by(self, key: Callable[[Games], Ints], among: Bools | bool = True) -> None:
        """Pairs free rows whose keys are equal, one to one, so that a repeat stays a repeat."""
        old_rows, new_rows = np.flatnonzero(self.old_free & among), np.flatnonzero(self.new_free)
        if len(old_rows) and len(new_rows):
            found = sharing_a_key(key(self.old.take(old_rows)), key(self.new.take(new_rows)))
            self.pair(old_rows[found[0]], new_rows[found[1]])

    def pair_unchanged_runs(self) -> None:
        """Pairs the stretches that the source has left as they were. Where equal rows recur,
        this tells which of them was edited."""
        listing = self.provenance.listing
        was, now = self.row_keys[0][listing], self.row_keys[1]
        new_rows = np.arange(len(now))
        for direction in (1, -1):
            size = min(len(was), len(now))
            old_at, new_at = listing[::direction][:size], new_rows[::direction][:size]
            same = was[::direction][:size] == now[::direction][:size]
            run = np.logical_and.accumulate(same & self.old_free[old_at] & self.new_free[new_at])
            self.pair(old_at[run], new_at[run])
        for direction in (1, -1):
            old_at, new_at = np.flatnonzero(self.old_free[listing]), np.flatnonzero(self.new_free)
            if len(old_at) and len(new_at):
                found = sharing_a_key(
                    _with_neighbours(was, old_at, direction),
                    _with_neighbours(now, new_at, direction),
                )
                self.pair(listing[old_at[found[0]]], new_at[found[1]])

    def pair_identical(self) -> None:
        self.pair_by(row_key, self.listed)
        self.pair_by(row_key)


def _with_neighbours(keys: Ints, rows: Ints, direction: int) -> Ints:
    padded = np.pad(keys, _RUN, constant_values=UNKNOWN)
    return key_of(*(padded[rows + _RUN + direction * step] for step in range(_RUN)))
