"""The backtest's scores, as tables."""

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


def backtest_document(test: Backtest, season: Subject, earlier: int) -> Document:
    """`earlier` counts the seasons that the forecasts could learn from."""
    scores, calibration = {method: test.scores(method) for method in _METHODS}, test.calibration()
    score_rows = [
        [_METHODS[method], f"{s['log_loss']:.4f}", f"{s['brier']:.4f}", f"{s['accuracy']:.1%}"]
        for method, s in scores.items()
    ]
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
    parts: list[Part] = [
        Grid(["Method", "Log loss", "Brier score", "Accuracy"], score_rows),
        f"Each week is forecast from the weeks before {history}. A lower log loss or Brier score "
        "is better.",
        Heading("Calibration of the forecast"),
        Grid(["Chance of a home win", "Games", "Predicted", "Observed"], calibration_rows),
    ]
    games = len(test.games)
    data = season.about | {"games": games, "scores": scores, "calibration": calibration}
    records = [{"method": method, "games": games} | s for method, s in scores.items()]
    return Document(
        forecast_title(season, f"backtest on {plural(games, 'game')}"), parts, data, records
    )
