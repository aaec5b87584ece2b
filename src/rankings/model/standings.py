"""The league's own table. Arrays have a column for each way that a season may go, so that the
real table and the simulated ones are drawn up by the same code."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from rankings.core.arrays import Floats, Ints, sum_by
from rankings.core.games import Games
from rankings.core.table_rules import WINS, TableRow
from rankings.model.competition import Competition

_FORM_GAMES = 5
_CELLS_AT_ONCE = 2_000_000
_CELLS_IN_CACHE = 100_000
_DECIMALS = 6  # so that sums of tenths can tie
_LETTERS = {1: "W", 0: "D", -1: "L"}


@dataclass(frozen=True)
class Played:
    """Some games, with the outcome of each in every run: 1, 0 or −1 for the home side."""

    home: Ints
    away: Ints
    outcome: NDArray[np.int8]  # a row a game; one column stands for all runs
    # By side, by outcome (home win, draw, away win) and by game. One entry stands for all games.
    scores: Floats

    @classmethod
    def of(cls, results: Games) -> "Played":
        scores = np.where(results.scored, [results.home_score, results.away_score], 0)
        outcome = results.outcome.astype(np.int8)[:, None]
        return cls(results.home, results.away, outcome, np.repeat(scores[:, None], 3, axis=1))

    def worth(self, measure: str, points: Sequence[float]) -> Floats:
        """What each game adds to a measure: by side, by outcome as in `scores`, and by game."""
        by_result = {
            "points": points,
            "wins": (1, 0, 0),
            "draws": (0, 1, 0),
            "played": (1, 1, 1),
        }
        if measure in by_result:
            own = np.array(by_result[measure], dtype=np.float64)
            return np.broadcast_to(np.array([own, own[::-1]])[:, :, None], self.scores.shape)
        against = self.scores[::-1]
        by_score = {"scored": self.scores, "conceded": against, "difference": self.scores - against}
        return by_score[measure]


class Totals:
    """Sums over games, with a row for each team and a column for each run."""

    def __init__(self, competition: Competition, games: Sequence[Played]) -> None:
        self._competition, self._games = competition, games
        self.shape = len(competition.teams), max(each.outcome.shape[1] for each in games)
        self._counted: dict[int, Floats] = {}

    @cached_property
    def points(self) -> Floats:
        return np.round(self.of("points") - self._competition.deductions[:, None], _DECIMALS)

    def of(self, measure: str, among: Ints | None = None) -> Floats:
        """With `among`, only from games between teams that have the same number in it."""
        total = np.zeros(self.shape)
        for place, games in enumerate(self._games):
            worth = games.worth(measure, self._competition.rules.points or WINS)
            by_game = np.broadcast_to(worth, (2, 3, len(games.home)))
            if among is not None:
                total += self._among(games, by_game, among)
            elif games.outcome.shape[1] == 1:
                total += self._in_one_run(games, by_game)[:, None]
            else:
                # Simulated games are all worth the same, so it is enough to count results, once.
                total += np.tensordot(worth[0, :, 0], self._results(place), axes=1)
        return np.round(total, _DECIMALS)

    def _in_one_run(self, games: Played, worth: Floats) -> Floats:
        kind, rows, size = 1 - games.outcome[:, 0], np.arange(len(games.home)), self.shape[0]
        at_home = sum_by(games.home, worth[0, kind, rows], size)
        return at_home + sum_by(games.away, worth[1, kind, rows], size)

    def _among(self, games: Played, worth: Floats, among: Ints) -> Floats:
        """Few games are between teams that are level, so those are picked out first."""
        total, among = np.zeros(self.shape), among.astype(np.min_scalar_type(self.shape[0]))
        outcome = np.broadcast_to(games.outcome, (len(games.home), self.shape[1]))
        for stretch in self._stretches(games):
            are_level = among[games.home[stretch]] == among[games.away[stretch]]
            rows, runs = np.divmod(np.flatnonzero(are_level), self.shape[1])
            rows += stretch.start
            kind = 1 - outcome[rows, runs]
            for side, teams in enumerate((games.home, games.away)):
                cells = teams[rows] * self.shape[1] + runs
                np.add.at(total.reshape(-1), cells, worth[side, kind, rows])
        return total

    def _results(self, place: int) -> Floats:
        """Wins, draws and losses in one of the sets of games."""
        if place not in self._counted:
            games, counts = self._games[place], np.zeros((3, *self.shape), dtype=np.float32)
            for rows in self._stretches(games):
                has_kind = [(games.outcome[rows] == 1 - kind).view(np.int8) for kind in range(3)]
                for side, kinds in ((games.home, has_kind), (games.away, has_kind[::-1])):
                    teams, by_team = _by_team(side[rows])
                    for kind, has_it in enumerate(kinds):
                        counts[kind, teams] += by_team @ has_it
            self._counted[place] = counts
        return self._counted[place]

    def _stretches(self, games: Played) -> Iterator[slice]:
        at_once = max(1, _CELLS_AT_ONCE // self.shape[1])
        return (slice(first, first + at_once) for first in range(0, len(games.home), at_once))


def _by_team(side: Ints) -> tuple[Ints, Any]:
    """The teams that occur, and the matrix that adds up the games of each."""
    teams, place = np.unique(side, return_inverse=True)
    ones = np.ones(len(side), dtype=np.int32)
    return teams, sparse.csr_array((ones, (place, np.arange(len(side)))))


def parted(ahead: Ints, value: Floats) -> Ints:
    """`ahead` counts the teams above each. Those that were level are now parted by `value`."""
    result = np.empty(value.shape, dtype=np.intp)
    at_once = max(1, _CELLS_IN_CACHE // len(value))
    for first in range(0, value.shape[1], at_once):
        runs = slice(first, first + at_once)
        result[:, runs] = _parted_by_rows(ahead[:, runs].T.copy(), value[:, runs].T.copy()).T
    return result


def _parted_by_rows(ahead: Ints, value: Floats) -> Ints:
    """With a row for each run, which is much the faster way to sort."""
    order = np.lexsort((-value, ahead))
    steps = np.zeros(order.shape, dtype=bool)
    for key in (ahead, value):
        in_order = np.take_along_axis(key, order, axis=1)
        steps[:, 1:] |= in_order[:, 1:] != in_order[:, :-1]
    first_of_equals = np.maximum.accumulate(np.arange(order.shape[1]) * steps, axis=1)
    result = np.empty(order.shape, dtype=np.intp)
    np.put_along_axis(result, order, first_of_equals, axis=1)
    return result


def places(
    competition: Competition, totals: Totals, division_of: Ints, lots: Floats | None = None
) -> Ints:
    """Each team's place in its division, from 1. Teams that no rule parts share a place, unless
    `lots` are drawn."""
    rules = competition.rules
    before_division = np.searchsorted(np.sort(division_of), division_of)[:, None]
    points = totals.points
    if rules.order_by_share:
        points = np.round(points / np.maximum(totals.of("played"), 1), _DECIMALS)
    ahead = parted(np.broadcast_to(before_division, totals.shape), points)
    for rule in rules.tie_breakers:
        if rule.startswith("head_to_head"):
            measure = "difference" if rule.endswith("difference") else "points"
            value = totals.of(measure, among=ahead)
            if rules.order_by_share:
                value = np.round(value / np.maximum(totals.of("played", among=ahead), 1), _DECIMALS)
        else:
            value = totals.of(rule)
        ahead = parted(ahead, value)
    if lots is not None:
        ahead = parted(ahead, lots)
    return np.asarray(ahead - before_division + 1)


def decided(competition: Competition, before: date | None) -> Games:
    """Results and forfeits, with all the teams."""
    return competition.games.take(competition.games.known_before(before))


def league_table(competition: Competition, before: date | None) -> list[TableRow]:
    """By division, then by place, then by name."""
    if not competition.teams:
        return []
    results = decided(competition, before)
    totals = Totals(competition, [Played.of(results)])
    place = places(competition, totals, competition.division_of)[:, 0]
    played, wins, draws, scored, conceded = (
        totals.of(measure)[:, 0].tolist()
        for measure in ("played", "wins", "draws", "scored", "conceded")
    )
    points, form = totals.points[:, 0].tolist(), _forms(results)
    has_scores = bool(results.scored.any()) or not len(results)
    return [
        TableRow(
            rank=int(place[team]),
            team=competition.teams[team],
            division=competition.divisions[competition.division_of[team]],
            played=int(played[team]),
            wins=int(wins[team]),
            draws=int(draws[team]),
            losses=int(played[team] - wins[team] - draws[team]),
            scored=_whole_if_so(scored[team]) if has_scores else None,
            conceded=_whole_if_so(conceded[team]) if has_scores else None,
            points=_whole_if_so(points[team]),
            form=form[team],
        )
        for team in np.lexsort((place, competition.division_of)).tolist()
    ]


def _whole_if_so(number: float) -> float:
    return int(number) if number.is_integer() else number


def _forms(results: Games) -> list[str]:
    """Games without a date are taken in the order of their file."""
    results = results.take(np.lexsort((results.row_id, results.second, results.day)))
    team = np.column_stack([results.home, results.away]).ravel()
    outcome = np.column_stack([results.outcome, -results.outcome]).ravel().astype(np.int8)
    ends = np.bincount(team, minlength=len(results.teams)).cumsum()
    by_team = np.split(outcome[np.argsort(team, kind="stable")], ends[:-1])
    return ["".join(_LETTERS[each] for each in own[-_FORM_GAMES:].tolist()) for own in by_team]


def possible_places(
    competition: Competition, before: date | None, division_of: Ints
) -> tuple[Ints, Ints]:
    """Each team's best and worst final place, as far as the points still to be won prove it.

    A place in between may be out of reach too. Nothing is proved unless the whole schedule is
    known.
    """
    size = np.bincount(division_of)[division_of]
    if not competition.is_whole_schedule:
        return np.ones_like(size), size
    games, rules = competition.games, competition.rules
    totals = Totals(competition, [Played.of(decided(competition, before))])
    fixtures = games.take(~games.known_before(before))
    left = np.bincount(np.concatenate([fixtures.home, fixtures.away]), minlength=len(size))
    worth = rules.points or WINS
    least, most = totals.points[:, 0] + left * np.array([[min(worth)], [max(worth)]])
    if rules.order_by_share:
        in_all = np.maximum(totals.of("played")[:, 0] + left, 1)
        least, most = least / in_all, most / in_all

    best, worst = np.empty((2, len(size)), dtype=np.intp)
    place = places(competition, totals, division_of)[:, 0]
    for division in np.unique(division_of):
        own = division_of == division
        if left[own].any():
            best[own] = 1 + size[own] - np.searchsorted(np.sort(least[own]), most[own], "right")
            worst[own] = size[own] - np.searchsorted(np.sort(most[own]), least[own], "left")
        else:
            best[own] = place[own]
            worst[own] = np.searchsorted(np.sort(place[own]), place[own], "right")
    return best, worst
