"""The season that a table or a page is about."""

from dataclasses import dataclass
from datetime import date
from typing import Any

from rankings.core.config import League
from rankings.core.seasons import season_title


@dataclass(frozen=True)
class Subject:
    league: League
    season: str
    before: date | None

    @property
    def title(self) -> str:
        return season_title(self.league.title, self.season)

    @property
    def about(self) -> dict[str, Any]:
        """The keys with which the JSON begins."""
        before = self.before.isoformat() if self.before else None
        return {"league": self.league.name, "season": self.season, "before": before}
