"""All that is kept of a season's games, and what a change must keep in order to be undone."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from rankings.core.arrays import Bools, Ints
from rankings.core.games import Games


def no_ids() -> Ints:
    return np.zeros(0, dtype=np.int64)


class Version(NamedTuple):
    """One state of one source."""

    location: str
    sha256: str


@dataclass(frozen=True)
class Record:
    """`games` are under their names as typed, in the order of their ids."""

    games: Games = field(default_factory=Games.empty)
    versions: tuple[Version, ...] = ()
    names: Mapping[str, str] = field(default_factory=dict)  # typed → shown, where they differ
    listings: Mapping[str, Ints] = field(default_factory=dict)  # the ids that a source last listed
    missing: Ints = field(default_factory=no_ids)  # results that have gone from their source
    repeats: Ints = field(default_factory=no_ids)  # games held under two names of one team

    def among(self, ids: Ints) -> Bools:
        """Which games have one of these ids."""
        return np.isin(self.games.row_id, ids)

    def rows_of(self, ids: Ints) -> Ints:
        return np.searchsorted(self.games.row_id, ids)

    def shown(self) -> Games:
        """The games as tables and views have them."""
        return self.games.take(~self.among(self.repeats)).respelled(self.names).compact()

    def versions_in_use(self) -> set[Version]:
        used = np.flatnonzero(np.bincount(self.games.source))
        return {self.versions[source] for source in used.tolist()}

    def with_games(self, games: Games) -> "Record":
        """With these games in place of its own, and no mention left of any that are gone."""
        if (np.diff(games.row_id) < 0).any():
            games = games.take(np.argsort(games.row_id))

        def remaining(ids: Ints) -> Ints:
            return ids[np.isin(ids, games.row_id)]

        return replace(
            self,
            games=games.compact(),
            listings={location: remaining(ids) for location, ids in self.listings.items()},
            missing=remaining(self.missing),
            repeats=remaining(self.repeats),
        )


@dataclass(frozen=True)
class Reversal:
    """The way back from a record to an earlier one. Its size is that of the difference."""

    added: Ints  # the ids of the games to remove
    replaced: Record  # the earlier record, with only the games that were changed or removed

    @classmethod
    def between(cls, before: Record, after: Record) -> "Reversal":
        kept = after.among(before.games.row_id)
        replaced = np.ones(len(before.games), dtype=bool)
        rows = before.rows_of(after.games.row_id[kept])
        if len(rows):
            replaced[rows] = differing(before.games.take(rows), after.games.take(kept))
        games = before.games.take(replaced).compact()
        used, source = np.unique(games.source, return_inverse=True)
        earlier = replace(
            before,
            games=replace(games, source=source),
            versions=tuple(before.versions[index] for index in used.tolist()),
        )
        return cls(added=after.games.row_id[~kept], replaced=earlier)

    def applied_to(self, record: Record) -> Record:
        back = self.replaced.games
        kept = record.games.take(~record.among(self.added) & ~record.among(back.row_id))
        back = replace(back, source=back.source + len(record.versions))
        earlier = replace(self.replaced, versions=record.versions + self.replaced.versions)
        return earlier.with_games(kept.followed_by(back))


def differing(one: Games, other: Games) -> Bools:
    """Row by row, whether two tables say anything different, wherever they came from."""
    one, other = one.aligned(other)
    differs = np.zeros(len(one), dtype=bool)
    theirs = other.columns()
    pairs = [
        (own, theirs[name])
        for name, own in one.columns().items()
        if name not in {"source", "line", "row_id"}
    ]
    pairs += [(one.edge(name), other.edge(name)) for name in {*one.edges, *other.edges}]
    for own, others in pairs:
        neither_known = (own != own) & (others != others)  # NaN and NaT differ from themselves
        differs |= (own != others) & ~neither_known
    return differs
