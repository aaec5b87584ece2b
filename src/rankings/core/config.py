"""Leagues: the presets, and the user's TOML file on top of them."""

import math
import tomllib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any
from urllib.parse import quote

from rankings.core.errors import RankingsError
from rankings.core.read_options import DATE_ORDERS, ReadOptions
from rankings.core.seasons import WEEKDAYS, league_name, season_name, season_years
from rankings.core.settings import OPTIONS, checked
from rankings.core.text import known_as, name_key, suggestion

FILE_NAME = "rankings.toml"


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


_KEYS: dict[str, tuple[Callable[[Any], bool], str]] = {
    "title": (_is_text, "text"),
    "from": (lambda v: _is_text(v) or _list_of(_is_text)(v), "a file, an address or a list"),
    "downloads": (_list_of(_is_download), "a list of tables with url and, optionally, sha256"),
    "columns": (_table_of(_is_text), 'a table like { home = "Host" }'),
    "aliases": (_table_of(_is_text), 'a table like { "Man Utd" = "Manchester United" }'),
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
    return table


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
        own = self._own["defaults"] | self._own["leagues"].get(own_name, {})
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
        )
        if preset and "downloads" not in own:
            files = sorted((bundled_folder("data") / name_key(name)).glob("*.csv"))
            league = replace(league, bundled={file.stem: file for file in files})
        return league
