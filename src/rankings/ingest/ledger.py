"""Records what a merge decides about each row, tells the user, and builds the result."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from rankings.core.arrays import Ints
from rankings.core.errors import RankingsError
from rankings.core.games import Games
from rankings.core.text import itemised, plural
from rankings.ingest.matching import MEETING, SCORE, Matches, Matching, fact
from rankings.ingest.read import Reading

Mode = Literal["merge", "append", "replace"]
Source = tuple[str, str]  # a location and a checksum

MOSTLY = 2 / 3


@dataclass
class Merged:
    """In `games`, a row taken from readings[k] has the source −1 − k."""

    games: Games
    added: int = 0
    scheduled: int = 0
    corrected: int = 0
    moved: int = 0
    removed: int = 0
    notes: list[str] = field(default_factory=list)


def loaded_before(readings: Sequence[Reading], sources: Sequence[Source], mode: Mode) -> bool:
    """Byte for byte. To --append, an equal file under another name is news: two voters agree."""
    if mode == "append":
        return {(r.location, r.sha256) for r in readings} <= set(sources)
    return {r.sha256 for r in readings} <= {checksum for _, checksum in sources}


class Ledger:
    def __init__(
        self,
        old: Games,
        new: Games,
        readings: Sequence[Reading],
        league: str,
        side_by_side: bool = False,
    ) -> None:
        """Files given `side_by_side` are parts of one whole: neither is expected to be complete."""
        self.old, self.new = old.aligned(new)
        self.new_names = new.teams
        self.readings, self.league, self.side_by_side = readings, league, side_by_side
        self.match = Matching(self.old, self.new)
        self.result = Merged(self.old)
        self.dropped = np.zeros(len(old), dtype=bool)
        self.overwritten: list[Matches] = []
        self.same_path = False  # whether known games came from a file of this name

    def finish(self, mode: Mode) -> Merged:
        """Every row of the file that no rule has matched is a new game."""
        old, new, match = self.old, self.new, self.match
        fresh = new.take(match.new_free)
        self.result.added += int(fresh.played.sum())
        self.result.scheduled += int((~fresh.played).sum())
        self.result.removed = int(self.dropped.sum())
        self._note_repeats()
        rows = np.arange(len(old))
        for old_at, new_at in self.overwritten:
            rows[old_at] = len(old) + new_at
        rows = np.concatenate([rows[~self.dropped], len(old) + np.flatnonzero(match.new_free)])
        games = old.followed_by(new).take(rows)
        games = replace(games, row_id=np.concatenate([old.row_id[~self.dropped], fresh.row_id]))
        if mode == "replace":
            games = _spelled_as(self.new_names, games)
        self.result.games = games.compact()
        return self.result

    def undecidable(self, cause: str) -> None:
        raise RankingsError(
            f"{cause}, so there is no telling which games are new. Nothing was loaded. Add "
            "--append if all of them are new, or --replace if the file is the whole season."
        )

    def fill(self, matches: Matches) -> None:
        self.overwritten.append(matches)
        self.result.added += len(matches[0])

    def move(self, matches: Matches) -> None:
        self.result.moved += self._overwrite(matches, "Moved", "fixture")

    def correct(self, matches: Matches) -> None:
        self.result.corrected += self._overwrite(matches, "Corrected", "game")

    def _overwrite(self, matches: Matches, verb: str, noun: str) -> int:
        def told(games: Games, row: int) -> str:
            on_neutral_ground = bool(games.neutral[row] and games.scored[row])
            return games.describe(row) + " (neutral)" * on_neutral_ground

        if count := len(matches[0]):
            self.overwritten.append(matches)
            pairs = zip(*matches, strict=True)
            lines = (f"{told(self.old, was)} → {told(self.new, now)}" for was, now in pairs)
            self.result.notes.append(itemised(f"{verb} {plural(count, noun)}:", lines, count, 50))
        return count

    def mention(self, heading: str, old_at: Ints) -> None:
        if count := len(old_at):
            lines = map(self.old.describe, old_at.tolist())
            self.result.notes.append(itemised(heading.format(plural(count, "game")), lines, count))

    def _note_repeats(self) -> None:
        """A row pasted twice looks like a double-header with equal scores; only the user knows."""
        new = self.new
        rows = new.scored & new.dated & (new.home_score + new.away_score != 1)
        rows &= np.isin(new.day, new.day[self.match.new_free])
        if self.side_by_side or not 1 < rows.sum() <= 100_000:
            return
        facts = np.column_stack([fact(new, name)[rows] for name in (*MEETING, *SCORE, "second")])
        _, first, counts = np.unique(facts, axis=0, return_index=True, return_counts=True)
        if len(repeated := np.flatnonzero(rows)[first[counts > 1]]):
            heading = "Some rows stand more than once, and each counts as a game of its own:"
            lines = map(new.describe, repeated.tolist())
            self.result.notes.append(itemised(heading, lines, len(repeated), most=5))


def _spelled_as(names: Sequence[str], games: Games) -> Games:
    return replace(Games.empty(), teams=tuple(names)).aligned(games)[1]
