"""How tired each side is, which the schedule tells before a game is played.

Only whether a team plays on an earlier day is used, never how often. A tennis file dates a whole
tournament on one day, so a count of a player's rows would give away how far they got.
"""

import numpy as np

from rankings.core.arrays import Floats, Ints
from rankings.core.games import Games

_TIRING_DAYS = 4  # how long a game stays in the legs


class Rest:
    """Remembers one season's latest days of play, each as day × the number of teams + team."""

    def __init__(self, team_count: int) -> None:
        self._team_count = team_count
        self._played = np.zeros(0, dtype=np.int64)

    def _sides(self, games: Games) -> Ints:
        """Two rows, home and away, for games with dates."""
        days = games.day.astype(np.int64)
        return np.asarray(days * self._team_count + np.stack([games.home, games.away]))

    def learn(self, results: Games) -> None:
        played = np.union1d(self._played, self._sides(results.take(results.dated)))
        if len(played):
            days = played // self._team_count
            self._played = played[days >= days[-1] - _TIRING_DAYS]

    def tiredness(self, games: Games) -> Floats:
        """A row a game, home side minus away side: whether it plays the day before, and on how
        many of the last few days. Each game counts as played for those that follow it."""
        tiredness = np.zeros((len(games), 2))
        sides = self._sides(games.take(games.dated))
        scheduled = sides.ravel()
        if len(self._played):  # a fixture from before the last result was postponed
            last_day = self._played[-1] // self._team_count
            scheduled = scheduled[scheduled // self._team_count >= last_day]
        days_back = np.arange(1, _TIRING_DAYS + 1)[:, None, None]
        busy = np.isin(sides - days_back * self._team_count, np.append(self._played, scheduled))
        difference = busy[:, 0].astype(np.float64) - busy[:, 1]
        tiredness[games.dated] = np.column_stack([difference[0], difference.sum(axis=0)])
        return tiredness
