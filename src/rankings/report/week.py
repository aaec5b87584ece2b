"""Everything that a weekly report says, whatever its format."""

from dataclasses import dataclass
from datetime import date

from rankings.core.arrays import Floats
from rankings.core.nouns import Nouns
from rankings.core.ranking import Ranking, Standing
from rankings.report.document import Grid

MOST_FEATURED = 32
CLEAR_LEVEL = 0.95  # fixed, so that a low --level cannot make a narrow lead "clear"


@dataclass(frozen=True)
class Extras:
    """The columns that the report adds to a team's standing."""

    points: float | None
    share: float
    schedule: float


@dataclass(frozen=True)
class Featured:
    """The leading established teams of one group, which the charts show."""

    rows: list[Standing]
    reach: Floats  # half of each comparison interval
    shares: Floats  # of wins, team against team
    rivals: list[str]  # the teams, shown or not, that the first is not significantly ahead of


@dataclass(frozen=True)
class Result:
    """`chance` is the one that this outcome had beforehand, or NaN."""

    day: date
    home: str
    away: str
    score: str  # or a verb, if the result came without one
    outcome: int
    scored: bool
    forfeit: bool
    neutral: bool
    chance: float
    other_side_chance: float


@dataclass(frozen=True)
class LookAhead:
    games: Grid
    table: Grid | None
    legend: str


@dataclass(frozen=True)
class WeekReport:
    title: str
    ending: date | None  # None if the games have no dates
    last_day: date | None
    ranking: Ranking
    weeks: dict[date, Ranking]
    extras: dict[str, Extras]
    featured: list[Featured]
    quasi_error: float | None  # None if the comparison intervals are from the average
    results: list[Result]
    ahead: LookAhead | None
    nobody_home: bool

    @property
    def nouns(self) -> Nouns:
        return self.ranking.settings.nouns

    @property
    def has_venues(self) -> bool:
        return not self.nobody_home and not self.nouns.colours

    @property
    def opposition(self) -> str:
        """The heading for the strength of the opponents met."""
        return "Schedule" if self.has_venues else "Opponents"
