"""Gathers the facts for the team pages of a site. What they share is worked out once."""

from collections import defaultdict
from datetime import date

import numpy as np

from rankings.core.ranking import Ranking, Standing, by_team, standings
from rankings.core.table_rules import TableRow
from rankings.library.chances import chances_ahead, chances_given
from rankings.library.forecasts import Forecasts
from rankings.library.stored_season import StoredSeason
from rankings.report import formatting, team_page, teams
from rankings.report.charts import RankHistory, rank_chart
from rankings.report.league_table import rules_text, table_columns
from rankings.report.team_page import TeamPage
from rankings.report.week import WeekReport

_MOST_WEEKS_LISTED = 60


class TeamFacts:
    def __init__(
        self,
        season: StoredSeason,
        current: WeekReport,
        weeks: dict[date, Ranking],
    ) -> None:
        ranking = current.ranking
        projection = current.ahead.projection if current.ahead else None
        self._season, self._ranking = season, ranking
        self._charted = RankHistory(ranking, weeks) if ranking else None
        self._standings = by_team(standings(ranking)) if ranking else {}
        self._history: dict[str, dict[date, Standing]] = defaultdict(dict)
        for ending, week in weeks.items():
            for standing in standings(week):
                self._history[standing.team][ending] = standing

        table = season.table if current.league else []
        self._rows = {row.team: row for row in table}
        self._columns = table_columns(table, season.competition)
        self._divisions: dict[str | None, list[TableRow]] = defaultdict(list)
        for row in table:
            self._divisions[row.division].append(row)

        self._given = chances_given(season)
        fixtures = Forecasts(season).fixtures
        # Once later results are in, the fixtures as they stood are gone.
        self._fixtures = fixtures.take(slice(0)) if fixtures.played.any() else fixtures
        self._ahead = (
            chances_ahead(season, self._fixtures) if len(self._fixtures) else np.empty((3, 0))
        )
        self._runs = projection.runs if projection else 0
        self._projected = {team.team: team for team in projection.teams} if projection else {}

    def page(self, team: str) -> TeamPage:
        season, ranking = self._season, self._ranking
        competition, nouns = season.competition, season.options.settings.nouns
        standing, projected = self._standings.get(team), self._projected.get(team)
        headline, neighbours = self._place(team)
        chart, weeks = None, None
        if ranking and self._charted and standing and self._history[team]:
            chart = rank_chart([standing], self._charted)
            weeks = teams.weeks_grid(_weeks_worth_listing(self._history[team]), ranking)
        figures, legend = [], ""
        if projected:
            figures = team_page.projection_figures(projected, competition)
            legend = team_page.projection_legend(projected, self._runs, competition)
        results = teams.team_games(team, season.decided, self._given)
        fixtures = teams.team_fixtures(team, self._fixtures, self._ahead)
        return TeamPage(
            team=team,
            headline=headline,
            ranking_summary=self._ranking_summary(standing, results_count=len(results)),
            scale=formatting.scale(ranking) if ranking and standing else "",
            neighbours=neighbours,
            columns=self._columns,
            table_legend=rules_text(competition),
            projection=figures,
            projection_legend=legend,
            fixtures=team_page.game_lines(fixtures, nouns),
            results=team_page.game_lines(results[::-1], nouns),
            chart=chart if chart and chart.traces else None,
            weeks=weeks,
        )

    def _place(self, team: str) -> tuple[str, list[TableRow]]:
        """A headline on its place in the league's table, and the rows around it."""
        season, row = self._season, self._rows.get(team)
        if team in season.competition.withdrawn:
            return "Withdrawn", []
        if row is None or not any(other.played for other in self._divisions[row.division]):
            return "", []
        division = self._divisions[row.division]
        headline = team_page.place_headline(row, division, season.competition, season.is_finished)
        return headline, team_page.neighbours(row, division)

    def _ranking_summary(self, standing: Standing | None, results_count: int) -> str:
        if self._ranking and standing:
            return teams.team_summary(standing, self._ranking, beside_league_table=bool(self._rows))
        if results_count:
            return "Not in our ranking, as none of its results counts for it."
        return "No result yet."


def _weeks_worth_listing(history: dict[date, Standing]) -> dict[date, Standing]:
    """Of a long history, only the last week and those in which the record changed."""
    if len(history) <= _MOST_WEEKS_LISTED:
        return history
    last_week, listed, earlier_record = max(history), {}, None
    for ending, row in history.items():
        record = row.wins, row.draws, row.losses
        if record != earlier_record or ending == last_week:
            listed[ending] = row
        earlier_record = record
    return listed
