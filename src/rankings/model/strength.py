"""What abilities amount to: expected shares of wins, and schedules."""

from collections.abc import Sequence

import numpy as np

from rankings.core.arrays import Floats, sum_by
from rankings.core.games import Games
from rankings.core.ranking import Ranking, by_team, standings
from rankings.model.estimate import Chances

_MOST_OPPONENTS = 1000
_MOST_LEVELS = 200  # of ability; the share is so smooth that a line between them is as good


def shares(ranking: Ranking, own: Floats, others: Floats) -> Floats:
    """The share of wins for each of `own` against each of `others`, on neutral ground, with a
    draw as half a win."""
    win, draw, _ = Chances.of(ranking).on_neutral_ground(own[:, None] - others)
    return np.asarray(win + draw / 2)


def expected_shares(ranking: Ranking, teams: Sequence[str]) -> Floats:
    """Each team's share against every other team of its group; NaN if abilities are infinite."""
    rows = by_team(standings(ranking))
    ability = np.array([rows[team].ability for team in teams])
    group = np.array([rows[team].group for team in teams])
    expected = np.full(len(teams), np.nan)
    for label in np.unique(group):
        members = np.flatnonzero(group == label)
        opponents, size = ability[members], len(members)
        if not np.isfinite(opponents).all():
            continue
        if size > _MOST_OPPONENTS:  # evenly spaced quantiles give the same whole percentages
            opponents = np.quantile(opponents, (np.arange(_MOST_OPPONENTS) + 0.5) / _MOST_OPPONENTS)
        own = ability[members]
        levels = (
            np.sort(own)
            if size <= _MOST_LEVELS
            else np.linspace(own.min(), own.max(), _MOST_LEVELS)
        )
        with_itself = np.interp(own, levels, shares(ranking, levels, opponents).mean(axis=1))
        expected[members] = (with_itself * size - 0.5) / (size - 1)
    return expected


def schedule_strengths(results: Games, expected: Floats) -> Floats:
    """The average expected share of the opponents that each team has faced."""
    own = np.concatenate([results.home, results.away])
    opponent = np.concatenate([results.away, results.home])
    return sum_by(own, expected[opponent], len(expected)) / np.bincount(own)
