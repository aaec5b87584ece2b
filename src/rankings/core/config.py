"""Leagues: the presets, and the user's TOML file on top of them."""

import math
import re
import tomllib
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from itertools import combinations
from pathlib import Path
from typing import Any
from urllib.parse import quote

from rankings.core.errors import RankingsError
from rankings.core.read_options import DATE_ORDERS, ReadOptions
from rankings.core.seasons import WEEKDAYS, league_name, season_name, season_starting, season_years
from rankings.core.settings import OPTIONS, checked
from rankings.core.text import known_as, name_key, suggestion, tidy

FILE_NAME = "rankings.toml"

NameLists = tuple[tuple[str, ...], ...]
Rule = tuple[Callable[[Any], bool], str]  # a test of a value, and what it asks for in words


def bundled_folder(name: str) -> Path:
    """config, data or migrations: inside an installed package, or at the top of a checkout."""
    package = Path(__file__).parents[1]
    installed = package / "_bundled" / name
    return installed if installed.is_dir() else package.parents[1] / name


def filled(template: str, season: str) -> str:
    first, last = season_years(season) or ("", "")
    values = {"season": season, "start_year": str(first), "end_year": str(last)}
    for name, value in values.items():
        template = template.replace(f"{{{name}}}", quote(value) if "://" in template else value)
    return template


@dataclass(frozen=True)
class Download:
    url: str
    sha256: Mapping[str, str]
    first_season: str | None = None
    last_season: str | None = None
    reading: ReadOptions = field(default_factory=ReadOptions)  # for this address alone

    def serves(self, season: str) -> bool:
        if self.sha256 and season not in self.sha256:
            return False
        first, last = self.first_season, self.last_season
        # Among seasons like 2025-26, the name 2026 could mean either of two.
        if any(
            bound and _years_spanned(bound) != _years_spanned(season) for bound in (first, last)
        ):
            return False
        return (first or season) <= season <= (last or season)


def _years_spanned(season: str) -> int | None:
    years = season_years(season)
    return years[1] - years[0] + 1 if years else None


def _seasons_served(downloads: Sequence[Download]) -> str:
    """From the first season that any address has to the last, as far as they say."""
    firsts = [
        min(filter(copy.serves, copy.sha256), default=copy.first_season) for copy in downloads
    ]
    lasts = [max(filter(copy.serves, copy.sha256), default=copy.last_season) for copy in downloads]
    first = min(filter(None, firsts)) if all(firsts) else None
    last = max(filter(None, lasts)) if all(lasts) else None
    if first and last:
        return f"{first} to {last}"
    if first:
        return f"from {first}"
    return f"up to {last}" if last else ""


@dataclass(frozen=True)
class League:
    """`preset` and `own` hold the options that a season remembers, as each file gives them."""

    name: str
    title: str
    preset: Mapping[str, Any] = field(default_factory=dict)
    own: Mapping[str, Any] = field(default_factory=dict)
    sources: tuple[str, ...] = ()
    bundled: Mapping[str, Path] = field(default_factory=dict)
    downloads: tuple[Download, ...] = ()
    reading: ReadOptions = field(default_factory=ReadOptions)
    points: tuple[float, float, float] | None = None  # for a win, a draw and a loss
    zones: Mapping[str, tuple[int, int]] = field(default_factory=dict)
    same_teams: NameLists = ()  # each holds the names that one team has had
    different_teams: NameLists = ()  # in each, no two names are one team
    seasons_by_year: bool = False
    new_season_month: int | None = None

    def season_in_play(self, today: date) -> str | None:
        if self.new_season_month is None:
            return None
        year = today.year if today.month >= self.new_season_month else today.year - 1
        return season_starting(year, by_year=self.seasons_by_year)

    def usual_name(self, season: str) -> str:
        """2025-26 is 2025 in a league that names its seasons by their first year."""
        years = season_years(season)
        return str(years[0]) if years and self.seasons_by_year else season

    @property
    def source_summary(self) -> str:
        if self.sources:
            return "your config"
        if self.bundled:
            otherwise = ", else download" if self.downloads else ""
            return f"bundled {min(self.bundled)} to {max(self.bundled)}{otherwise}"
        if self.downloads:
            return f"download {_seasons_served(self.downloads)}".strip()
        return "--from FILE"


def _is_text(value: Any) -> bool:
    return isinstance(value, str)


def _list_of(is_item: Callable[[Any], bool]) -> Callable[[Any], bool]:
    return lambda value: isinstance(value, list) and all(map(is_item, value))


def _table_of(is_item: Callable[[Any], bool]) -> Callable[[Any], bool]:
    return lambda value: isinstance(value, dict) and all(map(is_item, value.values()))


def _one_or_more(is_item: Callable[[Any], bool]) -> Callable[[Any], bool]:
    return lambda value: is_item(value) or _list_of(is_item)(value)


def _as_tuple(value: str | Sequence[str]) -> tuple[str, ...]:
    return (value,) if isinstance(value, str) else tuple(value)


def _is_flag(value: Any) -> bool:
    return isinstance(value, bool)


def _is_condition(value: Any) -> bool:
    return _is_text(value) and bool(re.match(r"\s*(?!!=)[^=\s][^=]*=", value))


def _is_dated_season(value: Any) -> bool:
    return _is_text(value) and bool(tidy(value)) and season_years(season_name(value)) is not None


def _is_download(value: Any) -> bool:
    return isinstance(value, dict) and "url" in value


def _is_points(value: Any) -> bool:
    numbers = _table_of(lambda n: type(n) in {int, float} and math.isfinite(n))(value)
    return numbers and {"win"} <= value.keys() <= {"win", "draw", "loss"}


def _is_zone(value: Any) -> bool:
    return _list_of(lambda place: type(place) is int and place != 0)(value) and len(value) == 2


def _is_name_list(value: Any) -> bool:
    return _list_of(_is_text)(value) and len(value) > 1


_NAME_LISTS = _list_of(_is_name_list), 'lists of two or more names, like [["Ashby", "Ashby Town"]]'
_KEYS: dict[str, Rule] = {
    "title": (_is_text, "text"),
    "from": (_one_or_more(_is_text), "a file, an address or a list"),
    "downloads": (_list_of(_is_download), "a list of tables, each with a url"),
    "columns": (_table_of(_is_text), 'a table like { home = "Host" }'),
    "aliases": (_table_of(_is_text), 'a table like { "Man Utd" = "Manchester United" }'),
    "where": (_one_or_more(_is_condition), '"COLUMN=VALUE", "COLUMN!=VALUE" or a list of them'),
    "no_header": (_is_flag, "true or false"),
    "seasons_by_year": (_is_flag, "true or false"),
    "new_season_month": (lambda v: type(v) is int and 1 <= v <= 12, "a number from 1 to 12"),
    "same_teams": _NAME_LISTS,
    "different_teams": _NAME_LISTS,
    "date_order": (lambda v: v in DATE_ORDERS, "dmy, mdy or ymd"),
    "encoding": (_is_text, "text"),
    "sheet": (_is_text, "text"),
    "points": (_is_points, "a table like { win = 3, draw = 1, loss = 0 }"),
    "zones": (_table_of(_is_zone), "a table like { title = [1, 1], relegation = [-3, -1] }"),
    "history": (_is_flag, "true or false"),
    "week_ends": (lambda v: v in WEEKDAYS, "a weekday in lower case, such as sunday"),
}
_DATED_SEASON = _is_dated_season, 'a season in quotes, like "2015-16" or "1999"'
_DOWNLOAD_KEYS: dict[str, Rule] = {
    "url": (_is_text, "text"),
    "sha256": (_table_of(_is_text), "a table of seasons and their checksums"),
    "first_season": _DATED_SEASON,
    "last_season": _DATED_SEASON,
    **{key: _KEYS[key] for key in ("columns", "where", "aliases")},
}
_REMEMBERED = (*OPTIONS, "history", "week_ends")


def _check_key(
    key: str, value: Any, rules: Mapping[str, Rule], where: str, other_keys: Iterable[str] = ()
) -> None:
    if key not in rules:
        hint = suggestion(key, [*rules, *other_keys])
        raise RankingsError(f"{where}: there is no key '{key}'.{hint}")
    fits, wanted = rules[key]
    if not fits(value):
        raise RankingsError(f"{where}: {key} must be {wanted}.")


def _check_download(table: Mapping[str, Any], where: str) -> None:
    for key, value in table.items():
        _check_key(key, value, _DOWNLOAD_KEYS, where)
    copy = replace(_download(table), sha256={})
    if copy.last_season and not copy.serves(copy.last_season):
        raise RankingsError(
            f"{where}: no season lies from {copy.first_season} to {copy.last_season}. Write both "
            "in the same way, with the earlier as first_season."
        )


def _download(table: Mapping[str, Any]) -> Download:
    first, last = table.get("first_season"), table.get("last_season")
    return Download(
        url=table["url"],
        sha256={season_name(s): digest.lower() for s, digest in table.get("sha256", {}).items()},
        first_season=season_name(first) if first else None,
        last_season=season_name(last) if last else None,
        reading=_read_options(table),
    )


def _read_options(table: Mapping[str, Any]) -> ReadOptions:
    return ReadOptions(
        columns=table.get("columns", {}),
        aliases=table.get("aliases", {}),
        date_order=table.get("date_order"),
        encoding=table.get("encoding"),
        sheet=table.get("sheet"),
        where=_as_tuple(table.get("where", ())),
        no_header=table.get("no_header", False),
    )


def _checked_league(table: Any, where: str) -> dict[str, Any]:
    if not isinstance(table, dict):
        raise RankingsError(f"{where} must be a table.")
    for key, value in table.items():
        if key in OPTIONS:
            try:
                checked(key, value)
            except RankingsError as error:
                raise RankingsError(f"{where}: {error}") from None
        else:
            _check_key(key, value, _KEYS, where, OPTIONS)
    for number, copy in enumerate(table.get("downloads", []), start=1):
        _check_download(copy, f"{where}, entry {number} of downloads")
    for one, other in _pairs(table.get("different_teams", [])):
        if _are_listed_together(one, other, table.get("same_teams", [])):
            raise RankingsError(
                f"{where}: '{one}' and '{other}' are in both same_teams and different_teams."
            )
    return table


def _pairs(lists: Iterable[Sequence[str]]) -> list[tuple[str, str]]:
    return [pair for names in lists for pair in combinations(names, 2)]


def _are_listed_together(one: str, other: str, lists: Iterable[Sequence[str]]) -> bool:
    return any(known_as(one, names) and known_as(other, names) for names in lists)


def _stated_teams(*layers: Mapping[str, Any]) -> tuple[NameLists, NameLists]:
    """The same and the different teams. Each layer adds to those before, and overrules them."""
    same: list[tuple[str, ...]] = []
    different: list[tuple[str, str]] = []
    for layer in layers:
        added = layer.get("same_teams", [])
        same += map(tuple, added)
        different = [pair for pair in different if not _are_listed_together(*pair, added)]
        different += _pairs(layer.get("different_teams", []))
    return tuple(same), tuple(different)


def _parsed(path: Path) -> dict[str, Any]:
    try:
        document = tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except OSError as error:
        raise RankingsError(f"Cannot read the config {path}: {error.strerror}.") from None
    except (ValueError, RecursionError) as error:
        raise RankingsError(f"The config {path} is not valid TOML in UTF-8: {error}") from None
    for key, value in document.items():
        kind = {"default_league": str, "defaults": dict, "leagues": dict}.get(key)
        if kind is None or not isinstance(value, kind):
            raise RankingsError(
                f"{path}: '{key}' does not belong at the top. The file holds default_league = "
                '"NAME" and the tables [defaults] and [leagues.NAME].'
            )
    _checked_league(document.setdefault("defaults", {}), f"{path}, [defaults]")
    document["leagues"] = {
        league_name(name): _checked_league(table, f"{path}, [leagues.{name}]")
        for name, table in document.get("leagues", {}).items()
    }
    return document


class Config:
    def __init__(self, path: Path | None = None) -> None:
        """Without a path: rankings.toml in this folder, else in the user's config folder."""
        if path is None:
            from platformdirs import user_config_path

            places = Path(FILE_NAME), user_config_path("rankings") / FILE_NAME
            path = next((place for place in places if place.is_file()), None)
        self.path = path
        self._own = _parsed(path) if path else {"defaults": {}, "leagues": {}}
        self._presets: dict[str, dict[str, Any]] = {}
        for file in sorted(bundled_folder("config").glob("*.toml")):
            preset = _parsed(file)
            for name, table in preset["leagues"].items():
                self._presets[name] = preset["defaults"] | table

    @property
    def default_league(self) -> str | None:
        typed = self._own.get("default_league")
        return league_name(typed) if typed else None

    @property
    def known_leagues(self) -> list[str]:
        own = [name for name in self._own["leagues"] if name_key(name) not in self._presets]
        return [*self._presets, *own]

    def league(self, name: str) -> League:
        preset = self._presets.get(name_key(name), {})
        own_name = known_as(name, list(self._own["leagues"]))
        own_table = self._own["leagues"].get(own_name, {})
        own = self._own["defaults"] | own_table
        same_teams, different_teams = _stated_teams(preset, self._own["defaults"], own_table)
        table = preset | own
        folder = self.path.parent if self.path else Path()
        points = table.get("points")
        league = League(
            name=name,
            title=table.get("title", name),
            preset={key: preset[key] for key in _REMEMBERED if key in preset},
            own={key: own[key] for key in _REMEMBERED if key in own},
            sources=tuple(
                source if "://" in source else str(folder / Path(source).expanduser())
                for source in _as_tuple(table.get("from", ()))
            ),
            downloads=tuple(map(_download, table.get("downloads", []))),
            reading=_read_options(table),
            points=(points["win"], points.get("draw", 0), points.get("loss", 0))
            if points
            else None,
            zones={zone: (first, last) for zone, (first, last) in table.get("zones", {}).items()},
            seasons_by_year=table.get("seasons_by_year", False),
            new_season_month=table.get("new_season_month"),
            same_teams=same_teams,
            different_teams=different_teams,
        )
        if preset and "downloads" not in own:
            files = sorted((bundled_folder("data") / name_key(name)).glob("*.csv"))
            league = replace(league, bundled={file.stem: file for file in files})
        return league
