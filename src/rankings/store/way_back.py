"""What the log keeps of a change so that it can be undone, and its form in the database.

Rankings are not kept: they follow from the games and the options, so `undo` fits them again.
"""

import json
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from datetime import date
from typing import Any

import numpy as np

from rankings.core.arrays import Ints
from rankings.core.games import Games
from rankings.core.record import Record, Reversal, Version
from rankings.store.rows import SeasonRow


@dataclass(frozen=True)
class EarlierSeason:
    season_id: int
    row: SeasonRow | None  # None if the season did not exist
    before: date | None
    reversal: Reversal | None  # None if the change left its games alone


@dataclass(frozen=True)
class WayBack:
    seasons: Sequence[EarlierSeason]
    merges: Mapping[str, Mapping[str, str]]  # of each league whose merges changed

    def packed(self) -> bytes:
        seasons = [
            {
                "id": season.season_id,
                "row": season.row and asdict(season.row),
                "before": season.before and season.before.isoformat(),
                "reversal": season.reversal and _reversal_data(season.reversal),
            }
            for season in self.seasons
        ]
        return zlib.compress(json.dumps({"seasons": seasons, "merges": self.merges}).encode())

    @classmethod
    def unpacked(cls, content: bytes) -> "WayBack":
        data = json.loads(zlib.decompress(content))
        seasons = [
            EarlierSeason(
                season_id=season["id"],
                row=season["row"] and SeasonRow(**season["row"]),
                before=season["before"] and date.fromisoformat(season["before"]),
                reversal=season["reversal"] and _reversal(season["reversal"]),
            )
            for season in data["seasons"]
        ]
        return cls(seasons, data["merges"])


def as_runs(ids: Ints) -> list[list[int]]:
    """Ids as [first, count] for each stretch of consecutive ones. A sheet has few stretches."""
    starts = np.flatnonzero(np.diff(ids, prepend=-2) != 1)
    runs: list[list[int]] = np.column_stack(
        [ids[starts], np.diff(starts, append=len(ids))]
    ).tolist()
    return runs


def from_runs(runs: list[list[int]]) -> Ints:
    first, count = np.array(runs, dtype=np.int64).reshape(-1, 2).T
    return np.asarray(np.arange(count.sum()) + np.repeat(first - (count.cumsum() - count), count))


def _reversal_data(reversal: Reversal) -> dict[str, Any]:
    record = reversal.replaced
    columns = record.games.columns() | {"day": record.games.day.view(np.int64)}
    return {
        "added": as_runs(reversal.added),
        "teams": record.games.teams,
        "games": {name: values.tolist() for name, values in columns.items()},
        "edges": {name: values.tolist() for name, values in record.games.edges.items()},
        "versions": record.versions,
        "names": record.names,
        "listings": {location: as_runs(ids) for location, ids in record.listings.items()},
        "missing": as_runs(record.missing),
        "repeats": as_runs(record.repeats),
    }


def _reversal(data: dict[str, Any]) -> Reversal:
    kinds = {name: values.dtype for name, values in Games.empty().columns().items()}
    columns = {name: np.array(values, kinds[name]) for name, values in data["games"].items()}
    edges = {name: np.array(values, float) for name, values in data.get("edges", {}).items()}
    record = Record(
        games=Games.of(tuple(data["teams"]), **columns, edges=edges),
        versions=tuple(Version(*version) for version in data["versions"]),
        names=data["names"],
        listings={location: from_runs(runs) for location, runs in data["listings"].items()},
        missing=from_runs(data["missing"]),
        repeats=from_runs(data["repeats"]),
    )
    return Reversal(added=from_runs(data["added"]), replaced=record)
