"""Gathers the facts of one week for its report."""

from datetime import date
from itertools import groupby

import numpy as np

from rankings.core.errors import RankingsError
from rankings.core.games import Games
from rankings.core.ranking import Ranking, Standing, standings
from rankings.core.seasons import week_ending
from rankings.library.chances import chances_ahead, chances_given
from rankings.library.forecasts import Forecasts
from rankings.library.stored_season import StoredSeason
from rankings.library.week_league import league_table_of
from rankings.model.estimate import Estimate
from rankings.model.history import ONE_DAY, ONE_WEEK
from rankings.model.rank_ranges import leads_over
from rankings.model.strength import expected_shares, schedule_strengths, shares
from rankings.model.table import win_graph, z_value
from rankings.report.week import (
    CLEAR_LEVEL,
    MOST_FEATURED,
    Extras,
    Featured,
    LeagueTable,
    LookAhead,
    Pairings,
    Result,
    WeekReport,
)

_MOST_PROJECTED = 200
_MOST_PAIRED = 50


def through_week(season: StoredSeason, day: date | None) -> tuple[StoredSeason, date | None]:
    """The season up to the end of the week of `day`, by default its last, and that week's end."""
    games, last_weekday = season.games, season.options.last_weekday
    if day is None:
        last = (
            season.decided.last_day if season.decided.dated[season.decided.ranked].all() else None
        )
        return season, last and week_ending(last, last_weekday)
    if not games.played.any():
        raise RankingsError("There is no result yet, so there are no weeks. Leave out --week.")
    if games.last_day is None:
        raise RankingsError("No result has a date, so there are no weeks. Leave out --week.")
    ending, final = week_ending(day, last_weekday), week_ending(games.last_day, last_weekday)
    if ending > final:
        raise RankingsError(f"There is no result that late; the last week ends on {final}.")
    if season.before and ending - ONE_WEEK + ONE_DAY < season.before <= ending:
        return season, ending
    return season.as_of(ending + ONE_DAY), ending


def week_report(season: StoredSeason, day: date | None) -> WeekReport:
    """Before the first result, it has no ranking and no `ending`."""
    season, ending = through_week(season, day)
    if day and not len(season.decided):
        first = season.games.day[season.games.played & season.games.dated].min()
        raise RankingsError(f"No game was played before {season.before}; the first was on {first}.")
    ranking = season.ranking if season.decided.ranked.any() else None
    extras = _extras(ranking, season.counted) if ranking else {}
    league = league_table_of(season, ranking, extras)
    ahead = _look_ahead(season, league)
    return WeekReport(
        title=season.subject.title,
        season=season.subject.season,
        nouns=season.options.settings.nouns,
        ending=ending,
        last_day=season.decided.last_day,
        ranking=ranking,
        league=league,
        weeks=season.weeks if ranking else {},
        extras=extras,
        featured=_featured(ranking, season.counted) if ranking else [],
        results=_results_of_week(season, ending) if ending else [],
        ahead=ahead,
        pairings=_pairings(season, ranking, league, ahead),
        abbreviations=season.abbreviations,
        nobody_home=bool(season.games.neutral.all()),
    )


def _extras(ranking: Ranking, results: Games) -> dict[str, Extras]:
    expected = expected_shares(ranking, results.teams)
    columns = expected.tolist(), schedule_strengths(results, expected).tolist()
    return dict(zip(results.teams, map(Extras, *columns), strict=True))


def _featured(ranking: Ranking, results: Games) -> list[Featured]:
    if ranking.settings.penalty == 0 and ranking.network.separated:
        return []
    estimate = Estimate(win_graph(results, ranking.settings), ranking.settings, ranking)
    code = {team: index for index, team in enumerate(results.teams)}
    established = [row for row in standings(ranking) if not row.is_set_apart]
    established = established or [row for row in standings(ranking) if not row.inactive]
    featured = []
    for group, members in groupby(established[:MOST_FEATURED], lambda row: row.group):
        rows = list(members)
        if len(rows) > 1:
            ability = np.array([row.ability for row in rows])
            rivals = _rivals(estimate, code, [row for row in established if row.group == group])
            featured.append(Featured(rows, shares(ranking, ability, ability), rivals))
    return featured


def _rivals(estimate: Estimate, code: dict[str, int], rows: list[Standing]) -> list[str]:
    """The teams of `rows` that the first is not significantly ahead of."""
    leader, *others = rows
    behind = -leads_over(estimate, np.array([code[leader.team]]))[:, 0]
    significant = z_value(CLEAR_LEVEL)
    return [row.team for row in others if behind[code[row.team]] <= significant]


def _results_of_week(season: StoredSeason, ending: date) -> list[Result]:
    days = season.decided.day
    is_this_week = (days > np.datetime64(ending - ONE_WEEK)) & (days <= np.datetime64(ending))
    week, chances = season.decided.take(is_this_week), chances_given(season)[:, is_this_week]
    forfeit = week.forfeit
    chances[1, chances[1] == 0] = np.nan  # the first draw of a league that expected none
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


def _look_ahead(season: StoredSeason, league: LeagueTable | None) -> LookAhead | None:
    """Only from the present: once later results are in, the fixtures as they stood are gone."""
    forecasts = Forecasts(season)
    if not len(forecasts.fixtures) or forecasts.fixtures.played.any():
        return None
    coming = forecasts.coming(days=7 if len(season.decided) else None)
    chances = chances_ahead(season, coming)
    projection = None
    remaining = int((~season.competition.games.played).sum())
    if (
        league
        and remaining
        and len(coming.teams) <= _MOST_PROJECTED
        and not np.isnan(chances).any()
    ):
        projection = forecasts.projection()
    return LookAhead(coming, chances, remaining, projection)


def _pairings(
    season: StoredSeason,
    ranking: Ranking | None,
    league: LeagueTable | None,
    ahead: LookAhead | None,
) -> list[Pairings]:
    """For each set of teams that results connect, the leading ones."""
    if ranking is None:
        return []
    withdrawn = league.competition.withdrawn if league else ()
    rows = [row for row in standings(ranking) if not row.inactive and row.team not in withdrawn]
    groups = [
        [row.team for row in members]
        for _, members in groupby(rows[:_MOST_PAIRED], lambda row: row.group)
    ]
    return [_all_pairs(season, teams, ahead) for teams in groups if len(teams) > 1]


def _all_pairs(season: StoredSeason, teams: list[str], ahead: LookAhead | None) -> Pairings:
    everyone, size = season.games.teams, len(teams)
    codes = np.array([everyone.index(team) for team in teams])
    neutral = np.full(size**2, season.games.neutral.all())
    pairs = Games.of(everyone, np.repeat(codes, size), np.tile(codes, size), neutral=neutral)
    chances = chances_ahead(season, pairs).reshape(3, size, size)
    if ahead:
        # A listed game keeps its one chance, which also allows for its date. The earliest wins.
        games = ahead.games
        for row in reversed(range(len(games))):
            home, away = everyone[games.home[row]], everyone[games.away[row]]
            if home in teams and away in teams and games.neutral[row] == neutral[0]:
                chances[:, teams.index(home), teams.index(away)] = ahead.chances[:, row]
                if neutral[0]:
                    chances[:, teams.index(away), teams.index(home)] = ahead.chances[::-1, row]
    return Pairings(teams, chances)
