"""The commands that change what is stored without loading results, and those of the log."""

from pathlib import Path

import click

from rankings.cli import options, terminal
from rankings.library import listings
from rankings.library.database import Database
from rankings.report.log import entry_line

_TAKE_BACK = "rankings undo takes this back."

league_option = click.option("--league", metavar="NAME", help="The league.")
season_option = click.option("--season", metavar="NAME", help="Only this season.")


@click.command()
@click.argument("number", type=int, required=False)
@options.format_option
@click.pass_obj
def log(db: Database, number: int | None, form: str) -> None:
    """List the changes, or show the one with this NUMBER in full."""
    terminal.emit(listings.log(db.path, number), form)


@click.command()
@click.pass_obj
def undo(db: Database) -> None:
    """Take back the last change. Run it again for the one before."""
    entry = db.undo()
    terminal.say(f"Took back change {entry.number}, the {entry_line(entry)}")


@click.command()
@click.argument("wrong")
@click.argument("right")
@options.league_option
@click.pass_obj
def merge(db: Database, wrong: str, right: str, league: str | None) -> None:
    """Make two names one team, called RIGHT, and refit.

    It applies to every stored season of the league, and to later updates.
    """
    entry = db.merge(wrong, right, league=league)
    terminal.say(
        f"{entry.summary}. Later updates will read the name the same way, until you take that "
        "back with rankings unmerge."
    )


@click.command()
@click.argument("name")
@options.league_option
@click.pass_obj
def unmerge(db: Database, name: str, league: str | None) -> None:
    """Take back a merge: make NAME a team of its own again."""
    terminal.say(f"{db.unmerge(name, league=league).summary}.")


@click.command()
@click.argument("new_name")
@league_option
@season_option
@click.pass_obj
def rename(db: Database, new_name: str, league: str | None, season: str | None) -> None:
    """Rename the season given with --season, or else the league."""
    entry = db.rename(new_name, league=league, season=season)
    where = "in the name of its sheet" if season else "in your configuration"
    terminal.say(f"{entry.summary}. You may need to change it {where} too.")


@click.command()
@league_option
@season_option
@click.pass_obj
def delete(db: Database, league: str | None, season: str | None) -> None:
    """Delete the season given with --season, or else the whole league."""
    entry = db.delete(league, season)
    terminal.say(f"{entry.league}: {entry.summary}. {_TAKE_BACK}")


@click.command()
@options.league_option
@click.option("--season", metavar="NAME", help="Default: the one last updated.")
@click.option("--all-seasons", is_flag=True, help="The whole league, with a season column.")
@click.option("--format", "form", type=click.Choice(["csv", "json"]), help="Default: csv.")
@click.option(
    "--out",
    type=click.Path(path_type=Path),
    callback=options.spare_the_database,
    metavar="FILE",
    help="Write to a file.",
)
@click.pass_obj
def export(
    db: Database,
    league: str | None,
    season: str | None,
    all_seasons: bool,
    form: str | None,
    out: Path | None,
) -> None:
    """Write a season's results and fixtures as a file that loads back."""
    games = listings.export(db.path, db._config, league, season, all_seasons)
    if out:
        listings.write_export(games, out, form)
        terminal.say(f"Wrote {out}")
    else:
        terminal.emit(games, form or "csv")


COMMANDS = log, undo, merge, unmerge, rename, delete, export
