"""Abilities as the penalty grows."""

from collections.abc import Sequence
from dataclasses import replace

from rankings.core.games import Games
from rankings.core.progress import announce, track
from rankings.core.ranking import Ranking
from rankings.core.settings import Settings
from rankings.glm.regression import PENALTIES
from rankings.model.cost import expected_seconds
from rankings.model.table import rank_games


def penalty_path(
    results: Games, settings: Settings, penalties: Sequence[float] = PENALTIES
) -> list[Ranking]:
    """A ranking for each penalty, smallest first. Each fit starts from its larger neighbour."""
    plain = replace(settings, interval="wald", rank_ranges=False)
    path: list[Ranking] = []
    announce("Penalty path", expected_seconds(results, plain, len(penalties)))
    for penalty in track(sorted(set(penalties), reverse=True), "Penalty path"):
        start = path[-1] if path else None
        path.append(rank_games(results, replace(plain, penalty=penalty), start=start))
    return path[::-1]
