"""The league's own table for a report, with our ranking set beside it."""

from collections import Counter
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np

from rankings.core.nouns import TEAM
from rankings.core.ranking import Ranking, Standing, by_team, standings
from rankings.core.table_rules import TableRow, TableRules
from rankings.library.stored_season import StoredSeason
from rankings.model.competition import Competition
from rankings.model.standings import league_table, possible_places
from rankings.report.week import MOST_OF_THEM, Division, Extras, LeagueTable

_LARGEST_DIVISION = 40  # of a league that nothing but its games shows to be one
_GAMES_BEHIND = 2  # that byes and postponements may cost a team in the first weeks


def league_table_of(
    season: StoredSeason, ranking: Ranking | None, extras: dict[str, Extras]
) -> LeagueTable | None:
    """None where there is no league."""
    competition = _without_latecomers(season)
    if not _is_league(season, competition):
        return None
    ranked = by_team(standings(ranking)) if ranking else {}
    best, worst = possible_places(competition, season.before, competition.division_of)
    possible = dict(
        zip(competition.teams, zip(best.tolist(), worst.tolist(), strict=True), strict=True)
    )
    deducted = dict(zip(competition.teams, competition.deductions.tolist(), strict=True))
    with_forfeits = set(season.decided.take(season.decided.forfeit).compact().teams)
    divisions = []
    for name, members in groupby(league_table(competition, season.before), lambda r: r.division):
        rows = list(members)
        ranks = _ranks_within(rows, ranked)
        records = [
            _Record(
                row=row,
                standing=ranked[row.team],
                rank=ranks[row.team],
                deducted=deducted[row.team],
                schedule=extras[row.team].schedule,
                has_forfeit=row.team in with_forfeits,
            )
            for row in rows
            if row.team in ranks
        ]
        reasons = {own.row.team: _reason(own, records, season) for own in records}
        divisions.append(
            Division(name, rows, ranks, reasons, {r.team: possible[r.team] for r in rows})
        )
    return LeagueTable(competition, divisions, season.is_finished)


def _without_latecomers(season: StoredSeason) -> Competition:
    """A past week cannot know of a team that joined later, unless the schedule had it all along."""
    competition = season.competition
    games = competition.games
    known = games.known_before(season.before)
    if not known.any() or not games.played[~known].any() or competition.is_whole_schedule:
        return competition
    has_played = np.isin(np.arange(len(games.teams)), [games.home[known], games.away[known]])
    return replace(
        competition,
        games=games.take(has_played[games.home] & has_played[games.away]).compact(),
        division_of=competition.division_of[has_played],
        deductions=competition.deductions[has_played],
    )


def _is_league(season: StoredSeason, competition: Competition) -> bool:
    """It has rules for a table, or else teams that each play about equally often."""
    settings, games = season.options.settings, competition.games
    if not competition.teams:
        return False
    if competition.rules != TableRules():
        return True
    if settings.half_life or settings.since or settings.nouns.competitor != TEAM:
        return False
    if competition.sizes.max() > _LARGEST_DIVISION:
        return False
    decided = games.take(games.known_before(season.before))
    played = np.bincount(np.concatenate([decided.home, decided.away]), minlength=len(games.teams))
    in_divisions = (
        played[competition.division_of == each] for each in set(competition.division_of)
    )
    return all(own.min() + _GAMES_BEHIND >= own.max() / 2 for own in in_divisions)


def _ranks_within(rows: list[TableRow], ranked: dict[str, Standing]) -> dict[str, int]:
    """Among the teams that results connect, if they are most of the division."""
    own = [ranked[row.team] for row in rows if row.team in ranked]
    for group, size in Counter(row.group for row in own).most_common(1):
        if size > 1 and size >= MOST_OF_THEM * len(rows):
            linked = [row for row in own if row.group == group]
            return {row.team: 1 + sum(other.rank < row.rank for other in linked) for row in linked}
    return {}


@dataclass(frozen=True)
class _Record:
    row: TableRow
    standing: Standing
    rank: int
    deducted: float
    schedule: float
    has_forfeit: bool

    @property
    def points_won(self) -> float:
        return self.row.points + self.deducted

    @property
    def points_a_game(self) -> float:
        return self.points_won / max(self.row.played, 1)

    @property
    def share(self) -> float:
        """Of wins, with a draw as half, in the games that the table counts."""
        return (self.row.wins + self.row.draws / 2) / max(self.row.played, 1)

    @property
    def share_played_out(self) -> float:
        wins, draws, losses = self.standing.wins, self.standing.draws, self.standing.losses
        return (wins + draws / 2) / max(wins + draws + losses, 1)


def _reason(own: _Record, division: list[_Record], season: StoredSeason) -> str:
    """The commonest cause for which this team changes places with others."""
    if own.rank < own.row.rank:
        passed = [o for o in division if o.row.rank < own.row.rank and o.rank > own.rank]
        causes = [_cause(own, other, season)[0] for other in passed]
    elif own.rank > own.row.rank:
        passing = [o for o in division if o.row.rank > own.row.rank and o.rank < own.rank]
        causes = [_cause(other, own, season)[1] for other in passing]
    else:
        return ""
    return next((cause for cause, _ in Counter(filter(None, causes)).most_common(1)), "")


def _cause(up: _Record, down: _Record, season: StoredSeason) -> tuple[str, str]:
    """Why the ranking puts `up` above `down` though the table does not, said of each of them.

    It goes from the table's measure to the ranking's in steps, and names the first at which
    `up` is ahead.
    """
    settings, rules = season.options.settings, season.competition.rules
    games = settings.nouns.contest.many
    if down.standing.is_set_apart and not up.standing.is_set_apart:
        return "", f"too few {'recent ' if down.standing.inactive else ''}{games}"
    if up.deducted > down.deducted and up.points_won > down.points_won:
        if up.deducted > 0:
            return "points deducted", "a rival’s deduction"
        return "a rival’s bonus", "bonus points"
    has_games_in_hand = not rules.order_by_share and up.row.played < down.row.played
    if has_games_in_hand and up.points_a_game > down.points_a_game:
        return f"{games} in hand", f"more {games} played"
    if up.share > down.share and up.row.draws > down.row.draws:
        return "more draws", "fewer draws"
    if settings.half_life or settings.since:
        return "", ""
    if up.share <= down.share and up.share_played_out > down.share_played_out:
        cause = "forfeits" if up.has_forfeit or down.has_forfeit else f"{games} outside the table"
        return cause, cause
    if up.schedule > down.schedule:
        return "harder schedule", "easier schedule"
    return "", ""
