"""From games to the ranked table."""

from dataclasses import replace
from datetime import date
from statistics import NormalDist
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rankings.core.arrays import Floats, Ints
from rankings.core.errors import RankingsError
from rankings.core.games import Games
from rankings.core.nouns import Noun
from rankings.core.progress import announce, track
from rankings.core.ranking import Ranking, Standing, by_team, standings
from rankings.core.settings import AVERAGE, MOST_TEAMS_WITH_RANK_RANGES, Settings
from rankings.core.text import known_as, listing
from rankings.glm.links import SYMMETRIC_LINKS
from rankings.glm.profile import Profile
from rankings.model.cost import expected_seconds
from rankings.model.estimate import Estimate
from rankings.model.explain import is_long_table, limits_sentence, network_notes
from rankings.model.network import WinGraph
from rankings.model.pairs import Pairs
from rankings.model.quasi import quasi_errors
from rankings.model.rank_ranges import rank_ranges
from rankings.model.recency import counted, recency_notes
from rankings.model.set_apart import SetApart, set_apart

_TIED = 1e-7  # abilities this close differ only by the solver's error
_HUGE = 1e300  # stands in for infinity, so that two infinite abilities can tie


class _Abilities(NamedTuple):
    """A value for each team."""

    ability: Floats
    se: Floats
    lower: Floats
    upper: Floats


def z_value(level: float) -> float:
    return -NormalDist().inv_cdf((1 - level) / 2)


def results_to_rank(games: Games, before: date | None) -> Games:
    """The results before that day. Raises RankingsError, saying why, if there are none."""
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
    so_far = results_to_rank(games, before)
    results = counted(so_far, settings)
    label = "Profile intervals" if settings.interval == "profile" else "The fit"
    announce(label, expected_seconds(results, settings, fits=1))
    graph = win_graph(results, settings)
    notes = recency_notes(results, settings, left_out=len(so_far) - len(results))
    # In a long table, the network's oddities mostly concern the least known, so they come last.
    is_long = is_long_table(graph)
    oddities = network_notes(graph, settings, brief=is_long)
    opening, closing = ([], oddities) if is_long else (oddities, [])
    notes += opening
    nouns = settings.nouns
    if before and (undated := int((games.ranked & ~games.dated).sum())):
        notes.append(f"Left out {nouns.contest.count(undated)} without a date.")
    if settings.link not in SYMMETRIC_LINKS and results.neutral.any():
        notes.append(f"Under {settings.link} it matters which side is listed first, at any venue.")
    if settings.reference != AVERAGE:
        reference = known_as(settings.reference, results.teams)
        if reference is None:
            notes.append(
                f"The reference {nouns.competitor.one}, {settings.reference}, has no result here, "
                "so abilities are measured from the average."
            )
        settings = replace(settings, reference=reference or AVERAGE)

    if settings.penalty == 0 and graph.summary.separated:
        ranking = _with_infinities(results, graph, settings)
    else:
        ranking = tabulate(Estimate(graph, settings, start))
    return replace(ranking, before=before, notes=notes + ranking.notes + closing)


def tabulate(estimate: Estimate) -> Ranking:
    graph, settings, teams = estimate.graph, estimate.settings, estimate.graph.pairs.teams
    reference = None if settings.reference == AVERAGE else teams.index(settings.reference)
    origin = estimate.origin(reference)
    z = z_value(settings.level)
    # Profiles come first, because they can move the estimate to a higher maximum.
    limits = _profile_limits(estimate, origin, z) if settings.interval == "profile" else None
    ability, se = estimate.contrasts(origin)
    apart = set_apart(graph.pairs, settings)
    notes = list(apart.notes)
    if len(estimate.undecided):
        played = graph.pairs.games_by_team[estimate.undecided]
        names = graph.names(estimate.undecided[np.argsort(-played, kind="stable")])
        notes.append(_two_maxima_note(names, settings.nouns.competitor))

    quasi_error = None
    if settings.interval == "quasi":
        se, quasi_error = quasi_errors(estimate)
        notes.append(
            "Quasi standard errors give the standard error of any difference between two "
            f"{settings.nouns.competitor.many} to within {quasi_error:.1%}."
        )
    lower, upper = (ability - z * se, ability + z * se) if limits is None else limits

    abilities = _Abilities(ability=ability, se=se, lower=lower, upper=upper)
    ranges = (
        rank_ranges(estimate, apart.either) if _wants_rank_ranges(settings, len(teams)) else None
    )
    chances = estimate.chances
    return Ranking(
        _standings=_standings(graph, abilities, apart, ranges),
        games=int(graph.pairs.tallies.sum()),
        settings=settings,
        network=graph.summary,
        home_advantage=chances.home_advantage,
        draw=chances.draw,
        effects=estimate.effects,
        iterations=estimate.iterations,
        notes=notes,
        quasi_error=quasi_error,
    )


def _two_maxima_note(names: list[str], noun: Noun) -> str:
    return (
        f"The results fit two different places almost equally well for {listing(names, 4)}, as "
        f"when {noun.with_article}'s few opponents are far apart. The table shows the better fit, "
        "and its standard errors do not allow for the other."
    )


def _profile_limits(estimate: Estimate, origin: Floats, z: float) -> Floats:
    """Two rows: each team's lower and upper limit. Starts again if it finds a higher maximum."""
    limits = np.zeros((2, len(origin)))
    for team in track(np.flatnonzero(origin < 1).tolist(), "Profile intervals"):
        profile = _profile_from_origin(estimate, origin, team)
        limits[:, team] = profile.interval(z)
        if profile.top is not estimate.point:
            estimate.climb_on_from(profile.top)
            return _profile_limits(estimate, origin, z)
    return limits


def _profile_from_origin(estimate: Estimate, origin: Floats, team: int) -> Profile:
    group = estimate.graph.group
    weights = np.where(group == group[team], -origin, 0)
    weights[team] += 1
    return Profile(estimate.objective, estimate.point, estimate.by_column(weights))


def _wants_rank_ranges(settings: Settings, team_count: int) -> bool:
    if settings.rank_ranges is None:
        return team_count <= MOST_TEAMS_WITH_RANK_RANGES
    return settings.rank_ranges


def _ranks(group: Ints, ability: Floats, apart: SetApart) -> Ints:
    """Each team's rank in its group, those set apart last. Equal abilities share a rank."""
    ability = np.nan_to_num(ability, posinf=_HUGE, neginf=-_HUGE)
    provisional = apart.provisional & ~apart.inactive
    order = np.lexsort((-ability, provisional, apart.inactive, group))
    starts_a_rank = np.diff(ability[order], prepend=np.inf) < -_TIED
    for section in (group[order], provisional[order], apart.inactive[order]):
        starts_a_rank[1:] |= section[1:] != section[:-1]
    position = np.arange(len(order))
    rank = np.empty(len(order), dtype=np.int64)
    rank[order] = np.maximum.accumulate(np.where(starts_a_rank, position, 0)) + 1
    teams_in_earlier_groups = np.searchsorted(group[order], group)
    return rank - teams_in_earlier_groups


def _standings(
    graph: WinGraph, abilities: _Abilities, apart: SetApart, ranges: tuple[Ints, Ints] | None
) -> list[Standing]:
    """The table's rows, by group and then by rank."""
    rank = _ranks(graph.group, abilities.ability, apart)
    wins, draws, losses = graph.pairs.records
    last_played = graph.pairs.last_played
    rank_lower = rank_upper = movement = np.full(len(rank), None)
    if ranges:
        rank_lower, rank_upper = np.minimum(ranges[0], rank), np.maximum(ranges[1], rank)
    columns: dict[str, NDArray[Any]] = {
        "rank": rank,
        "team": np.array(graph.pairs.teams, dtype=object),
        "group": graph.group + 1,
        **abilities._asdict(),
        "wins": wins,
        "losses": losses,
        "draws": draws,
        "provisional": apart.provisional,
        "rank_lower": rank_lower,
        "rank_upper": rank_upper,
        "movement": movement,
        "last_played": np.where(np.isnat(last_played), np.array(None), last_played.astype(str)),
        "inactive": apart.inactive,
    }
    order = np.lexsort((rank, graph.group))
    rows = zip(*(columns[name][order].tolist() for name in Standing._fields), strict=True)
    return [Standing(*row) for row in rows]


def _with_infinities(results: Games, graph: WinGraph, settings: Settings) -> Ranking:
    """Plain maximum likelihood in the limit: only games within a tier bear on what is finite."""
    if any(limit != 0 for limit in graph.effect_limits.values()):
        raise RankingsError(f"{limits_sentence(graph)} Use a penalty above 0, or --adjust=")
    if graph.home_limit != 0:
        raise RankingsError(
            f"{limits_sentence(graph)} Use a penalty above 0, or --no-home-advantage."
        )
    limits, teams = graph.limits(), results.teams
    apart = set_apart(graph.pairs, settings)
    notes = list(apart.notes)
    notes.insert(0, f"{limits_sentence(graph)} Any penalty above 0 makes every ability finite.")
    if settings.reference != AVERAGE and limits[teams.index(settings.reference)] != 0:
        notes.append("The reference team is not finite, so abilities are from the average.")
        settings = replace(settings, reference=AVERAGE)

    ability = limits.copy()
    se, lower, upper = np.full((3, len(teams)), np.nan)
    ranking = Ranking(
        _standings=[],
        games=0,
        settings=settings,
        network=graph.summary,
        home_advantage=None,
        draw=None,
        iterations=0,
        notes=[],
    )
    within = results.take(graph.tier[results.home] == graph.tier[results.away])
    if len(within):
        ranking = rank_games(within, replace(settings, rank_ranges=False))
        rows = by_team(standings(ranking))
        for team in np.flatnonzero(limits == 0):
            row = rows[teams[team]]
            ability[team], se[team] = row.ability, row.se
            lower[team], upper[team] = row.lower, row.upper
    abilities = _Abilities(ability=ability, se=se, lower=lower, upper=upper)
    return replace(
        ranking,
        _standings=_standings(graph, abilities, apart, ranges=None),
        games=len(results),
        settings=settings,
        network=graph.summary,
        notes=notes,
    )
