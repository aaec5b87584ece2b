"""The commands that compute something more from a stored season."""

from datetime import date
from pathlib import Path

import click

from rankings.cli import common, terminal
from rankings.core.errors import RankingsError
from rankings.library.season import Season


@click.command()
@click.argument("first")
@click.argument("second")
@common.reads_season
@common.format_option
def compare(season: Season, first: str, second: str, form: str) -> None:
    """Two teams: the difference, a test, the chances, their games."""
    from rankings.model.compare import compare as compare_teams
    from rankings.report.teams import compare_document

    first, second, results = season.find_team(first), season.find_team(second), season.results
    if first == second:
        raise RankingsError(f"Both names mean {first}. Name two teams.")
    codes = results.teams.index(first), results.teams.index(second)
    comparison = compare_teams(results, season.options.settings, *codes)
    document = compare_document(first, second, comparison, season.ranking, results, season.title)
    terminal.emit(document, form)


@click.command()
@common.reads_season
@common.format_option
@click.option("--penalties", metavar="A,A,...", help="Default: 15 values from 0.01 to 5.")
@click.option(
    "--out", type=click.Path(path_type=Path), metavar="FILE", help="Draw a PNG, SVG or PDF figure."
)
def path(season: Season, form: str, penalties: str | None, out: Path | None) -> None:
    """Abilities as the penalty grows."""
    from rankings.model.path import PENALTIES, penalty_path
    from rankings.report.path import FIGURE_TYPES, path_document, path_figure

    try:
        grid = [float(typed) for typed in penalties.split(",")] if penalties else list(PENALTIES)
    except ValueError:
        grid = [0]
    if not all(penalty > 0 for penalty in grid):
        raise RankingsError("Give --penalties as numbers above 0, such as 0.1,0.5,2.")
    kind = out.suffix.lower()[1:] if out else None
    if out and kind not in FIGURE_TYPES:
        raise RankingsError(f"Cannot draw {out}. End its name with .png, .svg or .pdf.")
    fits = penalty_path(season.results, season.options.settings, grid)
    if out and kind:
        figure, notes = path_figure(fits, season.title, kind)
        terminal.write_file(out, figure)
        terminal.say(*notes, f"Wrote {out}")
    terminal.emit(path_document(fits, season.title, season.about, brief=not penalties), form)


@click.command()
@common.reads_season
@common.day_option("--week", "Any day of the week to report on. Default: the last with a result.")
@click.option(
    "--out",
    type=click.Path(path_type=Path),
    required=True,
    help="FILE.html, FILE.md, or a folder with --all-weeks.",
)
@click.option("--all-weeks", is_flag=True, help="Write a site: every week, and every team.")
def report(season: Season, week: date | None, out: Path, all_weeks: bool) -> None:
    """Write the weekly report as a page, Markdown or a site."""
    from rankings.report.pages import site, week_page
    from rankings.report.week import week_report
    from rankings.report.week_markdown import week_markdown

    writers = {".html": week_page, ".htm": week_page, ".md": week_markdown}
    write = writers.get(out.suffix.lower())
    if all_weeks == bool(write):
        raise RankingsError(
            "Give --out FILE.html or --out FILE.md for one week, or --out FOLDER --all-weeks."
        )
    if write:
        terminal.write_file(out, write(week_report(season, week)))
    else:
        for name, page in site(season, week):
            terminal.write_file(out / name, page)
    terminal.say(f"Wrote {out if write else out / 'index.html'}")


COMMANDS = compare, report, path
