"""What a season remembers between updates: the model's settings, and how to keep its history."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

from rankings.core.config import League
from rankings.core.seasons import WEEKDAYS
from rankings.core.settings import OPTIONS, Settings


@dataclass(frozen=True)
class SeasonOptions:
    settings: Settings
    history: bool | None = None  # None: unless it would take minutes
    week_ends: str = "sunday"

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
        return asdict(self.settings) | {"history": self.history, "week_ends": self.week_ends}


def resolved_options(
    teams: Sequence[str], league: League, stored: Mapping[str, Any], flags: Mapping[str, Any]
) -> SeasonOptions:
    """A reference that the user asks for must exist. An inherited one may yet turn up."""
    options = SeasonOptions.layered(league.preset, stored, league.own, flags)
    if "reference" in flags or "reference" in league.own:
        return replace(options, settings=options.settings.with_reference_among(teams))
    return options
