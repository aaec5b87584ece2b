"""The commands that compute something more from a stored season."""

from datetime import date
from pathlib import Path

import click

from rankings.cli import options, terminal
from rankings.core.errors import RankingsError
from rankings.library import answers
from rankings.library.stored_season import StoredSeason


@click.command()
@click.argument("first")
@click.argument("second")
@options.reads_season
@options.format_option
@options.scale_option
def compare(season: StoredSeason, scale: str | None, first: str, second: str, form: str) -> None:
    """Two teams: the difference, a test, the chances, their games."""
    terminal.emit(answers.compare(season.on_scale(scale), first, second), form)


@click.command()
@options.reads_season
@options.format_option
@click.option("--penalties", metavar="A,A,...", help="Default: 15 values from 0.01 to 5.")
@click.option(
    "--out", type=click.Path(path_type=Path), metavar="FILE", help="Draw a PNG, SVG or PDF figure."
)
@options.top_option
def path(
    season: StoredSeason, top: int | None, form: str, penalties: str | None, out: Path | None
) -> None:
    """Abilities as the penalty grows."""
    try:
        grid = [float(typed) for typed in penalties.split(",")] if penalties else None
    except ValueError:
        raise RankingsError("Give --penalties as numbers above 0, such as 0.1,0.5,2.") from None
    terminal.emit(answers.path(season, grid, out, top), form)


@click.command()
@options.reads_season
@options.day_option("--week", "Any day of the week to report on. Default: the last with a result.")
@click.option(
    "--out",
    type=click.Path(path_type=Path),
    required=True,
    help="FILE.html, FILE.md, or a folder with --all-weeks.",
)
@click.option("--all-weeks", is_flag=True, help="Write a site: every week, and every team.")
@options.scale_option
def report(
    season: StoredSeason, scale: str | None, week: date | None, out: Path, all_weeks: bool
) -> None:
    """Write the weekly report as a page, Markdown or a site."""
    from rankings.library.publish import publish

    terminal.say(f"Wrote {publish(season.on_scale(scale), out, week, all_weeks)}")


COMMANDS = compare, report, path
