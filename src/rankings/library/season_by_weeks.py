"""A season that can be taken back to the end of any of its weeks without a new fit."""

from dataclasses import replace
from datetime import date

from rankings.core.ranking import Ranking, on_scale
from rankings.library.stored_season import StoredSeason
from rankings.model.history import ONE_DAY, week_endings, weekly_rankings
from rankings.model.recency import results_since


def rankings_by_week(season: StoredSeason) -> dict[date, Ranking]:
    """The season's history. If it keeps none, each week is fitted once, from the week before.

    With no penalty, the weeks that have no finite ranking are left out.
    """
    if season.weeks:
        return season.weeks
    settings = season.options.settings
    results = results_since(season.results, settings)
    endings = week_endings(results, season.options.last_weekday)
    fits = weekly_rankings(results, settings, endings, {})
    return {ending: fit.ranking for ending, fit in fits.items()}


class PastWeek(StoredSeason):
    """`season` at the end of one of `weeks`, with the ranking that is already known."""

    def __init__(self, season: StoredSeason, weeks: dict[date, Ranking], ending: date) -> None:
        super().__init__(season._contents, season.league, ending + ONE_DAY, season._scale)
        ranking = on_scale(weeks[ending], self._scale)
        self.ranking = replace(ranking, league=self.league.name, season=self.subject.season)
        self.weeks = {day: week for day, week in weeks.items() if day <= ending}
        self.competition = season.competition

    def as_of(self, before: date) -> StoredSeason:
        return self if before == self.before else super().as_of(before)
