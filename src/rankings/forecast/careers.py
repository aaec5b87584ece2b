"""What a team's whole past says that its form does not. It matters most where players come and
go: newcomers lose, the young improve, and those who have been away are rusty."""

import numpy as np
from scipy.special import expit

from rankings.core.arrays import Floats, Ints, sum_by
from rankings.core.games import Games
from rankings.forecast.roster import Roster

_LEVEL_STEP = 0.06  # the most logits that one game can move the lasting level
_STEEPEST_SLOPE = 0.25  # of the logistic curve
_LOGITS_PER_PROBIT = 1.6
_ACTIVITY_DAYS = 30  # after which a game counts 1/e towards activity
_GAMES_TO_SETTLE = 3  # after which a team is half as new
_DAYS_PER_YEAR = 365


class Careers:
    """Arrays are by identity. All is as of the last results learnt, however far off a game is."""

    def __init__(self) -> None:
        self._identity: Ints = np.zeros(0, dtype=np.intp)
        self._level: Floats = np.zeros(0)  # a slow Elo rating, in logits, that never fades
        self._games: Floats = np.zeros(0)
        self._activity: Floats = np.zeros(0)
        self._debut: Floats = np.zeros(0)  # NaN until the first game with a date
        self._today = np.nan

    def begin_season(self, roster: Roster) -> None:
        self._identity = roster.identity
        self._level = roster.with_room(self._level)
        self._games = roster.with_room(self._games)
        self._activity = roster.with_room(self._activity)
        self._debut = roster.with_room(self._debut, np.nan)

    def traits(self, teams: Ints) -> Floats:
        """A row a team: lasting level, recent activity, newness, and length of career."""
        who = self._identity[teams]
        days = np.fmax(self._today - self._debut[who], 0)
        return np.column_stack(
            [
                self._level[who],
                np.log1p(self._activity[who]),
                1 / (1 + self._games[who] / _GAMES_TO_SETTLE),
                np.log1p(days / _DAYS_PER_YEAR),
            ]
        )

    def learn(self, results: Games, day: float, home_advantage: float) -> None:
        """Takes in results as if all were played on one day. The advantage is in probits."""
        home, away = self._identity[results.home], self._identity[results.away]
        size = len(self._level)
        played = np.bincount(np.concatenate([home, away]), minlength=size)

        advantage = np.where(results.neutral, 0, _LOGITS_PER_PROBIT * home_advantage)
        expected = expit(self._level[home] - self._level[away] + advantage)
        surprise = (results.outcome + 1) / 2 - expected
        gain = sum_by(home, surprise, size) - sum_by(away, surprise, size)
        # Damped, so that a batch of very many games cannot overshoot.
        self._level += _LEVEL_STEP * gain / (1 + _LEVEL_STEP * _STEEPEST_SLOPE * played)

        self._games += played
        self._activity *= np.exp(-np.fmax(day - self._today, 0) / _ACTIVITY_DAYS)
        self._activity += played
        self._debut[(played > 0) & np.isnan(self._debut)] = day
        self._today = np.fmax(self._today, day)
