"""For layouts that first have to find or make their two columns of sides."""

from collections.abc import Iterator

from rankings.ingest.columns.sides import Sides
from rankings.ingest.columns.vocabulary import WINNER_LOSER
from rankings.ingest.layouts import sets, two_sides, winner_loser
from rankings.ingest.layouts.proposal import Proposal
from rankings.ingest.table import Table


def with_sides(table: Table, sides: Sides) -> Iterator[Proposal]:
    """Every reading that has these sides, however the result is given."""
    if sides.meanings == WINNER_LOSER:
        yield from winner_loser.with_sides(table, sides)
    else:
        yield from two_sides.with_sides(table, sides)
        yield from sets.with_sides(table, sides)
