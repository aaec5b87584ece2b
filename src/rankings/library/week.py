"""Gathers the facts of one week for its report."""

from datetime import date
from itertools import groupby

import numpy as np

from rankings.core.arrays import Floats
from rankings.core.errors import RankingsError
from rankings.core.games import Games
from rankings.core.ranking import Ranking, Standing, standings
from rankings.core.seasons import week_ending
from rankings.library.forecasts import Forecasts
from rankings.library.stored_season import StoredSeason
from rankings.model.estimate import Estimate
from rankings.model.history import ONE_DAY, ONE_WEEK, chances_beforehand
from rankings.model.quasi import quasi_errors_of
from rankings.model.rank_ranges import leads_over
from rankings.model.strength import expected_shares, schedule_strengths, shares
from rankings.model.table import win_graph, z_value
from rankings.report import forecasts, formatting
from rankings.report.projection import projection_grid, projection_legend
from rankings.report.week import (
    CLEAR_LEVEL,
    MOST_FEATURED,
    Extras,
    Featured,
    LookAhead,
    Result,
    WeekReport,
)

_MOST_PROJECTED = 200
_WORST_QUASI_ERROR = 0.25
_SMALLEST_QUASI_SHARE = 0.05  # of the largest quasi standard error


def through_week(season: StoredSeason, day: date | None) -> tuple[StoredSeason, date | None]:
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


def week_report(season: StoredSeason, day: date | None) -> WeekReport:
    season, ending = through_week(season, day)
    ranking, results = season.ranking, season.counted
    featured, quasi_error = _featured(ranking, results)
    return WeekReport(
        title=season.subject.title,
        ending=ending,
        last_day=results.last_day,
        ranking=ranking,
        weeks=season.weeks,
        extras=_extras(season),
        featured=featured,
        quasi_error=quasi_error,
        results=_results_of_week(season.decided, season.weeks, ending) if ending else [],
        ahead=_look_ahead(season),
        nobody_home=bool(season.games.neutral.all()),
    )


def _extras(season: StoredSeason) -> dict[str, Extras]:
    results = season.counted
    expected = expected_shares(season.ranking, results.teams)
    points: list[float | None] = [None] * len(results.teams)
    if season.competition.rules.points:
        total_of = {row.team: row.points for row in season.table}
        points = [total_of.get(team, 0) for team in results.teams]
    columns = points, expected.tolist(), schedule_strengths(results, expected).tolist()
    return dict(zip(results.teams, map(Extras, *columns), strict=True))


def _featured(ranking: Ranking, results: Games) -> tuple[list[Featured], float | None]:
    if ranking.settings.penalty == 0 and ranking.network.separated:
        return [], None
    estimate = Estimate(win_graph(results, ranking.settings), ranking.settings, ranking)
    code = {team: index for index, team in enumerate(results.teams)}
    established = [row for row in standings(ranking) if not row.is_set_apart]
    established = established or [row for row in standings(ranking) if not row.inactive]
    leading = established[:MOST_FEATURED]
    groups = [list(rows) for _, rows in groupby(leading, lambda row: row.group)]
    groups = [rows for rows in groups if len(rows) > 1]
    covariances = [estimate.covariance(np.array([code[r.team] for r in rows])) for rows in groups]
    errors, quasi_error = _comparison_errors(covariances)
    featured = []
    for rows, se in zip(groups, errors, strict=True):
        ability = np.array([row.ability for row in rows])
        group = Featured(
            rows=rows,
            reach=z_value(ranking.settings.level) * se,
            shares=shares(ranking, ability, ability),
            rivals=_rivals(
                estimate, code, [row for row in established if row.group == rows[0].group]
            ),
        )
        featured.append(group)
    return featured, quasi_error


def _rivals(estimate: Estimate, code: dict[str, int], rows: list[Standing]) -> list[str]:
    """The teams of `rows` that the first is not significantly ahead of."""
    leader, *others = rows
    behind = -leads_over(estimate, np.array([code[leader.team]]))[:, 0]
    significant = z_value(CLEAR_LEVEL)
    return [row.team for row in others if behind[code[row.team]] <= significant]


def _comparison_errors(covariances: list[Floats]) -> tuple[list[Floats], float | None]:
    """Quasi standard errors and their worst error. After very few games they fit badly, or
    leave a team no interval at all; then the errors are measured from the average instead."""
    quasi = [quasi_errors_of(covariance) for covariance in covariances]
    if all(
        error < _WORST_QUASI_ERROR and se.min() > _SMALLEST_QUASI_SHARE * se.max()
        for se, error in quasi
    ):
        return [se for se, _ in quasi], max((error for _, error in quasi), default=0)
    return [np.sqrt(c.diagonal() - 2 * c.mean(axis=0) + c.mean()) for c in covariances], None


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
            day=week.day[row].item(),
            home=week.teams[week.home[row]],
            away=week.teams[week.away[row]],
            score=week.result_text(row),
            outcome=outcome,
            scored=bool(week.scored[row]),
            forfeit=bool(forfeit[row]),
            neutral=bool(week.neutral[row]),
            chance=float(chances[1 - outcome, row]),
            other_side_chance=float(chances[1 + outcome, row]),
        )
        for row, outcome in enumerate(week.outcome.astype(int).tolist())
    ]


def _look_ahead(season: StoredSeason) -> LookAhead | None:
    """Only from the present: once later results are in, the fixtures as they stood are gone."""
    ahead = Forecasts(season)
    if not len(ahead.fixtures) or ahead.fixtures.played.any():
        return None
    coming, nouns = ahead.coming(days=7), season.options.settings.nouns
    games = forecasts.predictions_grid(coming, ahead.chances(coming), nouns, formatting.short_date)
    if len(coming.teams) > _MOST_PROJECTED:
        return LookAhead(games, None, "")
    projection = ahead.projection()
    table = projection_grid(projection.teams, season.competition, nouns)
    legend = projection_legend(projection, season.competition)
    return LookAhead(
        games,
        table,
        f"After the {len(ahead.fixtures):,} {nouns.contest.many} still listed. {legend}",
    )
