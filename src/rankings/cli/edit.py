"""The commands that change what is stored without loading results, and those of the log."""

from pathlib import Path

import click

from rankings.cli import common, terminal
from rankings.cli.common import Environment
from rankings.core.errors import RankingsError
from rankings.library.season import find_season
from rankings.report.document import Document, render
from rankings.store.reader import reading

_TAKE_BACK = "rankings undo takes this back."
_NOT_TEXT = {".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".parquet", ".feather"}

league_option = click.option("--league", metavar="NAME", help="The league.")
season_option = click.option("--season", metavar="NAME", help="Only this season.")


@click.command()
@click.argument("number", type=int, required=False)
@common.format_option
@click.pass_obj
def log(env: Environment, number: int | None, form: str) -> None:
    """List the changes, or show the one with this NUMBER in full."""
    from rankings.library.log import change_in_full
    from rankings.report.log import change_document, log_document

    if number is None:
        with reading(env.database) as store:
            terminal.emit(log_document(store.log()), form)
    else:
        terminal.emit(change_document(*change_in_full(env.database, number)), form)


@click.command()
@click.pass_obj
def undo(env: Environment) -> None:
    """Take back the last change. Run it again for the one before."""
    from rankings.library.log import undo as undo_last
    from rankings.report.log import entry_line

    entry = undo_last(env.database)
    terminal.say(f"Took back change {entry.number}, the {entry_line(entry)}")


@click.command()
@click.argument("wrong")
@click.argument("right")
@common.league_option
@click.pass_obj
def merge(env: Environment, wrong: str, right: str, league: str | None) -> None:
    """Make two names one team, called RIGHT, and refit.

    It applies to every stored season of the league, and to later updates.
    """
    from rankings.library import edits

    entry = edits.merge(env.database, env.config, league, wrong, right)
    terminal.say(
        f"{entry.summary}. Later updates will read the name the same way, until you take that "
        "back with rankings unmerge."
    )


@click.command()
@click.argument("name")
@common.league_option
@click.pass_obj
def unmerge(env: Environment, name: str, league: str | None) -> None:
    """Take back a merge: make NAME a team of its own again."""
    from rankings.library import edits

    terminal.say(f"{edits.unmerge(env.database, env.config, league, name).summary}.")


@click.command()
@click.argument("new_name")
@league_option
@season_option
@click.pass_obj
def rename(env: Environment, new_name: str, league: str | None, season: str | None) -> None:
    """Rename the season given with --season, or else the league."""
    from rankings.library import edits

    entry = edits.rename(env.database, league, season, new_name)
    where = "in the name of its sheet" if season else "in your configuration"
    terminal.say(f"{entry.summary}. You may need to change it {where} too.")


@click.command()
@league_option
@season_option
@click.pass_obj
def delete(env: Environment, league: str | None, season: str | None) -> None:
    """Delete the season given with --season, or else the whole league."""
    from rankings.library import edits

    entry = edits.delete(env.database, league, season)
    terminal.say(f"{entry.league}: {entry.summary}. {_TAKE_BACK}")


@click.command()
@common.league_option
@click.option("--season", metavar="NAME", help="Default: the one last updated.")
@click.option("--all-seasons", is_flag=True, help="The whole league, with a season column.")
@click.option("--format", "form", type=click.Choice(["csv", "json"]), help="Default: csv.")
@click.option(
    "--out",
    type=click.Path(path_type=Path),
    callback=common.spare_the_database,
    metavar="FILE",
    help="Write to a file.",
)
@click.pass_obj
def export(
    env: Environment,
    league: str | None,
    season: str | None,
    all_seasons: bool,
    form: str | None,
    out: Path | None,
) -> None:
    """Write a season's results and fixtures as a file that loads back."""
    from rankings.report.export import export_records

    if out and out.suffix.lower() in _NOT_TEXT:
        raise RankingsError(f"export writes CSV or JSON. Use --out {out.with_suffix('.csv')}.")
    with reading(env.database) as store:
        found = find_season(store, env.config, league, season)
        rows = store.seasons_of(found.league) if all_seasons else [found]
        rows.sort(key=lambda row: row.season)
        records = export_records({row.season: store.games(row) for row in rows})
    form = form or ("json" if out and out.suffix.lower() == ".json" else "csv")
    document = Document("", [], {"games": records}, records)
    if out:
        terminal.write_file(out, render(document, form))
        terminal.say(f"Wrote {out}")
    else:
        terminal.emit(document, form)


COMMANDS = log, undo, merge, unmerge, rename, delete, export
