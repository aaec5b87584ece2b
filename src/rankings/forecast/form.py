"""Each team's current form, tracked from winning margins by a bank of Kalman filters.

A margin is home advantage plus the difference in form, plus noise. Form drifts during a season
and fades between seasons. There is a filter for each guess at how much; each is weighted by how
well it has predicted the margins so far, so the league's own earlier games choose the settings.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, cg

from rankings.core.arrays import Bools, Floats, Ints
from rankings.core.errors import ConvergenceError
from rankings.core.games import Games

_SPREADS = (0.15, 0.22, 0.3, 0.4, 0.5, 0.7, 1.0, 1.5)  # of form among teams, in units of noise
_MEMORIES = (250, 700, 2000, 6000, 20000)  # days over which form keeps 1/e of itself
_CARRY_OVERS = (0.5, 0.75, 0.95)  # the share of form that survives between seasons
_HOME_VARIANCE = 0.3**2
_HOME_MEMORY = 600  # games after which home advantage is no longer known any better
_HOME_CHANGE = 0.1**2  # the variance of its change between seasons
_MARGIN_POWER = 0.75  # a rout says less than its margin suggests
# Until games say otherwise, middling settings are the likeliest.
_USUAL_SPREAD = 0.5
_USUAL_CARRY_OVER, _CARRY_OVER_DOUBT = 0.75, 0.15
_SOLVE_TOLERANCE = 1e-9  # relative; far below anything that a forecast shows


def margins(games: Games) -> Floats:
    difference = games.home_score - games.away_score
    return np.asarray(np.sign(difference) * np.abs(difference) ** _MARGIN_POWER)


@dataclass(frozen=True)
class Belief:
    """The filters' weighted view of some teams, in units of the noise."""

    mean: Floats
    variance: Floats
    home: float  # the advantage of playing at home
    spread: float  # the standard deviation of form among teams
    memory: float  # days over which form keeps 1/e of itself


class FormTracker:
    """Arrays have a row for each team and a column for each filter. Teams are held independent
    after each update, so the cost grows with the games, not with the square of the teams."""

    def __init__(self) -> None:
        grid = np.array(list(product(_SPREADS, _MEMORIES, _CARRY_OVERS)))
        self._spread, self._memory, self._carry_over = grid.T
        self._mean = self._variance = np.zeros((0, len(grid)))
        self._day = np.zeros(0)  # when each team was last seen; NaN if not yet this season
        self._home, self._home_variance = np.zeros(len(grid)), _HOME_VARIANCE
        self._games = 0
        self._squares, self._log_variances = np.zeros(len(grid)), np.zeros(len(grid))

    def begin_season(self, predecessor: Ints, has_moved: Bools | None = None) -> None:
        """For each team, its row in the last season, or −1. A newcomer starts as good as the
        bottom quarter of last season's teams, whose place it has usually taken. So does
        a promoted team, and a relegated one starts as good as the top quarter."""
        shape = len(predecessor), len(self._spread)
        mean, variance = np.zeros(shape), np.zeros(shape) + self._spread**2
        if len(self._mean):
            kept, share = predecessor >= 0, self._carry_over
            ordered = np.sort(self._mean, axis=0)
            quarter = max(1, len(ordered) // 4)
            mean[:] = ordered[:quarter].mean(axis=0)
            if has_moved is not None:
                was_weak = self._mean[predecessor].mean(axis=1) < self._mean.mean()
                mean[has_moved & was_weak] = ordered[-quarter:].mean(axis=0)
                kept &= ~has_moved
            mean[kept] = self._mean[predecessor[kept]]
            mean = share * (mean - self._mean.mean(axis=0))
            variance[kept] += share**2 * (self._variance[predecessor[kept]] - variance[kept])
            self._home_variance = min(self._home_variance + _HOME_CHANGE, _HOME_VARIANCE)
        self._mean, self._variance, self._day = mean, variance, np.full(len(mean), np.nan)

    def _drifted(self, teams: Ints, day: float) -> tuple[Floats, Floats]:
        elapsed = np.maximum(np.nan_to_num(day - self._day[teams]), 0)
        kept = np.exp(-elapsed[:, None] / self._memory)
        variance = self._spread**2 + kept**2 * (self._variance[teams] - self._spread**2)
        return kept * self._mean[teams], variance

    def belief(self, teams: Ints, day: float) -> Belief:
        # The size of the noise is estimated too, which makes the evidence that of Student's t.
        noise = np.sqrt(self._squares / max(self._games, 1)) if self._squares.all() else 1.0
        evidence = -self._games * np.log(noise) - self._log_variances / 2
        odd_spread = np.log(self._spread / _USUAL_SPREAD) ** 2
        odd_carry_over = ((self._carry_over - _USUAL_CARRY_OVER) / _CARRY_OVER_DOUBT) ** 2
        evidence -= odd_spread + odd_carry_over
        weights = np.exp(evidence - evidence.max())
        weights /= weights.sum()
        mean, variance = self._drifted(teams, day)
        return Belief(
            mean=mean / noise @ weights,
            variance=variance @ weights,
            home=float(self._home / noise @ weights),
            spread=float(self._spread @ weights),
            memory=float(1 / (weights @ (1 / self._memory))),
        )

    def learn(self, games: Games, day: float) -> None:
        """Takes in results as if all were played on one day."""
        teams, sides = np.unique([games.home, games.away], return_inverse=True)
        home, away = sides.reshape(2, -1)
        size, at_home = len(teams), 1.0 - games.neutral
        design = _design(home, away, at_home, size)
        mean, variance = self._drifted(teams, day)
        state = np.vstack([mean, self._home])
        precision = 1 / np.vstack([variance, np.full_like(self._home, self._home_variance)])

        information, observed = design.T @ design, margins(games)
        pull = (design.T @ observed)[:, None] - information @ state
        step = _solve(information, precision, pull)
        explained = state * (2 * pull + information @ state) + step * pull
        self._squares += np.maximum(observed @ observed - explained.sum(axis=0), 0)
        self._games += len(games)

        gained = _precision_gained(information, variance)
        alone = information.diagonal()[:size, None]
        self._log_variances += (np.log1p(variance * gained) + np.log1p(variance * alone)).sum(0) / 2
        updated = state + step
        self._mean[teams], self._home = updated[:size], updated[size]
        self._variance[teams] = 1 / (1 / variance + gained)
        self._home_variance = max(1 / (1 / self._home_variance + at_home.sum()), 1 / _HOME_MEMORY)
        self._day[teams] = day


def _design(home: Ints, away: Ints, at_home: Floats, team_count: int) -> "sparse.csr_array":
    """A row for each game: +1 for the home side, −1 for the away side, then home advantage."""
    count = len(home)
    rows = np.tile(np.arange(count), 3)
    columns = np.concatenate([home, away, np.full(count, team_count)])
    signs = np.concatenate([np.ones(count), -np.ones(count), at_home])
    return sparse.csr_array((signs, (rows, columns)), shape=(count, team_count + 1))


def _precision_gained(information: "sparse.csr_array", variance: Floats) -> Floats:
    """What the games tell about each team: the less, the less is known of its opponents."""
    size = len(variance)
    starts = information.indptr[: size + 1]  # every team has played, so no row is empty
    team = np.repeat(np.arange(size), np.diff(starts))
    other, entries = information.indices[: starts[-1]], information.data[: starts[-1]]
    is_opponent = (other != team) & (other < size)  # the last column is home advantage
    times_met = np.where(is_opponent, -entries, 0)[:, None]
    told = times_met / (1 + times_met * variance[np.where(is_opponent, other, team)])
    return np.asarray(np.add.reduceat(told, starts[:-1]))


def _solve(information: "sparse.csr_array", precision: Floats, right: Floats) -> Floats:
    """(information + diag(precision)) x = right, for every column at once."""
    scale = 1 / np.sqrt(information.diagonal()[:, None] + precision)

    def times(flat: Floats) -> Floats:
        x = flat.reshape(right.shape) * scale
        return np.asarray((information @ x + precision * x) * scale).ravel()

    system = LinearOperator((right.size, right.size), times, dtype=np.float64)
    solution, failed = cg(system, (right * scale).ravel(), rtol=_SOLVE_TOLERANCE)
    if failed:
        raise ConvergenceError("The forecast did not converge, so there is no result.")
    return np.asarray(solution.reshape(right.shape) * scale)
