"""A season that can be taken back to the end of any of its weeks without a new fit."""

from dataclasses import replace
from datetime import date

from rankings.core.ranking import Ranking, on_scale
from rankings.library.stored_season import StoredSeason
from rankings.model.history import ONE_DAY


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
