"""A stored season, as the commands that read see it. Nothing heavy is imported until needed."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import date
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rankings.core.config import Config, League
from rankings.core.errors import RankingsError
from rankings.core.ranking import Fit, Ranking
from rankings.core.seasons import season_name
from rankings.core.text import find_team, name_key
from rankings.library.options import SeasonOptions
from rankings.store.reader import Reader, reading
from rankings.store.rows import SeasonRow

if TYPE_CHECKING:
    from rankings.core.games import Games
    from rankings.library.refit import Fits


@contextmanager
def open_season(
    path: Path, config: Config, league: str | None, season: str | None, before: date | None
) -> Iterator["Season"]:
    with reading(path) as store:
        row = find_season(store, config, league, season)
        yield Season(store, row, config.league(row.league), before)


def find_season(store: Reader, config: Config, league: str | None, season: str | None) -> SeasonRow:
    """As `Reader.find`, but 2025-26 also finds 2025 in a league that names seasons by year."""
    try:
        return store.find(league, season)
    except RankingsError:
        if season is None:
            raise
        for row in store.seasons():
            if league is None or name_key(row.league) == name_key(league):
                usual_name = config.league(row.league).usual_name
                if usual_name(row.season) == usual_name(season_name(season)):
                    return row
        raise


class Season:
    """Everything is as of `before`: the day asked for, else the one of the last update."""

    def __init__(self, store: Reader, row: SeasonRow, league: League, before: date | None) -> None:
        self._store, self._row, self.league = store, row, league
        self.name, self.title = row.season, f"{league.title} {row.season}"
        self.options = SeasonOptions.layered(row.options)
        self._latest = store.latest(row)
        stored_before = self._latest.ranking.before if self._latest else None
        self.before = before or stored_before
        self._as_stored = self.before == stored_before

    @property
    def about(self) -> dict[str, Any]:
        before = self.before and self.before.isoformat()
        return {"league": self.league.name, "season": self.name, "before": before}

    def find_team(self, typed: str) -> str:
        team = find_team(typed, self.games.teams)
        if team not in self.results.teams:
            when = f"before {self.before}" if self.before else "yet"
            if team in self.decided.compact().teams:
                when += " other than by forfeit"
            raise RankingsError(f"{team} has no result {when}, so it has no ability.")
        return team

    def as_of(self, before: date) -> "Season":
        other = Season(self._store, self._row, self.league, before)
        other.games, other._stored_weeks = self.games, self._stored_weeks
        return other

    @cached_property
    def games(self) -> "Games":
        """Results and fixtures, those after `before` included, in order of play."""
        games = self._store.games(self._row)
        if self.before and not games.dated.any():
            raise RankingsError("These games have no dates, so none can be picked by date.")
        return games.chronological() if games.dated.all() else games

    @cached_property
    def decided(self) -> "Games":
        """What counts for points: results and forfeits, with the teams of `games`."""
        return self.games.take(self.games.known_before(self.before))

    @cached_property
    def results(self) -> "Games":
        """What is ranked."""
        from rankings.model.table import results_to_rank

        return results_to_rank(self.games, self.before)

    @cached_property
    def _stored_weeks(self) -> dict[date, Fit]:
        return self._store.weeks(self._row)

    @cached_property
    def _fits(self) -> "Fits":
        from rankings.library.refit import refit

        weeks = self._stored_weeks
        options = replace(self.options, history=bool(weeks))
        return refit(self.games, options, self.before, self._latest, weeks)

    @cached_property
    def ranking(self) -> Ranking:
        fit = self._latest if self._latest and self._as_stored else self._fits.latest
        return replace(fit.ranking, league=self._row.league, season=self.name)

    @cached_property
    def weeks(self) -> dict[date, Ranking]:
        """Empty if the season keeps no history."""
        fits = self._stored_weeks if self._as_stored else self._fits.weeks
        return {ending: fit.ranking for ending, fit in fits.items()}

    def computed_weeks(self) -> dict[date, Ranking]:
        """Every week's abilities, for a season that keeps no history."""
        from rankings.model.history import week_endings, weekly_rankings

        plain = replace(self.options.settings, interval="wald", rank_ranges=False)
        endings = week_endings(self.results, self.options.last_weekday)
        fits = weekly_rankings(self.results, plain, endings, {})
        return {ending: fit.ranking for ending, fit in fits.items()}

    @cached_property
    def earlier_seasons(self) -> list["Games"]:
        """The results of the league's seasons that ended before this one began, oldest first."""
        earlier = self._store.earlier_seasons(
            self._row.league, self._store.counts(self._row).first_game
        )
        seasons = [self._store.games(row).results().chronological() for row in earlier]
        return [results for results in seasons if len(results)]  # one may have only forfeits
