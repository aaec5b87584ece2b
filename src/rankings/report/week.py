"""Everything that a weekly report says, whatever its format."""

from dataclasses import dataclass
from datetime import date

from rankings.core.arrays import Floats
from rankings.core.games import Games
from rankings.core.nouns import Nouns
from rankings.core.ranking import Ranking, Standing, standings
from rankings.core.table_rules import TableRow
from rankings.forecast.simulate import Projection
from rankings.model.competition import Competition

MOST_FEATURED = 32
MOST_OF_THEM = 0.75  # a group with this share of the teams is the main one
_GAMES_TO_SHOW_GROUPS = 2  # for each team
CLEAR_LEVEL = 0.95  # fixed, so that a low --level cannot make a narrow lead "clear"


@dataclass(frozen=True)
class Extras:
    """The columns that the report adds to a team's standing."""

    share: float
    schedule: float


@dataclass(frozen=True)
class Featured:
    """The leading established teams of one group, which the charts show."""

    rows: list[Standing]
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
class Division:
    name: str | None
    rows: list[TableRow]
    ranks: dict[str, int]  # ours, within the division; empty until results link most of it
    reasons: dict[str, str]  # why a team's rank is not its place, where one cause stands out
    possible: dict[str, tuple[int, int]]  # the best and worst place that a team can still end in


@dataclass(frozen=True)
class LeagueTable:
    competition: Competition
    divisions: list[Division]
    is_finished: bool

    @property
    def has_overall_order(self) -> bool:
        """Whether there are divisions that meet each other, as conferences do."""
        return len(self.divisions) > 1 and self.competition.is_connected


@dataclass(frozen=True)
class LookAhead:
    games: Games  # the next ones; before the first result, all
    chances: Floats  # NaN if there is nothing to forecast from
    remaining: int
    projection: Projection | None


@dataclass(frozen=True)
class Pairings:
    """The forecast for every pair of `teams`, should they meet next."""

    teams: list[str]
    chances: Floats  # by outcome (home win, draw, away win), home side and away side


@dataclass(frozen=True)
class WeekReport:
    title: str
    season: str
    nouns: Nouns
    ending: date | None  # None if the games have no dates, or none has been played
    last_day: date | None
    ranking: Ranking | None  # None until a game has been played out
    league: LeagueTable | None  # None for a ladder, a tour or votes
    weeks: dict[date, Ranking]
    extras: dict[str, Extras]
    featured: list[Featured]
    results: list[Result]
    ahead: LookAhead | None
    pairings: list[Pairings]
    abbreviations: dict[str, str]
    nobody_home: bool
    most_rows: int | None = None  # of the ranking, if it is not to be listed in full

    @property
    def standings(self) -> list[Standing]:
        return standings(self.ranking) if self.ranking else []

    @property
    def has_started(self) -> bool:
        return bool(self.ranking or self.results)

    @property
    def shows_ranking(self) -> bool:
        """Not in the first weeks, while the results fall into many small groups."""
        if self.league:
            return any(division.ranks for division in self.league.divisions)
        if not self.ranking:
            return False
        rows = self.standings
        is_linked = sum(row.group == 1 for row in rows) >= MOST_OF_THEM * len(rows)
        return is_linked or 2 * self.ranking.games >= _GAMES_TO_SHOW_GROUPS * len(rows)

    @property
    def has_venues(self) -> bool:
        return not self.nobody_home and not self.nouns.colours

    @property
    def opposition(self) -> str:
        """The heading for the strength of the opponents met."""
        return "Schedule" if self.has_venues else "Opponents"
