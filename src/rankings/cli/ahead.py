"""The commands that look ahead."""

from pathlib import Path

import click

from rankings.cli import common, terminal
from rankings.core.errors import RankingsError
from rankings.library.season import Season
from rankings.report.document import csv_text


@click.command()
@click.argument("teams", nargs=-1, metavar="[HOME AWAY]")
@common.reads_season
@common.format_option
@click.option("--neutral", is_flag=True, help="HOME and AWAY meet on neutral ground.")
@click.option(
    "--days",
    type=click.IntRange(1, 100_000),
    metavar="N",
    help="Only the fixtures of the next N days of play.",
)
def predict(
    season: Season, teams: tuple[str, ...], form: str, neutral: bool, days: int | None
) -> None:
    """The chances in the coming fixtures, or in any one game."""
    from rankings.library.ahead import Ahead
    from rankings.report.forecasts import predict_document

    if len(teams) != 2 and (teams or neutral):
        raise RankingsError('Name two teams, with quotes around spaces: predict "Hull City" Stoke.')
    ahead = Ahead(season)
    games = ahead.pairing(teams[0], teams[1], neutral) if teams else ahead.coming(days)
    terminal.say(*ahead.notes)
    terminal.emit(predict_document(games, ahead.chances(games), season), form)


@click.command()
@common.reads_season
@common.format_option
@click.option(
    "--runs", type=click.IntRange(1), metavar="N", help="Seasons to play out. Default: 10,000."
)
@click.option("--seed", type=click.IntRange(0), metavar="N", help="Default: 1.")
def simulate(season: Season, form: str, **given: int | None) -> None:
    """Play out the rest of the season many times."""
    from rankings.library.ahead import Ahead
    from rankings.report.forecasts import simulate_document

    ahead = Ahead(season)
    projection = ahead.projection(**{k: v for k, v in given.items() if v is not None})
    terminal.say(*ahead.notes)
    terminal.emit(simulate_document(projection, season), form)


@click.command()
@common.reads_season
@common.format_option
@click.option(
    "--predictions",
    type=click.Path(path_type=Path),
    callback=common.spare_the_database,
    metavar="FILE",
    help="Write each game's forecast as CSV.",
)
def backtest(season: Season, form: str, predictions: Path | None) -> None:
    """Score the forecast, each week from the weeks before."""
    from rankings.library.ahead import Ahead
    from rankings.report.forecasts import backtest_document, prediction_records

    ahead = Ahead(season)
    test = ahead.backtest()
    terminal.say(*ahead.notes)
    if predictions:
        records = prediction_records(test.games, test.chances["forecast"])
        terminal.write_file(predictions, csv_text(records))
        terminal.say(f"Wrote {predictions}")
    terminal.emit(backtest_document(test, season), form)


COMMANDS = predict, simulate, backtest
