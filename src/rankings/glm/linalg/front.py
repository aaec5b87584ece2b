"""One dense block of a multifrontal factorization, and where its numbers lie in memory."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rankings.core.arrays import Bools, Floats, Ints


@dataclass
class Front:
    """Its members are its own columns, then its border.

    Its lower triangle is one flat array of three blocks, each in column-major order, so that BLAS
    can work on them in place: own × own, border × own, and border × border.
    """

    start: int
    stop: int
    border: Ints
    children: list[tuple[int, Ints]]  # each child, and which members its border is
    entries: Ints  # the matrix entries in this front's own columns
    rows: Ints  # and their row and column, as members
    columns: Ints

    @property
    def length(self) -> int:
        own, border = self.stop - self.start, len(self.border)
        return own * own + border * own + border * border

    def blocks(self, flat: Floats) -> tuple[Floats, Floats, Floats]:
        own, border = self.stop - self.start, len(self.border)
        corner, panel, rest = np.split(flat, [own * own, own * (own + border)])
        return (
            corner.reshape((own, own), order="F"),
            panel.reshape((border, own), order="F"),
            rest.reshape((border, border), order="F"),
        )

    def _places_of(self, rows: Ints, columns: Ints) -> Ints:
        """In the flat array. The last two blocks together are one matrix of border × members."""
        own, border = self.stop - self.start, len(self.border)
        return np.where(rows < own, columns * own + rows, own * own + columns * border + rows - own)

    @cached_property
    def places(self) -> Ints:
        """Of `entries`."""
        return self._places_of(self.rows, self.columns)

    @cached_property
    def triangle(self) -> Bools:
        """Picks the lower triangle, column by column, from the transpose of the last block."""
        return _on_or_above_diagonal(len(self.border))

    @cached_property
    def child_places(self) -> list[tuple[int, Ints]]:
        """Each child, and the places here of what its `triangle` picks."""
        return [
            (child, self._places_of(members, members[:, None])[_on_or_above_diagonal(len(members))])
            for child, members in self.children
        ]


def _on_or_above_diagonal(size: int) -> Bools:
    return np.arange(size) >= np.arange(size)[:, None]
