"""The main job: load results, check, fit and store."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path
from typing import Any

from rankings.core.config import Config, League
from rankings.core.errors import RankingsError
from rankings.core.games import Games
from rankings.core.ranking import Ranking
from rankings.core.read_options import ReadOptions
from rankings.core.seasons import league_name, season_name
from rankings.core.text import known_as, name_key, suggestion
from rankings.ingest.download import DownloadError
from rankings.ingest.ledger import Merged, Mode
from rankings.ingest.merge import merge
from rankings.ingest.presets import is_over, read_league
from rankings.ingest.read import Reading, read_source
from rankings.ingest.respelling import joined
from rankings.ingest.teams import Aliases
from rankings.library.options import resolved_options
from rankings.library.refit import refit
from rankings.store.reader import Reader, SeasonRow, reading
from rankings.store.writer import SeasonState, save

_FIRST_LEAGUE, _STAND_IN = "nba", "premier-league"


@dataclass(frozen=True)
class Request:
    league: str | None
    season: str | None
    sources: Sequence[str] = ()
    flags: Mapping[str, Any] = field(default_factory=dict)
    reading: ReadOptions = field(default_factory=ReadOptions)
    before: date | None = None
    mode: Mode = "merge"
    dry_run: bool = False
    offline: bool = False


@dataclass(frozen=True)
class Outcome:
    league: League
    season: str
    readings: list[Reading]
    merged: Merged
    ranking: Ranking | None  # None while there are only fixtures
    refitted_weeks: int
    notes: list[str]


def update(path: Path, config: Config, request: Request, say: Callable[[str], None]) -> Outcome:
    """All the work is done before the database is locked, and again if it changed meanwhile."""
    with reading(path, thorough=True) as store:
        league, season, readings = _gather(store, config, request, say)
    while True:
        with reading(path) as store:
            outcome, state = _plan(store, league, season, readings, request)
        if state is None or request.dry_run or save(path, [state]):
            return outcome


def _gather(
    store: Reader, config: Config, request: Request, say: Callable[[str], None]
) -> tuple[League, str, list[Reading]]:
    """Settles the league and the season, and reads their results."""
    stored = store.seasons()
    unnamed = config.default_league or (stored[0].league if stored else _FIRST_LEAGUE)
    name = unnamed if request.league is None else league_name(request.league)
    known = [*(row.league for row in stored), *config.known_leagues]
    league = config.league(known_as(name, known) or name)
    seasons = [row.season for row in stored if row.league == league.name]
    if request.season is None and not seasons:
        raise RankingsError("Name the season, as in --season 2014-15 or --season spring.")
    season = seasons[0] if request.season is None else season_name(request.season)
    season = known_as(season, seasons) or season

    options = _read_options(store, league, season, request)
    if request.sources:
        return league, season, [read_source(s, options, request.offline) for s in request.sources]
    try:
        readings = read_league(league, season, options, request.offline)
    except DownloadError as failure:
        if request.league is None and config.path is None and not stored:
            stand_in = config.league(_STAND_IN)
            shown = season if season in stand_in.bundled else max(stand_in.bundled)
            say(
                f"The NBA's results are out of reach ({failure.cause}), so here is the bundled "
                f"Premier League {shown}; for the NBA, add --league nba when online "
                "or with --from FILE."
            )
            options = _read_options(store, stand_in, shown, request)
            return stand_in, shown, read_league(stand_in, shown, options, True)
        if season not in seasons or league.sources or not _is_complete(store, league, season):
            raise
        say(f"Using the stored games of this finished season: {failure.cause}.")
        readings = []
    if not readings and season not in seasons:
        raise _no_source(league, season, known)
    return league, season, readings


def _read_options(store: Reader, league: League, season: str, request: Request) -> ReadOptions:
    learned = ReadOptions(aliases=store.aliases(league.name), season=season)
    return learned.overlaid(league.reading).overlaid(request.reading)


def _respelled(games: Games, aliases: Aliases) -> tuple[Games, list[int], list[str]]:
    """Stored games under a new alias: the games, the ids of those renamed, and notes."""
    renamed, notes = [], []
    for team in games.teams:
        if name_key(meant := aliases.meant(team)) != name_key(team):
            games, ids = joined(games, team, meant)
            renamed += ids.tolist()
            notes.append(f"By an alias, {team} is now {meant} in the stored games too.")
    return games, renamed, notes


def _is_complete(store: Reader, league: League, season: str) -> bool:
    _, fixtures, _, _ = store.counts(store.find(league.name, season))
    return is_over(season, date.today()) and not fixtures


def _no_source(league: League, season: str, known: list[str]) -> RankingsError:
    hint = "" if league.name in known else suggestion(league.name, known)
    if league.downloads or league.bundled:
        hint = f" The league's own source is: {league.source_summary}."
    return RankingsError(
        f"There are no results for {league.name} {season}. Give them with --from FILE.{hint}"
    )


def _plan(
    store: Reader, league: League, season: str, readings: list[Reading], request: Request
) -> tuple[Outcome, SeasonState | None]:
    """The outcome, and the state to store unless it is stored already."""
    stored = store.seasons()
    row = next(
        (row for row in stored if (row.league, row.season) == (league.name, season)),
        SeasonRow(league.name, season),
    )
    aliases = Aliases(_read_options(store, league, season, request).aliases)
    games, renamed, respellings = _respelled(store.games(row), aliases)
    merged, unchanged = Merged(games), len(games)
    if readings:
        merged = merge(merged.games, store.sources(row), readings, request.mode, league.name)
    games, notes = merged.games, respellings + merged.notes
    remembered = dict(row.options)
    if respellings:
        remembered["reference"] = aliases.meant(remembered["reference"])
    options = resolved_options(games.teams, league, remembered, request.flags)

    known = {None: latest} if (latest := store.latest(row)) else {}
    weeks, fits, ranking = store.weeks(row), {}, None
    if games.played.any():
        refitted = refit(games, options, request.before, latest, weeks)
        fits, notes = refitted.by_week(), notes + refitted.notes
        ranking = replace(refitted.latest.ranking, league=league.name, season=season)
    stale = {week for week, fit in fits.items() if fit is not (known | weeks).get(week)}
    outcome = Outcome(league, season, readings, merged, ranking, len(stale - {None}), notes)

    same_games = len(games) == unchanged and (games.source >= 0).all() and not respellings
    same_fits = not stale and len(fits) == len(known | weeks)
    if same_games and same_fits and options.to_dict() == row.options and row == stored[0]:
        return outcome, None
    sources = [(each.location, each.sha256) for each in readings]
    return outcome, SeasonState(row, options.to_dict(), games, fits, sources, renamed)
