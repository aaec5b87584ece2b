"""A season's rankings, refitted only where its games or options have changed."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

from rankings.core.games import Games
from rankings.core.ranking import Fit
from rankings.core.text import plural
from rankings.library.options import SeasonOptions
from rankings.model.cost import expected_seconds
from rankings.model.history import (
    ONE_WEEK,
    fingerprints,
    week_endings,
    weekly_rankings,
    with_movement,
)
from rankings.model.recency import results_since
from rankings.model.table import rank_games, results_to_rank

_HISTORY_SECONDS = 30


@dataclass(frozen=True)
class Fits:
    latest: Fit
    weeks: dict[date, Fit]
    notes: list[str]

    def by_week(self) -> dict[date | None, Fit]:
        return {None: self.latest} | self.weeks


def refit(
    games: Games,
    options: SeasonOptions,
    before: date | None,
    latest: Fit | None,
    weeks: Mapping[date, Fit],
) -> Fits:
    """`latest` and `weeks` are the stored fits, which are reused where they still hold."""
    settings, notes = options.settings, []
    results = results_since(results_to_rank(games, before), settings)
    endings = week_endings(results, options.last_weekday) if options.history is not False else []
    if (
        options.history is None
        and expected_seconds(results, settings, len(endings)) > _HISTORY_SECONDS
    ):
        notes.append(
            f"The weekly history is off, because {plural(len(endings), 'week')} of this size could "
            "take minutes. Add --history to store it anyway."
        )
        endings = []
    elif options.history is not False and results.dated.any() and not results.dated.all():
        notes.append("There is no weekly history, because some results have no date.")
    weeks = weekly_rankings(results, settings, endings, weeks) if endings else {}

    last_week = weeks.get(endings[-1] - ONE_WEEK) if endings else None
    (content,) = fingerprints(results_to_rank(games, before), settings, [date.max])
    fingerprint = f"{content} {before} {last_week and last_week.fingerprint}"
    if latest is None or latest.fingerprint != fingerprint:
        # From a cold start, so that the table does not depend on whether history is kept.
        ranking = with_movement(
            rank_games(games, settings, before), last_week.ranking if last_week else None
        )
        latest = Fit(fingerprint, ranking)
    return Fits(latest, weeks, notes)
