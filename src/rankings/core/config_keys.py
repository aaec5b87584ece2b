"""The keys of a league's table in a config file, and the values that each may have.

A new key needs a rule in LEAGUE_KEYS, a field of League, and a line in Config.league.
The model's options are keys too; their rules are in settings.py.
"""

import math
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from rankings.core.errors import RankingsError
from rankings.core.read_options import DATE_ORDERS
from rankings.core.seasons import WEEKDAYS, season_name, season_years
from rankings.core.settings import OPTIONS, checked
from rankings.core.table_rules import ONWARDS, TIE_BREAKERS, tie_breaker_key
from rankings.core.text import name_key, suggestion, tidy


@dataclass(frozen=True)
class KeyRule:
    allows: Callable[[Any], bool]
    wanted: str  # completes "KEY must be ..."


def _is_text(value: Any) -> bool:
    return isinstance(value, str)


def _list_of(is_item: Callable[[Any], bool]) -> Callable[[Any], bool]:
    return lambda value: isinstance(value, list) and all(map(is_item, value))


def _table_of(is_item: Callable[[Any], bool]) -> Callable[[Any], bool]:
    return lambda value: isinstance(value, dict) and all(map(is_item, value.values()))


def _one_or_more(is_item: Callable[[Any], bool]) -> Callable[[Any], bool]:
    return lambda value: is_item(value) or _list_of(is_item)(value)


def _is_flag(value: Any) -> bool:
    return isinstance(value, bool)


def _is_condition(value: Any) -> bool:
    """Whether it begins with a column's name and then = or !=."""
    return _is_text(value) and bool(re.match(r"\s*(?!!=)[^=\s][^=]*=", value))


def _is_dated_season(value: Any) -> bool:
    return _is_text(value) and bool(tidy(value)) and season_years(season_name(value)) is not None


def _is_download(value: Any) -> bool:
    return isinstance(value, dict) and "url" in value


def _is_site_address(value: Any) -> bool:
    return _is_text(value) and bool(re.fullmatch(r"https?://[^\s/?#]+[^\s?#]*", value))


def _is_month(value: Any) -> bool:
    return type(value) is int and 1 <= value <= 12


def _is_number(value: Any) -> bool:
    return type(value) in {int, float} and math.isfinite(value)


def _is_points(value: Any) -> bool:
    if not _table_of(_is_number)(value):
        return False
    return "win" in value and set(value) <= {"win", "draw", "loss"}


def _is_place(value: Any) -> bool:
    """Places count from 1 at the top, or from -1 at the bottom."""
    return type(value) is int and value != 0


def _is_zone(value: Any) -> bool:
    return _list_of(_is_place)(value) and len(value) == 2


def _are_divisions(value: Any) -> bool:
    if not _table_of(_list_of(_is_text))(value):
        return False
    teams = [name_key(team) for names in value.values() for team in names]
    return len(teams) == len(set(teams))


def _is_name_list(value: Any) -> bool:
    return _list_of(_is_text)(value) and len(value) > 1


_TEXT = KeyRule(_is_text, "text")
_FLAG = KeyRule(_is_flag, "true or false")
_DATED_SEASON = KeyRule(_is_dated_season, 'a season in quotes, like "2015-16" or "1999"')
_NAME_LISTS = KeyRule(
    _list_of(_is_name_list), 'lists of two or more names, like [["Ashby", "Ashby Town"]]'
)

_ZONES = KeyRule(_table_of(_is_zone), "a table like { title = [1, 1], relegation = [-3, -1] }")

# How the league's own table is drawn up. These can differ from season to season.
TABLE_KEYS = {
    "points": KeyRule(_is_points, "a table like { win = 3, draw = 1, loss = 0 }"),
    "order_by_share": _FLAG,
    "tie_breakers": KeyRule(
        _list_of(lambda value: _is_text(value) and tie_breaker_key(value) in TIE_BREAKERS),
        f"a list from {', '.join(TIE_BREAKERS)}",
    ),
    "deductions": KeyRule(_table_of(_is_number), "a table like { Ashby = 3 }"),
    "bonus_points": KeyRule(
        _table_of(lambda value: _is_number(value) and value >= 0), "a table like { Ashby = 1 }"
    ),
    "withdrawn": KeyRule(_list_of(_is_text), 'a list like ["Ashby"]'),
    "divisions": KeyRule(
        _are_divisions, 'a table like { North = ["Ashby", "Brill"] }, with no team in two'
    ),
    "zones": _ZONES,
    "division_zones": KeyRule(
        _table_of(_ZONES.allows), "a table like { North = { promotion = [1, 2] } }"
    ),
    "overall_zones": _ZONES,
    "games_each": KeyRule(lambda value: type(value) is int and value > 0, "a number above 0"),
    "whole_schedule": _FLAG,
    "between_divisions": _FLAG,
}
LEAGUE_KEYS = {
    "title": _TEXT,
    "site_url": KeyRule(_is_site_address, 'an address like "https://example.org/league/"'),
    "from": KeyRule(_one_or_more(_is_text), "a file, an address or a list"),
    "downloads": KeyRule(_list_of(_is_download), "a list of tables, each with a url"),
    "columns": KeyRule(_table_of(_is_text), 'a table like { home = "Host" }'),
    "aliases": KeyRule(_table_of(_is_text), 'a table like { "Man Utd" = "Manchester United" }'),
    "where": KeyRule(
        _one_or_more(_is_condition), '"COLUMN=VALUE", "COLUMN!=VALUE" or a list of them'
    ),
    "no_header": _FLAG,
    "seasons_by_year": _FLAG,
    "new_season_month": KeyRule(_is_month, "a number from 1 to 12"),
    "same_teams": _NAME_LISTS,
    "different_teams": _NAME_LISTS,
    "date_order": KeyRule(lambda value: value in DATE_ORDERS, "dmy, mdy or ymd"),
    "encoding": _TEXT,
    "sheet": _TEXT,
    **TABLE_KEYS,
    "seasons": KeyRule(
        _table_of(lambda value: isinstance(value, dict)),
        "tables like [leagues.NAME.seasons.2025-26]",
    ),
    "abbreviations": KeyRule(_table_of(_is_text), 'a table like { GSW = "Golden State Warriors" }'),
    "history": _FLAG,
    "week_ends": KeyRule(
        lambda value: value in WEEKDAYS, "a weekday in lower case, such as sunday"
    ),
}
_DOWNLOAD_KEYS = {
    "url": _TEXT,
    "sha256": KeyRule(_table_of(_is_text), "a table of seasons and their checksums"),
    "first_season": _DATED_SEASON,
    "last_season": _DATED_SEASON,
    "columns": LEAGUE_KEYS["columns"],
    "where": LEAGUE_KEYS["where"],
    "aliases": LEAGUE_KEYS["aliases"],
}
REMEMBERED_KEYS = (*OPTIONS, "history", "week_ends")  # stored with a season


def check_league_keys(table: Mapping[str, Any], where: str) -> None:
    """Raises RankingsError, which begins with `where`, for an unknown key or a wrong value."""
    for key, value in table.items():
        if key in OPTIONS:
            try:
                checked(key, value)
            except RankingsError as error:
                raise RankingsError(f"{where}: {error}") from None
        else:
            _check_key(key, value, LEAGUE_KEYS, where, other_keys=OPTIONS)
    for season, keys in table.get("seasons", {}).items():
        if not tidy(season.removesuffix(ONWARDS)):
            raise RankingsError(f"{where}: a season's name is empty.")
        for key, value in keys.items():
            _check_key(key, value, TABLE_KEYS, f"{where}, season {season}")


def check_download_keys(table: Mapping[str, Any], where: str) -> None:
    """As check_league_keys, for one entry of a league's downloads."""
    for key, value in table.items():
        _check_key(key, value, _DOWNLOAD_KEYS, where)


def _check_key(
    key: str, value: Any, rules: Mapping[str, KeyRule], where: str, other_keys: Iterable[str] = ()
) -> None:
    if key not in rules:
        hint = suggestion(key, [*rules, *other_keys])
        raise RankingsError(f"{where}: there is no key '{key}'.{hint}")
    rule = rules[key]
    if not rule.allows(value):
        raise RankingsError(f"{where}: {key} must be {rule.wanted}.")
