"""From a table to games, a file for each layout.

A layout is a module with `propose(table)`, which yields the readings that the table may have,
the likeliest first. The first reading to pass the checks in `rows` is taken.
"""

from collections.abc import Iterator
from importlib import import_module

from rankings.ingest.layouts.proposal import Proposal
from rankings.ingest.table import Table

LAYOUTS = (
    "matrix",
    "massey",
    "doubles",
    "counts",
    "two_sides",
    "winner_loser",
    "sets",
    "row_per_team",
    "one_cell",
    "column_per_player",
    "unlabelled",
    "fixtures",
)


def proposals(table: Table) -> Iterator[Proposal]:
    """Every layout's readings: first those that the headers state, then the inferred ones."""
    inferred = []
    for name in LAYOUTS:
        for proposal in import_module(f"{__name__}.{name}").propose(table):
            if proposal.inferred:
                inferred.append(proposal)
            else:
                yield proposal
    yield from inferred
