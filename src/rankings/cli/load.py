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
from rankings.core.text import listing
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
@common.file_options
@common.model_options
@click.pass_obj
def update(env: Environment, /, form: str, replacing: bool, appending: bool, **given: Any) -> None:
    """Load results, fit, store and print the table.

    The season remembers its settings for the next update.
    """
    from rankings.library.sources import Request
    from rankings.library.update import update as update_season
    from rankings.report.changes import change_summary, dry_run_document

    if replacing and appending:
        raise RankingsError("Give --replace or --append, not both.")
    remembered = {name: given[name] for name in ("history", "week_ends") if given[name] is not None}
    request = Request(
        league=given["league"],
        season=given["season"],
        sources=given["sources"],
        flags=common.model_flags(given) | remembered,
        reading=common.read_options(given),
        before=given["before"],
        mode="replace" if replacing else "append" if appending else "merge",
        force=given["force"],
        dry_run=given["dry_run"],
        offline=env.offline,
    )
    outcome = update_season(env.database, env.config, request)
    title = f"{outcome.league.title} {outcome.season}"
    terminal.say(*outcome.notes)
    if request.dry_run:
        terminal.emit(dry_run_document(outcome, title), form)
        return
    terminal.say(f"{title}: {change_summary(outcome)}")
    if outcome.ranking:
        print_ranking(outcome.ranking, title, form)
    elif outcome.games.forfeit.any():
        terminal.say("Every result so far is a forfeit, so there is no table.")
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
    from rankings.core.aliases import Aliases
    from rankings.core.record import Record
    from rankings.ingest.read import read_source
    from rankings.library.options import resolved_options
    from rankings.model.table import rank_games
    from rankings.revise.revision import revise

    name = None if league is None else league_name(league)
    season = None if season is None else season_name(season)
    known = env.config.league(name or "")
    options = known.reading.overlaid(replace(common.read_options(given), season=season))
    readings = [read_source(file, options, env.offline) for file in files]
    revision = revise(
        Record(),
        readings,
        aliases=Aliases(options.aliases),
        mode="append" if appending else "merge",
        league=name or "NAME",
    )
    games = revision.record.shown()
    terminal.say(*revision.notes, *(n for each in readings for n in each.unused_season(season)))
    flags = common.model_flags(given)
    settings = resolved_options(games.teams, known, {}, flags).settings
    ranking = replace(rank_games(games, settings, before), league=name, season=season)
    title = known.title or listing([Path(reading.location).name for reading in readings], 2)
    print_ranking(ranking, f"{title} {season or ''}".strip(), form)


COMMANDS = update, rank
