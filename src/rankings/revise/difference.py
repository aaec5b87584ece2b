"""What changed between two records of a season, as users are told it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from rankings.core.arrays import Bools
from rankings.core.games import UNKNOWN, Games
from rankings.core.nouns import Noun, Nouns
from rankings.core.record import Record, differing
from rankings.core.text import itemised, plural

_MOST_LINES = 50


@dataclass(frozen=True)
class Edits:
    """The same games before and after, row by row."""

    was: Games
    now: Games

    def __len__(self) -> int:
        return len(self.was)

    def take(self, rows: Bools) -> "Edits":
        return Edits(self.was.take(rows), self.now.take(rows))

    def described(self) -> Iterator[tuple[str, str]]:
        """Each game before and after, with its time, venue or values where that is what changed."""
        was, now = self.was, self.now
        for row in range(len(self)):
            with_time = was.second[row] != now.second[row]
            with_venue = was.neutral[row] != now.neutral[row]
            before, after = (_told(games, row, with_time, with_venue) for games in (was, now))
            for name in now.edges:
                if name in was.edges and abs(was.edges[name][row] - now.edges[name][row]) > 0:
                    before += f", {name} {was.edges[name][row]:g}"
                    after += f", {name} {now.edges[name][row]:g}"
            yield before, after


def _told(games: Games, row: int, with_time: bool, with_venue: bool) -> str:
    text = games.describe(row)
    if with_time and games.second[row] != UNKNOWN:
        hour, minute = divmod(games.second[row] // 60, 60)
        text += f" at {hour:02}:{minute:02}"
    if with_venue and games.neutral[row]:
        text += " (neutral)"
    return text


@dataclass(frozen=True)
class Difference:
    new: Games  # results and fixtures
    filled: Edits
    moved: Edits
    corrected: Edits
    retimed: Edits  # the same but for the time of day
    revalued: Edits  # the same but for the values to adjust for
    removed: Games
    renamed: dict[str, str]  # teams all of whose games now stand under another name

    @classmethod
    def between(cls, before: Record, after: Record) -> "Difference":
        old, new = before.shown(), after.shown()
        stays, known = np.isin(old.row_id, new.row_id), np.isin(new.row_id, old.row_id)
        was, now = old.take(stays), new.take(known)
        renamed = _renamed(was, now, set(old.teams) - set(new.teams))
        edits = Edits(was, now).take(differing(was.respelled(renamed), now))
        only_values = ~differing(
            replace(edits.was.respelled(renamed), edges=edits.now.edges), edits.now
        )
        revalued, edits = edits.take(only_values), edits.take(~only_values)
        only_time = ~differing(
            replace(edits.was.respelled(renamed), second=edits.now.second), edits.now
        )
        retimed, edits = edits.take(only_time), edits.take(~only_time)
        played_before, played_now = edits.was.played, edits.now.played
        return cls(
            new=new.take(~known),
            filled=edits.take(~played_before & played_now),
            moved=edits.take(~played_before & ~played_now),
            corrected=edits.take(played_before),
            retimed=retimed,
            revalued=revalued,
            removed=old.take(~stays),
            renamed=renamed,
        )

    def counts(self) -> dict[str, int]:
        results = int(self.new.played.sum())
        return {
            "added": results + len(self.filled),
            "scheduled": len(self.new) - results,
            "corrected": len(self.corrected),
            "moved": len(self.moved),
            "removed": len(self.removed),
        }

    def phrases(self, nouns: Nouns) -> list[str]:
        counts = self.counts()
        result, fixture = Noun.of("result"), Noun.of("fixture")
        kinds = (
            (counts["added"], result, "added"),
            (counts["scheduled"], fixture, "added"),
            (counts["corrected"], nouns.contest, "corrected"),
            (counts["moved"], fixture, "moved"),
            (counts["removed"], nouns.contest, "removed"),
            (len(self.retimed), Noun.of("start time"), "changed"),
            (len(self.revalued), nouns.contest, "given new values"),
            (len(self.renamed), nouns.competitor, "renamed"),
        )
        return [f"{noun.count(count)} {verb}" for count, noun, verb in kinds if count]

    def notes(self, nouns: Nouns) -> list[str]:
        """All but the new results and fixtures, which are what an update is expected to bring."""
        notes = [f"{was} is now {now}." for was, now in self.renamed.items()]
        for verb, kind, edits in (
            ("Corrected", nouns.contest, self.corrected),
            ("Moved", Noun.of("fixture"), self.moved),
        ):
            if len(edits):
                lines = (f"{was} → {now}" for was, now in edits.described())
                heading = f"{verb} {kind.count(len(edits))}:"
                notes.append(itemised(heading, lines, len(edits), _MOST_LINES))
        for noun, rows in (("result", self.removed.played), ("fixture", ~self.removed.played)):
            if count := int(rows.sum()):
                lines = (self.removed.describe(row) for row in np.flatnonzero(rows).tolist())
                notes.append(itemised(f"Removed {plural(count, noun)}:", lines, count))
        return notes

    def lines(self) -> Iterator[dict[str, str | None]]:
        """Everything, a line for each team or game."""
        for was, now in self.renamed.items():
            yield {"what": "renamed", "was": was, "now": now}
        for row, played in enumerate(self.new.played.tolist()):
            what = "added" if played else "scheduled"
            yield {"what": what, "was": None, "now": self.new.describe(row)}
        for what, edits in (
            ("added", self.filled),
            ("corrected", self.corrected),
            ("moved", self.moved),
            ("retimed", self.retimed),
            ("revalued", self.revalued),
        ):
            for was, now in edits.described():
                yield {"what": what, "was": was, "now": now}
        for row in range(len(self.removed)):
            yield {"what": "removed", "was": self.removed.describe(row), "now": None}


def _renamed(was: Games, now: Games, vanished: set[str]) -> dict[str, str]:
    """The name that has most of the games of each vanished one. With a single game under a
    name that other games have too, it was a slip in that game."""
    if not vanished:
        return {}
    before, after = np.concatenate([was.home, was.away]), np.concatenate([now.home, now.away])
    gone = np.isin(was.teams, list(vanished))[before]
    pairs, counts = np.unique(before[gone] * len(now.teams) + after[gone], return_counts=True)
    games = np.bincount(before, minlength=len(was.teams))
    renamed = {}
    for pair, count in zip(pairs.tolist(), counts.tolist(), strict=True):
        old_team, new_team = divmod(pair, len(now.teams))
        is_slip = count == 1 and now.teams[new_team] in was.teams
        if 2 * count > games[old_team] and not is_slip:
            renamed[was.teams[old_team]] = now.teams[new_team]
    return renamed
