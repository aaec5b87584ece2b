"""The plain ranking as a forecast, where no stored week gives it: refitted at a few checkpoints."""

from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from rankings.core.arrays import Floats
from rankings.core.errors import ConvergenceError, RankingsError
from rankings.core.games import Games
from rankings.core.progress import announce, track
from rankings.core.seasons import week_ending
from rankings.core.settings import Settings
from rankings.forecast.forecaster import batches
from rankings.model.cost import expected_seconds
from rankings.model.history import ONE_DAY, ONE_WEEK, chances_beforehand
from rankings.model.table import rank_games

MOST_CHECKPOINTS = 40
_FEWEST_CHECKPOINTS = 4
_SECONDS_FOR_A_BASELINE = 12  # as `expected_seconds` reckons them, for fits to all of the games


@dataclass(frozen=True)
class Refits:
    """`results` are in order of play. At each checkpoint, the last day of a week, a ranking is
    fitted to the games so far, and forecasts those up to the next checkpoint."""

    results: Games
    checkpoints: list[date]
    weekly: bool  # whether every week of play but the first follows a checkpoint

    @classmethod
    def spread_over(cls, results: Games, last_weekday: int, most: int) -> "Refits":
        """Before every week if `most` allows, and else after about equal numbers of games."""
        starts = np.array([rows[0] for rows in batches(results, last_weekday)][1:], dtype=np.intp)
        weekly = len(starts) <= most
        if not weekly:
            # The first stretch has no ranking to forecast it, so it is half as long.
            even = (np.arange(most) + 0.5) / (most + 0.5) * len(results)
            starts = np.unique(starts[np.searchsorted(starts[:-1], even)])
        days = results.day[starts].tolist()
        return cls(results, [week_ending(day, last_weekday) - ONE_WEEK for day in days], weekly)

    @property
    def count_unless_weekly(self) -> int | None:
        return None if self.weekly else len(self.checkpoints)

    def chances(self, settings: Settings, label: str) -> Floats:
        """Home win, draw and away win; NaN where no ranking can compare the two teams."""
        results, settings = self.results, _without_extras(settings)
        days = np.array(self.checkpoints, dtype="datetime64[D]")
        bounds = [*np.searchsorted(results.day, days, side="right").tolist(), len(results)]
        stretches = list(zip(self.checkpoints, bounds[:-1], bounds[1:], strict=True))
        chances, ranking = np.full((3, len(results)), np.nan), None
        announce(label, expected_seconds(results, settings, len(stretches)))
        for checkpoint, first, end in track(stretches, label):
            next_day = checkpoint + ONE_DAY
            try:
                ranking = rank_games(results.take(slice(first)), settings, next_day, ranking)
            except ConvergenceError:
                raise
            except RankingsError:
                continue  # the games so far can have no finite ranking, or all precede `since`
            # A ranking is asked only about the week after it, so the stretch is moved there.
            moved = np.full(end - first, np.datetime64(next_day, "D"))
            stretch = replace(results.take(slice(first, end)), day=moved)
            chances[:, first:end] = chances_beforehand(stretch, {checkpoint: ranking})
        return chances


def affordable_checkpoints(results: Games, settings: Settings) -> int:
    """Fewer where one fit is slow. No clock is used, so the same data decides the same."""
    fits = int(_SECONDS_FOR_A_BASELINE / expected_seconds(results, _without_extras(settings), 1))
    return min(max(fits, _FEWEST_CHECKPOINTS), MOST_CHECKPOINTS)


def _without_extras(settings: Settings) -> Settings:
    """A forecast needs only the abilities."""
    return replace(settings, interval="wald", rank_ranges=False)
