"""The small things that the store hands out and takes back."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple


@dataclass(frozen=True)
class SeasonRow:
    id: int
    league: str
    season: str
    revision: int = 0  # the season with the highest is the one last updated
    options: Mapping[str, Any] = field(default_factory=dict)


class Counts(NamedTuple):
    results: int
    fixtures: int
    first_game: str | None  # dates as text
    last_result: str | None


@dataclass(frozen=True)
class LogEntry:
    number: int
    made_at: str  # in UTC
    kind: str
    league: str
    season: str | None
    summary: str
