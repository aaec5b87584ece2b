"""Folds newly read games into known ones, without losing or doubling any.

docs/updating.md states the rules that this module carries out.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from rankings.core.arrays import Bools
from rankings.core.games import UNKNOWN, Games
from rankings.core.text import plural
from rankings.ingest.ledger import MOSTLY, Ledger, Merged, Mode, Source, loaded_before
from rankings.ingest.matching import MEETING, PAIRING, SCORE, Matches, fact
from rankings.ingest.read import Reading
from rankings.ingest.respelling import close_names, present, refuse_second_source
from rankings.ingest.undated import match_undated


def combined(readings: Sequence[Reading], mode: Mode, league: str) -> tuple[Games, list[str]]:
    """Several files as one. A game that stands in two of them counts once."""
    games, notes = Games.empty(), []
    for index, reading in enumerate(readings):
        own = replace(reading.games, source=np.full(len(reading.games), -1 - index))
        notes += reading.notes
        if index == 0:
            games = own
        elif loaded_before([reading], [(r.location, r.sha256) for r in readings[:index]], mode):
            notes.append(f"{reading.location} equals an earlier file, and counted once.")
        else:
            merger = _Merger(games, own, [reading], league, side_by_side=True)
            merged = merger.run("append" if mode == "append" else "merge", {})
            games, notes = merged.games, notes + merged.notes
            if repeats := len(own) - merged.added - merged.scheduled:
                notes.append(f"{plural(repeats, 'game')} in more than one file counted once.")
    return games, notes


def merge(
    stored: Games,
    sources: Mapping[int, Source],
    readings: Sequence[Reading],
    mode: Mode,
    league: str,
) -> Merged:
    """`sources` holds the sources of the stored games, by id."""
    incoming, notes = combined(readings, mode, league)
    merged = _Merger(stored, incoming, readings, league).run(mode, sources)
    merged.notes = notes + merged.notes + close_names(stored, merged.games)
    return merged


def _undated(games: Games) -> bool:
    return bool(games.played.any() and not games.dated[games.played].any())


class _Merger(Ledger):
    def run(self, mode: Mode, sources: Mapping[int, Source]) -> Merged:
        old, new = self.old, self.new
        in_use = [sources[source] for source in np.unique(old.source) if source in sources]
        self.same_path = any(
            r.location == location for r in self.readings for location, _ in in_use
        )
        if mode == "replace":
            self._replace()
        elif _undated(new) and (old.played & ~old.dated).any():
            match_undated(self, mode, in_use)
        elif len(old):
            mixed = old.played.any() and new.played.any() and _undated(old) != _undated(new)
            if mixed and mode == "merge":
                self.undecidable("Only one of the file and the known games has dates")
            self._with_dates(mode)

        return self.finish(mode)

    def _replace(self) -> None:
        old, match = self.old, self.match
        as_typed = np.isin(old.teams, self.new_names)
        unchanged = as_typed[old.home] & as_typed[old.away]
        match.by((*MEETING, *SCORE, "second", "neutral", "scored"), unchanged)
        self.overwritten.append(match.by((*MEETING, *SCORE, "neutral")))
        self.fill(match.by(MEETING, ~old.played, self.new.played))
        self.correct(match.by(MEETING, old.played & old.dated))
        self.dropped = match.old_free
        self.mention("Removed {}, as --replace asks:", np.flatnonzero(self.dropped & old.played))

    def _with_dates(self, mode: Mode) -> None:
        old, new, match = self.old, self.new, self.match
        self._same_results()
        if mode == "append" and (repeats := int((new.played & ~match.new_free).sum())):
            self.result.notes.append(
                f"Passed over {plural(repeats, 'row')} exactly like a known game. To count two "
                "equal games of one day, list both in one file."
            )
        self.fill(match.by(MEETING, ~old.played, new.played))
        self.fill(match.by(MEETING, ~old.played, new.played, swap=True))
        if mode == "merge":
            self._other_statements()
            self._other_names()
            refuse_second_source(match, self.league)
        is_copy = mode == "merge" and not self.side_by_side and self._is_copy()
        if mode == "merge":
            self._other_dates(is_copy)
        self._moved_fixtures(mode, is_copy)
        if mode == "merge" and not self.side_by_side:
            listed = self._in_range() if is_copy else np.isin(old.day, new.day[new.played])
            lacking = match.old_free & old.played
            self.mention(
                "The file lacks {} stored for dates that it covers. Nothing was deleted; --replace "
                f"would keep only this file, and so remove {plural(int(lacking.sum()), 'result')}:",
                np.flatnonzero(lacking & listed),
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
            self.correct((old_at[other_venue], new_at[other_venue]))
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
        self.mention(
            "The file repeats {} with the sides swapped. The known version stands; add --replace "
            "to take the file's, or --append if it is another game:",
            old_at[~old.neutral[old_at] & ~new.neutral[new_at]],
        )
        self.correct(self._unless_times_differ(match.by(MEETING, old.played, new.played)))
        nobody_home = old.played & old.neutral, new.played & new.neutral
        self.correct(self._unless_times_differ(match.by(MEETING, *nobody_home, swap=True)))
        for swap in (False, True):
            self.mention(
                "The file shows no result for {} with a known one. That stands, unless you load "
                "the whole season with --replace:",
                match.by(MEETING, old.played, ~new.played, swap=swap)[0],
            )
        self.move(match.by(MEETING, ~old.played, ~new.played, swap=True))
        doubtful = self._unless_times_differ(match.by(MEETING, old.played, new.played, swap=True))
        match.release(*doubtful)
        self.mention(
            "The file has {} with the sides swapped and another result. Both versions are kept; "
            "if they are one game, load the whole season with --replace:",
            doubtful[0],
        )

    def _other_names(self) -> None:
        """In the file that a game came from, one of its teams has since been spelled anew."""
        old, match, covered = self.old, self.match, self.old.played & self._in_range()
        if not self.same_path or not covered.any() or match.old_free[covered].mean() > MOSTLY:
            return
        gone = ~present(self.new)
        found = [
            match.by((kept, "day", "second", *SCORE), covered & gone[changed], self.new.played)
            for kept, changed in (("home", old.away), ("away", old.home))
        ]
        old_at, new_at = np.hstack(found)
        if match.old_free[covered].any():  # then the file is no copy, and these may be other games
            match.release(old_at, new_at)
        else:
            self.correct((old_at, new_at))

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
        return bool(len(found) and found.mean() >= MOSTLY)

    def _other_dates(self, is_copy: bool) -> None:
        old, new, match = self.old, self.new, self.match
        old_at, new_at = match.by((*PAIRING, *SCORE), old.played & self._in_range(), new.played)
        gap = np.abs(fact(old, "day")[old_at] - fact(new, "day")[new_at])
        # Sources in different time zones disagree by a day.
        redated = (gap > 0) & old.scored[old_at] & (is_copy | (gap == 1) & (not self.side_by_side))
        match.release(old_at[~redated], new_at[~redated])
        self.correct((old_at[redated], new_at[redated]))

        # A mistyped date can lie outside the mended file's span, but it stays on its line.
        old_at, new_at = match.by((*PAIRING, *SCORE), old.played & ~self._in_range(), new.played)
        edited = self.same_path and (old.line[old_at] == new.line[new_at]).all()
        if edited and is_copy and not (match.old_free & old.played).any():
            self.correct((old_at, new_at))
            return
        match.release(old_at, new_at)
        next_day = np.abs(fact(old, "day")[old_at] - fact(new, "day")[new_at]) == 1
        self.mention(
            "The file repeats {} with the same score a day apart. Both are kept; if they are one "
            "game, load the whole season with --replace:",
            old_at[next_day & old.scored[old_at]],
        )

    def _moved_fixtures(self, mode: Mode, is_copy: bool) -> None:
        old, new, match = self.old, self.new, self.match
        overdue = ~old.played
        if days := [day for day in (old.last_day, new.last_day) if day]:
            overdue = overdue & ~(old.day > np.datetime64(max(days)))
        else:
            overdue = overdue & ~old.dated
        self.fill(match.nearest(overdue, new.played))
        if mode == "append":
            return
        self.move(match.nearest(overdue, ~new.played))
        if is_copy:  # an older copy still has the old date of a game that has been played since
            match.nearest(old.played, ~new.played & ~(new.day > np.datetime64(old.last_day, "D")))
        dated = old.day[old.dated]
        # A round or more beyond the known dates extends the schedule; a game or two has moved.
        a_round = 2 * len(new) >= len(old.teams) - 1
        goes_further = a_round and len(dated) and (new.day > dated.max()).all()
        if not goes_further and not (self.side_by_side and not new.played.any()):
            self.move(match.nearest(~old.played, ~new.played))
            self.fill(match.nearest(~old.played, new.played))
        if is_copy and not new.played.all():
            self.dropped = match.old_free & ~old.played & self._in_range()
            self.mention(
                "Dropped {} that the file no longer lists from the fixtures:",
                np.flatnonzero(self.dropped),
            )
