"""The names of leagues and seasons, and their weeks."""

import re
from datetime import date, timedelta

from rankings.core.errors import RankingsError
from rankings.core.text import tidy

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_EARLIEST_YEAR, _LATEST_YEAR = 1000, 9000  # four digits, with room to count on from the day
WHOLE = "all"  # the one season of a competition that has none


def season_title(league_title: str, season: str | None) -> str:
    return league_title if season in (None, WHOLE) else f"{league_title} {season}"


def league_name(typed: str) -> str:
    if not (name := tidy(typed)):
        raise RankingsError("The league's name is empty.")
    return name


def season_name(typed: str) -> str:
    """One spelling for a season: 2014/15 and 2014-2015 are 2014-15."""
    name = tidy(typed)
    if not name:
        raise RankingsError("The season's name is empty. Give one such as 2014-15 or spring.")
    span = re.fullmatch(r"(\d{4}) ?[-/–—_]? ?(\d{4}|\d\d)", name)
    if span and str(int(span[1]) + 1).endswith(span[2]):
        return f"{span[1]}-{span[2][-2:]}"
    return name


def season_years(season: str) -> tuple[int, int] | None:
    """The first and last calendar year, if the name says."""
    found = re.fullmatch(r"((?:1[89]|2[01])\d\d)(?:-(\d\d))?", season)
    if not found:
        return None
    first = int(found[1])
    if found[2] is None:
        return first, first
    return (first, first + 1) if int(found[2]) == (first + 1) % 100 else None


def season_starting(year: int, *, by_year: bool) -> str:
    """2025 if seasons are named by their first year, else 2025-26."""
    return str(year) if by_year else f"{year}-{(year + 1) % 100:02}"


def season_bounds(season: str) -> tuple[date, date] | None:
    """The first and last day that fit the name. Seasons start early and finish late, so the
    bounds are generous."""
    years = season_years(season)
    if years is None:
        return None
    first, last = years
    if first == last:
        return date(first - 1, 12, 1), date(last + 1, 2, 28)
    return date(first, 6, 1), date(last, 8, 31)


def week_ending(day: date, last_weekday: int) -> date:
    return day + timedelta((last_weekday - day.weekday()) % 7)


def parse_day(typed: str | date) -> date:
    try:
        day = date.fromisoformat(str(typed).replace("T", " ").split(" ")[0])
    except ValueError:
        day = date.min
    if not _EARLIEST_YEAR <= day.year <= _LATEST_YEAR:
        raise RankingsError(f"'{typed}' is not a date. Write it like 2014-12-03.")
    return day
