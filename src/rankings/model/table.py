"""From games to the ranked table."""

from dataclasses import replace
from datetime import date
from statistics import NormalDist

import numpy as np

from rankings.core.arrays import Bools, Floats, Ints
from rankings.core.errors import RankingsError
from rankings.core.games import Games
from rankings.core.progress import track
from rankings.core.ranking import Ranking, Standing, by_team, standings
from rankings.core.settings import AVERAGE, MOST_TEAMS_WITH_RANK_RANGES, Settings
from rankings.core.text import known_as, listing, plural
from rankings.glm.links import SYMMETRIC_LINKS
from rankings.model.estimate import Estimate
from rankings.model.explain import limits_sentence, network_notes
from rankings.model.network import WinGraph
from rankings.model.pairs import Pairs
from rankings.model.profile import Profile
from rankings.model.quasi import quasi_errors
from rankings.model.rank_ranges import rank_ranges

_TIED = 1e-7


def z_value(level: float) -> float:
    return -NormalDist().inv_cdf((1 - level) / 2)


def results_to_rank(games: Games, before: date | None) -> Games:
    results = games.results(before)
    if len(results):
        return results
    if not games.played.any():
        raise RankingsError("No game has a result yet, so there is nothing to rank.")
    if not games.ranked.any():
        raise RankingsError("Every result so far is a forfeit, so there is nothing to rank.")
    if not (games.ranked & games.dated).any():
        raise RankingsError("These games have no dates, so none can be picked by date.")
    first = games.day[games.ranked & games.dated].min()
    raise RankingsError(f"No game was played before {before}; the first was on {first}.")


def win_graph(results: Games, settings: Settings) -> WinGraph:
    return WinGraph(Pairs.of(results, settings))


def rank_games(
    games: Games, settings: Settings, before: date | None = None, start: Ranking | None = None
) -> Ranking:
    """Checks, fits and ranks the results before a day, optionally from an earlier fit."""
    results = results_to_rank(games, before)
    graph = win_graph(results, settings)
    notes = network_notes(graph, settings)
    if before and (undated := int((games.ranked & ~games.dated).sum())):
        notes.append(f"Left out {plural(undated, 'game')} without a date.")
    if settings.link not in SYMMETRIC_LINKS and results.neutral.any():
        notes.append(f"Under {settings.link} it matters which side is listed first, at any venue.")
    if settings.reference != AVERAGE:
        reference = known_as(settings.reference, results.teams)
        if reference is None:
            notes.append(
                f"The reference team, {settings.reference}, has no result here, so abilities are "
                "measured from the average."
            )
        settings = replace(settings, reference=reference or AVERAGE)

    if settings.penalty == 0 and graph.summary.separated:
        ranking = _with_infinities(results, graph, settings)
    else:
        ranking = tabulate(Estimate(graph, settings, start))
    return replace(ranking, before=before, notes=notes + ranking.notes)


def tabulate(estimate: Estimate) -> Ranking:
    graph, settings, teams = estimate.graph, estimate.settings, estimate.graph.pairs.teams
    reference = None if settings.reference == AVERAGE else teams.index(settings.reference)
    origin = estimate.origin(reference)
    ability, se = estimate.contrasts(origin)
    provisional, notes = _provisional(graph, settings)

    quasi_error = None
    if settings.interval == "quasi":
        se, quasi_error = quasi_errors(estimate)
        notes.append(
            "Quasi standard errors give the standard error of any difference between two teams "
            f"to within {quasi_error:.1%}."
        )
    z = z_value(settings.level)
    lower, upper = ability - z * se, ability + z * se
    if settings.interval == "profile":
        for team in track(np.flatnonzero(origin < 1).tolist(), "Profile intervals"):
            weights = -origin * (graph.group == graph.group[team])
            weights[team] += 1
            lower[team], upper[team] = Profile(estimate, weights).interval(z)

    ranges = None
    if settings.rank_ranges or (
        settings.rank_ranges is None and len(teams) <= MOST_TEAMS_WITH_RANK_RANGES
    ):
        ranges = rank_ranges(estimate, provisional)
    chances = estimate.chances
    return Ranking(
        _standings(graph, np.array([ability, se, lower, upper]), provisional, ranges),
        int(graph.pairs.totals.sum()),
        settings,
        graph.summary,
        chances.home_advantage,
        chances.draw,
        estimate.iterations,
        notes,
        quasi_error,
    )


def _provisional(graph: WinGraph, settings: Settings) -> tuple[Bools, list[str]]:
    played = graph.pairs.records.sum(axis=0)
    threshold = settings.min_games
    if threshold is None:
        # The typical opponent is the median team when teams count once for each of their games.
        ordered = np.sort(played)
        typical = ordered[np.searchsorted(ordered.cumsum(), ordered.sum() / 2)]
        threshold = min(10, int(typical) // 4)
    provisional = played < threshold
    if not provisional.any():
        return provisional, []
    names = graph.names(np.flatnonzero(provisional))
    who = listing(names) if len(names) < 5 else plural(len(names), "team")
    return provisional, [
        f"With fewer than {threshold} games, {who} {'is' if len(names) == 1 else 'are'} "
        "provisional: estimated, but listed after the rest, because so few results can mislead."
    ]


def _standings(
    graph: WinGraph, numbers: Floats, provisional: Bools, ranges: tuple[Ints, Ints] | None
) -> list[Standing]:
    """`numbers` has four rows: ability, se, lower, upper. Equal abilities share a rank."""
    ability = np.nan_to_num(numbers[0], posinf=1e300, neginf=-1e300)
    section = 2 * graph.group + provisional
    order = np.lexsort((-ability, section))
    position = np.arange(len(order))
    steps_down = np.diff(ability[order], prepend=np.inf) < -_TIED
    steps_down |= np.diff(section[order], prepend=-1) > 0
    rank = np.empty(len(order), dtype=np.int64)
    rank[order] = np.maximum.accumulate(position * steps_down) + 1
    rank -= np.searchsorted(graph.group[order], graph.group)
    order = np.lexsort((rank, graph.group))

    wins, draws, losses = graph.pairs.records
    bounds = np.full((2, len(order)), None)
    if ranges:
        bounds = np.array([np.minimum(ranges[0], rank), np.maximum(ranges[1], rank)])
    teams = np.array(graph.pairs.teams, dtype=object)
    columns = rank, teams, graph.group + 1, *numbers, wins, losses, draws, provisional, *bounds
    rows = zip(*(column[order].tolist() for column in columns), strict=True)
    return [Standing(*row) for row in rows]


def _with_infinities(results: Games, graph: WinGraph, settings: Settings) -> Ranking:
    """Plain maximum likelihood in the limit: only games within a tier bear on what is finite."""
    if graph.home_limit != 0:
        raise RankingsError(
            f"{limits_sentence(graph)} Use a penalty above 0, or --no-home-advantage."
        )
    limits, teams = graph.limits(), results.teams
    provisional, notes = _provisional(graph, settings)
    notes.insert(0, f"{limits_sentence(graph)} Any penalty above 0 makes every ability finite.")
    if settings.reference != AVERAGE and limits[teams.index(settings.reference)] != 0:
        notes.append("The reference team is not finite, so abilities are from the average.")
        settings = replace(settings, reference=AVERAGE)

    numbers = np.full((4, len(teams)), np.nan)
    numbers[0] = limits
    ranking = Ranking([], 0, settings, graph.summary, None, None, 0, [])
    within = results.take(graph.tier[results.home] == graph.tier[results.away])
    if len(within):
        ranking = rank_games(within, replace(settings, rank_ranges=False))
        rows = by_team(standings(ranking))
        for team in np.flatnonzero(limits == 0):
            row = rows[teams[team]]
            numbers[:, team] = row.ability, row.se, row.lower, row.upper
    return replace(
        ranking,
        _standings=_standings(graph, numbers, provisional, None),
        games=len(results),
        settings=settings,
        network=graph.summary,
        notes=notes,
    )
