"""From form, rest and careers to the chances of a home win, a draw and an away win."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from rankings.core.arrays import Floats, Ints
from rankings.core.games import Games
from rankings.core.progress import track
from rankings.forecast.careers import Careers
from rankings.forecast.correction import Correction
from rankings.forecast.form import Belief, FormTracker
from rankings.forecast.probit import LEAST_CHANCE, ordered_probit
from rankings.forecast.rest import Rest
from rankings.forecast.roster import Roster

# The slope turns a lead in form into chances. These are the candidates, weighted by the results.
_SLOPES = np.geomspace(0.5, 2.5, 33)
_SLOPE_DOUBT = 0.1  # the standard deviation of its logarithm, before any result
_MOST_GAMES_FOR_SLOPE = 5000  # of one batch; a sample this large settles one number
_PRIOR_DRAWS, _PRIOR_GAMES = 2, 8  # between equals, as if seen before the first game
_HIGHEST_DRAW_RATE = 0.99  # keeps the band of draws finite
_UNDATED_BATCHES = 20  # games without dates are learned in this many stretches, like weeks


def _weeks(games: Games, last_weekday: int) -> Ints:
    """Each game's week, counted from 1970, whose first day was a Thursday."""
    return (games.day.astype(np.int64) + 2 - last_weekday) // 7


def day_of(week: Games, last_weekday: int) -> float:
    """One day that stands for a batch; NaN, so that no time passes, if it is undated."""
    return 7.0 * _weeks(week, last_weekday)[0] if week.dated.all() else np.nan


def batches(games: Games, last_weekday: int) -> Iterator[Ints]:
    """The rows of each week in turn, then those without dates, in stretches."""
    dated, undated = np.flatnonzero(games.dated), np.flatnonzero(~games.dated)
    if len(dated):
        week = _weeks(games, last_weekday)
        order = dated[np.argsort(week[dated], kind="stable")]
        yield from np.split(order, np.flatnonzero(np.diff(week[order])) + 1)
    if len(undated):
        yield from np.array_split(undated, min(len(undated), _UNDATED_BATCHES))


@dataclass(frozen=True)
class Outlook:
    """An outcome is the ordered probit of slope × the true lead in form, plus a correction."""

    belief: Belief
    slope: float
    band: float

    def noise(self, doubt: Floats) -> Floats:
        """The spread of an outcome, given the variance of the lead in form."""
        return np.sqrt(1 + self.slope**2 * doubt)

    def chances(self, lead: Floats, doubt: Floats, correction: Floats) -> Floats:
        noise = self.noise(doubt)
        return ordered_probit((self.slope * lead + correction) / noise, self.band / noise)


class Forecaster:
    """Learns week by week, and is scored on each week before it learns from it."""

    def __init__(self, last_weekday: int, expects_draws: bool) -> None:
        self.last_weekday, self._expects_draws = last_weekday, expects_draws
        self._form = FormTracker()
        self._careers = Careers()
        self._rest = Rest(team_count=0)
        self._correction = Correction()
        self._slope_evidence = -0.5 * (np.log(_SLOPES) / _SLOPE_DOUBT) ** 2
        self._draws = 0
        self._closeness = 0.0  # how many draws a band of unit width would have led us to expect

    def begin_season(self, roster: Roster) -> None:
        self._form.begin_season(roster.predecessor, roster.has_moved)
        self._careers.begin_season(roster)
        self._rest = Rest(team_count=len(roster.identity))

    def learn_all(self, results: Games) -> None:
        for rows in track(list(batches(results, self.last_weekday)), "Forecast"):
            self.learn(results.take(rows))

    def learn(self, results: Games) -> Floats:
        """Takes in one batch. Returns the chances that it gave to those games beforehand."""
        outlook, lead, doubt = self._leads(results)
        features = self._features(results, lead, self._rest.tiredness(results))
        chances = outlook.chances(lead, doubt, self._correction.shift(features))

        self._weigh_slopes(results, lead, doubt, outlook.band)
        self._count_draws(results, lead, doubt, outlook.slope)
        noise = outlook.noise(doubt)
        self._correction.learn(
            features=features / noise[:, None],
            lead=outlook.slope * lead / noise,
            band=outlook.band / noise,
            outcome=(1 - results.outcome).astype(np.intp),
        )
        day = day_of(results, self.last_weekday)
        self._form.learn(results, day)
        self._careers.learn(results, day, outlook.belief.home)
        self._rest.learn(results)
        return chances

    def _weigh_slopes(self, results: Games, lead: Floats, doubt: Floats, band: float) -> None:
        """Credits each slope with the log of the chances that it gave to what happened."""
        counted = np.arange(0, len(results), 1 + len(results) // _MOST_GAMES_FOR_SLOPE)
        slopes = _SLOPES[:, None]
        noise = np.sqrt(1 + slopes**2 * doubt[counted])
        chances = ordered_probit(slopes * lead[counted] / noise, band / noise)
        outcome = (1 - results.outcome[counted]).astype(np.intp)
        seen = chances[outcome, :, np.arange(len(counted))]
        self._slope_evidence += np.log(np.maximum(seen, LEAST_CHANCE)).sum(axis=0)

    def _count_draws(self, results: Games, lead: Floats, doubt: Floats, slope: float) -> None:
        variance = 1 + slope**2 * doubt
        closeness = np.exp(-((slope * lead) ** 2) / variance / 2) / np.sqrt(variance)
        self._closeness += float(closeness.sum())
        self._draws += int((results.outcome == 0).sum())

    def outlook(self, teams: Ints, day: float) -> Outlook:
        weights = np.exp(self._slope_evidence - self._slope_evidence.max())
        slope = float(_SLOPES @ weights / weights.sum())
        band = 0.0
        if self._draws or self._expects_draws:
            rate_between_equals = (self._draws + _PRIOR_DRAWS) / (self._closeness + _PRIOR_GAMES)
            band = float(ndtri(0.5 + min(rate_between_equals, _HIGHEST_DRAW_RATE) / 2))
        return Outlook(belief=self._form.belief(teams, day), slope=slope, band=band)

    def _leads(self, games: Games) -> tuple[Outlook, Floats, Floats]:
        """The outlook for one batch, each home side's lead in form, and that lead's variance."""
        teams, sides = np.unique([games.home, games.away], return_inverse=True)
        home, away = sides.reshape(2, -1)
        outlook = self.outlook(teams, day_of(games, self.last_weekday))
        belief = outlook.belief
        lead = belief.mean[home] - belief.mean[away] + np.where(games.neutral, 0, belief.home)
        return outlook, lead, belief.variance[home] + belief.variance[away]

    def _features(self, games: Games, lead: Floats, tiredness: Floats) -> Floats:
        careers = self._careers.traits(games.home) - self._careers.traits(games.away)
        return np.column_stack([tiredness, careers, lead])

    def corrections(self, games: Games) -> Floats:
        """What rest and careers add to each home side's lead. Rest is read from `games`, so they
        must hold every fixture up to the last of them."""
        tiredness, corrections = self._rest.tiredness(games), np.empty(len(games))
        for rows in batches(games, self.last_weekday):
            week = games.take(rows)
            _, lead, _ = self._leads(week)
            corrections[rows] = self._correction.shift(self._features(week, lead, tiredness[rows]))
        return corrections

    def chances(self, games: Games) -> Floats:
        """Three rows: home win, draw and away win. The games' scores are not looked at."""
        chances, corrections = np.empty((3, len(games))), self.corrections(games)
        for rows in batches(games, self.last_weekday):
            outlook, lead, doubt = self._leads(games.take(rows))
            chances[:, rows] = outlook.chances(lead, doubt, corrections[rows])
        return chances


def prepared(
    earlier: Sequence[Games], rosters: Sequence[Roster], last_weekday: int, expects_draws: bool
) -> Forecaster:
    """A forecaster that knows the earlier seasons, at the start of a new one. `rosters` has an
    entry for each earlier season, and a last one for the new season."""
    forecaster = Forecaster(last_weekday, expects_draws)
    for results, roster in zip(earlier, rosters[:-1], strict=True):
        forecaster.begin_season(roster)
        forecaster.learn_all(results)
    forecaster.begin_season(rosters[-1])
    return forecaster
