"""Folds newly read games into known ones, without losing or doubling any.

docs/updating.md states the rules that this module carries out.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from rankings.arrays import Bools, Ints
from rankings.errors import RankingsError
from rankings.games import UNKNOWN, Games
from rankings.ingest.matching import MEETING, PAIRING, SCORE, Matches, Matching, fact
from rankings.ingest.read import Reading
from rankings.ingest.respelling import close_names, refuse_second_source
from rankings.text import itemised, plural

Mode = Literal["merge", "append", "replace"]

_MOSTLY = 2 / 3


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


def combined(readings: Sequence[Reading], mode: Mode, league: str) -> tuple[Games, list[str]]:
    """Several files as one. A game that stands in two of them counts once."""
    games, notes = Games.empty(), []
    for index, reading in enumerate(readings):
        own = replace(reading.games, source=np.full(len(reading.games), -1 - index))
        notes += reading.notes
        if index == 0:
            games = own
        elif all(reading.sha256 != earlier.sha256 for earlier in readings[:index]):
            merger = _Merger(games, own, [reading], league, side_by_side=True)
            merged = merger.run("append" if mode == "append" else "merge", {})
            games, notes = merged.games, notes + merged.notes
            if repeats := len(own) - merged.added - merged.scheduled:
                notes.append(f"{plural(repeats, 'game')} in more than one file counted once.")
    return games, notes


def merge(
    stored: Games,
    sources: Mapping[int, tuple[str, str]],
    readings: Sequence[Reading],
    mode: Mode,
    league: str,
) -> Merged:
    """`sources` holds the location and checksum of each source of the stored games."""
    incoming, notes = combined(readings, mode, league)
    merged = _Merger(stored, incoming, readings, league).run(mode, sources)
    merged.notes = notes + merged.notes + close_names(stored, merged.games)
    return merged


def _undated(games: Games) -> bool:
    return bool(games.played.any() and not games.dated[games.played].any())


class _Merger:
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

    def run(self, mode: Mode, sources: Mapping[int, tuple[str, str]]) -> Merged:
        old, new, match = self.old, self.new, self.match
        if mode == "replace":
            self._replace()
        elif _undated(new) and (old.played & ~old.dated).any():
            self._without_dates(mode, [sources[s] for s in np.unique(old.source) if s in sources])
        elif len(old):
            mixed = old.played.any() and new.played.any() and _undated(old) != _undated(new)
            if mixed and mode == "merge":
                self._undecidable("Only one of the file and the known games has dates")
            self._with_dates(mode)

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

    def _replace(self) -> None:
        old, match = self.old, self.match
        as_typed = np.isin(old.teams, self.new_names)
        unchanged = as_typed[old.home] & as_typed[old.away]
        match.by((*MEETING, *SCORE, "second", "neutral", "scored"), unchanged)
        self.overwritten.append(match.by((*MEETING, *SCORE, "neutral")))
        self._fill(match.by(MEETING, ~old.played, self.new.played))
        self._correct(match.by(MEETING, old.played & old.dated))
        self.dropped = match.old_free
        self._list("Removed {}, as --replace asks:", np.flatnonzero(self.dropped & old.played))

    def _with_dates(self, mode: Mode) -> None:
        old, new, match = self.old, self.new, self.match
        self._same_results()
        self._fill(match.by(MEETING, ~old.played, new.played))
        self._fill(match.by(MEETING, ~old.played, new.played, swap=True))
        if mode == "merge":
            self._other_statements()
            refuse_second_source(match, self.league)
        is_copy = mode == "merge" and not self.side_by_side and self._is_copy()
        if mode == "merge":
            self._other_dates(is_copy)
        self._moved_fixtures(mode, is_copy)
        if mode == "merge" and not self.side_by_side:
            listed = self._in_range() if is_copy else np.isin(old.day, new.day[new.played])
            self._list(
                "The file lacks {} stored for dates that it covers. Nothing was deleted; "
                "--replace makes the file the whole season:",
                np.flatnonzero(match.old_free & old.played & listed),
            )

    def _same_results(self) -> None:
        """The same games with the same outcomes, perhaps told in more or less detail."""
        old, new, match = self.old, self.new, self.match
        same = (*MEETING, *SCORE)
        match.by((*same, "second", "neutral"))
        # Two votes differ by their times alone; for a game, sources often disagree on the time.
        old_vote, new_vote = (g.played & ~g.scored & (g.second != UNKNOWN) for g in (old, new))
        states_venue = any(r.columns.keys() & {"neutral", "venue"} for r in self.readings)
        for old_rows, new_rows in (
            (~old_vote, ~new_vote),
            (old_vote, ~new_vote),
            (~old_vote, new_vote),
        ):
            old_at, new_at = match.by(same, old_rows, new_rows)
            other_venue = (old.neutral[old_at] != new.neutral[new_at]) & states_venue
            self._correct((old_at[other_venue], new_at[other_venue]))
        for swap in (False, True):
            told = (*MEETING, "outcome")
            self.overwritten.append(match.by(told, old.played & ~old.scored, new.scored, swap=swap))
            match.by(told, old.scored, new.played & ~new.scored, swap=swap)

    def _other_statements(self) -> None:
        """The same two teams on the same day, but other sides or another score."""
        old, new, match = self.old, self.new, self.match
        old_at, new_at = self._unless_times_differ(
            match.by((*MEETING, *SCORE), old.played, new.played, swap=True)
        )
        self._list(
            "The file repeats {} with the sides swapped. The known version stands; add --replace "
            "to take the file's, or --append if it is another game:",
            old_at[~old.neutral[old_at] & ~new.neutral[new_at]],
        )
        self._correct(self._unless_times_differ(match.by(MEETING, old.played, new.played)))
        nobody_home = old.played & old.neutral, new.played & new.neutral
        self._correct(self._unless_times_differ(match.by(MEETING, *nobody_home, swap=True)))
        for swap in (False, True):
            match.by(MEETING, old.played, ~new.played, swap=swap)
        self._move(match.by(MEETING, ~old.played, ~new.played, swap=True))
        doubtful = self._unless_times_differ(match.by(MEETING, old.played, new.played, swap=True))
        match.release(*doubtful)
        self._list(
            "The file has {} with the sides swapped and another result. Both versions are kept; "
            "if they are one game, load the whole season with --replace:",
            doubtful[0],
        )

    def _unless_times_differ(self, matches: Matches) -> Matches:
        old_at, new_at = matches
        times = self.old.second[old_at], self.new.second[new_at]
        apart = (times[0] != times[1]) & (np.minimum(*times) != UNKNOWN)
        self.match.release(old_at[apart], new_at[apart])
        return old_at[~apart], new_at[~apart]

    def _in_range(self) -> Bools:
        days = self.new.day[self.new.dated]
        if not len(days):
            return ~self.old.dated
        return np.asarray((self.old.day >= days.min()) & (self.old.day <= days.max()))

    def _is_copy(self) -> bool:
        """Whether the file is another version of the known games, over the dates that it spans."""
        found = ~self.match.old_free[self._in_range()]
        return bool(len(found) and found.mean() >= _MOSTLY)

    def _other_dates(self, is_copy: bool) -> None:
        old, new, match = self.old, self.new, self.match
        old_at, new_at = match.by((*PAIRING, *SCORE), old.played & self._in_range(), new.played)
        gap = np.abs(fact(old, "day")[old_at] - fact(new, "day")[new_at])
        # Sources in different time zones disagree by a day.
        redated = (gap > 0) & old.scored[old_at] & (is_copy | (gap == 1) & (not self.side_by_side))
        match.release(old_at[~redated], new_at[~redated])
        self._correct((old_at[redated], new_at[redated]))

    def _moved_fixtures(self, mode: Mode, is_copy: bool) -> None:
        old, new, match = self.old, self.new, self.match
        overdue = ~old.played
        if days := [day for day in (old.last_day, new.last_day) if day]:
            overdue = overdue & ~(old.day > np.datetime64(max(days)))
        else:
            overdue = overdue & ~old.dated
        self._fill(match.nearest(overdue, new.played))
        if mode == "append":
            return
        self._move(match.nearest(overdue, ~new.played))
        if is_copy:  # an older copy still has the old date of a game that has been played since
            match.nearest(old.played, ~new.played & ~(new.day > np.datetime64(old.last_day, "D")))
        dated = old.day[old.dated]
        # A round or more beyond the known dates extends the schedule; a game or two has moved.
        a_round = 2 * len(new) >= len(old.teams) - 1
        goes_further = a_round and len(dated) and (new.day > dated.max()).all()
        if not goes_further and not (self.side_by_side and not new.played.any()):
            self._move(match.nearest(~old.played, ~new.played))
            self._fill(match.nearest(~old.played, new.played))
        if is_copy and not new.played.all():
            self.dropped = match.old_free & ~old.played & self._in_range()
            self._list(
                "Dropped {} from the fixtures, as the file has:", np.flatnonzero(self.dropped)
            )

    def _without_dates(self, mode: Mode, sources: list[tuple[str, str]]) -> None:
        old, new, match = self.old, self.new, self.match
        known = np.flatnonzero(~old.dated)
        seen_before = {r.sha256 for r in self.readings} <= {checksum for _, checksum in sources}
        if mode == "merge" and self._row_by_row(known):
            return
        if seen_before:
            match.new_free[:] = False
            return
        if mode == "append":
            return
        common = match.by((*PAIRING, *SCORE), old.played & ~old.dated, new.played)
        same_file = {r.location for r in self.readings} & {location for location, _ in sources}
        contained = not (match.old_free & old.played & ~old.dated).any()
        if not len(common[0]):
            refuse_second_source(match, self.league)
        elif not (contained and (same_file or new.scored.any() or not match.new_free.any())):
            if not self.side_by_side:
                count = plural(len(common[0]), "row")
                self._undecidable(f"The file has no dates, and has {count} like known games")
            match.release(*common)
        self._fill(match.by(PAIRING, ~old.played, new.played))
        match.by(PAIRING, ~old.played, ~new.played)

    def _row_by_row(self, known: Ints) -> bool:
        """Matches by position, if one list begins or ends the other but for a few results."""
        old, new = self.old, self.new
        size = min(len(known), len(new))
        rows = np.arange(len(new))
        for old_at, new_at in ((known[:size], rows[:size]), (known[-size:], rows[-size:])):
            sides = [
                np.sort([g.home[at], g.away[at]], axis=0)
                for g, at in ((old, old_at), (new, new_at))
            ]
            same = np.all(
                [fact(old, f)[old_at] == fact(new, f)[new_at] for f in ("home", *SCORE)], axis=0
            )
            both = old.played[old_at] & new.played[new_at]
            # A short file may match the end of a long list by chance.
            substantial = 2 * size >= len(known) or size >= 20
            if (
                substantial
                and (sides[0] == sides[1]).all()
                and (~same & both).mean() <= 1 - _MOSTLY
            ):
                self.match.claim(old_at, new_at)
                self._correct((old_at[~same & both], new_at[~same & both]))
                now_played = ~old.played[old_at] & new.played[new_at]
                self._fill((old_at[now_played], new_at[now_played]))
                self.result.notes.append(
                    f"With no dates to go by, {plural(size, 'row')} that follow the known games "
                    "were taken to be those games; --append adds them instead."
                )
                return True
        return False

    def _undecidable(self, cause: str) -> None:
        raise RankingsError(
            f"{cause}, so there is no telling which games are new. Nothing was loaded. Add "
            "--append if all of them are new, or --replace if the file is the whole season."
        )

    def _fill(self, matches: Matches) -> None:
        self.overwritten.append(matches)
        self.result.added += len(matches[0])

    def _move(self, matches: Matches) -> None:
        self.result.moved += self._overwrite(matches, "Moved", "fixture")

    def _correct(self, matches: Matches) -> None:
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

    def _list(self, heading: str, old_at: Ints) -> None:
        if count := len(old_at):
            lines = map(self.old.describe, old_at.tolist())
            self.result.notes.append(itemised(heading.format(plural(count, "game")), lines, count))

    def _note_repeats(self) -> None:
        """A row pasted twice looks like a double-header with equal scores; only the user knows."""
        new = self.new
        rows = self.match.new_free & new.scored & new.dated & (new.home_score + new.away_score != 1)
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
