"""A league: where its games come from, how they are read, and how its seasons are named."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import Any
from urllib.parse import quote

from rankings.core.read_options import ReadOptions
from rankings.core.seasons import season_starting, season_years
from rankings.core.table_rules import TableRules, keys_in_season

NameLists = tuple[tuple[str, ...], ...]


def filled(template: str, season: str) -> str:
    """The path or address, with {season}, {start_year} and {end_year} filled in."""
    first, last = season_years(season) or ("", "")
    values = {"season": season, "start_year": str(first), "end_year": str(last)}
    for name, value in values.items():
        template = template.replace(f"{{{name}}}", quote(value) if "://" in template else value)
    return template


@dataclass(frozen=True)
class Download:
    """One address at which a league's seasons are published."""

    url: str
    sha256: Mapping[str, str]  # by season; if there are any, no other season is served
    first_season: str | None = None
    last_season: str | None = None
    reading: ReadOptions = field(default_factory=ReadOptions)  # for this address alone

    def serves(self, season: str) -> bool:
        if self.sha256 and season not in self.sha256:
            return False
        first, last = self.first_season, self.last_season
        # Among seasons like 2025-26, the name 2026 could mean either of two.
        for bound in (first, last):
            if bound and _years_spanned(bound) != _years_spanned(season):
                return False
        return (first or season) <= season <= (last or season)


def _years_spanned(season: str) -> int | None:
    years = season_years(season)
    return years[1] - years[0] + 1 if years else None


def _seasons_served(downloads: Sequence[Download]) -> str:
    """Text such as "2010 to 2020", "from 2010" or "up to 2020"; empty if both ends are open."""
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
    """What the presets and the user's config say about one league."""

    name: str
    title: str
    # The options that a season remembers, as the preset and as the user's own file give them.
    preset: Mapping[str, Any] = field(default_factory=dict)
    own: Mapping[str, Any] = field(default_factory=dict)

    sources: tuple[str, ...] = ()
    bundled: Mapping[str, Path] = field(default_factory=dict)
    downloads: tuple[Download, ...] = ()
    reading: ReadOptions = field(default_factory=ReadOptions)
    # Points, zones and so on as the files give them, with `seasons` for what differs by season.
    table_keys: Mapping[str, Any] = field(default_factory=dict)
    abbreviations: Mapping[str, str] = field(default_factory=dict)  # GSW → the team
    same_teams: NameLists = ()  # each holds the names that one team has had
    different_teams: NameLists = ()  # in each, no two names are one team
    seasons_by_year: bool = False
    new_season_month: int | None = None
    site_url: str = ""  # where the folder of its site is published; it ends with a slash

    def rules_in(self, season: str) -> TableRules:
        return TableRules.of(keys_in_season(self.table_keys, season))

    def season_in_play(self, today: date) -> str | None:
        """The name of today's season, or None if the league does not say when one begins."""
        if self.new_season_month is None:
            return None
        year = today.year if today.month >= self.new_season_month else today.year - 1
        return season_starting(year, by_year=self.seasons_by_year)

    def usual_name(self, season: str) -> str:
        """The season as this league names it: 2025 for 2025-26, if it goes by first years."""
        years = season_years(season)
        return str(years[0]) if years and self.seasons_by_year else season

    @property
    def source_summary(self) -> str:
        """A few words on where the games come from, for the list of leagues."""
        if self.sources:
            return "your config"
        if self.bundled:
            otherwise = ", else download" if self.downloads else ""
            return f"bundled {min(self.bundled)} to {max(self.bundled)}{otherwise}"
        if self.downloads:
            return f"download {_seasons_served(self.downloads)}".strip()
        return "--from FILE"
