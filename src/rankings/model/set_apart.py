"""The teams that are listed after the rest: provisional and inactive ones."""

from dataclasses import dataclass

import numpy as np

from rankings.core.arrays import Bools, Floats
from rankings.core.nouns import Noun
from rankings.core.settings import Settings
from rankings.core.text import listing
from rankings.model.pairs import Pairs

# By default a team is provisional until it has played a third as many games as its typical
# opponent, or twenty games, whichever is fewer.
_SHARE_OF_TYPICAL_GAMES = 1 / 3
_ALWAYS_ENOUGH_GAMES = 20
_MOST_NAMES = 4  # beyond this, a note only counts them


@dataclass(frozen=True)
class SetApart:
    provisional: Bools
    inactive: Bools
    notes: list[str]

    @property
    def either(self) -> Bools:
        return self.provisional | self.inactive


def set_apart(pairs: Pairs, settings: Settings) -> SetApart:
    played = pairs.games_by_team
    threshold = _usual_threshold(played) if settings.min_games is None else settings.min_games
    provisional = played < threshold
    inactive = np.zeros(len(played), dtype=bool)
    if (days := settings.days_to_inactive) is not None:
        inactive = (pairs.last_played.max() - pairs.last_played).astype(np.int64) > days

    notes, team, game = [], settings.nouns.competitor, settings.nouns.contest
    if (provisional & ~inactive).any():
        games = game.count(threshold)
        fewer = "less" if threshold == 1 else "fewer"
        if settings.half_life:
            games += " (older ones counting less)"
        notes.append(
            f"With {fewer} than {games}, {_who_is(pairs, provisional & ~inactive, team)} "
            "provisional: estimated, but listed after the rest, because so few results can mislead."
        )
    if inactive.any():
        notes.append(
            f"With no {game.one} in the last {days:,g} days of results, "
            f"{_who_is(pairs, inactive, team)} inactive, and listed last."
        )
    return SetApart(provisional, inactive, notes)


def _usual_threshold(played: Floats) -> int:
    # The typical opponent is the median team when teams count once for each of their games.
    ordered = np.sort(played)
    typical = ordered[np.searchsorted(ordered.cumsum(), ordered.sum() / 2)]
    return min(_ALWAYS_ENOUGH_GAMES, int(typical * _SHARE_OF_TYPICAL_GAMES))


def _who_is(pairs: Pairs, chosen: Bools, noun: Noun) -> str:
    most_played_first = np.argsort(-pairs.games_by_team, kind="stable")
    names = [pairs.teams[team] for team in most_played_first.tolist() if chosen[team]]
    who = listing(names) if len(names) <= _MOST_NAMES else noun.count(len(names))
    return f"{who} is" if len(names) == 1 else f"{who} are"
