"""Who has played and beaten whom: groups, separation, and what the shared effects need."""

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from rankings.core.arrays import Floats, Ints, distinct
from rankings.core.ranking import Network
from rankings.glm.design import SparseDesign
from rankings.glm.overlap import try_plain_fit
from rankings.glm.separation import Cone
from rankings.model.effects import identifiable
from rankings.model.pairs import Pairs

if TYPE_CHECKING:
    import networkx as nx


def _largest_first(labels: Ints) -> Ints:
    """Labels renumbered from 0 by size, and equal sizes by their first team."""
    _, first_team, sizes = np.unique(labels, return_index=True, return_counts=True)
    return np.argsort(np.lexsort((first_team, -sizes)))[labels]


class WinGraph:
    """An arrow goes from winner to loser, and both ways for a draw.

    A tier is a set of teams that all reach each other along arrows. SciPy labels groups and
    tiers, which takes a pass over every pair; NetworkX reasons about the far smaller rest.
    """

    def __init__(self, pairs: Pairs) -> None:
        self.pairs = pairs
        self._won, self._lost = pairs.successes > 0, pairs.successes < pairs.totals
        self._winners = np.concatenate([pairs.first[self._won], pairs.second[self._lost]])
        self._losers = np.concatenate([pairs.second[self._won], pairs.first[self._lost]])
        size = len(pairs.teams)
        keys = distinct(self._winners * size + self._losers, size * size)[0]
        starts = np.searchsorted(keys, np.arange(size + 1) * size).astype(np.int32)
        entries = np.ones(len(keys)), (keys % size).astype(np.int32), starts
        arrows = sparse.csr_array(entries, shape=(size, size))
        self.tier_count, tier = connected_components(arrows, connection="strong")
        self.group_count, self.tier, self.group = 1, tier, tier
        if self.tier_count > 1:
            self.group_count, group = connected_components(arrows, connection="weak")
            self.tier, self.group = _largest_first(tier), _largest_first(group)

    def names(self, members: Ints) -> list[str]:
        return [self.pairs.teams[team] for team in members.tolist()]

    @cached_property
    def summary(self) -> Network:
        wins, draws, losses = self.pairs.records
        return Network(
            groups=int(self.group_count),
            separated=bool(self.tier_count > self.group_count or self._effects_separate()),
            winless=self.names(np.flatnonzero(wins + draws == 0)),
            unbeaten=self.names(np.flatnonzero(losses + draws == 0)),
        )

    @cached_property
    def _tiers(self) -> "nx.DiGraph[int]":
        import networkx as nx

        above, below = self.tier[self._winners], self.tier[self._losers]
        apart = above != below
        return nx.DiGraph(list(zip(above[apart].tolist(), below[apart].tolist(), strict=True)))

    @cached_property
    def main_tiers(self) -> Ints:
        """The largest tier of each group."""
        main = np.full(self.group_count, self.tier_count)
        np.minimum.at(main, self.group, self.tier)
        return main

    def closed_sets(self, *, top: bool) -> list[list[str]]:
        """Sets of several teams that only ever beat (`top`), or lost to, teams outside them."""
        several = set(np.flatnonzero(np.bincount(self.tier) > 1).tolist())
        tiers = sorted(several - set(self.main_tiers.tolist()))
        if not tiers:
            return []
        degree = self._tiers.in_degree if top else self._tiers.out_degree
        return [self.names(np.flatnonzero(self.tier == tier)) for tier in tiers if not degree[tier]]

    def limits(self) -> Floats:
        """Each team's maximum-likelihood distance from its group's largest tier: 0 for a finite
        one, ±inf, or NaN if the results do not say. Shared effects are taken as finite."""
        import networkx as nx

        limits = np.full(self.tier_count, np.nan)
        sizes = np.bincount(self.tier)
        for main in self.main_tiers.tolist():
            if sizes[main] > 1:
                limits[main] = 0
                if main in self._tiers:
                    limits[list(nx.ancestors(self._tiers, main))] = np.inf
                    limits[list(nx.descendants(self._tiers, main))] = -np.inf
        # Where no two teams are a finite way apart, only the two ends have a definite place.
        wins, draws, losses = self.pairs.records
        ends = np.select([losses + draws == 0, wins + draws == 0], [np.inf, -np.inf], np.nan)
        return np.where(sizes[self.main_tiers[self.group]] > 1, limits[self.tier], ends)

    @cached_property
    def has_home(self) -> bool:
        """Whether home advantage can be told from ability: no abilities mimic the venues."""
        if not self.pairs.venue.any():
            return False
        return self._some_pair_met_at_two_venues() or not self._abilities_can_mimic_venues()

    def _some_pair_met_at_two_venues(self) -> bool:
        first, second, venue = self.pairs.first, self.pairs.second, self.pairs.venue
        meetings = np.minimum(first, second) * len(self.pairs.teams) + np.maximum(first, second)
        venue_of_earlier_team = np.where(first < second, venue, -venue)
        return len(np.unique(meetings)) < len(np.unique(3 * meetings + venue_of_earlier_team))

    def _abilities_can_mimic_venues(self) -> bool:
        """Whether some abilities put every home side 1 ahead, and neutral sides level."""
        import networkx as nx

        pairs = self.pairs
        schedule: nx.DiGraph[int] = nx.DiGraph()
        columns = pairs.first.tolist(), pairs.second.tolist(), pairs.venue.tolist()
        for first, second, venue in zip(*columns, strict=True):
            schedule.add_edge(first, second, venue=venue)
            schedule.add_edge(second, first, venue=-venue)
        mimic = np.zeros(len(pairs.teams))
        for team, opponent in nx.dfs_edges(schedule):
            mimic[opponent] = mimic[team] - schedule[team][opponent]["venue"]
        return bool((mimic[pairs.first] - mimic[pairs.second] == pairs.venue).all())

    @cached_property
    def effects(self) -> list[str]:
        return list(self.unmimicked)

    @cached_property
    def unmimicked(self) -> dict[str, float]:
        """The covariates that can be told from the abilities, the venue and those before them,
        each with the share of it that can."""
        pairs, names = self.pairs, list(self.pairs.edges)
        if not names:
            return {}
        matrix = pairs.matrix(pairs.columns(self.group), self.has_home)
        shares = identifiable(matrix, np.array(list(pairs.edges.values())))
        return {names[at]: share for at, share in shares.items()}

    def _effects_separate(self) -> bool:
        return self.home_limit != 0 or any(limit != 0 for limit in self.effect_limits.values())

    def _home_is_pinned(self) -> bool:
        """One pair with a home win each, and one with an away win each, keep it finite."""
        winner_venue = np.concatenate([self.pairs.venue[self._won], -self.pairs.venue[self._lost]])
        size = len(self.pairs.teams)
        forth, back = self._winners * size + self._losers, self._losers * size + self._winners
        return all(
            np.isin(forth[winner_venue == v], back[winner_venue == v]).any() for v in (1, -1)
        )

    def _overlaps_within_tiers(self) -> bool:
        """Whether the games within tiers alone are proved to keep every shared effect finite."""
        pairs = self.pairs
        within = np.flatnonzero(self.tier[pairs.first] == self.tier[pairs.second])
        if not len(within):
            return False
        matrix = pairs.matrix(pairs.columns(self.tier), self.has_home, self.effects)[within]
        successes, totals = pairs.successes[within], pairs.totals[within]
        return try_plain_fit(SparseDesign(matrix), successes, totals).overlaps

    @cached_property
    def _shared_limits(self) -> list[float]:
        """Where maximum likelihood sends home advantage and the effects, as in `limits`."""
        count = int(self.has_home) + len(self.effects)
        if not self.effects and (not self.has_home or self._home_is_pinned()):
            return [0.0] * count
        if self._overlaps_within_tiers():
            return [0.0] * count
        matrix = self.pairs.matrix(self.pairs.columns(self.group), self.has_home, self.effects)
        cone = Cone(matrix, self.pairs.successes, self.pairs.totals)
        limits: list[float] = cone.limits(range(matrix.shape[1] - count, matrix.shape[1])).tolist()
        return limits

    @property
    def home_limit(self) -> float:
        return self._shared_limits[0] if self.has_home else 0.0

    @property
    def effect_limits(self) -> dict[str, float]:
        return dict(zip(self.effects, self._shared_limits[int(self.has_home) :], strict=True))
