"""Which results count, and how much, under `since` and `half_life`."""

import numpy as np

from rankings.core.arrays import Days, Floats
from rankings.core.errors import RankingsError
from rankings.core.games import Games
from rankings.core.settings import Settings
from rankings.core.text import plural

_LEAST_WEIGHT = 1e-3  # a game that counts for less is left out
_DAYS_IN_A_YEAR = 365
_YEARS_WORTH_A_HINT = 3


def results_since(results: Games, settings: Settings) -> Games:
    """Raises RankingsError if none is left, or if an option needs dates that the games lack."""
    by_date = {
        "--since": settings.since,
        "--half-life": settings.half_life,
        "--inactive-after": settings.days_to_inactive,
    }
    for flag, value in by_date.items():
        if value is not None and not results.dated.all():
            undated = plural(int((~results.dated).sum()), "result has", "results have")
            raise RankingsError(
                f"{flag} needs dates, and {undated} none. Add them, or {flag} none."
            )
    if settings.since is None:
        return results
    recent = results.take(results.day >= np.datetime64(settings.since)).compact()
    if not len(recent):
        raise RankingsError(
            f"No game was played since {settings.since}; the last was on {results.last_day}."
        )
    return recent


def counted(results: Games, settings: Settings) -> Games:
    """The results that enter the fit, with their teams."""
    results = results_since(results, settings)
    weight = weights(results, settings)
    return results if weight is None else results.take(weight >= _LEAST_WEIGHT).compact()


def weights(results: Games, settings: Settings) -> Floats | None:
    """A game counts half as much for every half-life by which it precedes the last result."""
    if settings.half_life is None:
        return None
    age = (results.day.max() - results.day).astype(np.float64)
    return np.asarray(np.exp2(-age / settings.half_life))


def last_days(results: Games) -> Days:
    """Each team's latest dated result, or NaT."""
    days = results.day.view(np.int64)  # in which NaT is the lowest number
    latest = np.full(len(results.teams), np.iinfo(np.int64).min)
    if results.dated.any():
        np.maximum.at(latest, results.home, days)
        np.maximum.at(latest, results.away, days)
    return latest.view("datetime64[D]")


def recency_notes(results: Games, settings: Settings, left_out: int) -> list[str]:
    """`results` are those that count, and `left_out` says how many earlier ones do not."""
    if left_out:
        earlier = plural(left_out, "earlier result is", "earlier results are")
        return [f"The results that count begin on {results.day.min()}; {earlier} left out."]
    if settings.half_life is None and settings.since is None and results.dated.all():
        years = int((results.day.max() - results.day.min()).astype(int)) // _DAYS_IN_A_YEAR
        if years >= _YEARS_WORTH_A_HINT:
            return [
                f"These results span {years} years, and the oldest count as much as the newest. "
                "To see who is best now, add --half-life DAYS."
            ]
    return []
