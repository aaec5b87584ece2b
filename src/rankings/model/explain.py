"""The network check in plain words."""

import numpy as np

from rankings.core.arrays import Floats
from rankings.core.nouns import Nouns, capitalised
from rankings.core.settings import Settings
from rankings.core.text import listing, plural
from rankings.model.network import WinGraph

# More than these would bury the point of a note.
_MOST_NAMES = 4
_MOST_SETS = 2
_NEARLY_MIMICKED = 0.05  # what is left of a covariate once the abilities have explained their part
_LONG_TABLE = 50  # among more teams than this, a few one-sided records are to be expected


def _have(teams: list[str]) -> str:
    return "has" if len(teams) == 1 else "have"


def is_long_table(graph: WinGraph) -> bool:
    return len(graph.pairs.teams) > _LONG_TABLE


def _most_played_first(graph: WinGraph, teams: list[str]) -> list[str]:
    played = dict(zip(graph.pairs.teams, graph.pairs.games_by_team.tolist(), strict=True))
    return sorted(teams, key=lambda team: -played[team])


def _with_records(graph: WinGraph, teams: list[str]) -> str:
    def with_record(team: str) -> str:
        wins, _, losses = graph.pairs.records[:, graph.pairs.teams.index(team)]
        return f"{team} ({wins}–{losses})"

    teams = _most_played_first(graph, teams)
    shown = _MOST_NAMES + 1  # at most; the rest are only counted, so they need no record
    return listing([*map(with_record, teams[:shown]), *teams[shown:]], most=_MOST_NAMES)


def _brief_separation_note(graph: WinGraph, nouns: Nouns) -> str:
    """Counts the one-sided records, and names only the longest of each kind."""
    causes = []
    for teams, missing in ((graph.summary.winless, "won"), (graph.summary.unbeaten, "lost")):
        if teams:
            who = _with_records(graph, _most_played_first(graph, teams)[:1])
            if len(teams) > 1:
                who += f" and {plural(len(teams) - 1, 'other')}"
            causes.append(f"{who} {_have(teams)} not {missing} {nouns.contest.with_article}")
    return (
        f"{'; '.join(causes)}. Such records (separation) give finite but wide intervals; "
        "rankings check says more."
    )


def separation_causes(graph: WinGraph, nouns: Nouns) -> list[str]:
    competitor, contest = nouns.competitor, nouns.contest
    network, causes = graph.summary, []
    for teams, missing in ((network.winless, "won"), (network.unbeaten, "lost")):
        if teams:
            who = _with_records(graph, teams)
            causes.append(f"{who} {_have(teams)} not {missing} {contest.with_article}.")
    for top, verb in ((False, "lost"), (True, "won")):
        sets = graph.closed_sets(top=top)
        causes += [
            f"{listing(_most_played_first(graph, teams), most=_MOST_NAMES)} {verb} every "
            f"{contest.one} against {competitor.many} outside that set."
            for teams in sets[:_MOST_SETS]
        ]
        if len(sets) > _MOST_SETS:
            more = plural(len(sets) - _MOST_SETS, "more set")
            causes.append(f"So did {more} of {competitor.many}.")
    if graph.home_limit != 0 and not causes:
        side = nouns.sides[0 if graph.home_limit > 0 else 1]
        causes.append(f"No result rules out an unlimited advantage for the {side} side.")
    if unlimited := [name for name, limit in graph.effect_limits.items() if limit != 0]:
        causes.append(f"No result rules out an unlimited effect of {listing(unlimited)}.")
    return causes


def network_notes(graph: WinGraph, settings: Settings, *, brief: bool = False) -> list[str]:
    notes, nouns, network = [], settings.nouns, graph.summary
    teams, games = nouns.competitor.many, nouns.contest.many
    if graph.group_count > 1:
        sizes = np.bincount(graph.group)
        notes.append(
            f"The {teams} fall into {graph.group_count:,} groups that no chain of {games} "
            f"connects (the largest has {sizes[0]:,} of {sizes.sum():,}). Each group is ranked "
            "on its own; abilities in different groups cannot be compared."
        )
    if brief and settings.penalty and (network.winless or network.unbeaten):
        notes.append(_brief_separation_note(graph, nouns))
    elif network.separated:
        consequence = (
            "No gap is too large to fit such a record, so plain maximum likelihood would be "
            "infinite (separation). The penalized estimate is finite, but its interval is wide."
            if settings.penalty
            else "No gap is too large to fit such a record (separation)."
        )
        notes.append(" ".join([*separation_causes(graph, nouns), consequence]))
    if settings.home_advantage and not graph.has_home:
        reason = (
            f"these {games} cannot tell it apart from the {teams}' abilities"
            if graph.pairs.venue.any()
            else f"no {nouns.contest.one} has a {nouns.sides[0]} side"
        )
        notes.append(f"{capitalised(nouns.advantage)} is left out, because {reason}.")
    for name, edge in graph.pairs.edges.items():
        if name not in graph.effects:
            rivals = f"the {teams}' abilities"
            if graph.has_home or graph.effects:
                rivals += " and the other effects"
            reason = f"these {games} cannot tell it apart from {rivals}"
            reason = reason if edge.any() else "no side has an edge in it"
            notes.append(f"The effect of {name} is left out, because {reason}.")
        elif graph.unmimicked[name] < _NEARLY_MIMICKED:
            notes.append(
                f"The edge in {name} hardly changes between the same two {teams}, so its effect "
                "can hardly be told from their abilities, and the order may be far off. Consider "
                "leaving it out."
            )
    return notes


def split_limits(graph: WinGraph, limits: Floats) -> dict[str, list[str]]:
    kinds = {"plus": limits == np.inf, "minus": limits == -np.inf, "undefined": np.isnan(limits)}
    return {kind: graph.names(np.flatnonzero(members)) for kind, members in kinds.items()}


def limits_sentence(graph: WinGraph) -> str:
    places = {"plus": "at +∞", "minus": "at −∞", "undefined": "nowhere definite"}
    parts = [
        f"{listing(_most_played_first(graph, teams))} {places[kind]}"
        for kind, teams in split_limits(graph, graph.limits()).items()
        if teams
    ]
    shared = {f"the effect of {name}": limit for name, limit in graph.effect_limits.items()}
    for what, limit in {"home advantage": graph.home_limit, **shared}.items():
        if limit != 0:
            place = {np.inf: "plus", -np.inf: "minus"}.get(limit, "undefined")
            parts.append(f"{what} {places[place]}")
    return f"Plain maximum likelihood puts {'; '.join(parts)}."
