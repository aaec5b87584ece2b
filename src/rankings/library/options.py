"""What a season remembers between updates: the model's settings, and how to keep its history."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from rankings.core.config import League
from rankings.core.errors import RankingsError
from rankings.core.seasons import WEEKDAYS
from rankings.core.settings import NONE, OPTIONS, Settings
from rankings.core.text import known_as


@dataclass(frozen=True)
class SeasonOptions:
    settings: Settings
    history: bool | None = None  # None: unless it would take minutes
    week_ends: str = "sunday"
    divisions: Mapping[str, str] = field(default_factory=dict)  # as the sources give them, by team

    @classmethod
    def layered(cls, *layers: Mapping[str, Any]) -> "SeasonOptions":
        """A later layer beats an earlier one."""
        given = {name: value for layer in layers for name, value in layer.items()}
        settings = Settings.layered({name: given.pop(name) for name in OPTIONS if name in given})
        return cls(settings, **given)

    @property
    def last_weekday(self) -> int:
        return WEEKDAYS.index(self.week_ends)

    def to_dict(self) -> dict[str, Any]:
        own = {"history": self.history, "week_ends": self.week_ends, "divisions": self.divisions}
        return self.settings.to_dict() | own


def resolved_options(
    teams: Sequence[str], league: League, stored: Mapping[str, Any], flags: Mapping[str, Any]
) -> SeasonOptions:
    """A reference that the user asks for must exist. An inherited one may yet turn up."""
    options = SeasonOptions.layered(league.preset, stored, league.own, flags)
    if "reference" in flags or "reference" in league.own:
        return replace(options, settings=options.settings.with_reference_among(teams))
    return options


def history_flags(history: bool | None, week_ends: str | None) -> dict[str, Any]:
    """Those that were given. Raises RankingsError for an unknown weekday."""
    flags: dict[str, Any] = {}
    if history is not None:
        flags["history"] = bool(history)
    if week_ends is not None:
        if week_ends.lower() not in WEEKDAYS:
            raise RankingsError(f"week_ends must be a weekday, such as sunday, not {week_ends!r}.")
        flags["week_ends"] = week_ends.lower()
    return flags


def changed_options(was: Mapping[str, Any], now: Mapping[str, Any]) -> dict[str, tuple[str, str]]:
    """Each option that differs, with its two values as a configuration would write them."""

    def written(name: str, value: Any) -> str:
        if value is None:
            return NONE if name in ("half_life", "since") else "auto"
        if isinstance(value, Mapping):
            sizes = sorted(Counter(value.values()).items())
            return ", ".join(f"{division} ({size})" for division, size in sizes) or "none"
        if isinstance(value, list):
            return ", ".join(value) or "nothing"
        return str(value).lower() if isinstance(value, bool) else str(value)

    old, new = SeasonOptions.layered(was).to_dict(), SeasonOptions.layered(now).to_dict()
    return {
        name: (written(name, old[name]), written(name, new[name]))
        for name in new
        if old[name] != new[name]
    }


def following(options: Mapping[str, Any], renamed: Mapping[str, str]) -> dict[str, Any]:
    """Stored options, with the reference team under its new name."""
    was = known_as(options.get("reference", ""), list(renamed))
    return {**options, "reference": renamed[was]} if was else dict(options)
