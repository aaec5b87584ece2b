"""What came of reading one file."""

from dataclasses import dataclass

from rankings.core.games import Games, Remark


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

    @property
    def games(self) -> Games:
        return self.rows.take(self.rows.remark != Remark.CALLED_OFF).compact()

    @property
    def states_venue(self) -> bool:
        return "neutral" in self.columns or "venue" in self.columns
