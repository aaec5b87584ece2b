"""The ranking at the end of every week of a season."""

import hashlib
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import date, timedelta

import numpy as np

from rankings.core.arrays import Floats
from rankings.core.errors import ConvergenceError, RankingsError
from rankings.core.games import Games
from rankings.core.progress import announce, track
from rankings.core.ranking import Fit, Ranking, Standing, by_team, standings
from rankings.core.seasons import week_ending
from rankings.core.settings import Settings
from rankings.core.version import __version__
from rankings.model.cost import expected_seconds
from rankings.model.estimate import Chances
from rankings.model.table import rank_games

ONE_DAY, ONE_WEEK = timedelta(1), timedelta(7)

# After groups have joined, a lower rank may only mean a longer table. So movement is shown only
# if this share of a team's group was in its group the week before.
_LEAST_SHARE_OF_GROUP = 0.9


def week_endings(results: Games, last_weekday: int) -> list[date]:
    """Every week from the first result to the last; none unless all results have dates."""
    if not len(results) or not results.dated.all():
        return []
    first = week_ending(results.day.min().item(), last_weekday)
    last = week_ending(results.day.max().item(), last_weekday)
    return [first + week * ONE_WEEK for week in range((last - first).days // 7 + 1)]


def fingerprints(results: Games, settings: Settings, endings: list[date]) -> Iterator[str]:
    """For each week, a hash of all that its ranking depends on."""
    import pandas as pd

    names = pd.util.hash_array(np.array(results.teams, dtype=object))
    week = np.searchsorted(np.array(endings[:-1], dtype="datetime64[D]"), results.day)
    facts = [names[results.home], names[results.away], results.outcome, results.neutral]
    facts += [results.day.view(np.int64), week]
    facts += [results.edge(name) for name in settings.adjust]
    rows = pd.util.hash_pandas_object(pd.DataFrame(dict(enumerate(facts))), index=False)
    sums = np.zeros(len(endings), dtype=np.uint64)
    np.add.at(sums, week, rows.to_numpy())  # a sum, so that the order of rows does not matter
    for ending, total in zip(endings, sums.cumsum().tolist(), strict=True):
        yield hashlib.sha256(f"{__version__} {settings} {ending} {total}".encode()).hexdigest()


def weekly_rankings(
    results: Games, settings: Settings, endings: list[date], known: Mapping[date, Fit]
) -> dict[date, Fit]:
    """Each week starts from the one before. Weeks in `known` are reused if still right."""
    weeks: dict[date, Fit] = {}
    previous = None
    marked = list(zip(endings, fingerprints(results, settings, endings), strict=True))
    results = results.take(np.argsort(results.day, kind="stable"))  # so a week needs no copy
    stale = [end for end, mark in marked if end not in known or known[end].fingerprint != mark]
    announce("Weekly history", expected_seconds(results, settings, len(stale)))
    for ending, fingerprint in track(marked, "Weekly history"):
        week = known.get(ending)
        if week is None or week.fingerprint != fingerprint:
            so_far = slice(np.searchsorted(results.day, np.datetime64(ending), side="right"))
            try:
                ranking = rank_games(
                    results.take(so_far), settings, before=ending + ONE_DAY, start=previous
                )
            except ConvergenceError:
                raise
            except RankingsError:
                continue  # with no penalty, an early week can have no finite ranking at all
            week = Fit(fingerprint, with_movement(ranking, previous))
        weeks[ending], previous = week, week.ranking
    return weeks


def with_movement(ranking: Ranking, previous: Ranking | None) -> Ranking:
    """Adds the places gained since `previous`, wherever the two ranks can be compared."""
    if previous is None:
        return ranking
    old, rows = by_team(standings(previous)), standings(ranking)
    seen = [row for row in rows if row.team in old]
    now_in = Counter(row.group for row in seen)
    came_from = Counter((row.group, old[row.team].group) for row in seen)

    def moved(row: Standing) -> Standing:
        was = old.get(row.team)
        if was is None or was.is_set_apart or row.is_set_apart:
            return row
        if came_from[row.group, was.group] < _LEAST_SHARE_OF_GROUP * now_in[row.group]:
            return row
        return row._replace(movement=was.rank - row.rank)

    return replace(ranking, _standings=[moved(row) for row in rows])


def chances_beforehand(games: Games, weeks: Mapping[date, Ranking]) -> Floats:
    """Home win, draw and away win by the ranking at the end of the week before each game.

    NaN where that ranking cannot compare the two teams, and for a forfeit.
    """
    chances = np.full((3, len(games)), np.nan)
    eligible = games.ranked & games.dated
    for ending, ranking in weeks.items():
        days_after = (games.day - np.datetime64(ending)).astype(np.int64)
        rows = np.flatnonzero(eligible & (days_after > 0) & (days_after <= 7))
        if not len(rows):
            continue
        known = by_team(standings(ranking))
        ability = np.array([known[t].ability if t in known else np.nan for t in games.teams])
        group = np.array([known[t].group if t in known else 0 for t in games.teams])
        home, away = games.home[rows], games.away[rows]
        comparable = (group[home] == group[away]) & np.isfinite(ability[[home, away]]).all(axis=0)
        rows, home, away = rows[comparable], home[comparable], away[comparable]
        at_home = 1.0 - games.neutral[rows]
        lead = ability[home] - ability[away]
        for name, effect in ranking.effects.items():
            lead += effect.estimate * games.edge(name)[rows]
        chances[:, rows] = Chances.of(ranking).outcomes(lead, at_home)
    return chances
