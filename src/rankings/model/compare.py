"""Two teams side by side."""

import math
from dataclasses import dataclass

import numpy as np

from rankings.core.games import Games
from rankings.core.settings import Settings
from rankings.model.estimate import Estimate
from rankings.model.profile import Profile
from rankings.model.table import win_graph, z_value


@dataclass(frozen=True)
class Comparison:
    """The first team's ability less the second's, and the first team's chances."""

    difference: float
    se: float
    lower: float
    upper: float
    statistic: float
    p_value: float
    chances: dict[str, dict[str, float]]


def compare(results: Games, settings: Settings, first: int, second: int) -> Comparison | None:
    """None if no chain of games connects the two."""
    graph = win_graph(results, settings)
    if graph.group[first] != graph.group[second]:
        return None
    if settings.penalty == 0 and graph.tier[first] == graph.tier[second]:
        # In the limit, games between tiers say nothing about a difference within one.
        teams = results.teams[first], results.teams[second]
        results = results.take(graph.tier[results.home] == graph.tier[results.away]).compact()
        first, second = map(results.teams.index, teams)
        graph = win_graph(results, settings)
    estimate = Estimate(graph, settings)
    weights = np.zeros(len(results.teams))
    weights[[first, second]] = 1, -1
    profile, z = Profile(estimate, weights), z_value(settings.level)
    if settings.interval == "profile":
        lower, upper = profile.interval(z)
    else:
        lower, upper = profile.estimate - z * profile.se, profile.estimate + z * profile.se
    statistic = profile.statistic(0)

    gap, chances = np.array([profile.estimate]), estimate.chances
    by_venue = {
        "home": chances.outcomes(gap, at_home=1),
        "away": chances.outcomes(-gap, at_home=1)[::-1],
        "neutral": chances.on_neutral_ground(gap),
    }
    return Comparison(
        profile.estimate,
        profile.se,
        lower,
        upper,
        statistic,
        math.erfc(math.sqrt(statistic / 2)),
        {
            venue: dict(zip(("win", "draw", "loss"), outcomes.ravel().tolist(), strict=True))
            for venue, outcomes in by_venue.items()
        },
    )
