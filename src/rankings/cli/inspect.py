"""The commands that look at what is stored."""

from typing import Any

import click

from rankings.cli import common, terminal
from rankings.cli.common import Environment
from rankings.cli.load import print_ranking
from rankings.core.text import name_key
from rankings.library.season import Season
from rankings.report.document import Document, Grid
from rankings.store.reader import reading


@click.command()
@common.reads_season
@common.format_option
def show(season: Season, form: str) -> None:
    """Print the stored table."""
    print_ranking(season.ranking, season.title, form)


@click.command()
@click.argument("name")
@common.reads_season
@common.format_option
def team(season: Season, name: str, form: str) -> None:
    """One team: its record, its ability week by week, its games."""
    from rankings.model.history import chances_beforehand
    from rankings.report.teams import team_document, team_games

    name = season.find_team(name)
    games = team_games(name, season.decided, chances_beforehand(season.decided, season.weeks))
    terminal.emit(team_document(name, season.ranking, season.weeks, games, season.title), form)


@click.command()
@common.reads_season
@common.format_option
def check(season: Season, form: str) -> None:
    """Look for unconnected groups and separation."""
    from rankings.model.table import win_graph
    from rankings.report.check import check_document

    settings = season.options.settings
    graph = win_graph(season.results, settings)
    terminal.emit(check_document(graph, settings, season.title, season.about), form)


@click.command()
@common.format_option
@click.pass_obj
def leagues(env: Environment, form: str) -> None:
    """List the leagues that are known, and the seasons that are stored."""
    with reading(env.database) as store:
        stored = {
            (row.league, row.season): store.counts(row)
            for row in sorted(store.seasons(), key=lambda row: row.season)
        }
    listed: list[dict[str, Any]] = []
    records: list[dict[str, Any]] = []
    rows = []
    names = [*env.config.known_leagues, *(league for league, _ in stored)]
    for _, name in sorted({name_key(name): name for name in names}.items()):
        league = env.config.league(name)
        seasons = [
            {"season": season, "games": results, "fixtures": fixtures, "last_game": last}
            for (owner, season), (results, fixtures, _, last) in stored.items()
            if owner == name
        ]
        head = {"league": name, "title": league.title, "source": league.source_summary}
        listed.append(head | {"seasons": seasons})
        nothing = dict.fromkeys(("season", "games", "fixtures", "last_game"))
        records += [head | season for season in seasons or [nothing]]
        held = [f"{season['season']} ({season['games']:,})" for season in seasons] or ["–"]
        rows += [[name, league.source_summary, held[0]], *(["", "", more] for more in held[1:])]
    grid = Grid(["League", "Results from", "Stored (games)"], rows, [0, 1, 2])
    legend = "Any other name is a league too: rankings update --league NAME --season S --from FILE"
    terminal.emit(Document("Leagues", [grid, legend], {"leagues": listed}, records), form)


COMMANDS = show, team, check, leagues
