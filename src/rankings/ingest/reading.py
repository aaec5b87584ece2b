"""What came of reading one file."""

from dataclasses import dataclass, field

from rankings.core.games import Games, Remark
from rankings.core.seasons import season_bounds
from rankings.ingest.rows.season_rows import what_was_loaded


@dataclass(frozen=True)
class Reading:
    rows: Games  # under their names as typed, with the rows that say a game was called off
    name: str  # as messages give it
    location: str  # the same for every version of one source
    sha256: str
    form: str
    columns: dict[str, str]  # meaning → header
    ignored: list[str]  # the other headers
    notes: list[str]
    wording: dict[str, str] = field(default_factory=dict)  # the nouns that its layout suggests
    divisions: dict[str, str] = field(default_factory=dict)  # of the teams, as typed

    @property
    def games(self) -> Games:
        return self.rows.take(self.rows.remark != Remark.CALLED_OFF).compact()

    @property
    def states_venue(self) -> bool:
        return not self.columns.keys().isdisjoint({"neutral", "venue", "host"})

    def unused_season(self, season: str | None) -> list[str]:
        """A warning where a season was asked for to choose rows, and nothing in them tells it."""
        is_checked_by_dates = self.rows.dated.any() and season_bounds(season or "")
        if season is None or "season" in self.columns or is_checked_by_dates:
            return []
        return [
            f"{self.name} has no season column, so --season {season} chose nothing; "
            f"{what_was_loaded(self.games)}. To choose rows, add --where COLUMN=VALUE."
        ]
