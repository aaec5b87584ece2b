"""Noticing that a file belongs to another season than the one that it is being loaded into."""

from datetime import date

import numpy as np

from rankings.core.arrays import Days
from rankings.core.games import Games
from rankings.core.seasons import season_bounds, season_years
from rankings.core.text import plural
from rankings.revise.difference import Difference

_LONGEST_BREAK = 90  # days without a game within one season
_SHORTEST_OFF_SEASON = 45
_MOST_SLIPS = 2  # so few stray dates among other rows are mistakes, not another season
_MOSTLY = 0.5
_ENOUGH_TO_SPARE = 10  # days; of fewer, none is set aside as a slip


def _days(*tables: Games) -> Days:
    return np.sort(np.concatenate([games.day[games.dated] for games in tables]))


def _mostly_within(days: Days, season: str) -> bool:
    bounds = season_bounds(season)
    if bounds is None or not len(days):
        return False
    first, last = np.datetime64(bounds[0]), np.datetime64(bounds[1])
    return bool(((days >= first) & (days <= last)).mean() >= _MOSTLY)


def _ends(days: Days) -> tuple[date, date]:
    """The first and last day, but for a slip at either end."""
    spare = 1 if len(days) >= _ENOUGH_TO_SPARE else 0
    return days[spare].item(), days[-1 - spare].item()


def _days_between(known: Days, new: Days) -> int:
    (first, last), (start, end) = _ends(known), _ends(new)
    return max((start - last).days, (first - end).days)


def _past_the_name(known: Days, new: Days, season: str) -> bool:
    """Whether the known days fit the years in the season's name, and the new ones plainly not."""
    years = season_years(season)
    if years is None or not len(new) or not _mostly_within(known, season):
        return False
    if not _mostly_within(new, season):
        return True
    # The bounds are generous, so the next season's first weeks can still be inside them.
    first, last = years
    if first == last:
        opens, closes = date(first, 1, 1), date(last, 12, 31)
    else:
        opens, closes = date(first, 7, 1), date(last, 6, 30)
    start, end = _ends(new)
    return (start > closes or end < opens) and _days_between(known, new) > _SHORTEST_OFF_SEASON


def _contrast(known: Days, new: Days, season: str) -> str:
    return (
        f"The file brings {plural(len(new), 'game')} from {new[0]} to {new[-1]}, but the games of "
        f"{season} run from {known[0]} to {known[-1]}."
    )


def replaces_another_season(known: Games, whole: Games, season: str) -> str | None:
    """The contrast in dates, if `whole` would put another year in place of the named one."""
    stored, new = _days(known), _days(whole)
    return _contrast(stored, new, season) if _past_the_name(stored, new, season) else None


def holds_another_season(known: Games, change: Difference, season: str) -> str | None:
    """The contrast in dates, if the new games fit the season's name and the known ones do not."""
    stored, new = _days(known), _days(change.new, change.filled.now, change.moved.now)
    is_mixed = len(stored) > _MOST_SLIPS and _past_the_name(new, stored, season)
    return _contrast(stored, new, season) if is_mixed else None


def adds_another_season(known: Games, change: Difference, rows: int, season: str) -> str | None:
    """The contrast in dates, if what a file of so many `rows` adds is of another season."""
    stored, new = _days(known), _days(change.new, change.filled.now, change.moved.now)
    if not len(stored) or not len(new) or len(new) <= min(_MOST_SLIPS, rows - 1):
        return None
    if _mostly_within(new, season) or _mostly_within(stored, season):
        misfits = _past_the_name(stored, new, season)
    else:
        misfits = _days_between(stored, new) > _LONGEST_BREAK
    return _contrast(stored, new, season) if misfits else None
