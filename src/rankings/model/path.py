"""Abilities as the penalty grows."""

from collections.abc import Sequence
from dataclasses import replace

from rankings.core.games import Games
from rankings.core.progress import track
from rankings.core.ranking import Ranking
from rankings.core.settings import Settings
from rankings.model.table import rank_games

PENALTIES = (0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.5, 0.75, 1.0, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0)


def penalty_path(
    results: Games, settings: Settings, penalties: Sequence[float] = PENALTIES
) -> list[Ranking]:
    """A ranking for each penalty, smallest first. Each fit starts from its larger neighbour."""
    plain = replace(settings, interval="wald", rank_ranges=False)
    path: list[Ranking] = []
    for penalty in track(sorted(set(penalties), reverse=True), "Penalty path"):
        start = path[-1] if path else None
        path.append(rank_games(results, replace(plain, penalty=penalty), start=start))
    return path[::-1]
