"""Ranks files as an update would, but stores nothing."""

from dataclasses import replace
from pathlib import Path

from rankings.core.aliases import Aliases
from rankings.core.config import Config
from rankings.core.ranking import Ranking
from rankings.core.record import Record
from rankings.core.seasons import league_name, season_name
from rankings.core.text import listing
from rankings.ingest.read import read_input
from rankings.library.options import SeasonOptions, resolved_options
from rankings.library.sources import Request
from rankings.model.table import rank_games
from rankings.revise.revision import revise


def rank_files(config: Config, request: Request) -> tuple[str, Ranking, list[str]]:
    """A title, the ranking, and the notes on the reading."""
    name = None if request.league is None else league_name(request.league)
    season = None if request.season is None else season_name(request.season)
    league = config.league(name or "")
    adjust = SeasonOptions.layered(league.preset, league.own, request.flags).settings.adjust
    options = league.reading.overlaid(replace(request.reading, season=season, adjust=adjust))
    readings = [read_input(source, options, request.offline) for source in request.sources]
    aliases = Aliases(options.aliases)
    revision = revise(Record(), readings, aliases=aliases, mode=request.mode, league=name or "NAME")
    notes = revision.notes + [note for each in readings for note in each.unused_season(season)]

    games = revision.record.shown()
    settings = resolved_options(games.teams, league, {}, request.flags).settings
    settings = settings.worded(readings[0].wording)
    ranking = replace(rank_games(games, settings, request.before), league=name, season=season)
    title = league.title or listing([Path(each.location).name for each in readings], 2)
    return f"{title} {season or ''}".strip(), ranking, notes
