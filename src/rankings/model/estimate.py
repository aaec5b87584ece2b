"""The Bradley-Terry fit, and the contrasts between abilities that can be read from it."""

from dataclasses import dataclass

import numpy as np

from rankings.core.arrays import Floats, Ints, sum_by
from rankings.core.errors import RankingsError
from rankings.core.ranking import Parameter, Ranking, standings
from rankings.core.settings import Settings
from rankings.glm.binomial import Binomial
from rankings.glm.design import SparseDesign
from rankings.glm.links import probability
from rankings.glm.solver import Point, Solution, maximize, off_saddle
from rankings.glm.trinomial import Trinomial, log_probabilities
from rankings.model.explain import limits_sentence
from rankings.model.highest import Climber
from rankings.model.network import WinGraph
from rankings.model.pairs import HELD


@dataclass(frozen=True)
class Chances:
    """What turns a difference in ability into the chances of the three outcomes."""

    link: str
    home_advantage: Parameter | None
    draw: Parameter | None

    @classmethod
    def of(cls, ranking: Ranking) -> "Chances":
        return cls(
            link=ranking.settings.link, home_advantage=ranking.home_advantage, draw=ranking.draw
        )

    def outcomes(self, difference: Floats, at_home: Floats | float = 0.0) -> Floats:
        """The first side's win, draw and loss, on a new first axis."""
        eta = difference + at_home * (self.home_advantage.estimate if self.home_advantage else 0)
        if self.draw:
            return np.exp(log_probabilities(eta, self.draw.estimate))
        win = probability(self.link, eta)
        return np.stack([win, np.zeros_like(win), 1 - win])

    def on_neutral_ground(self, difference: Floats) -> Floats:
        """Under an asymmetric link, each side is first half of the time."""
        return np.asarray((self.outcomes(difference) + self.outcomes(-difference)[::-1]) / 2)


class Estimate:
    """The coefficients are the free teams, home advantage, the effects and the draw parameter."""

    def __init__(self, graph: WinGraph, settings: Settings, start: Ranking | None = None) -> None:
        if settings.penalty == 0 and graph.summary.separated:
            raise RankingsError(f"{limits_sentence(graph)} Use a penalty above 0.")
        self.graph, self.settings = graph, settings
        self.column = graph.pairs.columns(graph.group)
        self.team_columns = int(self.column.max()) + 1
        self.objective = self._objective()
        self.size = int(self.objective.design.matrix.shape[1])
        self._climber = Climber(graph, self.column, self.objective)
        solution = self._climb(start)
        if start is not None and self._climber.would_search(solution.point):
            solution = self._climb(None)  # so that where the search ends owes nothing to `start`
        self.iterations = solution.iterations
        self.climb_on_from(solution.point)

    def climb_on_from(self, top: Point) -> None:
        """Makes the estimate the highest maximum that can be found from this one."""
        summit = self._climber.summit(top)
        self.point, self.undecided = summit.point, summit.undecided

    def _climb(self, earlier: Ranking | None) -> Solution:
        start = off_saddle(self.objective, self._start(earlier))
        return maximize(self.objective, start, nudge=self._climber.nudge)

    def _objective(self) -> Binomial | Trinomial:
        pairs, settings = self.graph.pairs, self.settings
        matrix = pairs.matrix(self.column, self.graph.has_home, self.graph.effects)
        if settings.draws == "davidson":
            return Trinomial(matrix, pairs.counts, settings.penalty)
        return Binomial(
            design=SparseDesign(matrix),
            successes=pairs.successes,
            totals=pairs.totals,
            link=settings.link,
            penalty=settings.penalty,
            accelerated=settings.method == "quasi-newton",
        )

    def by_team(self, coefficients: Floats) -> Floats:
        """Rows of coefficients as rows of teams, with 0 for the teams that are held."""
        values = coefficients[self.column]
        values[self.column == HELD] = 0
        return values

    def by_column(self, team_weights: Floats) -> Floats:
        """A contrast of teams as a contrast of coefficients."""
        contrast = np.zeros(self.size)
        contrast[: self.team_columns] = team_weights[self.column != HELD]
        return contrast

    def _parameter(self, column: int, unit: float = 1.0) -> Parameter:
        se = np.sqrt(self.point.variances.coefficients[column])
        return Parameter(estimate=float(self.point.coef[column] / unit), se=float(se / unit))

    @property
    def chances(self) -> Chances:
        return Chances(
            link=self.settings.link,
            home_advantage=self._parameter(self.team_columns) if self.graph.has_home else None,
            draw=self._parameter(self.size - 1) if self.settings.draws == "davidson" else None,
        )

    @property
    def effects(self) -> dict[str, Parameter]:
        """For an edge of 1, in the file's own unit."""
        first = self.team_columns + 1 if self.graph.has_home else self.team_columns
        return {
            name: self._parameter(column, self.graph.pairs.unit_of(name))
            for column, name in enumerate(self.graph.effects, first)
        }

    def origin(self, reference: int | None) -> Floats:
        """The weights whose sum of abilities is each group's zero: its average or the reference."""
        group = self.graph.group
        weights = 1 / np.bincount(group)[group]
        if reference is not None:
            weights[group == group[reference]] = 0
            weights[reference] = 1
        return np.asarray(weights)

    def contrasts(self, origin: Floats) -> tuple[Floats, Floats]:
        """Each team's ability less its group's zero, and the standard error of that."""
        group, count = self.graph.group, self.graph.group_count

        def centre(values: Floats) -> Floats:
            return np.asarray(sum_by(group, origin * values, count)[group])

        solve = self.point.information.solve
        with_origin = self.by_team(solve(self.by_column(origin)))
        if count > 1 and self.size > self.team_columns:
            # One solve serves all groups once the links through shared columns are taken out.
            shared = solve(np.eye(self.size, self.size - self.team_columns, -self.team_columns))
            with_shared = self.by_team(shared)
            elsewhere = origin @ with_shared - np.column_stack([*map(centre, with_shared.T)])
            through = np.linalg.solve(shared[self.team_columns :], elsewhere.T).T
            with_origin -= (with_shared * through).sum(axis=1)
        variance = self.by_team(self.point.variances.coefficients)
        variance += centre(with_origin) - 2 * with_origin
        variance[origin == 1] = 0
        ability = self.by_team(self.point.coef)
        return ability - centre(ability), np.sqrt(np.maximum(variance, 0))

    def covariance(self, members: Ints) -> Floats:
        """Of these teams' abilities, each measured from the held team of its group."""
        units = np.zeros((self.size, len(members)))
        free = np.flatnonzero(self.column[members] != HELD)
        units[self.column[members[free]], free] = 1
        return self.by_team(self.point.information.solve(units))[members]

    def _coefficients(self, ability: Floats, others: Floats) -> Floats:
        held, group = self.column == HELD, self.graph.group
        ability = ability - sum_by(group[held], ability[held], self.graph.group_count)[group]
        return np.concatenate([ability[~held], others])

    def _start(self, earlier: Ranking | None) -> Floats:
        if earlier is None or not self.settings.penalty:
            wins, draws, losses = self.graph.pairs.records
            log_odds = np.log((wins + draws / 2 + 1) / (losses + draws / 2 + 1))
            # Other links have steeper tails, where a start from the records could be far out.
            guess = log_odds if self.settings.link == "logit" else np.zeros_like(log_odds)
            return self._coefficients(guess, np.zeros(self.size - self.team_columns))
        known = {row.team: row.ability for row in standings(earlier)}
        ability = np.array([known.get(team, 0.0) for team in self.graph.pairs.teams])
        others = []
        if self.graph.has_home:
            others.append(_estimate_or_0(earlier.home_advantage))
        for name in self.graph.effects:
            others.append(
                _estimate_or_0(earlier.effects.get(name)) * self.graph.pairs.unit_of(name)
            )
        if self.settings.draws == "davidson":
            others.append(_estimate_or_0(earlier.draw))
        return self._coefficients(ability, np.array(others))


def _estimate_or_0(parameter: Parameter | None) -> float:
    return parameter.estimate if parameter else 0.0
