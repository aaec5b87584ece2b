"""The commands that forecast."""

from pathlib import Path

import click

from rankings.cli import options, terminal
from rankings.library import answers
from rankings.library.stored_season import StoredSeason


@click.command()
@click.argument("teams", nargs=-1, metavar="[HOME AWAY]")
@options.reads_season
@options.format_option
@click.option("--neutral", is_flag=True, help="HOME and AWAY meet on neutral ground.")
@click.option(
    "--days",
    type=click.IntRange(1, 100_000),
    metavar="N",
    help="Only the fixtures of the next N days of play.",
)
def predict(
    season: StoredSeason, teams: tuple[str, ...], form: str, neutral: bool, days: int | None
) -> None:
    """The chances in the coming fixtures, or in any one game."""
    terminal.emit(answers.predict(season, teams, neutral, days), form)


@click.command()
@options.reads_season
@options.format_option
@click.option(
    "--runs",
    type=click.IntRange(1),
    default=answers.RUNS,
    metavar="N",
    help="Seasons to play out. Default: 10,000.",
)
@click.option(
    "--seed", type=click.IntRange(0), default=answers.SEED, metavar="N", help="Default: 1."
)
@options.top_option
def simulate(season: StoredSeason, form: str, runs: int, seed: int, top: int | None) -> None:
    """Play out the rest of the season many times."""
    terminal.emit(answers.simulate(season, runs, seed, top), form)


@click.command()
@options.reads_season
@options.format_option
@click.option(
    "--predictions",
    type=click.Path(path_type=Path),
    callback=options.spare_the_database,
    metavar="FILE",
    help="Write each game's forecast as CSV.",
)
@click.option(
    "--half-lives", metavar="DAYS,...", help="Score the ranking under each, and name the best."
)
def backtest(
    season: StoredSeason, form: str, predictions: Path | None, half_lives: str | None
) -> None:
    """Score the forecast, each week from the weeks before."""
    tried = None if half_lives is None else half_lives.split(",")
    terminal.emit(answers.backtest(season, predictions, tried), form)


COMMANDS = predict, simulate, backtest
