"""The commands that read results from files, or change what is stored."""

from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any

import click

from rankings.cli import common, terminal
from rankings.cli.common import Environment
from rankings.core.errors import RankingsError
from rankings.core.ranking import Ranking
from rankings.core.seasons import WEEKDAYS, league_name, season_name
from rankings.core.text import listing, plural
from rankings.report.ranking_table import ranking_document

append_option = click.option(
    "--append", "appending", is_flag=True, help="Take doubtful rows to be new games."
)


def print_ranking(ranking: Ranking, title: str, form: str) -> None:
    terminal.say(*ranking.notes)
    width = terminal.width() if form == "table" else None
    terminal.emit(ranking_document(ranking, title, width), form)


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
@common.before_option
@common.format_option
@click.option("--dry-run", is_flag=True, help="Show how the file is read and what would change.")
@click.option("--replace", "replacing", is_flag=True, help="Make the file the whole season.")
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
@common.file_options
@common.model_options
@click.pass_obj
def update(env: Environment, /, form: str, replacing: bool, appending: bool, **given: Any) -> None:
    """Load results, fit, store and print the table.

    The season remembers its settings for the next update.
    """
    from rankings.library import update as service
    from rankings.report.changes import change_summary, dry_run_document

    if replacing and appending:
        raise RankingsError("Give --replace or --append, not both.")
    remembered = {name: given[name] for name in ("history", "week_ends") if given[name] is not None}
    request = service.Request(
        given["league"],
        given["season"],
        given["sources"],
        common.model_flags(given) | remembered,
        common.read_options(given),
        given["before"],
        "replace" if replacing else "append" if appending else "merge",
        given["dry_run"],
        env.offline,
    )
    outcome = service.update(env.database, env.config, request, terminal.say)
    title = f"{outcome.league.title} {outcome.season}"
    terminal.say(*outcome.notes)
    if request.dry_run:
        terminal.emit(dry_run_document(outcome, title), form)
        return
    terminal.say(f"{title}: {change_summary(outcome)}")
    if outcome.ranking:
        print_ranking(outcome.ranking, title, form)
    else:
        terminal.say("No game has a result yet, so there is no table.")


@click.command()
@click.argument("files", nargs=-1, required=True, metavar="FILE...")
@click.option("--league", metavar="NAME", help="Use this league's settings and aliases.")
@click.option("--season", metavar="NAME", help="Take this season from a file that has several.")
@append_option
@common.before_option
@common.format_option
@common.file_options
@common.model_options
@click.pass_obj
def rank(
    env: Environment,
    /,
    files: tuple[str, ...],
    league: str | None,
    season: str | None,
    before: date | None,
    form: str,
    appending: bool,
    **given: Any,
) -> None:
    """Print a table straight from files, with no database."""
    from rankings.core.games import Games
    from rankings.ingest.merge import merge as merge_readings
    from rankings.ingest.read import read_source
    from rankings.library.options import resolved_options
    from rankings.model.table import rank_games

    name = None if league is None else league_name(league)
    season = None if season is None else season_name(season)
    known = env.config.league(name or "")
    options = known.reading.overlaid(replace(common.read_options(given), season=season))
    readings = [read_source(file, options, env.offline) for file in files]
    merged = merge_readings(
        Games.empty(), {}, readings, "append" if appending else "merge", name or "NAME"
    )
    terminal.say(*merged.notes)
    flags = common.model_flags(given)
    settings = resolved_options(merged.games.teams, known, {}, flags).settings
    ranking = replace(rank_games(merged.games, settings, before), league=name, season=season)
    title = known.title or listing([Path(reading.location).name for reading in readings], 2)
    print_ranking(ranking, f"{title} {season or ''}".strip(), form)


@click.command()
@click.argument("wrong")
@click.argument("right")
@common.league_option
@click.pass_obj
def merge(env: Environment, wrong: str, right: str, league: str | None) -> None:
    """Make two names one team, called RIGHT, and refit.

    It applies to every stored season of the league, and to later updates.
    """
    from rankings.library.merge_teams import merge_teams

    done = merge_teams(env.database, league, wrong, right)
    doubles = f", {plural(done.duplicates, 'duplicate')} dropped" * bool(done.duplicates)
    terminal.say(
        f"{done.old} is now {done.new}: {plural(done.renamed, 'game')} moved{doubles}, and "
        f"{listing(done.seasons)} refitted. Later updates will read the name the same way."
    )


COMMANDS = update, rank, merge
