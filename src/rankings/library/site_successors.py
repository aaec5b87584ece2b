"""Finds the team that a page was about, after its name has changed."""

from collections import Counter

import numpy as np

from rankings.core.games import Games
from rankings.library.competition import team_finder
from rankings.library.site_stamp import Stamp
from rankings.library.stored_season import StoredSeason


class Successors:
    """A merge or an alias leaves the old name on record. A respelling in the sheet does not, but
    the team keeps its games."""

    def __init__(self, season: StoredSeason) -> None:
        names = season._contents.record.names
        self._team_called = team_finder(season.league, season.games.teams, names)
        self.first_games = _first_games(season.games)
        self._by_first_game = {game: team for team, game in self.first_games.items()}

    def of(self, page: Stamp) -> str | None:
        if not page.team:
            return None
        return self._team_called(page.team) or self._by_first_game.get(page.first_game)


def _first_games(games: Games) -> dict[str, str]:
    """By team: the day, side and opponent of its first game, if no other team has the same."""
    games = games.take(games.dated).chronological()
    sides = np.column_stack([games.home, games.away]).ravel()
    first_games = {}
    for team, at in zip(*np.unique(sides, return_index=True), strict=True):
        row, is_away = divmod(int(at), 2)
        opponent = games.teams[games.home[row] if is_away else games.away[row]]
        first_games[games.teams[team]] = f"{games.day[row]} {'at' if is_away else 'v'} {opponent}"
    count = Counter(first_games.values())
    return {team: game for team, game in first_games.items() if count[game] == 1}
