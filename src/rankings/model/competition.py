"""A season's games under its league's rules: who is in which division, and what counts."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from rankings.core.arrays import Floats, Ints
from rankings.core.games import Games
from rankings.core.table_rules import TableRules
from rankings.core.text import listing, suggestion

UNASSIGNED = "Other"
# With fewer games each, the teams of one division may simply not have met yet.
_GAMES_TO_SHOW_GROUPS = 3


@dataclass(frozen=True)
class Competition:
    games: Games  # results and fixtures, without those of withdrawn teams
    rules: TableRules
    divisions: tuple[str | None, ...]  # only None where all share one table
    division_of: Ints  # for each team, its place in `divisions`
    deductions: Floats
    withdrawn: tuple[str, ...]
    notes: list[str]

    @property
    def teams(self) -> tuple[str, ...]:
        return self.games.teams

    @cached_property
    def sizes(self) -> Ints:
        """For each team, the number of teams in its division."""
        return np.bincount(self.division_of)[self.division_of]

    @cached_property
    def is_connected(self) -> bool:
        return not _groups(self.games).any()

    @cached_property
    def is_whole_schedule(self) -> bool:
        """Whether the games listed are known to be all that the season will have.

        A sheet of results alone is taken to be whole once every team has hosted every other of
        its division equally often. One with fixtures is, if they make a round robin.
        """
        games, size = self.games, len(self.teams)
        listed = np.bincount(np.concatenate([games.home, games.away]), minlength=size)
        if self.rules.games_each:
            return bool(listed.min() >= self.rules.games_each)
        pairings = int((self.sizes - 1).sum())
        if not pairings or 2 * len(games) < pairings:
            return False
        inside = games.take(self.division_of[games.home] == self.division_of[games.away])
        hosted = sparse.coo_array((np.ones(len(inside)), (inside.home, inside.away)), (size, size))
        meetings = hosted if games.played.all() else hosted + hosted.T
        meetings = sparse.coo_array(sparse.csr_array(meetings))
        rounds = set(zip(self.division_of[meetings.row], meetings.data, strict=True))
        return meetings.nnz == pairings and len(rounds) == len(self.divisions)


def competition_of(
    games: Games,
    rules: TableRules,
    in_file: Mapping[str, str],
    team_called: Callable[[str], str | None],
) -> Competition:
    """`in_file` has the divisions that the source gave its teams. `team_called` finds the team of
    this season that a name in the rules stands for."""
    notes = [
        f"The configuration's {key} names '{name}', which is no team of this season."
        + suggestion(name, games.teams)
        for key, names in (("deductions", rules.deductions), ("withdrawn", rules.withdrawn))
        for name in names
        if team_called(name) is None
    ]
    withdrawn = tuple(team for team in map(team_called, rules.withdrawn) if team)
    has_left = np.isin(games.teams, withdrawn)
    games = games.take(~has_left[games.home] & ~has_left[games.away]).compact()
    lost = {team_called(name): points for name, points in rules.deductions.items()}

    labels = _stated_divisions(games.teams, rules, in_file, team_called)
    if labels is None:
        divisions, division_of = _apparent_divisions(games)
    else:
        names = sorted(set(labels), key=lambda name: _division_order(name, rules))
        divisions, division_of = tuple(names), np.array([names.index(label) for label in labels])
        if others := [
            t for t, label in zip(games.teams, labels, strict=True) if label == UNASSIGNED
        ]:
            notes.append(f"No division is given for {listing(others)}.")
    return Competition(
        games=games,
        rules=rules,
        divisions=divisions,
        division_of=division_of,
        deductions=np.array([lost.get(team, 0.0) for team in games.teams]),
        withdrawn=withdrawn,
        notes=notes,
    )


def _stated_divisions(
    teams: tuple[str, ...],
    rules: TableRules,
    in_file: Mapping[str, str],
    team_called: Callable[[str], str | None],
) -> list[str] | None:
    """Each team's division; None if there is only one, or if most teams have none."""
    given = {team_called(name): division for name, division in in_file.items()}
    for division, names in rules.divisions.items():
        given |= {team_called(name): division for name in names}
    labels = [given.get(team, UNASSIGNED) for team in teams]
    if len(set(labels) - {UNASSIGNED}) < 2 or 2 * labels.count(UNASSIGNED) > len(labels):
        return None
    return labels


def _division_order(name: str, rules: TableRules) -> tuple[bool, int, int, str]:
    """As in the configuration; else by name, with Division 2 before Division 10."""
    configured = [*rules.divisions, name].index(name)
    number = "".join(filter(str.isdecimal, name))[:9]
    return name == UNASSIGNED, configured, int(number or 0), name


def _groups(games: Games) -> Ints:
    """For each team, the set of teams that games connect it with; 0 is the largest."""
    size = len(games.teams)
    if not size:
        return np.zeros(0, dtype=np.intp)
    links = sparse.coo_array((np.ones(len(games)), (games.home, games.away)), shape=(size, size))
    _, label = connected_components(links, directed=False)
    by_size = np.argsort(-np.bincount(label), kind="stable")
    return np.asarray(np.argsort(by_size)[label])


def _apparent_divisions(games: Games) -> tuple[tuple[str | None, ...], Ints]:
    """Teams that no game connects get tables of their own, except in a league's first weeks."""
    group = _groups(games)
    if group.any():
        size = int((group == 0).sum())
        games_each = 2 * int((group[games.home] == 0).sum()) / size
        all_have_met = size > 2 and games_each >= size - 1
        if games_each >= _GAMES_TO_SHOW_GROUPS or all_have_met or not games.played.all():
            return tuple(f"Group {number + 1}" for number in range(group.max() + 1)), group
    return (None,), np.zeros(len(group), dtype=np.intp)
