"""A season as it stood in the database when it was asked for. Heavy imports wait until needed."""

from dataclasses import replace
from datetime import date
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from rankings.core.config import Config, League
from rankings.core.errors import RankingsError
from rankings.core.ranking import Fit, Ranking, on_scale
from rankings.core.seasons import WHOLE, season_name
from rankings.core.table_rules import TableRow
from rankings.core.text import find_team, name_key, spelled_out
from rankings.library.options import SeasonOptions
from rankings.report.subject import Subject
from rankings.store.reader import Reader, reading
from rankings.store.rows import SeasonRow

if TYPE_CHECKING:
    from rankings.core.games import Games
    from rankings.library.chances import Replay
    from rankings.library.refit import Fits
    from rankings.model.competition import Competition


def stored_ranking(
    path: Path, config: Config, league: str | None, season: str | None, before: date | None
) -> tuple[str, Ranking]:
    """A season's title and ranking. Its games are read only if it has to be refitted."""
    with reading(path) as store:
        row = find_season(store, config, league, season)
        latest = store.latest(row)
        if latest and before in (None, latest.ranking.before):
            return Subject(config.league(row.league), row.season, before).title, latest.ranking
        stored = StoredSeason(_Contents(store, row), config.league(row.league), before)
    return stored.subject.title, stored.ranking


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


class _Contents:
    """The games and the latest fit are read at once. The rest can be large, and is read when
    first needed, so that nothing keeps the database open."""

    def __init__(self, store: Reader, row: SeasonRow) -> None:
        self.row, self.latest = row, store.latest(row)
        self.record = store.record(row)
        games = self.record.shown()
        self.games = games.chronological() if games.dated.all() else games
        self._path, self._writes = store.path.absolute(), store.writes()
        self._first_game = store.counts(row).first_game
        self.keeps_history = store.has_weeks(row)
        self.replay: Replay | None = None  # the forecaster, as far as it has been taken

    @cached_property
    def weeks(self) -> tuple[dict[date, Fit], bool]:
        """The stored weeks, and whether they are sure to be those of `games`."""
        if not self.keeps_history:
            return {}, True
        with reading(self._path, checked=False) as store:
            return store.weeks(self.row), store.writes() == self._writes

    @cached_property
    def earlier_seasons(self) -> list["Games"]:
        with reading(self._path, checked=False) as store:
            earlier = store.earlier_seasons(self.row.league, self._first_game)
            seasons = [store.games(row).results().chronological() for row in earlier]
        return [results for results in seasons if len(results)]  # one may have only forfeits


class StoredSeason:
    """Everything is as of `before`: the day asked for, else the one of the last update."""

    def __init__(
        self, contents: _Contents, league: League, before: date | None, scale: str | None = None
    ) -> None:
        self._contents, self.league, self._scale = contents, league, scale
        self.games = contents.games  # results and fixtures, those after `before` included
        self.options = SeasonOptions.layered(contents.row.options)
        stored_before = contents.latest.ranking.before if contents.latest else None
        self.before = before or stored_before
        self._as_stored = self.before == stored_before
        self.subject = Subject(league, contents.row.season, self.before)
        if self.before and not self.games.dated.any():
            raise RankingsError("These games have no dates, so none can be picked by date.")

    @classmethod
    def read(
        cls, path: Path, config: Config, league: str | None, season: str | None, before: date | None
    ) -> "StoredSeason":
        with reading(path) as store:
            row = find_season(store, config, league, season)
            return cls(_Contents(store, row), config.league(row.league), before)

    @cached_property
    def by_abbreviation(self) -> dict[str, str]:
        """The teams of this season that have one."""
        if not self.league.abbreviations:
            return {}
        from rankings.library.competition import team_finder

        team_called = team_finder(self.league, self.games.teams, self._contents.record.names)
        return {short: team for short in self.league.abbreviations if (team := team_called(short))}

    @property
    def abbreviations(self) -> dict[str, str]:
        """By team; the first, where it has several."""
        return {team: short for short, team in reversed(self.by_abbreviation.items())}

    def spelled_out(self, typed: str) -> str:
        return spelled_out(typed, self.by_abbreviation)

    @cached_property
    def competition(self) -> "Competition":
        from rankings.library.competition import competition

        return competition(self.league, self._contents.row, self._contents.record)

    @cached_property
    def table(self) -> list[TableRow]:
        """The league's own, by the rules as they are configured now."""
        from rankings.model.standings import league_table

        return league_table(self.competition, self.before)

    @property
    def is_finished(self) -> bool:
        competition = self.competition
        is_all_played = bool(competition.games.known_before(self.before).all())
        return self.subject.season != WHOLE and is_all_played and competition.is_whole_schedule

    def find_team(self, typed: str) -> str:
        noun = self.options.settings.nouns.competitor
        team = find_team(self.spelled_out(typed), self.games.teams, noun.one, noun.many)
        if team not in self.results.teams:
            when = f"before {self.before}" if self.before else "yet"
            if team in self.decided.compact().teams:
                when += " other than by forfeit"
            raise RankingsError(f"{team} has no result {when}, so it has no ability.")
        if team not in self.counted.teams:
            raise RankingsError(
                f"{team} has no result since {self.counted.day.min()}, so it has no ability."
            )
        return team

    def as_of(self, before: date) -> "StoredSeason":
        return StoredSeason(self._contents, self.league, before, self._scale)

    def on_scale(self, scale: str | None) -> "StoredSeason":
        return StoredSeason(self._contents, self.league, self.before, scale)

    @cached_property
    def decided(self) -> "Games":
        """What counts for points: results and forfeits, with the teams of `games`."""
        return self.games.take(self.games.known_before(self.before))

    @cached_property
    def results(self) -> "Games":
        """The games that were played out, however long ago."""
        from rankings.model.table import results_to_rank

        return results_to_rank(self.games, self.before)

    @cached_property
    def counted(self) -> "Games":
        """The results that are recent enough to enter the fit."""
        from rankings.model.recency import counted

        return counted(self.results, self.options.settings)

    @cached_property
    def _fits(self) -> "Fits":
        from rankings.library.refit import refit

        contents = self._contents
        options = replace(self.options, history=contents.keeps_history)
        known_weeks, _ = contents.weeks
        return refit(self.games, options, self.before, contents.latest, known_weeks)

    @cached_property
    def ranking(self) -> Ranking:
        latest = self._contents.latest
        fit = latest if latest and self._as_stored else self._fits.latest
        ranking = on_scale(fit.ranking, self._scale)
        return replace(ranking, league=self.league.name, season=self.subject.season)

    @cached_property
    def weeks(self) -> dict[date, Ranking]:
        """Empty if the season keeps no history."""
        fits, are_current = self._contents.weeks
        if not (self._as_stored and are_current):
            fits = self._fits.weeks
        return {ending: fit.ranking for ending, fit in fits.items()}

    def computed_weeks(self, *, in_full: bool = False) -> dict[date, Ranking]:
        """Every week's ranking, for a season that keeps no history. Only `in_full` gives its own
        kind of interval and rank ranges. A week with no finite ranking is left out."""
        from rankings.model.history import week_endings, weekly_rankings
        from rankings.model.recency import results_since

        settings = self.options.settings
        if not in_full:
            settings = replace(settings, interval="wald", rank_ranges=False)
        endings = week_endings(results_since(self.results, settings), self.options.last_weekday)
        fits = weekly_rankings(self.results, settings, endings, {})
        return {ending: fit.ranking for ending, fit in fits.items()}

    @property
    def earlier_seasons(self) -> list["Games"]:
        """The results of the league's seasons that ended before this one began, oldest first."""
        return self._contents.earlier_seasons
