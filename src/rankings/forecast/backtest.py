"""Forecasts each week of a season from the weeks before, and scores the forecasts."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from rankings.core.arrays import Floats
from rankings.core.errors import RankingsError
from rankings.core.games import Games
from rankings.core.progress import track
from rankings.forecast.baselines import BaseRate, Elo, TennisElo, with_draws
from rankings.forecast.forecaster import batches, prepared
from rankings.forecast.probit import LEAST_CHANCE
from rankings.forecast.roster import Roster

_BINS = 10  # of the calibration table


@dataclass(frozen=True)
class Backtest:
    games: Games
    chances: dict[str, Floats]  # by method; three rows: home win, draw, away win
    # The plain ranking's chances under each half-life that was tried, and under None.
    by_half_life: dict[float | None, Floats] = field(default_factory=dict)
    # How often the plain ranking was refitted, if not every week: as a method, and by half-life.
    ranking_refits: int | None = None
    half_life_refits: int | None = None

    @property
    def _happened(self) -> Floats:
        return np.asarray(self.games.outcome == [[1], [0], [-1]], dtype=np.float64)

    def scores(self, method: str) -> dict[str, float]:
        return self._scores(self.chances[method])

    def half_life_scores(self) -> dict[float | None, dict[str, float]]:
        return {days: self._scores(chances) for days, chances in self.by_half_life.items()}

    def best_half_life(self) -> float | None:
        """The one with the lowest log loss; of equals, the first."""
        scores = self.half_life_scores()
        return min(scores, key=lambda days: scores[days]["log_loss"])

    def _scores(self, chances: Floats) -> dict[str, float]:
        """Brier's score is halved, so that without draws it is the usual (p − y)²."""
        happened = self._happened
        given = (chances * happened).sum(axis=0)
        favoured = chances == chances.max(axis=0)
        return {
            "log_loss": float(-np.log(np.maximum(given, LEAST_CHANCE)).mean()),
            "brier": float(((chances - happened) ** 2).sum(axis=0).mean() / 2),
            "accuracy": float(((favoured * happened).sum(axis=0) / favoured.sum(axis=0)).mean()),
        }

    def calibration(self) -> list[dict[str, float]]:
        """How often the home side won, by the chance that the forecast gave it.

        On neutral ground it is the side first in the alphabet, as a file may list the winner first.
        """
        games, chances, happened = self.games, self.chances["forecast"], self._happened
        is_turned = games.neutral & (games.home > games.away)
        chance = np.where(is_turned, chances[2], chances[0])
        won = np.where(is_turned, happened[2], happened[0])
        bins = np.minimum((chance * _BINS).astype(int), _BINS - 1)
        return [
            {
                "lower": index / _BINS,
                "upper": (index + 1) / _BINS,
                "games": int((bins == index).sum()),
                "predicted": float(chance[bins == index].mean()),
                "observed": float(won[bins == index].mean()),
            }
            for index in np.unique(bins).tolist()
        ]


def backtest(
    earlier: Sequence[Games],
    results: Games,
    rosters: Sequence[Roster],
    by_ranking: Floats,
    by_half_life: Mapping[float | None, Floats],
    last_weekday: int,
    expects_draws: bool,
) -> Backtest:
    """Games are in order of play. `by_ranking` and `by_half_life` hold the chances that plain
    rankings gave them beforehand, or NaN.

    Returns every method's chances for the games that can be scored, or raises RankingsError if
    none can.
    """
    forecaster = prepared(earlier, rosters, last_weekday, expects_draws)
    base, elos = _prepared_baselines(earlier, rosters, expects_draws)

    chances: dict[str, Floats] = {
        name: np.empty((3, len(results))) for name in ("forecast", *elos, "base_rate")
    }
    draw_rate = np.empty(len(results))
    weekly_rows = list(batches(results, last_weekday))
    for rows in track(weekly_rows, "Backtest"):
        week = results.take(rows)
        chances["forecast"][:, rows] = forecaster.learn(week)
        for name, elo in elos.items():
            chances[name][:, rows] = with_draws(elo.shares(week), base.draw_rate)
            elo.learn(week)
        chances["base_rate"][:, rows], draw_rate[rows] = base.chances(week), base.draw_rate
        base.learn(week)

    def completed(plain: Floats) -> Floats:
        home_win, draw, _ = plain  # only Davidson's model gives a draw a chance of its own
        plain = np.where(draw == 0, with_draws(home_win, draw_rate), plain)
        return np.where(np.isnan(plain), chances["base_rate"], plain)

    chances["ranking"] = completed(by_ranking)
    scored = np.ones(len(results), dtype=bool)
    scored[weekly_rows[0]] = bool(earlier)  # with no history, nothing precedes the first week
    if not scored.any():
        raise RankingsError("A backtest needs results from two weeks, or an earlier season.")
    return Backtest(
        games=results.take(scored),
        chances={name: given[:, scored] for name, given in chances.items()},
        by_half_life={days: completed(given)[:, scored] for days, given in by_half_life.items()},
    )


def _prepared_baselines(
    earlier: Sequence[Games], rosters: Sequence[Roster], expects_draws: bool
) -> tuple[BaseRate, dict[str, Elo | TennisElo]]:
    base = BaseRate(expects_draws)
    for season in earlier:
        base.learn(season)
    elos: dict[str, Elo | TennisElo] = {"elo": Elo(), "tennis_elo": TennisElo()}
    for elo in elos.values():
        for season, roster in zip(earlier, rosters[:-1], strict=True):
            elo.begin_season(roster)
            elo.learn(season)
        elo.begin_season(rosters[-1])
    return base, elos
