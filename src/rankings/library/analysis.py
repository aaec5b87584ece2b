"""What a Ranking can be asked beyond its table. Each answer is computed when it is asked for."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from rankings.core.errors import RankingsError
from rankings.core.games import Games
from rankings.core.ranking import Comparison, Ranking, Venue, by_team, standings
from rankings.core.seasons import season_title
from rankings.core.settings import AVERAGE
from rankings.core.text import find_team, spelled_out
from rankings.glm.linalg.memory import require_memory
from rankings.model.compare import chances_by_venue, compare
from rankings.model.estimate import Chances, Estimate
from rankings.model.recency import counted
from rankings.model.table import win_graph
from rankings.report.ability_plot import draw_abilities
from rankings.report.comparison import not_comparable
from rankings.report.document import Document, Grid, render
from rankings.report.notebook import notebook_html
from rankings.report.ranking_table import ranking_document

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_MOST_ROWS_SHOWN = 60
_COPIES_OF_A_COVARIANCE = 5  # that are alive at once while it is computed


def with_analysis(
    ranking: Ranking, games: Games, by_abbreviation: Mapping[str, str] | None = None
) -> Ranking:
    """The ranking as users get it. `games` are those that it was made from."""
    return replace(ranking, _analysis=_Analysis(ranking, games, by_abbreviation or {}))


class _Analysis:
    def __init__(self, ranking: Ranking, games: Games, by_abbreviation: Mapping[str, str]) -> None:
        self._ranking, self._games, self._by_abbreviation = ranking, games, by_abbreviation

    @cached_property
    def _results(self) -> Games:
        return counted(self._games.results(self._ranking.before), self._ranking.settings)

    def _two_teams(self, first: str, second: str) -> tuple[str, str]:
        first, second = (spelled_out(name, self._by_abbreviation) for name in (first, second))
        rows = by_team(standings(self._ranking))
        first, second = find_team(first, list(rows)), find_team(second, list(rows))
        if first == second:
            raise RankingsError(f"Both names mean {first}. Name two teams.")
        if rows[first].group != rows[second].group:
            raise RankingsError(not_comparable(first, second, self._ranking.settings.nouns))
        return first, second

    def compare(self, first: str, second: str) -> Comparison:
        codes = map(self._results.teams.index, self._two_teams(first, second))
        comparison = compare(self._results, self._ranking.settings, *codes)
        assert comparison, "the two are in one group"
        return comparison

    def chance(self, first: str, second: str, venue: Venue) -> float:
        if venue not in ("home", "away", "neutral"):
            raise RankingsError(f"venue must be home, away or neutral, not {venue!r}.")
        rows = by_team(standings(self._ranking))
        first, second = self._two_teams(first, second)
        difference = rows[first].ability - rows[second].ability
        if not np.isfinite(difference):
            raise RankingsError(
                f"{first} or {second} has no finite ability. Use a penalty above 0."
            )
        return chances_by_venue(Chances.of(self._ranking), difference)[venue]["win"]

    def covariance(self) -> "pd.DataFrame":
        import pandas as pd

        ranking, teams = self._ranking, self._results.teams
        settings = ranking.settings
        require_memory(_COPIES_OF_A_COVARIANCE * 8 * len(teams) ** 2)
        estimate = Estimate(win_graph(self._results, settings), settings, ranking)
        reference = None if settings.reference == AVERAGE else teams.index(settings.reference)
        origin, group = estimate.origin(reference), estimate.graph.group
        matrix = estimate.covariance(np.arange(len(teams)))
        for members in (group == label for label in np.unique(group)):
            # Each ability is measured from the zero of its own group.
            matrix[members] -= origin[members] @ matrix[members]
            matrix[:, members] -= (matrix[:, members] @ origin[members])[:, None]
        order = [row.team for row in standings(ranking)]
        return pd.DataFrame((matrix + matrix.T) / 2, index=teams, columns=teams).loc[order, order]

    def plot(self, axes: "Axes | None", top: int | None) -> "Axes":
        if top is not None and top < 1:
            raise RankingsError(f"top must be 1 or more, not {top}.")
        return draw_abilities(self._ranking, axes, top)

    def _document(self) -> Document:
        ranking = self._ranking
        title = season_title(ranking.league or "Ranking", ranking.season)
        document = ranking_document(ranking, title, width=None)
        grid, *rest = document.parts
        assert isinstance(grid, Grid)
        if len(grid.rows) > _MOST_ROWS_SHOWN:
            grid = replace(grid, rows=grid.rows[:_MOST_ROWS_SHOWN])
            rest.insert(0, f"The other rows of all {len(standings(ranking)):,} are in .table.")
        return replace(document, parts=[grid, *rest])

    def text(self) -> str:
        document = self._document()
        return render(replace(document, parts=[*document.parts, *document.notes]), "table").rstrip()

    def html(self) -> str:
        return notebook_html(self._document())
