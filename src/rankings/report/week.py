"""Everything that a weekly report says, whatever its format."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from rankings.core.arrays import Floats
from rankings.core.errors import RankingsError
from rankings.core.games import Games
from rankings.core.ranking import Ranking, Standing, standings
from rankings.core.seasons import week_ending
from rankings.forecast.simulate import points_so_far
from rankings.library.ahead import Ahead
from rankings.library.season import Season
from rankings.model.estimate import Estimate
from rankings.model.history import ONE_DAY, ONE_WEEK, chances_beforehand
from rankings.model.strength import chances_of_best, expected_shares, schedule_strengths
from rankings.model.table import win_graph
from rankings.report import forecasts, words
from rankings.report.document import Grid

MOST_FEATURED = 32
_MOST_PROJECTED = 200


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
    covariance: Floats
    chance_of_best: Floats


@dataclass(frozen=True)
class Result:
    """`chance` is the one that this outcome had beforehand, or NaN."""

    day: date
    home: str
    away: str
    score: str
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
    results: list[Result]
    ahead: LookAhead | None


def through_week(season: Season, day: date | None) -> tuple[Season, date | None]:
    """The season up to the end of the week of `day`, by default its last, and that week's end."""
    games, last_weekday = season.games, season.options.last_weekday
    if day is None:
        last = season.results.last_day if season.results.dated.all() else None
        return season, last and week_ending(last, last_weekday)
    if games.last_day is None:
        raise RankingsError("No result has a date, so there are no weeks. Leave out --week.")
    ending, final = week_ending(day, last_weekday), week_ending(games.last_day, last_weekday)
    if ending > final:
        raise RankingsError(f"There is no result that late; the last week ends on {final}.")
    if season.before and ending - ONE_WEEK + ONE_DAY < season.before <= ending:
        return season, ending
    return season.as_of(ending + ONE_DAY), ending


def week_report(season: Season, day: date | None) -> WeekReport:
    season, ending = through_week(season, day)
    ranking, results = season.ranking, season.results
    return WeekReport(
        season.title,
        ending,
        results.last_day,
        ranking,
        season.weeks,
        _extras(season),
        _featured(ranking, results),
        _results_of_week(season.decided, season.weeks, ending) if ending else [],
        _look_ahead(season),
    )


def _extras(season: Season) -> dict[str, Extras]:
    results, decided = season.results, season.decided
    shares = expected_shares(season.ranking, results.teams)
    points: list[float | None] = [None] * len(results.teams)
    if season.league.points:
        totals = points_so_far(decided, season.league.points).tolist()
        total_of = dict(zip(decided.teams, totals, strict=True))
        points = [total_of[team] for team in results.teams]
    columns = points, shares.tolist(), schedule_strengths(results, shares).tolist()
    return dict(zip(results.teams, map(Extras, *columns), strict=True))


def _featured(ranking: Ranking, results: Games) -> list[Featured]:
    if ranking.settings.penalty == 0 and ranking.network.separated:
        return []
    estimate = Estimate(win_graph(results, ranking.settings), ranking.settings, ranking)
    code = {team: index for index, team in enumerate(results.teams)}
    established = [row for row in standings(ranking) if not row.provisional] or standings(ranking)
    featured = []
    for group in sorted({row.group for row in established[:MOST_FEATURED]}):
        rows = [row for row in established[:MOST_FEATURED] if row.group == group]
        if len(rows) > 1:
            covariance = estimate.covariance(np.array([code[row.team] for row in rows]))
            best = chances_of_best(np.array([row.ability for row in rows]), covariance)
            featured.append(Featured(rows, covariance, best))
    return featured


def _results_of_week(results: Games, weeks: dict[date, Ranking], ending: date) -> list[Result]:
    last_day = np.datetime64(ending)
    week = results.take(
        (results.day > np.datetime64(ending - ONE_WEEK)) & (results.day <= last_day)
    )
    forfeit = week.forfeit
    chances = chances_beforehand(week, weeks)
    chances[1, chances[1] == 0] = np.nan  # where a draw is half a win, it has no chance of its own
    return [
        Result(
            week.day[row].item(),
            week.teams[week.home[row]],
            week.teams[week.away[row]],
            week.score_text(row),
            outcome,
            bool(week.scored[row]),
            bool(forfeit[row]),
            bool(week.neutral[row]),
            float(chances[1 - outcome, row]),
            float(chances[1 + outcome, row]),
        )
        for row, outcome in enumerate(week.outcome.astype(int).tolist())
    ]


def _look_ahead(season: Season) -> LookAhead | None:
    """Only from the present: once later results are in, the fixtures as they stood are gone."""
    ahead = Ahead(season)
    if not len(ahead.fixtures) or ahead.fixtures.played.any():
        return None
    coming = ahead.coming(days=7)
    games = forecasts.predictions_grid(coming, ahead.chances(coming), words.short_date)
    if len(coming.teams) > _MOST_PROJECTED:
        return LookAhead(games, None, "")
    projection = ahead.projection()
    table = forecasts.projection_grid(projection, season.league)
    legend = forecasts.projection_legend(projection, season.league)
    return LookAhead(
        games, table, f"After the {len(ahead.fixtures):,} games still listed. {legend}"
    )
