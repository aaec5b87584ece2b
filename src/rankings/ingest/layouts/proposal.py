"""One way to read a table."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property

from rankings.ingest.columns.circumstances import circumstances
from rankings.ingest.columns.sides import Sides
from rankings.ingest.rows.draft import Draft
from rankings.ingest.rows.outcomes import Outcomes
from rankings.ingest.table import Table


@dataclass(frozen=True)
class Proposal:
    table: Table
    sides: Sides
    evidence: Mapping[str, int]  # the layout's own columns, by meaning
    read: Callable[[Draft], Outcomes]  # finds those columns in draft.column
    inferred: bool = False  # the user is then told which columns were used
    note: str = ""

    @cached_property
    def columns(self) -> dict[str, int]:
        """Every column that is used: the sides, the evidence, the date, the venue and so on."""
        own = dict(zip(("first", "second"), self.sides.indexes, strict=False)) | dict(self.evidence)
        return own | circumstances(self.table, self.sides, set(own.values())) | own

    def spelled(self, meaning: str) -> str:
        """The meaning as --column spells it for these sides: first_score may be home_score."""
        side, underscore, rest = meaning.partition("_")
        own = dict(zip(("first", "second"), self.sides.meanings, strict=True))
        return own.get(side, side) + underscore + rest
