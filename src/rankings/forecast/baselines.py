"""The simple forecasts that ours has to beat."""

import numpy as np
from scipy.special import expit, logit

from rankings.core.arrays import Floats, Ints
from rankings.core.games import Games
from rankings.forecast.roster import Roster

_K = 20  # the most points that one game can move
_HOME = 70  # points
_KEPT_OVER_SUMMER = 0.75
_LOGITS_PER_POINT = np.log(10) / 400  # on Elo's scale, 400 points are odds of ten to one
_TENNIS_K, _TENNIS_OFFSET, _TENNIS_POWER = 250, 5, 0.4
_TENNIS_SHRINKAGE = 0.8  # of the logit; the raw ratings are too sure of themselves
_LEAST_SHARE = 1e-12  # keeps a logit finite


class BaseRate:
    """How often the home side has won, drawn and lost so far."""

    def __init__(self, expects_draws: bool) -> None:
        # One made-up game of each possible outcome, so that none starts with no chance.
        self._counts = np.array([1.0, 1.0 if expects_draws else 0.0, 1.0])

    @property
    def draw_rate(self) -> float:
        return float(self._counts[1] / self._counts.sum())

    def learn(self, results: Games) -> None:
        wins, draws, losses = (results.outcome == [[1], [0], [-1]]).sum(axis=1)
        shifted = (results.outcome[results.neutral]).sum() / 2  # nobody is at home in these
        self._counts += [wins - shifted, draws, losses + shifted]

    def chances(self, games: Games) -> Floats:
        rates = (self._counts / self._counts.sum())[:, None]
        return np.asarray(np.where(games.neutral, (rates + rates[::-1]) / 2, rates))


def with_draws(share: Floats, draw_rate: Floats | float) -> Floats:
    """Three outcomes from the home side's expected share of a win, by an ordered logit."""
    centre, band = logit(np.clip(share, _LEAST_SHARE, 1 - _LEAST_SHARE)), logit(0.5 + draw_rate / 2)
    win, not_lost = expit(centre - band), expit(centre + band)
    return np.stack([win, not_lost - win, 1 - not_lost])


class Elo:
    """K = 20, 70 points for playing at home, and a quarter back to the mean between seasons.
    A newcomer starts where the bottom quarter ended."""

    def __init__(self) -> None:
        self._ratings = np.zeros(0)

    def begin_season(self, roster: Roster) -> None:
        old, predecessor = self._ratings, roster.predecessor
        newcomer = np.sort(old)[: max(1, len(old) // 4)].mean() if len(old) else 0.0
        ratings = np.full(len(predecessor), newcomer)
        returning = predecessor >= 0
        ratings[returning] = old[predecessor[returning]]
        self._ratings = _KEPT_OVER_SUMMER * ratings

    def learn(self, results: Games) -> None:
        ratings = self._ratings
        for home, away, neutral, outcome in zip(
            results.home, results.away, results.neutral, results.outcome, strict=True
        ):
            lead = ratings[home] - ratings[away] + (0 if neutral else _HOME)
            change = _K * ((outcome + 1) / 2 - expit(_LOGITS_PER_POINT * lead))
            ratings[home] += change
            ratings[away] -= change

    def shares(self, games: Games) -> Floats:
        """The home side's expected share of a win in each game."""
        advantage = np.where(games.neutral, 0, _HOME)
        lead = self._ratings[games.home] - self._ratings[games.away] + advantage
        return np.asarray(expit(_LOGITS_PER_POINT * lead))


class TennisElo:
    """K = 250 / (games played + 5)^0.4, so newcomers move fast, and nothing fades. Forecasts scale
    the logit by 0.8. Where a side is at home, it gets the 70 points of the other Elo."""

    def __init__(self) -> None:
        self._identity: Ints = np.zeros(0, dtype=np.intp)
        self._ratings: Floats = np.zeros(0)  # by identity
        self._games: Floats = np.zeros(0)

    def begin_season(self, roster: Roster) -> None:
        self._identity = roster.identity
        self._ratings, self._games = roster.with_room(self._ratings), roster.with_room(self._games)

    def learn(self, results: Games) -> None:
        ratings, games = self._ratings, self._games
        for home, away, advantage, share in zip(
            self._identity[results.home].tolist(),
            self._identity[results.away].tolist(),
            np.where(results.neutral, 0, _HOME).tolist(),
            ((results.outcome + 1) / 2).tolist(),
            strict=True,
        ):
            lead = ratings[home] - ratings[away] + advantage
            surprise = share - expit(_LOGITS_PER_POINT * lead)
            for side, gain in ((home, surprise), (away, -surprise)):
                ratings[side] += gain * _TENNIS_K / (games[side] + _TENNIS_OFFSET) ** _TENNIS_POWER
                games[side] += 1

    def shares(self, games: Games) -> Floats:
        """The home side's expected share of a win in each game."""
        home, away = self._identity[games.home], self._identity[games.away]
        lead = self._ratings[home] - self._ratings[away] + np.where(games.neutral, 0, _HOME)
        return np.asarray(expit(_TENNIS_SHRINKAGE * _LOGITS_PER_POINT * lead))
