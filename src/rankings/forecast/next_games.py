"""Which fixtures come next. A postponed game keeps its old date until it gets a new one."""

from datetime import date

import numpy as np

from rankings.core.games import Games
from rankings.core.seasons import week_ending

_WEEK = 7
_TEAMS_TO_A_STRAGGLER = 10  # more games than that in a week's last days are a round of their own


def next_games(fixtures: Games, last_result: date | None, days: int, last_weekday: int) -> Games:
    """Those of the next `days` days of play. What is left of the last matchday may still be
    played, so it is listed, but the days are counted from the round after it."""
    due, left_over = fixtures.dated, np.zeros(len(fixtures), dtype=bool)
    if last_result:
        due = due & (fixtures.day >= np.datetime64(last_result))
        left_over = fixtures.day == np.datetime64(last_result)
        this_week = due & (fixtures.day <= np.datetime64(week_ending(last_result, last_weekday)))
        stragglers = max(1, len(fixtures.teams) // _TEAMS_TO_A_STRAGGLER)
        if days >= _WEEK and (this_week & ~left_over).sum() <= stragglers:
            left_over = this_week
    if not due.any():
        return fixtures
    if not (due & ~left_over).any():
        return fixtures.take(due)
    end = fixtures.day[due & ~left_over].min() + np.timedelta64(days, "D")
    return fixtures.take(due & (fixtures.day < end))
