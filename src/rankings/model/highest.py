"""The highest maximum of a tournament's objective, and the teams that have a second one."""

from dataclasses import dataclass

import numpy as np

from rankings.core.arrays import Floats, Ints, sum_by
from rankings.core.errors import ConvergenceError
from rankings.glm.binomial import Binomial
from rankings.glm.maxima import EQUAL, search, slack_rows
from rankings.glm.outliers import past_outliers
from rankings.glm.solver import Point, maximize
from rankings.glm.trinomial import Trinomial
from rankings.model.network import WinGraph
from rankings.model.pairs import HELD, Pairs
from rankings.model.thin_records import ThinRecords

# A larger tournament gets only the scan, or the first weeks of every league would be slow.
MOST_COLUMNS_SEARCHED = 16
_NEAR_EQUAL = 0.5  # in the objective, which is a likelihood-ratio statistic of 1
_ANOTHER_PLACE = 0.5  # a team that moves by less between two maxima is not worth a note
_MOST_SINGLE_MOVES = 3  # tried when moving all the teams at once has failed
_SIGNATURE_ROUNDS = 4
_SIGNATURE_SHARE = 1e-3  # of the tie-break, so that it decides only between equally thin records


@dataclass(frozen=True)
class Summit:
    point: Point
    undecided: Ints  # the teams that another place fits almost as well


class Climber:
    def __init__(self, graph: WinGraph, column: Ints, objective: Binomial | Trinomial) -> None:
        self._graph, self._column, self._objective = graph, column, objective
        self._is_small = objective.design.matrix.shape[1] <= MOST_COLUMNS_SEARCHED

    def nudge(self, point: Point) -> Floats | None:
        """Puts each team with two maxima at its best, while the climb is under way.

        Left between them, such teams slide off one after another, at ten iterations each.
        """
        if not self._may_have_others(point):
            return None
        records = ThinRecords(self._graph.pairs, self._objective, point)
        places = records.two_places()
        return records.moved(places.team, places.to_best) if len(places.team) else None

    def would_search(self, top: Point) -> bool:
        return self._is_small and self._may_have_others(top)

    def summit(self, top: Point) -> Summit:
        """The highest maximum that can be found from this one."""
        if self._graph.effects:
            top = past_outliers(self._objective, top)
        if not self._may_have_others(top):
            return Summit(top, undecided=np.zeros(0, dtype=np.int64))
        scanned = self._after_scans(top)
        if not self._is_small:
            return scanned
        maxima = search(self._objective, scanned.point, self._tie_break())
        undecided = np.zeros(len(self._column), dtype=bool)
        for other in maxima.others:
            if other.value > maxima.highest.value - _NEAR_EQUAL:
                undecided |= np.abs(self._moves(maxima.highest, other)) > _ANOTHER_PLACE
        return Summit(maxima.highest, np.flatnonzero(undecided))

    def _may_have_others(self, point: Point) -> bool:
        objective = self._objective
        is_cauchit = isinstance(objective, Binomial) and objective.link == "cauchit"
        concave = objective.penalty == 0 and not is_cauchit
        return not concave and bool(slack_rows(objective, point).any())

    def _after_scans(self, top: Point) -> Summit:
        """The scan is approximate, so each move that it proposes is checked by a climb, once."""
        tried = np.zeros(len(self._column), dtype=bool)
        while True:
            records = ThinRecords(self._graph.pairs, self._objective, top)
            places = records.two_places()
            movers = places.elsewhere[~tried[places.team[places.elsewhere]]]
            if not len(movers):
                return Summit(top, undecided=places.team[places.gain < _NEAR_EQUAL])
            tried[places.team[movers]] = True
            movers = movers[np.argsort(-places.gain[movers])]
            singly = list(movers[:_MOST_SINGLE_MOVES, None]) if len(movers) > 1 else []
            for some in [movers, *singly]:
                point = self._climb(records.moved(places.team[some], places.to_best[some]), top)
                if point is not None and point.value > top.value - EQUAL:
                    top = point
                    break

    def _climb(self, start: Floats, top: Point) -> Point | None:
        """The maximum above `start`, which may be `top` again; None if the climb fails."""

        def is_back(point: Point) -> bool:
            return bool(np.abs(point.predictor - top.predictor).max() < _ANOTHER_PLACE)

        try:
            point = maximize(self._objective, start, give_up=is_back).point
        except ConvergenceError:
            return None
        return top if is_back(point) else point

    def _moves(self, before: Point, after: Point) -> Floats:
        """How far each team moves, against the median of its group."""
        moves = np.where(self._column == HELD, 0, (after.coef - before.coef)[self._column])
        for label in range(self._graph.group_count):
            members = self._graph.group == label
            moves[members] -= np.median(moves[members])
        return moves

    def _tie_break(self) -> Floats:
        """A contrast that is least where thin records are placed low: the cautious reading."""
        pairs, group, count = self._graph.pairs, self._graph.group, self._graph.group_count
        games = pairs.games_by_team
        weights = (1 + _SIGNATURE_SHARE * _signatures(pairs)) / games
        weights -= games * (sum_by(group, weights, count) / sum_by(group, games, count))[group]
        free = self._column != HELD
        contrast = np.zeros(self._objective.design.matrix.shape[1])
        contrast[self._column[free]] = weights[free]
        return contrast


def _signatures(pairs: Pairs) -> Floats:
    """A number for each team that depends on its results and its opponents', and on no name."""
    size = len(pairs.teams)
    worth = np.sqrt([2, 3, 5])  # of a win, a draw and a loss; no two records add up alike
    advantage = pairs.venue + sum(edge / pairs.unit_of(name) for name, edge in pairs.edges.items())
    of_first = worth @ pairs.counts + advantage
    of_second = worth @ pairs.counts[::-1] - advantage
    signature = np.zeros(size)
    for _ in range(_SIGNATURE_ROUNDS):
        as_first = sum_by(pairs.first, np.sin(of_first + signature[pairs.second]), size)
        as_second = sum_by(pairs.second, np.sin(of_second + signature[pairs.first]), size)
        signature = as_first + as_second
    return signature
