"""The commands that read results from files, or change what is stored."""

from typing import Any

import click

from rankings.cli import options, terminal
from rankings.core.ranking import Ranking
from rankings.core.seasons import WEEKDAYS
from rankings.library import answers, keywords
from rankings.library.database import Database
from rankings.report.ranking_table import ranking_document

append_option = click.option("--append", is_flag=True, help="Take doubtful rows to be new games.")


def print_ranking(ranking: Ranking, title: str, form: str, top: int | None) -> None:
    width = terminal.width() if form == "table" else None
    terminal.emit(ranking_document(ranking, title, width, top), form)


@click.command()
@click.option(
    "--league", metavar="NAME", help="Default: the config's, else the one last updated, else nba."
)
@click.option(
    "--season", metavar="NAME", help="Such as 2014-15. Default: the league's last updated."
)
@click.option(
    "--from",
    "sources",
    multiple=True,
    metavar="FILE|URL",
    help="Where the results are; - is standard input. Repeatable. Default: the league's own.",
)
@options.before_option
@options.format_option
@options.top_option
@click.option("--dry-run", is_flag=True, help="Show how the file is read and what would change.")
@click.option("--replace", is_flag=True, help="Make the file the whole season.")
@click.option("--force", is_flag=True, help="Load a file whose dates do not fit the season.")
@append_option
@click.option(
    "--history/--no-history",
    default=None,
    help="Store every week's ranking. Default: unless it would take minutes.",
)
@click.option(
    "--week-ends",
    type=click.Choice(WEEKDAYS, case_sensitive=False),
    metavar="WEEKDAY",
    help="The last day of a week. Default: sunday.",
)
@options.file_options
@options.model_options
@click.pass_obj
def update(
    db: Database, /, form: str, top: int | None, sources: tuple[str, ...], **given: Any
) -> None:
    """Load results, fit, store and print the table.

    The season remembers its settings for the next update.
    """
    done = db.update(source=sources or None, **given)
    terminal.say(*done.notes)
    if done.dry_run:
        terminal.emit(answers.dry_run(done), form)
        return
    terminal.say(str(done))
    if done.ranking:
        print_ranking(done.ranking, done.title, form, top)
    elif done._has_forfeits:
        terminal.say("Every result so far is a forfeit, so there is no table.")
    else:
        terminal.say("No game has a result yet, so there is no table.")


@click.command()
@click.argument("files", nargs=-1, required=True, metavar="FILE...")
@click.option("--league", metavar="NAME", help="Use this league's settings and aliases.")
@click.option("--season", metavar="NAME", help="Take this season from a file that has several.")
@append_option
@options.before_option
@options.format_option
@options.top_option
@options.file_options
@options.model_options
@click.pass_obj
def rank(
    db: Database, /, files: tuple[str, ...], form: str, top: int | None, append: bool, **given: Any
) -> None:
    """Print a table straight from files, with no database."""
    from rankings.library.rank_files import rank_files
    from rankings.library.sources import Request

    request = Request(
        league=given["league"],
        season=given["season"],
        sources=files,
        flags=keywords.model_options(given),
        reading=keywords.read_options(given),
        before=given["before"],
        mode="append" if append else "merge",
        offline=db._offline,
    )
    title, ranking, notes = rank_files(db._config, request)
    terminal.say(*notes)
    print_ranking(ranking, title, form, top)


COMMANDS = update, rank
