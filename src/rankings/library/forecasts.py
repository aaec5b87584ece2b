"""Forecasts for a stored season."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from rankings.core.arrays import Floats
from rankings.core.errors import RankingsError
from rankings.core.games import Games
from rankings.core.lineage import Lineage
from rankings.core.text import find_team
from rankings.forecast.backtest import Backtest, backtest
from rankings.forecast.forecaster import Forecaster
from rankings.forecast.next_games import next_games
from rankings.forecast.refits import MOST_CHECKPOINTS, Refits, affordable_checkpoints
from rankings.forecast.simulate import Projection, simulate
from rankings.library.answers import RUNS, SEED
from rankings.library.chances import forecaster_of, rosters_to
from rankings.library.stored_season import StoredSeason
from rankings.model.history import chances_beforehand


class Forecasts:
    """Every game from the season's `before` day on counts as still to be played."""

    def __init__(self, season: StoredSeason) -> None:
        self.season = season
        known = season.games.known_before(season.before)
        self.results = season.games.take(known & season.games.ranked)
        has_left = np.isin(season.games.teams, season.competition.withdrawn)
        will_be_played = ~known & ~has_left[season.games.home] & ~has_left[season.games.away]
        self.fixtures = season.games.take(will_be_played)
        self._expects_draws = season.options.settings.draws == "davidson"

    @property
    def notes(self) -> list[str]:
        """About teams that are forecast as newcomers, but may only have a new name."""
        earlier = [games.teams for games in self.season.earlier_seasons]
        return Lineage([*earlier, self.season.games.teams], self.season.league).notes()

    @property
    def _forecaster(self) -> Forecaster:
        if not len(self.results) and not self.season.earlier_seasons:
            raise RankingsError("There is no earlier result to forecast from. Load some first.")
        return forecaster_of(self.season)

    def _require_fixtures(self, cure: str) -> None:
        if not len(self.fixtures):
            raise RankingsError(
                f"{self.season.subject.title} has no game left to play. Load fixtures as rows "
                f"without a score, or {cure}."
            )

    def coming(self, days: int | None) -> Games:
        """All fixtures, or those within `days` of the next one."""
        self._require_fixtures("name two teams, or go back with --before DATE")
        if days is None:
            return self.fixtures
        last_result, last_weekday = self.results.last_day, self.season.options.last_weekday
        return next_games(self.fixtures, last_result, days, last_weekday)

    def pairing(self, home: str, away: str, neutral: bool) -> Games:
        teams = self.season.games.teams
        home, away = (find_team(self.season.spelled_out(name), teams) for name in (home, away))
        if home == away:
            raise RankingsError(f"Both names mean {home}. Name two teams.")
        return Games.fixture(teams, home, away, neutral or bool(self.season.games.neutral.all()))

    def chances(self, fixtures: Games) -> Floats:
        return self._forecaster.chances(fixtures)

    def projection(self, runs: int = RUNS, seed: int = SEED) -> Projection:
        self._require_fixtures("go back with --before DATE")
        season = self.season
        counted = self.fixtures.take(np.isin(self.fixtures.row_id, season.competition.games.row_id))
        if not len(counted):
            raise RankingsError(f"{season.subject.title} has no game left that counts in a table.")
        return simulate(self._forecaster, season.competition, counted, season.before, runs, seed)

    def backtest(self, half_lives: Sequence[float] = ()) -> Backtest:
        season = self.season
        if not season.results.dated.all():
            raise RankingsError("A backtest goes week by week, so every result needs a date.")
        by_half_life, half_life_refits = self._by_half_life(half_lives)
        by_ranking, ranking_refits = self._by_ranking()
        test = backtest(
            earlier=season.earlier_seasons,
            results=season.results,
            rosters=rosters_to(season, season.results),
            by_ranking=by_ranking,
            by_half_life=by_half_life,
            last_weekday=season.options.last_weekday,
            expects_draws=self._expects_draws,
        )
        return replace(test, ranking_refits=ranking_refits, half_life_refits=half_life_refits)

    def _by_ranking(self) -> tuple[Floats, int | None]:
        """The plain ranking's chances, and the number of its fits unless they are weekly."""
        results, options = self.season.results, self.season.options
        if self.season.weeks:
            return chances_beforehand(results, self.season.weeks), None
        most = affordable_checkpoints(results, options.settings)
        refits = Refits.spread_over(results, options.last_weekday, most)
        return refits.chances(options.settings, "Plain ranking"), refits.count_unless_weekly

    def _by_half_life(
        self, half_lives: Sequence[float]
    ) -> tuple[dict[float | None, Floats], int | None]:
        """The same under no half-life and under each of these, longest first."""
        if not half_lives:
            return {}, None
        options = self.season.options
        refits = Refits.spread_over(self.season.results, options.last_weekday, MOST_CHECKPOINTS)
        if not refits.checkpoints:
            raise RankingsError("Comparing half-lives needs results from two weeks of this season.")
        chances = {
            days: refits.chances(replace(options.settings, half_life=days), "Half-lives")
            for days in (None, *sorted(set(half_lives), reverse=True))
        }
        return chances, refits.count_unless_weekly
