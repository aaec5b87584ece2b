"""Leagues: the presets, and the user's TOML file on top of them."""

import math
import tomllib
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations
from pathlib import Path
from typing import Any
from urllib.parse import quote

from rankings.core.errors import RankingsError
from rankings.core.read_options import DATE_ORDERS, ReadOptions
from rankings.core.seasons import WEEKDAYS, league_name, season_name, season_years
from rankings.core.settings import OPTIONS, checked
from rankings.core.text import known_as, name_key, suggestion

FILE_NAME = "rankings.toml"

NameLists = tuple[tuple[str, ...], ...]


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

    def serves(self, season: str) -> bool:
        return not self.sha256 or season in self.sha256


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

    @property
    def source_summary(self) -> str:
        if self.sources:
            return "your config"
        ways = [f"bundled {min(self.bundled)} to {max(self.bundled)}"] if self.bundled else []
        if self.downloads:
            pinned = sorted(season for copy in self.downloads for season in copy.sha256)
            only_pinned = all(copy.sha256 for copy in self.downloads)
            ways.append(f"download {pinned[0]} to {pinned[-1]}" if only_pinned else "download")
        return ", else ".join(ways) or "--from FILE"


def _is_text(value: Any) -> bool:
    return isinstance(value, str)


def _list_of(is_item: Callable[[Any], bool]) -> Callable[[Any], bool]:
    return lambda value: isinstance(value, list) and all(map(is_item, value))


def _table_of(is_item: Callable[[Any], bool]) -> Callable[[Any], bool]:
    return lambda value: isinstance(value, dict) and all(map(is_item, value.values()))


def _is_download(value: Any) -> bool:
    keys_fit = isinstance(value, dict) and {"url"} <= value.keys() <= {"url", "sha256"}
    return keys_fit and _is_text(value["url"]) and _table_of(_is_text)(value.get("sha256", {}))


def _is_points(value: Any) -> bool:
    numbers = _table_of(lambda n: type(n) in {int, float} and math.isfinite(n))(value)
    return numbers and {"win"} <= value.keys() <= {"win", "draw", "loss"}


def _is_zone(value: Any) -> bool:
    return _list_of(lambda place: type(place) is int and place != 0)(value) and len(value) == 2


def _is_name_list(value: Any) -> bool:
    return _list_of(_is_text)(value) and len(value) > 1


_NAME_LISTS = _list_of(_is_name_list), 'lists of two or more names, like [["Ashby", "Ashby Town"]]'
_KEYS: dict[str, tuple[Callable[[Any], bool], str]] = {
    "title": (_is_text, "text"),
    "from": (lambda v: _is_text(v) or _list_of(_is_text)(v), "a file, an address or a list"),
    "downloads": (_list_of(_is_download), "a list of tables with url and, optionally, sha256"),
    "columns": (_table_of(_is_text), 'a table like { home = "Host" }'),
    "aliases": (_table_of(_is_text), 'a table like { "Man Utd" = "Manchester United" }'),
    "same_teams": _NAME_LISTS,
    "different_teams": _NAME_LISTS,
    "date_order": (lambda v: v in DATE_ORDERS, "dmy, mdy or ymd"),
    "encoding": (_is_text, "text"),
    "sheet": (_is_text, "text"),
    "points": (_is_points, "a table like { win = 3, draw = 1, loss = 0 }"),
    "zones": (_table_of(_is_zone), "a table like { title = [1, 1], relegation = [-3, -1] }"),
    "history": (lambda v: isinstance(v, bool), "true or false"),
    "week_ends": (lambda v: v in WEEKDAYS, "a weekday in lower case, such as sunday"),
}
_REMEMBERED = (*OPTIONS, "history", "week_ends")


def _checked_league(table: Any, where: str) -> dict[str, Any]:
    if not isinstance(table, dict):
        raise RankingsError(f"{where} must be a table.")
    for key, value in table.items():
        if key in OPTIONS:
            try:
                checked(key, value)
            except RankingsError as error:
                raise RankingsError(f"{where}: {error}") from None
        elif key not in _KEYS:
            hint = suggestion(key, [*_KEYS, *OPTIONS])
            raise RankingsError(f"{where}: there is no key '{key}'.{hint}")
        elif not _KEYS[key][0](value):
            raise RankingsError(f"{where}: {key} must be {_KEYS[key][1]}.")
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
        sources = table.get("from", [])
        folder = self.path.parent if self.path else Path()
        points = table.get("points")
        league = League(
            name,
            table.get("title", name),
            {key: preset[key] for key in _REMEMBERED if key in preset},
            {key: own[key] for key in _REMEMBERED if key in own},
            tuple(
                source if "://" in source else str(folder / Path(source).expanduser())
                for source in ([sources] if isinstance(sources, str) else sources)
            ),
            {},
            tuple(
                Download(
                    copy["url"],
                    {
                        season_name(s): digest.lower()
                        for s, digest in copy.get("sha256", {}).items()
                    },
                )
                for copy in table.get("downloads", [])
            ),
            ReadOptions(
                table.get("columns", {}),
                table.get("aliases", {}),
                table.get("date_order"),
                table.get("encoding"),
                table.get("sheet"),
            ),
            (points["win"], points.get("draw", 0), points.get("loss", 0)) if points else None,
            {zone: (first, last) for zone, (first, last) in table.get("zones", {}).items()},
            same_teams=same_teams,
            different_teams=different_teams,
        )
        if preset and "downloads" not in own:
            files = sorted((bundled_folder("data") / name_key(name)).glob("*.csv"))
            league = replace(league, bundled={file.stem: file for file in files})
        return league
