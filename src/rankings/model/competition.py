"""A season's games under its league's rules: who is in which division, and what counts."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from rankings.core.arrays import Floats, Ints
from rankings.core.games import Games
from rankings.core.table_rules import TableRules
from rankings.core.text import listing, name_key, plural, suggestion

UNASSIGNED = "Other"
# With fewer games each, the teams of one division may simply not have met yet.
_GAMES_TO_SHOW_GROUPS = 3
_REGULAR_CROSSING = 0.15  # with a smaller share of games between divisions, those are a cup
_NEARLY_ALL = 0.9  # of a round robin's games


@dataclass(frozen=True)
class Competition:
    games: Games  # the results and fixtures that count in the tables
    rules: TableRules
    divisions: tuple[str | None, ...]  # only None where all share one table
    division_of: Ints  # for each team, its place in `divisions`
    deductions: Floats  # less any bonus points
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
        return not groups_of(self.games).any()

    @cached_property
    def games_listed(self) -> Ints:
        """For each team."""
        sides = np.concatenate([self.games.home, self.games.away])
        return np.bincount(sides, minlength=len(self.teams))

    @property
    def may_be_a_first_half(self) -> bool:
        """Whether a single round robin is being taken for the whole season, without being told."""
        is_stated = self.rules.games_each or self.rules.whole_schedule is not None
        meets_once = bool((self.games_listed == self.sizes - 1).all())
        return not is_stated and meets_once and self.is_whole_schedule

    @cached_property
    def is_whole_schedule(self) -> bool:
        """Whether the games listed are known to be all that the season will have.

        A sheet of results alone is taken to be whole once every team has hosted every other of
        its division equally often. One with fixtures is, if they make a round robin.
        """
        games, size = self.games, len(self.teams)
        if self.rules.whole_schedule is not None:
            return self.rules.whole_schedule
        if self.rules.games_each:
            return bool(self.games_listed.min() >= self.rules.games_each)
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
    withdrawn = tuple(team for team in map(team_called, rules.withdrawn) if team)
    notes = _unknown_teams(games.teams, rules, team_called)
    has_left = np.isin(games.teams, withdrawn)
    games = games.take(~has_left[games.home] & ~has_left[games.away]).compact()
    lost = {team_called(name): points for name, points in rules.deductions.items()}
    given = {team_called(name): points for name, points in rules.bonus_points.items()}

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
        games, about_crossings = _without_cup_games(games, division_of, rules)
        notes += about_crossings
    competition = Competition(
        games=games,
        rules=rules,
        divisions=divisions,
        division_of=division_of,
        deductions=np.array([lost.get(team, 0.0) - given.get(team, 0.0) for team in games.teams]),
        withdrawn=withdrawn,
        notes=[],
    )
    return replace(competition, notes=notes + _doubts(competition))


def _unknown_teams(
    teams: tuple[str, ...], rules: TableRules, team_called: Callable[[str], str | None]
) -> list[str]:
    by_key = {
        "deductions": tuple(rules.deductions),
        "bonus_points": tuple(rules.bonus_points),
        "withdrawn": rules.withdrawn,
    }
    return [
        f"The configuration's {key} names '{name}', which is no team of this season."
        + suggestion(name, teams)
        for key, names in by_key.items()
        for name in names
        if team_called(name) is None
    ]


def _without_cup_games(
    games: Games, division_of: Ints, rules: TableRules
) -> tuple[Games, list[str]]:
    """Conferences meet all season. A few games between divisions are a cup, or friendlies."""
    crosses = division_of[games.home] != division_of[games.away]
    counts = rules.between_divisions
    if counts is None:
        counts = crosses.mean() >= _REGULAR_CROSSING
    if counts or not crosses.any():
        return games, []
    note = (
        f"{plural(int(crosses.sum()), 'game between divisions does', 'games between divisions do')}"
        f" not count in the tables, such as {games.describe(int(crosses.argmax()))}. To count "
        "such games, set between_divisions = true."
    )
    return games.take(~crosses), [note] if rules.between_divisions is None else []


def _doubts(competition: Competition) -> list[str]:
    """Where the games do not fit the rules."""
    rules, listed = competition.rules, competition.games_listed
    notes: list[str] = []
    if not competition.teams:
        return notes
    known = {name_key(name or "") for name in competition.divisions}
    if unknown := [f"'{name}'" for name in rules.division_zones if name not in known]:
        notes.append(
            f"The configuration's division_zones names {listing(unknown)}, but this season has no "
            "such division."
        )
    if rules.games_each and (extra := np.flatnonzero(listed > rules.games_each).tolist()):
        notes.append(
            f"There are more than {rules.games_each} games (games_each) for "
            f"{listing([competition.teams[team] for team in extra], 3)}, and all count in the "
            "table. Leave out a cup or play-offs with --where."
        )
    is_undecided = rules != TableRules() and rules.whole_schedule is None
    if is_undecided and competition.games.played.all() and not competition.is_whole_schedule:
        full = np.full(len(listed), rules.games_each or 2 * (competition.sizes - 1))
        if (listed <= full).all() and listed.sum() >= _NEARLY_ALL * full.sum():
            notes.append(
                "No fixture is left, but a few games are missing from a full season. If it is "
                "over, set whole_schedule = true for it, and reports will name its champions."
            )
    return notes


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


def groups_of(games: Games) -> Ints:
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
    group = groups_of(games)
    if group.any():
        size = int((group == 0).sum())
        games_each = 2 * int((group[games.home] == 0).sum()) / size
        all_have_met = size > 2 and games_each >= size - 1
        if games_each >= _GAMES_TO_SHOW_GROUPS or all_have_met or not games.played.all():
            return tuple(f"Group {number + 1}" for number in range(group.max() + 1)), group
    return (None,), np.zeros(len(group), dtype=np.intp)
