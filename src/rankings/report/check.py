"""Groups and separation, as `check` prints them."""

from dataclasses import asdict
from typing import Any

import numpy as np

from rankings.core.settings import Settings
from rankings.core.text import listing
from rankings.model.explain import limits_sentence, network_notes, split_limits
from rankings.model.network import WinGraph
from rankings.report.document import Document, Grid, Part


def check_document(
    graph: WinGraph, settings: Settings, title: str, about: dict[str, Any]
) -> Document:
    network, teams = graph.summary, graph.pairs.teams
    games = int(graph.pairs.tallies.sum())
    groups = [graph.names(np.flatnonzero(graph.group == g)) for g in range(network.groups)]
    parts: list[Part] = []
    competitor, contest = settings.nouns.competitor, settings.nouns.contest
    if network.groups == 1:
        parts.append(
            f"All {competitor.count(len(teams))} are connected by {contest.many}, "
            "so they share one scale."
        )
    parts += network_notes(graph, settings)
    if network.separated:
        parts.append(limits_sentence(graph))
    else:
        parts.append("There is no separation: plain maximum likelihood is finite too.")
    if network.groups > 1:
        rows = [[str(g), str(len(names)), listing(names, 2)] for g, names in enumerate(groups, 1)]
        parts.append(Grid(["Group", competitor.plural_heading, "Members"], rows, [2]))

    limits = graph.limits()
    names = {np.inf: "plus", -np.inf: "minus", 0: "finite"}
    data = about | {
        "games": games,
        "network": asdict(network),
        "members": groups,
        "maximum_likelihood": split_limits(graph, limits)
        | {"home_advantage": names.get(graph.home_limit, "undefined") if graph.has_home else None}
        | {"effects": {name: names.get(x, "undefined") for name, x in graph.effect_limits.items()}},
    }
    winless, unbeaten = set(network.winless), set(network.unbeaten)
    records = [
        {
            "team": team,
            "group": group + 1,
            "winless": team in winless,
            "unbeaten": team in unbeaten,
            "maximum_likelihood": names.get(limit, "undefined"),
        }
        for team, group, limit in zip(teams, graph.group.tolist(), limits.tolist(), strict=True)
    ]
    return Document(f"{title}: {contest.count(games)}", parts, data, records)
