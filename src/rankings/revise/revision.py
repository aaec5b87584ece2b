"""Folds readings into a season's record, without losing or doubling a game."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from rankings.core.aliases import Aliases
from rankings.core.arrays import Bools, Ints
from rankings.core.games import Games, Remark
from rankings.core.record import Record, Version, differing, no_ids
from rankings.core.text import itemised, name_key, plural
from rankings.ingest.reading import Reading
from rankings.revise.align import align
from rankings.revise.decide import Verdict, decide
from rankings.revise.edges import with_latest_edges
from rankings.revise.keys import key_of, result_key
from rankings.revise.lookalikes import close_names, look_alike, pasted_twice
from rankings.revise.naming import named, under_aliases
from rankings.revise.pairing import Pairing, Provenance
from rankings.revise.respelling import refuse_second_source, respellings
from rankings.revise.undated import is_undated, pair_undated, undecidable

Mode = Literal["merge", "append", "replace"]


@dataclass(frozen=True)
class Revision:
    record: Record
    notes: list[str]


def revise(
    record: Record,
    readings: Sequence[Reading],
    *,
    aliases: Aliases,
    mode: Mode = "merge",
    league: str = "NAME",
    first_id: int = 1,
) -> Revision:
    """The record with the readings in it. New games get ids from `first_id` on.

    Raises RankingsError where nothing tells a repeat from a new game.
    """
    start = Record() if mode == "replace" else named(record, aliases)
    reviser = _Reviser(start, aliases, appending=mode == "append", league=league, first_id=first_id)
    for reading in readings:
        others = [other.location for other in readings if other.location != reading.location]
        reviser.take_in(reading, others)
    revised = reviser.record
    if mode == "replace":
        revised = _with_known_ids(revised, record, aliases)
    notes = reviser.notes + _missing_results(revised, reviser.reported)
    return Revision(revised, notes + close_names(record.shown(), revised.shown()))


def _on_one_list(old: Games, new: Games, aliases: Aliases) -> tuple[Games, Games]:
    """Both tables with one name for each team, spelled as in `old`."""
    names = {team: aliases.meant(team) for team in (*new.teams, *old.teams)}
    spelling = {name_key(team): team for team in names.values()}
    names = {typed: spelling[name_key(team)] for typed, team in names.items()}
    return old.respelled(names).aligned(new.respelled(names))


class _Reviser:
    def __init__(
        self, record: Record, aliases: Aliases, *, appending: bool, league: str, first_id: int
    ) -> None:
        self.record, self.aliases, self.appending, self.league = record, aliases, appending, league
        self.notes: list[str] = []
        self.reported = no_ids()  # missing results that a note has named already
        self._next_id = first_id
        self._seen = no_ids()  # the games that earlier files of this update spoke of

    def take_in(self, reading: Reading, other_locations: list[str]) -> None:
        self.notes += reading.notes
        under_aliases(reading.rows, self.aliases, reading.name)
        pairing = self._pairing(reading, other_locations)
        if not self.appending and (new_names := respellings(pairing)):
            self._respell(new_names, pairing, reading)
            pairing = self._pairing(reading, other_locations)

        if not self._pair_repeats(pairing, reading):
            self.notes.append(f"{reading.name} equals a file loaded before, and counted once.")
            return
        self._note_repeats(pairing)
        verdict, retains_listing = self._judged(pairing, reading)
        self.notes += verdict.notes
        self._apply(pairing, verdict, reading, retains_listing)

    def _pairing(self, reading: Reading, other_locations: list[str]) -> Pairing:
        record = self.record
        in_view = ~record.among(record.repeats)
        known = record.games.take(in_view)
        listing = record.listings.get(reading.location, no_ids())
        listing = np.searchsorted(known.row_id, listing[~np.isin(listing, record.repeats)])
        from_here = np.array([v.location == reading.location for v in record.versions], dtype=bool)
        own = from_here[known.source]
        own[listing] = True
        elsewhere = [record.listings.get(location, no_ids()) for location in other_locations]
        provenance = Provenance(
            listing=listing,
            own=own,
            missing=np.isin(known.row_id, record.missing),
            beside=np.isin(known.row_id, np.concatenate([self._seen, *elsewhere])),
        )
        old, new = _on_one_list(known, reading.rows, self.aliases)
        return Pairing(old, new, provenance)

    def _respell(self, new_names: dict[str, str], pairing: Pairing, reading: Reading) -> None:
        """Renames each team in all its games, also in those that the file does not reach."""
        as_typed = {name_key(self.aliases.meant(team)): team for team in reading.rows.teams}
        by_key = {name_key(was): as_typed[name_key(now)] for was, now in new_names.items()}
        games = self.record.games
        names = [by_key.get(name_key(self.aliases.meant(team)), team) for team in games.teams]
        self.record = replace(self.record, games=games.renamed(names))
        unreached = pairing.old.take(~pairing.in_span).compact().teams
        for was, now in new_names.items():
            if was in unreached:
                likeness = "is close to" if look_alike(was, now) else "stands in for"
                self.notes.append(
                    f"'{now}' {likeness} '{was}' and has its games, so games beyond the file's "
                    "dates were renamed too. If it is another team, run rankings undo and add "
                    "--append."
                )

    def _pair_repeats(self, pairing: Pairing, reading: Reading) -> bool:
        """Pairs the rows that repeat a known game. False if there is nothing more to do."""
        old, new = pairing.old, pairing.new
        if is_undated(new) and (old.played & ~old.dated).any():
            in_use = self.record.versions_in_use()
            if self.appending:
                # An equal file under another name is news here: two voters agree.
                pairing.open = ~old.played
                if Version(reading.location, reading.sha256) in in_use:
                    return False
            elif not pair_undated(pairing, reading.sha256 in {v.sha256 for v in in_use}):
                return False
            elif count := int((pairing.old_paired & ~pairing.provenance.beside).sum()):
                self.notes.append(
                    f"With no dates to go by, {plural(count, 'row')} that match the known games "
                    "were taken to be those games; --append adds them instead."
                )
        elif old.played.any() and new.played.any() and is_undated(old) != is_undated(new):
            if is_undated(old) and not self.appending:  # the sheet may have gained a date column
                pairing.pair_by(result_key, pairing.listed)
            if not self.appending and (old.played & ~pairing.old_paired).any():
                raise undecidable("Only one of the file and the known games has dates")
        pairing.pair_unchanged_runs()
        pairing.pair_identical()
        return True

    def _note_repeats(self, pairing: Pairing) -> None:
        repeated = pairing.old_paired & pairing.old.played
        if self.appending and (count := int(repeated.sum())):
            self.notes.append(
                f"Passed over {plural(count, 'row')} exactly like a known game. To count two "
                "equal games of one day, list both in one file."
            )
        elif count := int(np.isin(pairing.old.row_id[pairing.old_paired], self._seen).sum()):
            self.notes.append(f"{plural(count, 'game')} in more than one file counted once.")

    def _judged(self, pairing: Pairing, reading: Reading) -> tuple[Verdict, bool]:
        """The verdict, and whether the file is a mere excerpt of its source's last version."""
        nothing_new = not pairing.new_free.any()
        coverage = align(pairing, self.appending)
        if not self.appending:
            refuse_second_source(pairing, self.league)
        verdict = decide(
            pairing,
            coverage,
            states_venue=reading.states_venue,
            appending=self.appending,
            is_news=Version(reading.location, reading.sha256) not in self.record.versions_in_use(),
        )
        left_out = coverage.left_out & pairing.listed & ~pairing.provenance.beside
        is_excerpt = nothing_new and bool(left_out.any()) and not self.appending
        if is_excerpt:
            verdict.missing[left_out & pairing.old.played] = True
        if (left_out.any() and pairing.listed[pairing.old_paired].any()) and not self.appending:
            verdict.notes.append(
                f"The file leaves out {plural(int(left_out.sum()), 'game')} that it had before, "
                "beyond its first or last row. Those stay; --replace removes them."
            )
        return verdict, is_excerpt

    def _apply(
        self, pairing: Pairing, verdict: Verdict, reading: Reading, retains_listing: bool
    ) -> None:
        record, rows, ids = self.record, reading.rows, pairing.old.row_id
        is_new = pairing.new_free & (rows.remark != Remark.CALLED_OFF)
        row_id = np.zeros(len(rows), dtype=np.int64)
        old_rows, new_rows = pairing.pairs()
        row_id[new_rows] = ids[old_rows]
        row_id[is_new] = self._next_id + np.arange(is_new.sum())
        self._next_id += int(is_new.sum())
        rows = replace(
            rows,
            row_id=row_id,
            source=np.full(len(rows), len(record.versions)),
            remark=np.where(rows.remark == Remark.POSTPONED, np.int8(Remark.NONE), rows.remark),
        )

        rewritten = verdict.rewritten | self._retyped(pairing, verdict, rows)
        written, listed = is_new.copy(), is_new.copy()
        written[new_rows] = rewritten[old_rows]
        listed[new_rows] = (rewritten | verdict.confirmed)[old_rows]
        # What one source has rewritten, the others no longer describe.
        listings = {
            location: listing[~np.isin(listing, ids[verdict.rewritten])]
            for location, listing in record.listings.items()
        }
        if not retains_listing:
            listings[reading.location] = row_id[listed]
        # An excerpt's missing results are let go once its source has moved on.
        settled = pairing.old_paired if retains_listing else pairing.old_paired | pairing.listed
        missing = np.union1d(np.setdiff1d(record.missing, ids[settled]), ids[verdict.missing])

        kept = record.games.take(~record.among(ids[rewritten | verdict.dropped]))
        games = _one_spelling(kept, rows.take(written), np.isin(kept.row_id, missing))
        versions = (*record.versions, Version(reading.location, reading.sha256))
        record = replace(record, versions=versions, listings=listings, missing=missing)
        record = record.with_games(games)
        games = with_latest_edges(record.games, pairing)
        self.record = replace(record, games=games, names=self.aliases.shown(games.teams))
        self.reported = np.union1d(self.reported, ids[verdict.missing & pairing.old_paired])
        self._seen = np.concatenate([self._seen, row_id[listed], ids[pairing.old_paired]])
        self.notes += pasted_twice(rows, rows.take(is_new))

    def _retyped(self, pairing: Pairing, verdict: Verdict, rows: Games) -> Bools:
        """The source's own games that are unchanged but for how their names are typed."""
        retyped = np.zeros(len(pairing.old), dtype=bool)
        old_rows, new_rows = pairing.pairs()
        same = pairing.row_keys[0][old_rows] == pairing.row_keys[1][new_rows]
        same &= pairing.provenance.own[old_rows] & verdict.confirmed[old_rows]
        old_rows, new_rows = old_rows[same], new_rows[same]
        known, rows = self.record.games.aligned(rows)
        at = self.record.rows_of(pairing.old.row_id[old_rows])
        retyped[old_rows] = (known.home[at] != rows.home[new_rows]) | (
            known.away[at] != rows.away[new_rows]
        )
        return retyped


def _one_spelling(kept: Games, written: Games, is_missing: Bools) -> Games:
    """Both tables as one. Names that differ only in case or spacing take the known spelling,
    unless that is left only in results that have gone from their source."""
    names = (*kept.teams, *written.compact().teams, *kept.take(~is_missing).compact().teams)
    spelling = {name_key(name): name for name in names}
    games = kept.followed_by(written).compact()
    return games.renamed([spelling[name_key(team)] for team in games.teams])


def _with_known_ids(whole: Record, known: Record, aliases: Aliases) -> Record:
    """A season loaded afresh, in which the games that were known keep their ids. Only what has
    really changed is then written, told and logged."""
    old, new = _on_one_list(known.games, whole.games, aliases)
    nothing = np.zeros(len(old), dtype=bool)
    provenance = Provenance(listing=no_ids(), own=nothing, missing=nothing, beside=nothing)
    pairing = Pairing(old, new, provenance)
    pairing.pair_identical()
    pairing.pair_by(lambda games: key_of(result_key(games), games.day))
    pairing.pair_by(
        lambda games: key_of(games.home, games.away, games.day), old.dated | ~old.played
    )
    old_rows, new_rows = pairing.pairs()
    row_id = whole.games.row_id.copy()
    row_id[new_rows] = old.row_id[old_rows]

    # An unchanged game is not written again, so it still names the version that it came from.
    source, line = whole.games.source + len(known.versions), whole.games.line.copy()
    same = ~differing(known.games.take(old_rows), whole.games.take(new_rows))
    source[new_rows[same]] = known.games.source[old_rows[same]]
    line[new_rows[same]] = known.games.line[old_rows[same]]
    listings = {location: row_id[whole.rows_of(ids)] for location, ids in whole.listings.items()}
    record = replace(whole, versions=known.versions + whole.versions, listings=listings)
    return record.with_games(replace(whole.games, row_id=row_id, source=source, line=line))


def _missing_results(record: Record, reported: Ints) -> list[str]:
    rows = record.rows_of(np.setdiff1d(record.missing, np.union1d(reported, record.repeats)))
    if not len(rows):
        return []
    listed = np.concatenate(list(record.listings.values()))
    unlisted = record.games.played & (~record.among(listed) | record.among(record.missing))
    heading = (
        f"The source lacks {plural(len(rows), 'game')} whose result it once had. Nothing was "
        "deleted; --replace would keep only what the file lists, and so remove "
        f"{plural(int(unlisted.sum()), 'result')}:"
    )
    games = record.games.respelled(record.names)
    return [itemised(heading, map(games.describe, rows.tolist()), len(rows))]
