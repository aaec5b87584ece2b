"""Each question about a stored season, answered as a Document.

A command prints the document, and `Season` returns its rows, so the two cannot differ. Imports
stand inside the functions, so that a command loads only what it needs.
"""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from rankings.core.errors import RankingsError
from rankings.library.output_file import write_file
from rankings.report.document import Document

if TYPE_CHECKING:
    from rankings.library.stored_season import StoredSeason
    from rankings.library.update_result import Update

RUNS, SEED = 10_000, 1


def team(season: "StoredSeason", typed: str) -> Document:
    from rankings.model.history import chances_beforehand
    from rankings.report.teams import team_document, team_games

    name = season.find_team(typed)
    games = team_games(name, season.decided, chances_beforehand(season.decided, season.weeks))
    return team_document(name, season.ranking, season.weeks, games, season.subject)


def standings(season: "StoredSeason") -> Document:
    from rankings.report.league_table import standings_document

    nouns = season.options.settings.nouns
    return standings_document(season.table, season.competition, season.subject, nouns)


def check(season: "StoredSeason") -> Document:
    from rankings.model.table import win_graph
    from rankings.report.check import check_document

    settings, subject = season.options.settings, season.subject
    graph = win_graph(season.counted, settings)
    return check_document(graph, settings, subject.title, subject.about)


def compare(season: "StoredSeason", first: str, second: str) -> Document:
    from rankings.model.compare import compare as compare_teams
    from rankings.report.comparison import compare_document

    first, second, results = season.find_team(first), season.find_team(second), season.counted
    if first == second:
        teams = season.options.settings.nouns.competitor.many
        raise RankingsError(f"Both names mean {first}. Name two {teams}.")
    codes = results.teams.index(first), results.teams.index(second)
    comparison = compare_teams(results, season.options.settings, *codes)
    return compare_document(first, second, comparison, season.ranking, results, season.subject)


def path(
    season: "StoredSeason",
    penalties: Sequence[float] | None,
    out: Path | None,
    top: int | None = None,
) -> Document:
    from rankings.glm.regression import PENALTIES
    from rankings.model.path import penalty_path
    from rankings.report.path import FIGURE_TYPES, path_document, path_figure

    grid = PENALTIES if penalties is None else [float(penalty) for penalty in penalties]
    if not grid or not all(penalty > 0 for penalty in grid):
        raise RankingsError("Give --penalties as numbers above 0, such as 0.1,0.5,2.")
    if out and out.suffix.lower()[1:] not in FIGURE_TYPES:
        raise RankingsError(f"Cannot draw {out}. End its name with .png, .svg or .pdf.")
    fits = penalty_path(season.results, season.options.settings, grid)
    subject, notes = season.subject, list[str]()
    if out:
        figure, notes = path_figure(fits, subject.title, out.suffix.lower()[1:])
        write_file(out, figure)
        notes.append(f"Wrote {out}")
    document = path_document(fits, subject.title, subject.about, brief=penalties is None, top=top)
    return replace(document, notes=notes)


def predict(
    season: "StoredSeason", teams: Sequence[str], neutral: bool, days: int | None
) -> Document:
    from rankings.library.forecasts import Forecasts
    from rankings.report.forecasts import predict_document

    if len(teams) != 2 and (teams or neutral):
        raise RankingsError('Name two teams, with quotes around spaces: predict "Hull City" Stoke.')
    if days is not None and days < 1:
        raise RankingsError(f"days must be 1 or more, not {days}.")
    forecasts = Forecasts(season)
    games = forecasts.pairing(teams[0], teams[1], neutral) if teams else forecasts.coming(days)
    document = predict_document(
        games, forecasts.chances(games), season.subject, season.options.settings.nouns
    )
    return replace(document, notes=forecasts.notes)


def simulate(season: "StoredSeason", runs: int, seed: int, top: int | None = None) -> Document:
    from rankings.library.forecasts import Forecasts
    from rankings.report.projection import simulate_document

    if runs < 1 or seed < 0:
        raise RankingsError("runs must be 1 or more, and seed 0 or more.")
    forecasts = Forecasts(season)
    document = simulate_document(
        forecasts.projection(runs, seed),
        season.competition,
        season.subject,
        season.options.settings.nouns,
        top,
    )
    return replace(document, notes=forecasts.notes + season.competition.notes)


def backtest(
    season: "StoredSeason", predictions: Path | None, half_lives: Sequence[float | str] | None
) -> Document:
    """Each game's forecast is written to `predictions`, if that is given."""
    from rankings.library.forecasts import Forecasts
    from rankings.report.backtest import backtest_document
    from rankings.report.document import csv_text
    from rankings.report.forecasts import prediction_records

    forecasts = Forecasts(season)
    test = forecasts.backtest(() if half_lives is None else _half_lives(half_lives))
    notes = forecasts.notes
    if predictions:
        write_file(predictions, csv_text(prediction_records(test.games, test.chances["forecast"])))
        notes.append(f"Wrote {predictions}")
    document = backtest_document(test, season.subject, len(season.earlier_seasons))
    return replace(document, notes=notes)


def _half_lives(given: Sequence[float | str]) -> list[float]:
    try:
        days = [] if isinstance(given, str) else [float(each) for each in given]
    except (TypeError, ValueError):
        days = []
    if not days or not all(0 < each < float("inf") for each in days):
        raise RankingsError("Give --half-lives as a list of days above 0, such as 90,365,1095.")
    return days


def dry_run(update: "Update") -> Document:
    from rankings.report.changes import dry_run_document

    about = {"league": update.league, "season": update.season}
    kinds = ("added", "scheduled", "corrected", "moved", "removed")
    counts = {kind: getattr(update, kind) for kind in kinds}
    return dry_run_document(update.title, about, update._readings, update.summary, counts)
