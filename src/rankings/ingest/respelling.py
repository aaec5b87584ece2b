"""One team under two names: noticing it, and joining the two."""

import difflib
import json
import re
from collections import Counter
from dataclasses import replace

import numpy as np

from rankings.core.arrays import Bools, Ints
from rankings.core.errors import RankingsError
from rankings.core.games import UNKNOWN, Games
from rankings.core.text import itemised, known_as, loose_key, name_key, plural, unaccented
from rankings.ingest.matching import MEETING, SCORE, Matching

_MOST_COMPARISONS = 100_000
_LEAGUE_SIZE = 64  # among more teams, rare and similar names are usually distinct


def present(games: Games) -> Bools:
    """Which of the teams have a row."""
    seen = np.zeros(len(games.teams), dtype=bool)
    seen[games.home] = seen[games.away] = True
    return seen


def joined(games: Games, old: str, new: str) -> tuple[Games, Ints]:
    """The games with `old` called `new`, and the ids of those that this changes."""
    code, new = games.teams.index(old), known_as(new, games.teams) or new
    theirs = (games.home == code) | (games.away == code)
    merged = games.renamed([new if team == old else team for team in games.teams])
    if len(met := np.flatnonzero(merged.home == merged.away)):
        raise RankingsError(
            f"{old} and {new} play each other ({games.describe(met[0])}), so they are two teams."
        )
    # A game may have been loaded once under each name.
    twice, keep = Matching(merged, merged), np.ones(len(games), dtype=bool)
    others, played = ~theirs & games.dated, games.played
    keep[twice.by((*MEETING, *SCORE), others, theirs)[1]] = False
    keep[twice.by(MEETING, others & played, theirs & ~played)[1]] = False
    keep[twice.by(MEETING, others & ~played, theirs & played)[0]] = False
    return merged.take(keep), games.row_id[theirs & keep]


def refuse_second_source(matching: Matching, league: str) -> None:
    """Raises RankingsError if the unmatched results are mostly stored ones under other names."""
    old, new = matching.old, matching.new
    shared = present(old) & present(new)

    def anonymous(games: Games) -> tuple[Games, Bools]:
        known = shared[games.home], shared[games.away]
        home, away = np.where(known, [games.home, games.away], UNKNOWN)
        # A bare win between two strangers looks like every other.
        telling = games.played & ~(known[0] & known[1]) & (games.scored | known[0] | known[1])
        return replace(games, home=home, away=away), telling

    (old_masked, old_rows), (new_masked, new_rows) = anonymous(old), anonymous(new)
    old_rows, new_rows = old_rows & matching.old_free, new_rows & matching.new_free
    old_at, new_at = Matching(old_masked, new_masked).by((*MEETING, *SCORE), old_rows, new_rows)
    could_repeat = new_rows & np.isin(new.day.view(np.int64), old.day[old_rows].view(np.int64))
    if len(new_at) < max(5, 0.8 * could_repeat.sum()):
        return
    votes: Counter[tuple[int, int]] = Counter()
    for side in ("home", "away"):
        names = getattr(new, side)[new_at].tolist(), getattr(old, side)[old_at].tolist()
        votes.update(pair for pair in zip(*names, strict=True) if pair[0] != pair[1])
    aliases: dict[str, str] = {}
    for (spelling, team), _ in votes.most_common():
        aliases.setdefault(new.teams[spelling], new.teams[team])

    def quoted(text: str) -> str:
        return json.dumps(text, ensure_ascii=False)

    lines = [f"[leagues.{quoted(league)}.aliases]"]
    lines += [f"{quoted(spelling)} = {quoted(team)}" for spelling, team in sorted(aliases.items())]
    heading = (
        f"{plural(len(new_at), 'game')} in the file match known games in date and score but not in "
        "the teams' names, so loading it would double them. Nothing was loaded. Add --replace to "
        "keep this file alone, --append if they are other games, or put this in rankings.toml:"
    )
    raise RankingsError(itemised(heading, lines, len(lines), most=60))


def _alike(one: str, other: str) -> bool:
    if re.findall(r"\d+", one) != re.findall(r"\d+", other):
        return False
    words = [re.findall(r"\w+", unaccented(name_key(name))) for name in (one, other)]
    short, long = sorted(words, key=lambda parts: (len(parts), len("".join(parts))))
    starts_it = all(part.startswith(start) for start, part in zip(short, long, strict=False))
    if starts_it and len("".join(short)) > 3:
        return True
    if len(short) == len(long) and all(
        a == b or len(a + b) <= 2 for a, b in zip(*words, strict=True)
    ):
        return False  # Team A and Team B
    matcher = difflib.SequenceMatcher(None, loose_key(one), loose_key(other))
    return matcher.real_quick_ratio() >= 0.8 and matcher.quick_ratio() >= 0.8 <= matcher.ratio()


def close_names(known: Games, merged: Games) -> list[str]:
    """A warning about new teams that resemble others, unless the two have played each other."""
    old_names = set(known.compact().teams)
    teams = merged.teams
    fresh = [code for code, team in enumerate(teams) if team not in old_names]
    if not fresh:
        return []
    played = np.bincount(np.concatenate([merged.home, merged.away]), minlength=len(teams))
    established = [code for code, team in enumerate(teams) if team in old_names]
    worth_comparing = len(fresh) * len(established) <= _MOST_COMPARISONS
    if not established:
        # In a first file, a slip of the keyboard shows as a team with hardly any games.
        rare = played <= np.median(played) / 4
        fresh, established = np.flatnonzero(rare).tolist(), np.flatnonzero(~rare).tolist()
        worth_comparing = len(teams) <= _LEAGUE_SIZE
    suspects = []
    if worth_comparing:
        suspects = [(a, b) for a in fresh for b in established if _alike(teams[a], teams[b])]
    by_key = {loose_key(teams[code]): code for code in established}
    suspects += [(a, b) for a in fresh if (b := by_key.get(loose_key(teams[a]))) is not None]
    if not suspects:
        return []
    met = np.unique(merged.home * len(teams) + merged.away)
    pairs = np.array(sorted(set(suspects)))
    rivals = np.isin(pairs @ [len(teams), 1], met) | np.isin(pairs @ [1, len(teams)], met)
    lines = [f"'{teams[a]}' is close to '{teams[b]}'" for a, b in pairs[~rivals].tolist()]
    heading = (
        "A new name resembles a known one. If they are one team, use rankings merge or an alias:"
    )
    return [itemised(heading, lines, len(lines))] if lines else []
