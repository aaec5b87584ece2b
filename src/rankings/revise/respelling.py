"""A name that vanishes while a new one takes over its games: one team, spelled anew."""

import json
from collections import Counter
from dataclasses import replace

import numpy as np

from rankings.core.arrays import Bools, Ints
from rankings.core.errors import RankingsError
from rankings.core.games import UNKNOWN, Games
from rankings.core.text import itemised, loose_key, plural
from rankings.revise.keys import key_of, result_key, sharing_a_key
from rankings.revise.lookalikes import look_alike
from rankings.revise.pairing import Pairing

_ENOUGH_GAMES = 3  # with fewer, the names must also look alike
_SECOND_SOURCE_GAMES, _SECOND_SOURCE_SHARE = 5, 0.8
_SECOND_SOURCE_GAMES_IF_ALIKE = 2  # where the names look alike too


def respellings(pairing: Pairing) -> dict[str, str]:
    """The new name of each team that the source has respelled. Takes an empty pairing."""
    own = pairing.provenance.own & ~pairing.provenance.missing
    old, new, teams = pairing.old.take(own), pairing.new, pairing.old.teams
    vanished = old.has_game() & ~new.has_game()
    appeared = new.has_game() & ~pairing.old.has_game()
    if not vanished.any() or not appeared.any():
        return {}
    listing = pairing.provenance.listing
    in_order = np.concatenate([listing, np.flatnonzero(own & ~pairing.listed)])
    old = pairing.old.take(in_order[pairing.in_span[in_order]])
    games = np.bincount(np.concatenate([old.home, old.away]), minlength=len(teams))

    # `identity` is the team that each name is taken for. Each one that is found makes the
    # games of its opponents easier to recognise.
    identity = np.where(vanished | appeared, UNKNOWN, np.arange(len(teams)))
    by_key = {loose_key(teams[team]): team for team in np.flatnonzero(vanished).tolist()}
    for team in np.flatnonzero(appeared).tolist():
        if (was := by_key.pop(loose_key(teams[team]), None)) is not None:
            identity[[was, team]] = was
    found: dict[int, int] = {}
    while True:
        count = len(found)
        for (was, now), taken in _takeovers(old, new, identity).most_common():
            free = was not in found and now not in found.values()
            convincing = taken >= _ENOUGH_GAMES or look_alike(teams[was], teams[now])
            if free and 2 * taken > games[was] and convincing:
                found[was] = now
                identity[[was, now]] = was
        if len(found) == count:
            return {teams[was]: teams[now] for was, now in found.items()}


def _masked(games: Games, identity: Ints) -> Games:
    return replace(games, home=identity[games.home], away=identity[games.away])


def _dated_key(games: Games) -> Ints:
    return key_of(result_key(games), games.day)


def _takeovers(old: Games, new: Games, identity: Ints) -> Counter[tuple[int, int]]:
    """For an old name and a new one, in how many games the new one stands where the old did."""
    was, now = _masked(old, identity), _masked(new, identity)
    old_rows, new_rows = sharing_a_key(_dated_key(was), _dated_key(now))
    fixtures = np.setdiff1d(np.flatnonzero(~old.played), old_rows)
    unclaimed = np.setdiff1d(np.arange(len(new)), new_rows)
    since_played = sharing_a_key(
        key_of(was.home, was.away, was.day)[fixtures],
        key_of(now.home, now.away, now.day)[unclaimed],
    )
    old_rows = np.concatenate([old_rows, fixtures[since_played[0]]])
    new_rows = np.concatenate([new_rows, unclaimed[since_played[1]]])
    return _name_pairs(old.take(old_rows), new.take(new_rows))


def _name_pairs(old: Games, new: Games) -> Counter[tuple[int, int]]:
    was, now = np.concatenate([old.home, old.away]), np.concatenate([new.home, new.away])
    return Counter(zip(was[was != now].tolist(), now[was != now].tolist(), strict=True))


def refuse_second_source(pairing: Pairing, league: str) -> None:
    """Raises RankingsError if the unpaired results are mostly known ones under other names."""
    old, new = pairing.old, pairing.new
    shared = old.has_game() & new.has_game()
    if shared[new.has_game()].all():
        return
    identity = np.where(shared, np.arange(len(shared)), UNKNOWN)

    def telling(games: Games) -> Bools:
        known = shared[games.home].astype(int) + shared[games.away]
        # A bare win between two strangers looks like every other.
        return np.asarray(games.played & (known < 2) & (games.scored | (known > 0)))

    old, new = (
        old.take(~pairing.old_paired & telling(old)),
        new.take(pairing.new_free & telling(new)),
    )
    was, now = _masked(old, identity), _masked(new, identity)
    old_rows, new_rows = sharing_a_key(_dated_key(was), _dated_key(now))
    could_repeat = np.isin(new.day.view(np.int64), old.day.view(np.int64)).sum()
    if len(new_rows) < max(_SECOND_SOURCE_GAMES_IF_ALIKE, _SECOND_SOURCE_SHARE * could_repeat):
        return
    aliases: dict[str, str] = {}
    for (team, spelling), _ in _name_pairs(old.take(old_rows), new.take(new_rows)).most_common():
        aliases.setdefault(new.teams[spelling], new.teams[team])
    alike = all(look_alike(spelling, team) for spelling, team in aliases.items())
    if len(new_rows) < _SECOND_SOURCE_GAMES and not (aliases and alike):
        return

    def quoted(text: str) -> str:
        return json.dumps(text, ensure_ascii=False)

    lines = [f"[leagues.{quoted(league)}.aliases]"]
    lines += [f"{quoted(spelling)} = {quoted(team)}" for spelling, team in sorted(aliases.items())]
    heading = (
        f"{plural(len(new_rows), 'game')} in the file match known games in date and score but not "
        "in the teams' names, so loading it would double them. Nothing was loaded. Add --replace "
        "to keep this file alone, --append if they are other games, or put this in rankings.toml:"
    )
    raise RankingsError(itemised(heading, lines, len(lines), most=60))
