"""The commands that look at what is stored."""

from datetime import date

import click

from rankings.cli import options, terminal
from rankings.cli.load import print_ranking
from rankings.core.ranking import on_scale
from rankings.library import answers, listings
from rankings.library.database import Database
from rankings.library.stored_season import StoredSeason, stored_ranking


@click.command()
@options.season_options
@options.scale_option
@options.top_option
@options.format_option
@click.pass_obj
def show(
    db: Database,
    league: str | None,
    season: str | None,
    before: date | None,
    scale: str | None,
    top: int | None,
    form: str,
) -> None:
    """Print the stored table."""
    title, ranking = stored_ranking(db.path, db._config, league, season, before)
    print_ranking(on_scale(ranking, scale), title, form, top)


@click.command()
@options.reads_season
@options.format_option
def standings(season: StoredSeason, form: str) -> None:
    """Print the league's own table, by its points and tie-breakers."""
    terminal.emit(answers.standings(season), form)


@click.command()
@click.argument("name")
@options.reads_season
@options.format_option
@options.scale_option
def team(season: StoredSeason, name: str, scale: str | None, form: str) -> None:
    """One team: its record, its ability week by week, its games."""
    terminal.emit(answers.team(season.on_scale(scale), name), form)


@click.command()
@options.reads_season
@options.format_option
def check(season: StoredSeason, form: str) -> None:
    """Look for unconnected groups and separation."""
    terminal.emit(answers.check(season), form)


@click.command()
@options.format_option
@click.pass_obj
def leagues(db: Database, form: str) -> None:
    """List the leagues that are known, and the seasons that are stored."""
    terminal.emit(listings.leagues(db.path, db._config), form)


COMMANDS = show, standings, team, check, leagues
