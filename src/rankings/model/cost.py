"""How long fits take, to within a factor of about four."""

from rankings.core.games import Games
from rankings.core.settings import Settings

# The rough cost of one fit, in seconds.
_SECONDS_PER_FIT = 0.003
_SECONDS_PER_TEAM = 5e-5  # building the table
_SECONDS_PER_PAIR = 3e-6  # evaluating the likelihood
_SECONDS_PER_TEAM_SQUARED = 3e-8  # factoring the information
_SECONDS_PER_GAME = 5e-8  # adding up the games by pair
_DAVIDSON_SLOWDOWN = 3  # its design has three rows for each pair
_FITS_PER_PROFILE_INTERVAL = 4


def expected_seconds(results: Games, settings: Settings, fits: int) -> float:
    """It uses no clock, so the same data decides the same."""
    teams = len(results.teams)
    pairs = min(len(results), teams * teams // 2)
    fit = _SECONDS_PER_FIT + _SECONDS_PER_TEAM * teams + _SECONDS_PER_PAIR * pairs
    fit += _SECONDS_PER_TEAM_SQUARED * teams**2
    if settings.draws == "davidson":
        fit *= _DAVIDSON_SLOWDOWN
    if settings.interval == "profile":
        fit *= _FITS_PER_PROFILE_INTERVAL * teams
    return fits * (fit + _SECONDS_PER_GAME * len(results))
