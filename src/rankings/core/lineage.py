"""Which team of one season is which team of the next. The names themselves are never changed."""

import json
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import combinations, product
from typing import NamedTuple

from rankings.core.league import League
from rankings.core.likeness import Likeness, Name, likeness
from rankings.core.text import name_key, plural

# A key that more pairs share, such as a common first name, is no reason to compare them.
_MOST_PAIRS_FOR_A_KEY = 100
_MOST_NOTES = 5


class Pair(NamedTuple):
    old: str
    new: str


def lineage_notes(
    teams: Sequence[str], earlier: Sequence[Sequence[str]], league: League
) -> list[str]:
    """Notes on the `teams` that count as newcomers, but may be last season's under a new name.
    `earlier` holds the team names of each earlier season, oldest first."""
    return Lineage([*earlier, teams], league).notes()


class Lineage:
    """Follows teams through `seasons`, which holds the names of each season, oldest first.

    A name is linked to the same name, else to one that the config states, else to its only plain
    respelling. `former_names` has, for each season, its teams' names in the season before.
    """

    def __init__(self, seasons: Sequence[Sequence[str]], league: League) -> None:
        self._league = league
        self._spellings = _spellings([*league.same_teams, *league.reading.aliases.items()])
        self._different = {
            frozenset(pair)
            for names in league.different_teams
            for pair in combinations(map(name_key, names), 2)
        }
        self._name = cache(Name.of)
        # By a name's letters: the seasons so far that had such a name, and how it was spelled.
        self._seen: dict[str, dict[int, set[str]]] = defaultdict(lambda: defaultdict(set))
        self.former_names: list[dict[str, str]] = []
        self._doubts: list[Pair] = []
        for number, teams in enumerate(seasons):
            for team in teams:
                self._seen[self._name(team).letters][number].add(team)
            links, self._doubts = self._link(seasons[number - 1] if number else (), teams)
            self.former_names.append({pair.new: pair.old for pair in links})

    def notes(self) -> list[str]:
        """The doubts between the last two seasons. Older ones have faded from a forecast."""
        notes = [self._note(pair) for pair in self._doubts[:_MOST_NOTES]]
        if left_out := len(self._doubts) - len(notes):
            notes.append(f"Settle these to see {plural(left_out, 'more pair')} of similar names.")
        return notes

    def _link(self, old: Sequence[str], new: Sequence[str]) -> tuple[list[Pair], list[Pair]]:
        """The links, and the pairs in doubt."""
        by_key = {name_key(team): team for team in old}
        links = [Pair(by_key[key], team) for team in new if (key := name_key(team)) in by_key]
        vanished = set(old) - {pair.old for pair in links}
        appeared = set(new) - {pair.new for pair in links}
        pairs = self._worth_comparing(vanished, appeared)

        stated = [pair for pair in pairs if self._is_stated(pair)]
        links += _without_rival(stated)
        alike = {pair: self._likeness(pair) for pair in _apart_from(stated, pairs)}
        respelled = _without_rival([pair for pair in alike if alike[pair] == Likeness.RESPELLED])
        # A shortened name says less, so even a merely likely rival leaves it in doubt.
        rest = _apart_from(respelled, [pair for pair in alike if alike[pair] != Likeness.NONE])
        shortened = [pair for pair in _without_rival(rest) if alike[pair] == Likeness.SHORTENED]
        links += respelled + shortened
        return links, _apart_from(links, stated + rest)

    def _spellings_of(self, team: str) -> frozenset[str]:
        key = name_key(team)
        return self._spellings.get(key, frozenset([key]))

    def _worth_comparing(self, vanished: set[str], appeared: set[str]) -> list[Pair]:
        """Found through an index, since comparing all pairs of many players would be slow."""
        old, new = self._index(vanished), self._index(appeared)
        pairs: set[tuple[str, str]] = set()
        for key in old.keys() & new.keys():
            if len(old[key]) * len(new[key]) <= _MOST_PAIRS_FOR_A_KEY:
                pairs.update(product(old[key], new[key]))
        return [Pair(*pair) for pair in sorted(pairs)]

    def _index(self, teams: set[str]) -> dict[str, set[str]]:
        index = defaultdict(set)
        for team in teams:
            for spelling in self._spellings_of(team):
                for key in (f"={spelling}", *self._name(spelling).search_keys):
                    index[key].add(team)
        return index

    def _is_stated(self, pair: Pair) -> bool:
        overruled = frozenset(map(name_key, pair)) in self._different
        return name_key(pair.old) in self._spellings_of(pair.new) and not overruled

    def _likeness(self, pair: Pair) -> Likeness:
        spellings = list(product(self._spellings_of(pair.old), self._spellings_of(pair.new)))
        if any(frozenset(both) in self._different for both in spellings):
            return Likeness.NONE
        best = max(likeness(self._name(old), self._name(new)) for old, new in spellings)
        if best == Likeness.NONE or self._shared_a_season(pair):
            return Likeness.NONE
        return best

    def _shared_a_season(self, pair: Pair) -> bool:
        old, new = (self._seen[self._name(team).letters] for team in pair)
        if old is new:  # only the spelling in full tells such names apart
            return any(set(pair) <= names for names in old.values())
        return not old.keys().isdisjoint(new)

    def _note(self, pair: Pair) -> str:
        if self._is_stated(pair):
            return (
                f"{pair.new} is forecast as a newcomer. The config makes it last season's "
                f"{pair.old}, but gives that team two names in one season. Merge the two, or "
                "mend the config."
            )
        league = self._league.name
        table = league if re.fullmatch(r"[A-Za-z0-9_-]+", league) else _as_toml(league)
        names = _as_toml([list(pair)])
        return (
            f"{pair.new} is forecast as a newcomer, but may be last season's {pair.old}. "
            f"Add one of these under [leagues.{table}] in the config:\n"
            f"  same_teams = {names}\n"
            f"  different_teams = {names}"
        )


def _as_toml(value: str | list[list[str]]) -> str:
    """TOML writes text and lists as JSON does."""
    return json.dumps(value, ensure_ascii=False)


def _spellings(lists: Iterable[Sequence[str]]) -> dict[str, frozenset[str]]:
    """For each name's key, the keys of all its team's names. Lists that share a name are joined."""
    spellings: dict[str, frozenset[str]] = {}
    for names in lists:
        keys = frozenset(map(name_key, names))
        joined = keys.union(*(spellings.get(key, ()) for key in keys))
        spellings.update(dict.fromkeys(joined, joined))
    return spellings


def _without_rival(pairs: Sequence[Pair]) -> list[Pair]:
    """The pairs whose names are in no other pair."""
    uses = Counter(team for pair in pairs for team in pair)
    return [pair for pair in pairs if uses[pair.old] == uses[pair.new] == 1]


def _apart_from(settled: Iterable[Pair], pairs: Iterable[Pair]) -> list[Pair]:
    """The pairs that have no name of a settled pair."""
    taken = {team for pair in settled for team in pair}
    return [pair for pair in pairs if taken.isdisjoint(pair)]
