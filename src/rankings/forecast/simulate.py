"""Plays out the rest of a season many times, under the league's own rules."""

from dataclasses import dataclass
from datetime import date

import numpy as np
from numpy.typing import NDArray

from rankings.core.arrays import Floats, Ints
from rankings.core.games import Games
from rankings.core.progress import announce, track
from rankings.core.table_rules import Zones, places_of
from rankings.forecast.forecaster import Forecaster, batches, day_of
from rankings.glm.linalg.memory import require_memory
from rankings.model.competition import Competition
from rankings.model.standings import Played, Totals, decided, places, possible_places

RANGE = 0.9  # the share of runs that end between a projection's `lower` and `upper`
_CELLS = 2_000_000  # games × runs played at once, which bounds the memory used
_BYTES_PER_TEAM_AND_RUN = 100
_BYTES_PER_TEAM_AND_PLACE = 100
_SECONDS_PER_GAME, _SECONDS_PER_TEAM = 4e-8, 6e-7  # in each run, roughly
_SCORES_BEFORE_ANY_RESULT = (1.0, 0.0, 0.0)


@dataclass(frozen=True)
class ZoneChance:
    chance: float
    is_settled: bool  # the points left to play for prove that it is 0 or 1


@dataclass(frozen=True)
class ProjectedTeam:
    team: str
    division: str | None
    remaining: int
    current: float
    expected: float
    lower: float
    upper: float
    positions: list[float]  # the chance of each place in its division
    likely_places: tuple[int, int]  # which hold in RANGE of the runs
    zones: dict[str, ZoneChance]
    overall_zones: dict[str, ZoneChance]  # among all the divisions together


@dataclass(frozen=True)
class Projection:
    runs: int
    teams: list[ProjectedTeam]  # by division, and then the best first


def simulate(
    forecaster: Forecaster,
    competition: Competition,
    fixtures: Games,
    before: date | None,
    runs: int,
    seed: int,
) -> Projection:
    """`fixtures` have the forecaster's list of teams. Teams that no rule parts draw lots."""
    size, random = len(competition.teams), np.random.default_rng(seed)
    require_memory(
        (_BYTES_PER_TEAM_AND_RUN * size + len(fixtures)) * runs
        + _BYTES_PER_TEAM_AND_PLACE * size * int(competition.sizes.max())
    )
    announce("Simulation", runs * (_SECONDS_PER_GAME * len(fixtures) + _SECONDS_PER_TEAM * size))
    results = decided(competition, before)
    place_of = {team: place for place, team in enumerate(competition.teams)}
    code = np.array([place_of.get(team, 0) for team in fixtures.teams])
    to_come = Played(
        home=code[fixtures.home],
        away=code[fixtures.away],
        outcome=_outcomes(forecaster, fixtures, runs, random),
        scores=_typical_scores(results),
    )
    totals, lots = Totals(competition, [Played.of(results), to_come]), random.random((size, runs))
    in_division = _Places(competition, before, totals, competition.division_of, lots)
    overall = None
    if competition.rules.overall_zones and competition.is_connected:
        overall = _Places(competition, before, totals, np.zeros(size, dtype=np.intp), lots)

    points, current = totals.points, Totals(competition, [Played.of(results)]).points[:, 0]
    expected = points.mean(axis=1)
    tails = (1 - RANGE) / 2, (1 + RANGE) / 2
    lower, upper = np.quantile(points, tails, axis=1, method="inverted_cdf")
    best, worst = np.quantile(in_division.place, tails, axis=1, method="inverted_cdf")
    remaining = np.bincount(np.concatenate([to_come.home, to_come.away]), minlength=size)
    teams = []
    for team in np.lexsort((in_division.place.mean(axis=1), -expected, competition.division_of)):
        division = competition.divisions[competition.division_of[team]]
        projected = ProjectedTeam(
            team=competition.teams[team],
            division=division,
            remaining=int(remaining[team]),
            current=float(current[team]),
            expected=float(expected[team]),
            lower=float(lower[team]),
            upper=float(upper[team]),
            positions=(in_division.counts(team) / runs).tolist(),
            likely_places=(int(best[team]), int(worst[team])),
            zones=in_division.zones(team, competition.rules.zones_of(division)),
            overall_zones=overall.zones(team, competition.rules.overall_zones) if overall else {},
        )
        teams.append(projected)
    return Projection(runs, teams)


class _Places:
    """Where each team ends in each run, and where it can still end at all."""

    def __init__(
        self,
        competition: Competition,
        before: date | None,
        totals: Totals,
        division_of: Ints,
        lots: Floats,
    ) -> None:
        self.place = places(competition, totals, division_of, lots)
        self._best, self._worst = possible_places(competition, before, division_of)
        self._size = np.bincount(division_of)[division_of]

    def counts(self, team: int) -> Ints:
        return np.bincount(self.place[team] - 1, minlength=self._size[team])

    def zones(self, team: int, zones: Zones) -> dict[str, ZoneChance]:
        counts, best, worst = self.counts(team), self._best[team], self._worst[team]
        chances = {}
        for name, ends in zones.items():
            zone = places_of(ends, len(counts))
            is_sure = zone.start <= best and worst < zone.stop
            is_out = not zone or worst < zone.start or best >= zone.stop
            chance = counts[zone.start - 1 : max(zone.stop - 1, 0)].sum() / counts.sum()
            chances[name] = ZoneChance(float(chance), is_settled=bool(is_sure or is_out))
        return chances


def _typical_scores(results: Games) -> Floats:
    """A simulated game has the season's average score for a win or a draw, as `Played` has it."""
    scored = results.take(results.scored)
    low, high = np.sort([scored.home_score, scored.away_score], axis=0)
    winner, drawn, loser = _SCORES_BEFORE_ANY_RESULT
    if (decisive := high > low).any():
        winner, loser = high[decisive].mean(), low[decisive].mean()
    if (~decisive).any():
        drawn = high[~decisive].mean()
    return np.array([[winner, drawn, loser], [loser, drawn, winner]])[:, :, None]


def _outcomes(
    forecaster: Forecaster, fixtures: Games, runs: int, random: np.random.Generator
) -> NDArray[np.int8]:
    """Each run draws every team's form from its uncertainty, and lets it drift over time."""

    def normal(rows: int) -> Floats:
        return random.standard_normal((rows, runs), dtype=np.float32)

    size = len(fixtures.teams)
    weekly_rows = list(batches(fixtures, forecaster.last_weekday))
    corrections = forecaster.corrections(fixtures)
    today = day_of(fixtures.take(weekly_rows[0]), forecaster.last_weekday)
    outlook = forecaster.outlook(np.arange(size), today)
    belief, slope = outlook.belief, outlook.slope
    form = slope * (belief.mean[:, None] + np.sqrt(belief.variance)[:, None] * normal(size))
    form, form_day = form.astype(np.float32), np.full(size, today)
    advantage = np.where(fixtures.neutral, 0, slope * belief.home) + corrections
    outcomes = np.empty((len(fixtures), runs), dtype=np.int8)
    for week in track(weekly_rows, "Simulation"):
        day = day_of(fixtures.take(week), forecaster.last_weekday)
        playing = np.unique([fixtures.home[week], fixtures.away[week]])
        if len(stale := playing[day > form_day[playing]]):
            kept = np.exp((form_day[stale, None] - day) / belief.memory).astype(np.float32)
            drift = slope * belief.spread * np.sqrt(1 - kept**2) * normal(len(stale))
            form[stale], form_day[stale] = kept * form[stale] + drift, day
        for rows in np.array_split(week, 1 + len(week) * runs // _CELLS):
            lead = normal(len(rows)) + form[fixtures.home[rows]] - form[fixtures.away[rows]]
            lead += advantage[rows, None].astype(np.float32)
            home_won, away_won = lead > outlook.band, lead < -outlook.band
            outcomes[rows] = home_won.view(np.int8) - away_won.view(np.int8)
    return outcomes
