"""Teams with two maxima: a win over a far weaker side and a loss to a far stronger one fit a
place near either opponent better than one between them.

All thin records are scanned at once, each team moving alone among opponents who stay where they
are. That costs about one evaluation of the objective, however large the tournament.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from rankings.core.arrays import Floats, Ints, sum_by
from rankings.glm.binomial import Binomial
from rankings.glm.maxima import EQUAL
from rankings.glm.solver import Point
from rankings.glm.trinomial import Trinomial
from rankings.model.pairs import Pairs

_THIN = 3  # with more information than this times the penalty, a team has one maximum
_LEAST_PENALTY = 0.5  # cauchit's likelihood has several maxima even without a penalty
_WIDE_GAP = 2  # between opponents; under logit, one maximum splits in two at 4.1
_ONLY_LINK = 1 - 1e-6  # the leverage of a row whose far side simply follows the team
_MARGIN = 2.5  # how far beyond its opponents a team's maximum is looked for
_GRID = np.linspace(0, 1, 25)
_ZOOM = np.linspace(-1, 1, 7)
_ZOOMS = 8  # each narrows a peak to a third, so that its height is known to within EQUAL
_LEAST_INFORMATION = 1e-6  # about an opponent; less is lost in rounding
_TINY = 1e-300  # stands in for information of 0


@dataclass(frozen=True)
class TwoPlaces:
    """An entry for each team that has more than one maximum."""

    team: Ints
    to_best: Floats  # the move to its highest maximum, or to the lowest of equal ones
    gain: Floats  # the height of that maximum over the next best
    elsewhere: Ints  # the entries whose team is nearer to another maximum than to that one


class ThinRecords:
    """The rows of the design as each of their two teams sees them."""

    def __init__(self, pairs: Pairs, objective: Binomial | Trinomial, point: Point) -> None:
        self._objective, self._point, self._team_count = objective, point, len(pairs.teams)
        count = len(pairs.first)
        weights = objective.information_by_observation(point)
        information = sum_by(pairs.first, weights, self._team_count)
        information += sum_by(pairs.second, weights, self._team_count)
        thin = information < _THIN * max(objective.penalty, _LEAST_PENALTY)
        as_first, as_second = np.flatnonzero(thin[pairs.first]), np.flatnonzero(thin[pairs.second])
        row = np.concatenate([as_first, as_second])
        team = np.concatenate([pairs.first[as_first], pairs.second[as_second]])
        side = np.repeat([1.0, -1.0], [len(as_first), len(as_second)])
        meetings = np.bincount(pairs.first, minlength=self._team_count)
        meetings += np.bincount(pairs.second, minlength=self._team_count)
        opponent = np.where(side > 0, pairs.second[row], pairs.first[row])
        leverage = point.weights[:count][row] * point.variances.rows[row]
        anchored = (leverage < _ONLY_LINK) & (meetings[opponent] > 1)
        self._row, self._team, self._side = row[anchored], team[anchored], side[anchored]
        self._row_count = count
        from_other_games = (information[opponent] - weights[row])[anchored]
        self._opponent_variance = 1 / np.maximum(from_other_games, _LEAST_INFORMATION)

    def two_places(self) -> TwoPlaces:
        team, move, height = self._peaks()
        if not len(team):
            return TwoPlaces(team=team, to_best=move, gain=height, elsewhere=team)
        starts = np.flatnonzero(np.diff(team, prepend=-1))
        sizes = np.diff(starts, append=len(team))
        is_highest = height > np.repeat(np.maximum.reduceat(height, starts), sizes) - EQUAL
        best = np.lexsort((move, ~is_highest, team))[starts]
        nearest = np.lexsort((np.abs(move), team))[starts]
        rest = height.copy()
        rest[best] = -np.inf
        # Equal peaks are mirror images, and so are the scan's small errors in placing them.
        mirrored = (best != nearest) & is_highest[nearest]
        return TwoPlaces(
            team=team[starts],
            to_best=move[best] + np.where(mirrored, move[nearest], 0),
            gain=height[best] - np.maximum.reduceat(rest, starts),
            elsewhere=np.flatnonzero(best != nearest),
        )

    def moved(self, teams: Ints, moves: Floats) -> Floats:
        """The coefficients with these teams moved, along with whoever hangs on them alone."""
        by_team = sum_by(teams, moves, self._team_count)
        change = sum_by(self._row, self._side * by_team[self._team], self._row_count)
        pull = self._point.weights * self._objective.predictor_change(change)
        step = self._point.information.solve(self._objective.design.transposed @ pull)
        return self._point.coef + step

    def _peaks(self) -> tuple[Ints, Floats, Floats]:
        """The team, move and height of every peak of the teams with several, in team order."""
        to_opponent = -self._side * self._point.predictor[self._row]
        lowest, highest = np.full(self._team_count, np.inf), np.full(self._team_count, -np.inf)
        np.minimum.at(lowest, self._team, to_opponent)
        np.maximum.at(highest, self._team, to_opponent)
        teams = np.flatnonzero(highest - lowest > _WIDE_GAP)
        if not len(teams):
            return teams, np.zeros(0), np.zeros(0)
        span = highest[teams] - lowest[teams] + 2 * _MARGIN
        moves = (lowest[teams] - _MARGIN)[:, None] + span[:, None] * _GRID
        heights = self._heights(teams, self._ends_of(teams), moves)
        padded = np.pad(heights, ((0, 0), (1, 1)), constant_values=-np.inf)
        is_peak = (heights > padded[:, :-2]) & (heights >= padded[:, 2:])
        which, place = np.nonzero(is_peak & (is_peak.sum(axis=1, keepdims=True) > 1))
        teams, move, height = teams[which], moves[which, place], heights[which, place]
        if not len(teams):
            return teams, move, height
        width, ends = span[which] * _GRID[1], self._ends_of(teams)
        for _ in range(_ZOOMS):
            moves = move[:, None] + width[:, None] * _ZOOM
            heights = self._heights(teams, ends, moves)
            move, height = moves[np.arange(len(teams)), heights.argmax(axis=1)], heights.max(axis=1)
            width = width * (_ZOOM[1] - _ZOOM[0])
        return teams, move, height

    def _ends_of(self, teams: Ints) -> tuple[Ints, Ints]:
        """For each row of each of these teams, the place in `teams` and in this object's arrays."""
        count = len(self._team)
        shape = self._team_count, count
        by_team = sparse.csr_array((np.ones(count), (self._team, np.arange(count))), shape=shape)
        chosen = by_team[teams]
        return np.repeat(np.arange(len(teams)), np.diff(chosen.indptr)), chosen.indices

    def _heights(self, teams: Ints, ends: tuple[Ints, Ints], moves: Floats) -> Floats:
        """The objective, but for a constant, as each team makes each of its row of `moves`."""
        owner, end = ends
        shifts = self._side[end, None] * moves[owner]
        loglik, weights = self._objective.shifted(self._point, self._row[end], shifts)
        starts = np.searchsorted(owner, np.arange(len(teams)))
        # A game against an uncertain opponent tells less about the team, and more about them.
        dilution = 1 + weights * self._opponent_variance[end, None]
        information = np.maximum(np.add.reduceat(weights / dilution, starts), _TINY)
        log_determinant = np.log(information) + np.add.reduceat(np.log(dilution), starts)
        penalty = self._objective.penalty * log_determinant
        return np.asarray(np.add.reduceat(loglik, starts) + penalty)
