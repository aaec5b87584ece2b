"""Warnings about what may be a slip of the keyboard: a similar name, a row pasted twice."""

import difflib
import re

import numpy as np

from rankings.core.games import Games
from rankings.core.text import itemised, loose_key, name_key, unaccented
from rankings.revise.keys import row_key

_MOST_COMPARISONS = 100_000
_LEAGUE_SIZE = 64  # among more teams, rare and similar names are usually distinct
_MOST_ROWS = 100_000  # among more games, equal rows are usually chance
_SIMILAR_NAME, _SIMILAR_REST = 0.8, 0.5
_SQUAD = re.compile(
    r"[a-z]|i{2,3}|iv|.*\d.*|reserves?|res|seconds|thirds|academy|youth|juniors?|jr|seniors?|sr"
    r"|vets|veterans|wom[ae]ns?|ladies|girls|boys|mens?|mixed|amateure?|frauen|damen|herren|jong"
)

_FEWEST_LETTERS = 4  # in a shortened name; fewer are the start of too many others
_HARDLY_ANY_GAMES = 0.25  # as a share of the median team's
_REPEATS_SHOWN = 5


def look_alike(one: str, other: str) -> bool:
    """Whether two names may be spellings of one. A club's second team is not its first."""
    words = [re.findall(r"\w+", unaccented(name_key(name))) for name in (one, other)]
    if loose_key(one) == loose_key(other):
        return True
    short, long = sorted(words, key=lambda parts: (len(parts), len("".join(parts))))
    if any(_SQUAD.fullmatch(word) for word in set(short) ^ set(long)):
        return False
    starts_it = all(part.startswith(start) for start, part in zip(short, long, strict=False))
    if starts_it and len("".join(short)) >= _FEWEST_LETTERS:
        return True
    # What two names share, such as a town, says nothing about the words that differ.
    shared = set(short) & set(long)
    own, theirs = (" ".join(word for word in parts if word not in shared) for parts in words)
    similar_as_a_whole = _similar(loose_key(one), loose_key(other), _SIMILAR_NAME)
    return similar_as_a_whole and _similar(own, theirs, _SIMILAR_REST)


def _similar(one: str, other: str, least: float) -> bool:
    matcher = difflib.SequenceMatcher(None, one, other)
    return all(ratio() >= least for ratio in (matcher.real_quick_ratio, matcher.ratio))


def close_names(known: Games, games: Games) -> list[str]:
    """A warning about new teams that resemble others, unless the two have played each other."""
    old_names, teams = set(known.teams), games.teams
    fresh = [code for code, team in enumerate(teams) if team not in old_names]
    if not fresh:
        return []
    established = [code for code, team in enumerate(teams) if team in old_names]
    worth_comparing = len(fresh) * len(established) <= _MOST_COMPARISONS
    if not established:
        # In a first file, a slip of the keyboard shows as a team with hardly any games.
        played = np.bincount(np.concatenate([games.home, games.away]), minlength=len(teams))
        rare = played <= _HARDLY_ANY_GAMES * np.median(played)
        fresh, established = np.flatnonzero(rare).tolist(), np.flatnonzero(~rare).tolist()
        worth_comparing = len(teams) <= _LEAGUE_SIZE
    suspects = []
    if worth_comparing:
        suspects = [(a, b) for a in fresh for b in established if look_alike(teams[a], teams[b])]
    by_key = {loose_key(teams[code]): code for code in established}
    suspects += [(a, b) for a in fresh if (b := by_key.get(loose_key(teams[a]))) is not None]
    if not suspects:
        return []
    met = np.unique(games.home * len(teams) + games.away)
    pairs = np.array(sorted(set(suspects)))
    rivals = np.isin(pairs @ [len(teams), 1], met) | np.isin(pairs @ [1, len(teams)], met)
    lines = [f"'{teams[a]}' is close to '{teams[b]}'" for a, b in pairs[~rivals].tolist()]
    heading = (
        "A new name resembles a known one. If they are one team, use rankings merge or an alias:"
    )
    return [itemised(heading, lines, len(lines))] if lines else []


def pasted_twice(rows: Games, added: Games) -> list[str]:
    """A row pasted twice looks like a double-header with equal scores; only the user knows."""
    telling = rows.scored & rows.dated & (rows.home_score + rows.away_score != 1)
    if not 1 < telling.sum() <= _MOST_ROWS:
        return []
    rows = rows.take(telling & np.isin(rows.day, added.day))
    _, first, counts = np.unique(row_key(rows), return_index=True, return_counts=True)
    repeated = np.sort(first[counts > 1]).tolist()
    heading = "Some rows stand more than once, and each counts as a game of its own:"
    if not repeated:
        return []
    return [itemised(heading, map(rows.describe, repeated), len(repeated), most=_REPEATS_SHOWN)]
