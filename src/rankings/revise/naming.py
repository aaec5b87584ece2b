"""Showing a record's games under the names that aliases and merges give them."""

import shlex
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from rankings.core.aliases import Aliases
from rankings.core.arrays import Ints
from rankings.core.errors import RankingsError
from rankings.core.games import Games
from rankings.core.record import Record
from rankings.revise.keys import key_of, result_key, sharing_a_key

_LARGEST_BLOCK = 100  # bounds the pairs that are compared among games with one key


def named(record: Record, aliases: Aliases) -> Record:
    """The record under these aliases. No game is rewritten, so other aliases take it back."""
    names = aliases.shown(record.games.teams)
    if names == record.names:
        return record
    was, now = record.games.respelled(record.names), under_aliases(record.games, aliases)
    affected = set()
    for name in names.keys() | record.names.keys():
        before, after = record.names.get(name, name), names.get(name, name)
        if before != after:
            affected |= {before, after}
    theirs = np.isin(was.teams, list(affected))
    involved = theirs[was.home] | theirs[was.away]
    repeats = record.games.row_id[record.among(record.repeats) & ~involved]
    repeats = np.union1d(repeats, _repeats(record, now, np.flatnonzero(involved & now.dated)))
    return replace(record, names=names, repeats=repeats)


def under_aliases(typed: Games, aliases: Aliases, file: str | None = None) -> Games:
    """Raises RankingsError, with the cure, if two names of one team play each other."""
    shown = typed.respelled(aliases.shown(typed.teams))
    if len(met := np.flatnonzero(shown.home == shown.away)):
        where = f"{file}, line {typed.line[met[0]]}: " if file else ""
        raise _two_teams(typed, int(met[0]), aliases, where)
    return shown


def _two_teams(typed: Games, row: int, aliases: Aliases, where: str) -> RankingsError:
    """The error for a game between two names that are mapped to one team."""
    home, away = typed.teams[typed.home[row]], typed.teams[typed.away[row]]
    joining = set(aliases.steps(home)[:-1]) ^ set(aliases.steps(away)[:-1])
    if merged := sorted(filter(aliases.is_merged, joining)):
        cause = "a merge made them one"
        cure = f"Take it back with: rankings unmerge {shlex.quote(merged[0])}"
    else:
        cause = "an alias makes them one"
        cure = "Remove it from the aliases in your configuration."
    return RankingsError(
        f"{where}{home} and {away} play each other ({typed.describe(row)}), so they are two teams, "
        f"but {cause}. Nothing was changed. {cure}"
    )


def _repeats(record: Record, shown: Games, rows: Ints) -> Ints:
    """The ids of games that were loaded once under each of two names of a team.

    Rows that one file lists side by side are never one game.
    """
    typed = record.games
    spelling = key_of(typed.home, typed.away)
    listings = [record.among(ids) for ids in record.listings.values()]
    repeated = np.zeros(len(typed), dtype=bool)

    def hide(key: Callable[[Games], Ints], kept: Ints, copies: Ints) -> None:
        at = sharing_a_key(
            key(shown.take(kept)), key(shown.take(copies)), largest_block=_LARGEST_BLOCK
        )
        kept, copies = kept[at[0]], copies[at[1]]
        doubled = spelling[kept] != spelling[copies]
        for listed in listings:
            doubled &= ~(listed[kept] & listed[copies])
        used = set()
        for one, copy in zip(kept[doubled].tolist(), copies[doubled].tolist(), strict=True):
            if not (repeated[one] or repeated[copy] or (one, spelling[copy]) in used):
                repeated[copy] = True
                used.add((one, spelling[copy]))

    hide(lambda games: key_of(result_key(games), games.day), rows, rows)
    played = shown.played[rows]
    hide(lambda games: key_of(games.home, games.away, games.day), rows[played], rows[~played])
    return typed.row_id[repeated]
