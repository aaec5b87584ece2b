"""Plays out the rest of a season many times."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from rankings.core.arrays import Floats, Ints, sum_by
from rankings.core.games import Games
from rankings.core.progress import track
from rankings.forecast.forecaster import Forecaster, batches, day_of
from rankings.glm.linalg.memory import require_memory

Points = tuple[float, float, float]  # for a win, a draw and a loss

WINS: Points = (1, 0.5, 0)
RANGE = 0.9  # the share of runs that end between a projection's `lower` and `upper`
_CELLS = 2_000_000  # games × runs played at once, which bounds the memory used
_BYTES_PER_TEAM_AND_RUN = 40
_BYTES_PER_TEAM_AND_PLACE = 100
_POINT_DECIMALS = 3  # totals are rounded, so that sums of tenths can tie


@dataclass(frozen=True)
class Projection:
    """A value for each of `teams`. `positions[team, k]` is the chance of place k + 1."""

    teams: tuple[str, ...]
    runs: int
    remaining: Ints
    current: Floats
    expected: Floats
    lower: Floats
    upper: Floats
    positions: Floats

    def zones(self, named: Mapping[str, tuple[int, int]]) -> dict[str, Floats]:
        """Each team's chance of ending in each zone. A zone's ends are places; −1 is the last."""
        size, places = len(self.teams), np.arange(1, len(self.teams) + 1)
        chances = {}
        for name, ends in named.items():
            first, last = sorted(end if end > 0 else size + 1 + end for end in ends)
            counts = np.rint(self.positions * self.runs) @ ((places >= first) & (places <= last))
            chances[name] = counts / self.runs
        return chances


def points_so_far(results: Games, points: Points) -> Floats:
    outcome, size = (1 - results.outcome).astype(np.intp), len(results.teams)
    win, draw, loss = points
    to_home = np.array([win, draw, loss], dtype=np.float64)[outcome]
    to_away = np.array([loss, draw, win], dtype=np.float64)[outcome]
    return sum_by(results.home, to_home, size) + sum_by(results.away, to_away, size)


def simulate(
    forecaster: Forecaster, results: Games, fixtures: Games, points: Points, runs: int, seed: int
) -> Projection:
    """Teams level on points are parted by their score difference so far, then by lot."""
    size, random = len(results.teams), np.random.default_rng(seed)
    require_memory(_BYTES_PER_TEAM_AND_RUN * size * runs + _BYTES_PER_TEAM_AND_PLACE * size * size)
    current = points_so_far(results, points)
    totals = current[:, None] + _points_to_come(forecaster, fixtures, points, runs, random)
    totals = totals.round(_POINT_DECIMALS)
    tails = (1 - RANGE) / 2, (1 + RANGE) / 2
    lower, upper = np.quantile(totals, tails, axis=1, method="inverted_cdf")
    return Projection(
        teams=results.teams,
        runs=runs,
        remaining=np.bincount(np.concatenate([fixtures.home, fixtures.away]), minlength=size),
        current=current,
        expected=totals.mean(axis=1),
        lower=lower,
        upper=upper,
        positions=_chances_of_places(totals, results, random),
    )


def _chances_of_places(totals: Floats, results: Games, random: np.random.Generator) -> Floats:
    """From final points by team and run, the share of runs in which each team has each place."""
    size, runs = totals.shape
    margin = results.home_score - results.away_score
    difference = sum_by(results.home, margin, size) - sum_by(results.away, margin, size)
    tie_break = np.unique(difference, return_inverse=True)[1] + random.random((runs, size))
    order = np.lexsort((-tie_break, -totals.T))
    counts = np.bincount((order * size + np.arange(size)).ravel(), minlength=size * size)
    return np.asarray(counts.reshape(size, size) / runs)


def _points_to_come(
    forecaster: Forecaster, fixtures: Games, points: Points, runs: int, random: np.random.Generator
) -> Floats:
    """Each run draws every team's form from its uncertainty, and lets it drift week by week."""

    def normal(rows: int) -> Floats:
        return random.standard_normal((rows, runs), dtype=np.float32)

    size, (win, draw, loss) = len(fixtures.teams), np.array(points, dtype=np.float32)
    weekly_rows = list(batches(fixtures, forecaster.last_weekday))
    corrections = forecaster.corrections(fixtures)
    today = day_of(fixtures.take(weekly_rows[0]), forecaster.last_weekday)
    outlook = forecaster.outlook(np.arange(size), today)
    belief, slope = outlook.belief, outlook.slope
    form = slope * (belief.mean[:, None] + np.sqrt(belief.variance)[:, None] * normal(size))
    form = form.astype(np.float32)
    totals = np.zeros((size, runs))
    for in_week in track(weekly_rows, "Simulation"):
        week, correction = fixtures.take(in_week), corrections[in_week]
        day = day_of(week, forecaster.last_weekday)
        if day > today:
            kept, today = float(np.exp((today - day) / belief.memory)), day
            form = kept * form + slope * belief.spread * (1 - kept**2) ** 0.5 * normal(size)
        for rows in np.array_split(np.arange(len(week)), 1 + len(week) * runs // _CELLS):
            home, away = week.home[rows], week.away[rows]
            lead = normal(len(rows)) + form[home] - form[away]
            advantage = np.where(week.neutral[rows], 0, slope * belief.home) + correction[rows]
            lead += advantage[:, None].astype(np.float32)
            home_won, away_won = lead > outlook.band, lead < -outlook.band
            for side, won, lost in ((home, home_won, away_won), (away, away_won, home_won)):
                # The inner loop: arithmetic on masks avoids a branch for every game and run.
                earned = draw + (win - draw) * won + (loss - draw) * lost
                entries = np.ones(len(rows), np.float32), (side, np.arange(len(rows)))
                totals += sparse.csr_array(entries, shape=(size, len(rows))) @ earned
    return totals
