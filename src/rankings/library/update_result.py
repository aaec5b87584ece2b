"""What an update did."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from rankings.core.ranking import Ranking

if TYPE_CHECKING:
    from rankings.ingest.reading import Reading


@dataclass(frozen=True)
class Update:
    """What an update changed, or would have changed in a dry run."""

    league: str
    season: str
    title: str
    summary: str  # in words
    added: int  # results
    scheduled: int  # fixtures
    corrected: int
    moved: int
    removed: int
    ranking: Ranking | None  # None while there are only fixtures and forfeits
    notes: list[str]  # on the reading and the changes; those on the fit are in `ranking`
    dry_run: bool
    _readings: "list[Reading]" = field(repr=False, compare=False)
    _has_forfeits: bool = field(repr=False, compare=False)

    def __str__(self) -> str:
        return f"{self.title}: {self.summary}"
