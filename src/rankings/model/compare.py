"""Two teams side by side."""

import math

import numpy as np

from rankings.core.games import Games
from rankings.core.ranking import Comparison
from rankings.core.settings import Settings
from rankings.glm.profile import Profile
from rankings.model.estimate import Chances, Estimate
from rankings.model.table import win_graph, z_value


def compare(results: Games, settings: Settings, first: int, second: int) -> Comparison | None:
    """None if no chain of games connects the two."""
    names = results.teams[first], results.teams[second]
    graph = win_graph(results, settings)
    if graph.group[first] != graph.group[second]:
        return None
    if settings.penalty == 0 and graph.tier[first] == graph.tier[second]:
        # In the limit, games between tiers say nothing about a difference within one.
        results = results.take(graph.tier[results.home] == graph.tier[results.away]).compact()
        first, second = map(results.teams.index, names)
        graph = win_graph(results, settings)
    estimate = Estimate(graph, settings)
    weights = np.zeros(len(results.teams))
    weights[[first, second]] = 1, -1
    z = z_value(settings.level)
    while True:
        profile = Profile(estimate.objective, estimate.point, estimate.by_column(weights))
        if settings.interval == "profile":
            lower, upper = profile.interval(z)
        else:
            lower, upper = profile.estimate - z * profile.se, profile.estimate + z * profile.se
        statistic = profile.statistic(0)
        if profile.top is estimate.point:
            break
        estimate.climb_on_from(profile.top)

    return Comparison(
        first=names[0],
        second=names[1],
        difference=profile.estimate,
        se=profile.se,
        lower=lower,
        upper=upper,
        statistic=statistic,
        p_value=math.erfc(math.sqrt(statistic / 2)),
        chances=chances_by_venue(estimate.chances, profile.estimate),
    )


def chances_by_venue(chances: Chances, difference: float) -> dict[str, dict[str, float]]:
    """The win, draw and loss of a team that is ahead by `difference`."""
    gap = np.array([difference])
    by_venue = {
        "home": chances.outcomes(gap, at_home=1),
        "away": np.flipud(chances.outcomes(-gap, at_home=1)),
        "neutral": chances.on_neutral_ground(gap),
    }
    return {
        venue: dict(zip(("win", "draw", "loss"), outcomes.ravel().tolist(), strict=True))
        for venue, outcomes in by_venue.items()
    }
