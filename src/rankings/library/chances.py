"""A game has one chance: the forecast that was made before its week."""

import numpy as np

from rankings.core.arrays import Floats
from rankings.core.games import Games
from rankings.core.lineage import Lineage
from rankings.core.progress import track
from rankings.core.seasons import week_ending
from rankings.forecast.forecaster import Forecaster, batches, prepared
from rankings.forecast.promotion import with_moves
from rankings.forecast.roster import Roster, rosters
from rankings.library.stored_season import StoredSeason


def forecaster_of(season: StoredSeason) -> Forecaster:
    """It knows the season's results so far. Ask again for each use, as it may go on learning."""
    return _replay_to(season).forecaster


def rosters_to(season: StoredSeason, games: Games) -> list[Roster]:
    """For each of the league's seasons up to this one, whose teams are those of `games`."""
    earlier = season.earlier_seasons
    names = [each.teams for each in earlier]
    former_names = Lineage([*names, season.games.teams], season.league).former_names
    return with_moves(rosters([*names, games.teams], former_names), [*earlier, games])


def chances_given(season: StoredSeason) -> Floats:
    """The home win, draw and away win that each of `season.decided` was given beforehand.

    NaN for a forfeit, for an undated game, and where no result came before the game's week.
    """
    decided = season.decided
    chances = np.full((3, len(decided)), np.nan)
    if decided.dated.any():
        chances[:, decided.ranked] = _replay_to(season).given
    return chances


def chances_ahead(season: StoredSeason, fixtures: Games) -> Floats:
    """The same for games still to be played. NaN if there is no result to forecast from."""
    replay = _replay_to(season)
    if not replay.knows_results:
        return np.full((3, len(fixtures)), np.nan)
    chances = replay.forecaster.chances(fixtures)
    for row, row_id in enumerate(fixtures.row_id.tolist()):
        if row_id in replay.rest_of_week:
            chances[:, row] = replay.rest_of_week[row_id]
    return chances


class Replay:
    """The forecaster, taken through a season. A site asks for one week after another, and each
    is learned only once."""

    def __init__(self, season: StoredSeason) -> None:
        earlier, options = season.earlier_seasons, season.options
        self.forecaster = prepared(
            earlier,
            rosters_to(season, season.games),
            options.last_weekday,
            expects_draws=options.settings.draws == "davidson",
        )
        self.knows_results = bool(earlier)
        self.given = np.empty((3, 0))  # for each result that it has learned
        self.rest_of_week: dict[int, Floats] = {}  # by row id: the last week's unplayed games

    def can_go_on_to(self, results: Games) -> bool:
        """Whether these are the results that it has learned, and then whole weeks."""
        learned = self.given.shape[1]
        if learned in (0, len(results)):
            return True
        if learned > len(results) or not results.dated.all():
            return False
        last, following = (
            week_ending(day, self.forecaster.last_weekday)
            for day in results.day[learned - 1 : learned + 1].tolist()
        )
        return last < following

    def go_on_to(self, results: Games, fixtures: Games) -> None:
        new = results.take(slice(self.given.shape[1], None))
        given = np.full((3, len(new)), np.nan)
        weekly_rows = list(batches(new, self.forecaster.last_weekday))
        for rows in track(weekly_rows, "Forecast"):
            week = new.take(rows)
            has_forecast = self.knows_results and week.dated.all()
            if rows is weekly_rows[-1]:
                self.rest_of_week = self._rest_of(week, fixtures) if has_forecast else {}
            chances = self.forecaster.learn(week)
            if has_forecast:
                given[:, rows] = chances
            self.knows_results = True
        self.given = np.hstack([self.given, given])

    def _rest_of(self, week: Games, fixtures: Games) -> dict[int, Floats]:
        ending = np.datetime64(week_ending(week.day[0].item(), self.forecaster.last_weekday))
        rest = fixtures.take((fixtures.day >= week.day.max()) & (fixtures.day <= ending))
        if not len(rest):
            return {}
        chances = self.forecaster.chances(week.followed_by(rest))[:, len(week) :]
        return dict(zip(rest.row_id.tolist(), chances.T, strict=True))


def _replay_to(season: StoredSeason) -> Replay:
    games, contents = season.games, season._contents
    results = season.decided.take(season.decided.ranked)
    # It is taken out while it learns, so that an interruption leaves nothing half done.
    replay, contents.replay = contents.replay, None
    if replay is None or not replay.can_go_on_to(results):
        replay = Replay(season)
    replay.go_on_to(results, games.take(~games.known_before(season.before)))
    contents.replay = replay
    return replay
