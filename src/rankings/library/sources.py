"""Which league and season an update is for, and reading its results."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any

from rankings.core.config import Config, League
from rankings.core.errors import RankingsError
from rankings.core.read_options import ReadOptions
from rankings.core.seasons import WHOLE, league_name, season_name, season_title
from rankings.core.text import known_as, suggestion
from rankings.ingest.download import DownloadError
from rankings.ingest.presets import is_over, read_league
from rankings.ingest.read import read_input, with_checksum
from rankings.ingest.reading import Reading
from rankings.library.options import SeasonOptions
from rankings.revise.revision import Mode
from rankings.store.reader import Reader

_FIRST_LEAGUE, _STAND_IN = "nba", "premier-league"


@dataclass(frozen=True)
class Request:
    league: str | None
    season: str | None
    sources: Sequence[object] = ()  # paths, addresses or frames
    flags: Mapping[str, Any] = field(default_factory=dict)
    reading: ReadOptions = field(default_factory=ReadOptions)
    before: date | None = None
    mode: Mode = "merge"
    force: bool = False
    dry_run: bool = False
    offline: bool = False


@dataclass(frozen=True)
class Gathered:
    league: League
    season: str
    readings: list[Reading]
    notes: list[str] = field(default_factory=list)


def gather(store: Reader, config: Config, request: Request) -> Gathered:
    stored = store.seasons()
    unnamed = config.default_league or (stored[0].league if stored else _FIRST_LEAGUE)
    name = unnamed if request.league is None else league_name(request.league)
    known = [*(row.league for row in stored), *config.known_leagues]
    league = config.league(known_as(name, known) or name)
    seasons = [row.season for row in store.seasons_of(league.name)]
    season, notes = _chosen_season(league, seasons, request)

    options = _read_options(store, league, season, request)
    if request.sources:
        readings = [
            with_checksum(read_input(source, options, request.offline))
            for source in request.sources
        ]
        return Gathered(league, season, readings)
    try:
        readings = read_league(league, season, options, request.offline)
    except DownloadError as failure:
        if request.league is None and config.path is None and not stored:
            return _stand_in(store, config.league(_STAND_IN), season, request, failure)
        if season not in seasons or league.sources or not _is_complete(store, league, season):
            raise
        note = f"Using the stored games of this finished season: {failure.cause}."
        return Gathered(league, season, [], [note])
    if not readings and season not in seasons:
        raise _no_source(league, season, known)
    return Gathered(league, season, readings, notes)


def _chosen_season(league: League, stored: list[str], request: Request) -> tuple[str, list[str]]:
    """The season's name, and a note if the calendar chose it."""
    if request.season is not None:
        typed = season_name(request.season)
        usual = league.usual_name(typed)
        same = [name for name in stored if league.usual_name(name) == usual]
        return known_as(typed, stored) or next(iter(same), usual), []
    if stored:
        return stored[0], []
    needs_a_name = any("{" in source for source in league.sources) or league.downloads
    if not needs_a_name and not league.bundled:
        return WHOLE, []
    in_play = league.season_in_play(date.today())
    # A user's own file may be of any season.
    if in_play is None or request.sources or league.sources:
        raise RankingsError("Name the season, as in --season 2014-15 or --season spring.")
    return in_play, [f"Took {in_play}, the current season. For another, add --season."]


def _stand_in(
    store: Reader, league: League, season: str, request: Request, failure: DownloadError
) -> Gathered:
    """So that the very first command shows a table even without a network."""
    season = season if season in league.bundled else max(league.bundled)
    note = (
        f"The NBA's results are out of reach ({failure.cause}), so here is the bundled Premier "
        f"League {season}; for the NBA, add --league nba, with --from FILE if you have a copy."
    )
    options = _read_options(store, league, season, request)
    return Gathered(league, season, read_league(league, season, options, offline=True), [note])


def _read_options(store: Reader, league: League, season: str, request: Request) -> ReadOptions:
    options = league.reading.overlaid(request.reading)
    stored = [row.options for row in store.seasons_of(league.name) if row.season == season]
    settings = SeasonOptions.layered(league.preset, *stored, league.own, request.flags).settings
    aliases = store.merges(league.name) | dict(options.aliases)
    wanted = None if season == WHOLE else season
    return replace(options, season=wanted, aliases=aliases, adjust=settings.adjust)


def _is_complete(store: Reader, league: League, season: str) -> bool:
    fixtures = store.counts(store.find(league.name, season)).fixtures
    return is_over(season, date.today()) and not fixtures


def _no_source(league: League, season: str, known: list[str]) -> RankingsError:
    hint = "" if league.name in known else suggestion(league.name, known)
    if league.downloads or league.bundled:
        hint = f" The league's own source is: {league.source_summary}."
    return RankingsError(
        f"There are no results for {season_title(league.name, season)}. "
        f"Give them with --from FILE.{hint}"
    )
