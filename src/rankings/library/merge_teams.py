"""Makes two spellings one team, in every stored season of a league."""

from dataclasses import dataclass, replace
from pathlib import Path

from rankings.core.errors import RankingsError
from rankings.core.games import Games
from rankings.core.text import find_team, known_as, name_key
from rankings.ingest.respelling import joined
from rankings.library.options import SeasonOptions
from rankings.library.refit import refit
from rankings.store.reader import Reader, SeasonRow, reading
from rankings.store.writer import SeasonState, save


@dataclass(frozen=True)
class TeamMerge:
    old: str
    new: str
    seasons: list[str]
    renamed: int
    duplicates: int


def merge_teams(path: Path, league: str | None, old: str, new: str) -> TeamMerge:
    while True:
        with reading(path, thorough=True) as store:
            outcome, states = _plan(store, store.find(league, None).league, old, new)
        if save(path, states):
            return outcome


def _in_full(typed: str, teams: list[str]) -> str:
    """A merge is hard to undo, so a part of a name is not enough."""
    if name := known_as(typed, teams):
        return name
    raise RankingsError(f"Give the name in full: '{find_team(typed, teams)}'.")


def _plan(store: Reader, league: str, old: str, new: str) -> tuple[TeamMerge, list[SeasonState]]:
    rows = [row for row in reversed(store.seasons()) if row.league == league]
    seasons = [(row, store.games(row)) for row in rows]
    teams = sorted({team for _, games in seasons for team in games.teams})
    learned = store.aliases(league)
    former = [name for name, team in learned.items() if name_key(team) == name_key(old)]
    old, new = _in_full(old, teams), _in_full(new, teams + former)
    if name_key(old) == name_key(new):
        raise RankingsError(f"Both names are {new}. Give the wrong name, then the right one.")

    aliases = dict.fromkeys([*former, old], new)
    states, renamed, duplicates = [], 0, 0
    for row, games in seasons:
        if spelling := known_as(old, games.teams):
            state = _merged_season(store, row, games, spelling, new)
            states.append(replace(state, aliases=aliases))
            renamed += len(state.renamed)
            duplicates += len(games) - len(state.games)
    touched = [state.row.season for state in states]
    return TeamMerge(old, new, touched, renamed, duplicates), states


def _merged_season(store: Reader, row: SeasonRow, games: Games, old: str, new: str) -> SeasonState:
    merged, renamed = joined(games, old, new)
    options = SeasonOptions.layered(row.options)
    if name_key(options.settings.reference) == name_key(old):
        options = replace(options, settings=replace(options.settings, reference=new))
    latest, fits = store.latest(row), {}
    if latest:
        fits = refit(merged, options, latest.ranking.before, latest, store.weeks(row)).by_week()
    return SeasonState(row, options.to_dict(), merged, fits, renamed=renamed.tolist())
