"""The leagues that are known, and their stored seasons."""

from collections.abc import Mapping, Sequence
from typing import Any

from rankings.core.config import League
from rankings.report.document import Document, Grid
from rankings.store.rows import Counts

_LEGEND = "Any other name is a league too: rankings update --league NAME --season S --from FILE"


def leagues_document(
    leagues: Sequence[League], stored: Mapping[tuple[str, str], Counts]
) -> Document:
    """`stored` is by league and season."""
    listed: list[dict[str, Any]] = []
    records: list[dict[str, Any]] = []
    rows = []
    for league in leagues:
        seasons = [
            {
                "season": season,
                "games": counts.results,
                "fixtures": counts.fixtures,
                "last_game": counts.last_result,
            }
            for (owner, season), counts in stored.items()
            if owner == league.name
        ]
        head = {"league": league.name, "title": league.title, "source": league.source_summary}
        listed.append(head | {"seasons": seasons})
        nothing = dict.fromkeys(("season", "games", "fixtures", "last_game"))
        records += [head | season for season in seasons or [nothing]]
        first, *others = [f"{each['season']} ({each['games']:,})" for each in seasons] or ["–"]
        rows.append([league.name, league.source_summary, first])
        rows += [["", "", other] for other in others]
    grid = Grid(["League", "Results from", "Stored (games)"], rows, [0, 1, 2])
    return Document("Leagues", [grid, _LEGEND], {"leagues": listed}, records)
