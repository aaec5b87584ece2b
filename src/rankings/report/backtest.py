"""The backtest's scores, as tables."""

from typing import Any

from rankings.core.text import plural
from rankings.forecast.backtest import Backtest
from rankings.report.document import Document, Grid, Heading, Part
from rankings.report.forecasts import forecast_title
from rankings.report.subject import Subject

_METHODS = {
    "forecast": "Forecast",
    "elo": "Elo",
    "tennis_elo": "Tennis Elo",
    "ranking": "Plain ranking",
    "base_rate": "Base rate",
}
_SCORE_NAMES = "Log loss", "Brier score", "Accuracy"


def backtest_document(test: Backtest, season: Subject, earlier: int) -> Document:
    """`earlier` counts the seasons that the forecasts could learn from."""
    scores, calibration = {method: test.scores(method) for method in _METHODS}, test.calibration()
    score_rows = [[_METHODS[method], *_cells(score)] for method, score in scores.items()]
    calibration_rows = [
        [
            f"{100 * row['lower']:.0f}–{row['upper']:.0%}",
            f"{row['games']:,}",
            f"{row['predicted']:.1%}",
            f"{row['observed']:.1%}",
        ]
        for row in calibration
    ]
    history = f"and {plural(earlier, 'earlier season')}" if earlier else "(so not the first week)"
    legend = (
        f"Each week is forecast from the weeks before {history}. A lower log loss or Brier score "
        "is better."
    )
    if test.ranking_refits:
        legend += (
            " The season stores no weekly history, so the plain ranking was refitted only "
            f"{plural(test.ranking_refits, 'time')}, which counts against it."
        )
    kind_of_win = "win" if test.games.neutral.all() else "home win"
    parts: list[Part] = [
        Grid(["Method", *_SCORE_NAMES], score_rows),
        legend,
        Heading("Calibration of the forecast"),
        Grid([f"Chance of a {kind_of_win}", "Games", "Predicted", "Observed"], calibration_rows),
    ]
    games = len(test.games)
    data = season.about | {"games": games, "scores": scores, "calibration": calibration}
    records: list[dict[str, Any]] = [
        {"method": method, "games": games} | score for method, score in scores.items()
    ]
    if test.ranking_refits:
        data["ranking_refits"] = test.ranking_refits
    if test.by_half_life:
        tried = [{"half_life": days} | score for days, score in test.half_life_scores().items()]
        parts += _half_life_parts(test)
        data |= {"half_lives": tried, "best_half_life": test.best_half_life()}
        records = [record | {"half_life": None} for record in records]
        records += [{"method": "half_life", "games": games} | row for row in tried]
    title = forecast_title(season, f"backtest on {plural(games, 'game')}")
    return Document(title, parts, data, records)


def _cells(score: dict[str, float]) -> list[str]:
    return [f"{score['log_loss']:.4f}", f"{score['brier']:.4f}", f"{score['accuracy']:.1%}"]


def _half_life_parts(test: Backtest) -> list[Part]:
    def typed(days: float | None) -> str:
        return "none" if days is None else f"{days:.10g}"

    rows = [[typed(days), *_cells(score)] for days, score in test.half_life_scores().items()]
    best = test.best_half_life()
    verdict = "No half-life beat counting all games alike"
    if best is not None:
        verdict = f"The best half-life is {typed(best)} {'day' if best == 1 else 'days'}"
    lengths = [days for days in test.by_half_life if days is not None]
    if best is not None and best == min(lengths):
        verdict += ", the shortest tried"
    refitted = "every week"
    if test.half_life_refits:
        refitted = f"{plural(test.half_life_refits, 'time')}, and forecast the games up to the next"
    return [
        Heading("The plain ranking by half-life"),
        Grid(["Half-life in days", *_SCORE_NAMES], rows),
        f"{verdict}: update with --half-life {typed(best)}. Each ranking was refitted {refitted}.",
    ]
