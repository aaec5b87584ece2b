"""Reads the presets, and the user's TOML file on top of them, into leagues."""

import tomllib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cache
from itertools import combinations
from pathlib import Path
from typing import Any

from rankings.core.config_keys import LEAGUE_KEYS as _KEYS
from rankings.core.config_keys import (
    REMEMBERED_KEYS,
    TABLE_KEYS,
    check_download_keys,
    check_league_keys,
)
from rankings.core.errors import RankingsError
from rankings.core.league import Download, League, NameLists
from rankings.core.read_options import ReadOptions
from rankings.core.seasons import league_name, season_name
from rankings.core.settings import OPTIONS
from rankings.core.text import known_as, name_key

__all__ = ["OPTIONS", "_KEYS", "Config", "League", "bundled_folder"]

FILE_NAME = "rankings.toml"
_TOP_LEVEL_TYPES = {"default_league": str, "defaults": dict, "leagues": dict}


def bundled_folder(name: str) -> Path:
    """The folder config, data or migrations, in an installed package or else in a checkout."""
    package = Path(__file__).parents[1]
    installed = package / "_bundled" / name
    return installed if installed.is_dir() else package.parents[1] / name


class Config:
    """The leagues that the presets and the user's file describe."""

    def __init__(self, path: Path | None = None) -> None:
        """Reads `path`, or else rankings.toml in this folder or in the user's config folder."""
        if path is None:
            from platformdirs import user_config_path

            places = Path(FILE_NAME), user_config_path("rankings") / FILE_NAME
            path = next((place for place in places if place.is_file()), None)
        self.path = path
        self._own = _parsed(path) if path else {"defaults": {}, "leagues": {}}
        self._presets = dict(_presets(bundled_folder("config")))

    @property
    def default_league(self) -> str | None:
        typed = self._own.get("default_league")
        return league_name(typed) if typed else None

    @property
    def known_leagues(self) -> list[str]:
        own = [name for name in self._own["leagues"] if name_key(name) not in self._presets]
        return [*self._presets, *own]

    def league(self, name: str) -> League:
        """The user's keys over the preset's. A name that neither has gives a plain league."""
        preset = self._presets.get(name_key(name), {})
        own_name = known_as(name, list(self._own["leagues"]))
        own_table = self._own["leagues"].get(own_name, {})
        own = self._own["defaults"] | own_table
        same_teams, different_teams = _stated_teams(preset, self._own["defaults"], own_table)
        table = preset | own
        folder = self.path.parent if self.path else Path()
        league = League(
            name=name,
            title=table.get("title", name),
            site_url=_folder_address(table.get("site_url", "")),
            preset={key: preset[key] for key in REMEMBERED_KEYS if key in preset},
            own={key: own[key] for key in REMEMBERED_KEYS if key in own},
            sources=tuple(_located(source, folder) for source in _as_tuple(table.get("from", ()))),
            downloads=tuple(map(_download, table.get("downloads", []))),
            reading=_read_options(table),
            table_keys=_table_keys(preset, own),
            abbreviations=preset.get("abbreviations", {}) | own.get("abbreviations", {}),
            seasons_by_year=table.get("seasons_by_year", False),
            new_season_month=table.get("new_season_month"),
            same_teams=same_teams,
            different_teams=different_teams,
        )
        if preset and "downloads" not in own:
            files = sorted((bundled_folder("data") / name_key(name)).glob("*.csv"))
            league = replace(league, bundled={file.stem: file for file in files})
        return league


@cache
def _presets(folder: Path) -> dict[str, dict[str, Any]]:
    presets = {}
    for file in sorted(folder.glob("*.toml")):
        preset = _parsed(file)
        for name, table in preset["leagues"].items():
            presets[name] = preset["defaults"] | table
    return presets


def _parsed(path: Path) -> dict[str, Any]:
    """The checked file, which always has "defaults" and "leagues". Raises RankingsError."""
    try:
        document = tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except OSError as error:
        raise RankingsError(f"Cannot read the config {path}: {error.strerror}.") from None
    except (ValueError, RecursionError) as error:
        raise RankingsError(f"The config {path} is not valid TOML in UTF-8: {error}") from None
    for key, value in document.items():
        kind = _TOP_LEVEL_TYPES.get(key)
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


def _checked_league(table: Any, where: str) -> dict[str, Any]:
    if not isinstance(table, dict):
        raise RankingsError(f"{where} must be a table.")
    check_league_keys(table, where)
    for number, copy in enumerate(table.get("downloads", []), start=1):
        _check_download(copy, f"{where}, entry {number} of downloads")
    for one, other in _pairs(table.get("different_teams", [])):
        if _are_listed_together(one, other, table.get("same_teams", [])):
            raise RankingsError(
                f"{where}: '{one}' and '{other}' are in both same_teams and different_teams."
            )
    return table


def _check_download(table: Mapping[str, Any], where: str) -> None:
    check_download_keys(table, where)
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


def _table_keys(preset: Mapping[str, Any], own: Mapping[str, Any]) -> dict[str, Any]:
    """The user's keys beat the preset's, also those that the preset has for some seasons."""
    keys = {key: value for key, value in {**preset, **own}.items() if key in TABLE_KEYS}
    seasons = {
        season: {key: value for key, value in table.items() if key not in own}
        for season, table in preset.get("seasons", {}).items()
    }
    for season, table in own.get("seasons", {}).items():
        seasons[season] = seasons.pop(season, {}) | table
    return keys | {"seasons": seasons}


def _folder_address(address: str) -> str:
    """With a slash at its end, so that a file's name can follow."""
    return address.removesuffix("/index.html").rstrip("/") + "/" if address else ""


def _located(source: str, folder: Path) -> str:
    """An address as it is, and a path as seen from the config file's folder."""
    return source if "://" in source else str(folder / Path(source).expanduser())


def _as_tuple(value: str | Sequence[str]) -> tuple[str, ...]:
    return (value,) if isinstance(value, str) else tuple(value)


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
