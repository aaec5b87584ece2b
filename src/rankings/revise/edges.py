"""The values that are adjusted for follow their games from one version of a file to the next."""

from dataclasses import replace

import numpy as np

from rankings.core.games import Games
from rankings.revise.pairing import Pairing


def with_latest_edges(games: Games, pairing: Pairing) -> Games:
    """`games` are the revised ones. A paired game has the file's values, or else those it had."""
    if not pairing.old.edges and not pairing.new.edges:
        return games
    old_rows, new_rows = pairing.pairs()
    old, new = pairing.old.take(old_rows), pairing.new.take(new_rows)
    remains = np.isin(old.row_id, games.row_id)
    old, new = old.take(remains), new.take(remains)
    rows = np.searchsorted(games.row_id, old.row_id)
    # A game that was not rewritten keeps its sides, even where the file has them swapped.
    is_as_in_file = games.source[rows] != old.source
    turn = np.where((old.home == new.away) | (old.away == new.home), -1.0, 1.0)

    edges = {}
    for name in sorted({*games.edges, *old.edges, *new.edges}):
        known, given = old.edge(name), new.edge(name)
        known = np.where(is_as_in_file, turn * known, known)
        given = np.where(is_as_in_file, given, turn * given)
        edges[name] = games.edge(name).copy()
        edges[name][rows] = np.where(np.isnan(given), known, given)
    return replace(games, edges=edges)
