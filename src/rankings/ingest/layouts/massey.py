"""Massey's numbers without a header: day, date, and for each team its id, venue and score."""

from collections.abc import Iterator

from rankings.ingest.columns.sides import Sides
from rankings.ingest.columns.vocabulary import FIRST_SECOND, NUMBERED
from rankings.ingest.layouts import two_sides
from rankings.ingest.layouts.proposal import Proposal
from rankings.ingest.table import Table

_COLUMNS = {"date": 1, "venue": 3, "first_score": 4, "second_venue": 6, "second_score": 7}
_WIDTH = 8


def propose(table: Table) -> Iterator[Proposal]:
    if len(table.header) != _WIDTH or not table.is_unnamed or table.chosen:
        return
    venues = table.sample(_COLUMNS["venue"]) + table.sample(_COLUMNS["second_venue"])
    if venues and set(venues) <= {"1", "0", "-1"}:
        sides = Sides(FIRST_SECOND, NUMBERED, first=2, second=5)
        note = "in column 4, 1 is home, −1 away and 0 neutral."
        yield Proposal(table, sides, _COLUMNS, two_sides.read, inferred=True, note=note)
