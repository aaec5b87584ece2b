"""The main job: load results, revise the season, fit and store."""

import os
from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from pathlib import Path, PurePath

import numpy as np

from rankings.core.aliases import Aliases
from rankings.core.config import Config, League
from rankings.core.errors import RankingsError
from rankings.core.games import Games
from rankings.core.lineage import lineage_notes
from rankings.core.ranking import Fit
from rankings.core.record import Record
from rankings.core.seasons import WHOLE, season_title
from rankings.core.text import listing, name_key, plural
from rankings.ingest.reading import Reading
from rankings.library.analysis import with_analysis
from rankings.library.change import Draft, carried_out
from rankings.library.competition import competition
from rankings.library.options import changed_options, following, resolved_options
from rankings.library.refit import refit
from rankings.library.sources import Gathered, Request, gather
from rankings.library.update_result import Update
from rankings.model.standings import league_table
from rankings.report.changes import change_summary
from rankings.revise.difference import Difference
from rankings.revise.other_season import (
    adds_another_season,
    holds_another_season,
    replaces_another_season,
)
from rankings.revise.revision import revise
from rankings.store.reader import Reader, reading
from rankings.store.rows import SeasonRow
from rankings.store.writer import Content, Write


def update(path: Path, config: Config, request: Request) -> Update:
    with reading(path, thorough=True) as store:
        gathered = gather(store, config, request)
    return carried_out(path, lambda store: _plan(store, gathered, request))


def _plan(store: Reader, gathered: Gathered, request: Request) -> tuple[Update, Write | None]:
    league, season, readings = gathered.league, gathered.season, gathered.readings
    stored = next((row for row in store.seasons_of(league.name) if row.season == season), None)
    row = stored or store.new_season(league.name, season)
    was = store.record(row)
    revision = revise(
        _following_moved_files(was, readings),
        readings,
        aliases=Aliases(league.reading.aliases, store.merges(league.name)),
        mode=request.mode if readings else "merge",
        league=league.name,
        first_id=store.next_game_id(),
    )
    now, games = revision.record, revision.record.shown()
    if not len(games):
        raise RankingsError(f"That would leave {season} with no game. Use rankings delete instead.")
    difference = Difference.between(was, now)
    doubts = _check_season(was.shown(), games, difference, gathered, request)
    if set(games.teams) - set(was.shown().teams):
        doubts += _doubts_about_names(store, league, games)

    remembered = following(row.options, difference.renamed)
    options = resolved_options(games.teams, league, remembered, request.flags)
    # A later file in another layout does not change the words, unless it replaces the rest.
    if readings and (stored is None or request.mode == "replace"):
        options = replace(options, settings=options.settings.worded(readings[0].wording))
    options = replace(options, divisions=_divisions(options.divisions, readings, request))
    nouns = options.settings.nouns
    notes = gathered.notes + revision.notes + difference.notes(nouns) + doubts
    latest, weeks = store.latest(row), store.weeks(row)
    known: dict[date | None, Fit] = ({None: latest} if latest else {}) | weeks
    fits, ranking = {}, None
    if games.ranked.any():
        refitted = refit(games, options, request.before, latest, weeks)
        fits, notes = refitted.by_week(), notes + refitted.notes
        ranking = replace(refitted.latest.ranking, league=league.name, season=season)
        ranking = with_analysis(ranking, games)
    updated = replace(row, options=options.to_dict(), revision=_revision_on_top(store, row))
    under_the_rules = competition(league, updated, now)
    notes += under_the_rules.notes
    if request.dry_run and any("rankings undo" in note for note in notes):
        notes.append("This is only a dry run, so rankings undo would take back an earlier change.")
    stale = {week for week, fit in fits.items() if fit is not known.get(week)}
    outcome = Update(
        league=league.name,
        season=season,
        title=season_title(league.title, season),
        summary=change_summary(difference, games, nouns, refitted_weeks=len(stale - {None})),
        **difference.counts(),
        ranking=ranking,
        notes=notes,
        dry_run=request.dry_run,
        _readings=readings,
        _has_forfeits=bool(games.forfeit.any()),
    )
    if request.dry_run:
        return outcome, None

    content = Content(was, now, fits, league_table(under_the_rules, request.before))
    draft = Draft(store)
    draft.write_season(updated, content)
    phrases = difference.phrases(nouns) or _retyped(content)
    if stored:
        changed = changed_options(stored.options, updated.options)
        phrases += [f"{name} set to {new}" for name, (_, new) in changed.items()]
    if ranking and request.before != (latest.ranking.before if latest else None):
        phrases.append(f"ranked before {request.before}" if request.before else "ranked in full")
    if phrases:
        origin = f" (read from {listing([each.name for each in readings], 2)})" if readings else ""
        return outcome, draft.logged("update", league.name, season, ", ".join(phrases) + origin)[1]
    same_tables = not stale and len(fits) == len(known) and content.table == store.league_table(row)
    if same_tables and updated.revision == row.revision and _same_bookkeeping(was, now):
        return outcome, None
    return outcome, draft.unlogged()


def _divisions(
    known: Mapping[str, str], readings: list[Reading], request: Request
) -> dict[str, str]:
    """Those that the season's sources have given, under the names that the sources still use."""
    starts_afresh = request.mode == "replace" or request.reading.columns.get("division") == ""
    divisions = {} if readings and starts_afresh else dict(known)
    for each in readings:
        respelled = set(map(name_key, each.divisions))
        divisions = {
            team: own for team, own in divisions.items() if name_key(team) not in respelled
        }
        divisions |= each.divisions
    return divisions


def _following_moved_files(record: Record, readings: list[Reading]) -> Record:
    """A file is still the same source after its folder has moved."""
    listings = dict(record.listings)
    for each in readings:
        for location in record.listings:
            old, new = Path(location), PurePath(each.location)
            moved = old.is_absolute() and old.name == new.name and not os.path.exists(old)  # noqa: PTH110
            if moved and location in listings and each.location not in listings:
                listings[each.location] = listings.pop(location)
    return replace(record, listings=listings)


def _check_season(
    known: Games, games: Games, difference: Difference, gathered: Gathered, request: Request
) -> list[str]:
    """A warning if the file seems to hold another season. Raises RankingsError where loading it
    would erase this one, or where the user has not named the season at all."""
    season = gathered.season
    if season == WHOLE:
        return []
    erasing = request.mode == "replace" and not request.force
    if erasing and (contrast := replaces_another_season(known, games, season)):
        raise RankingsError(
            f"{contrast} --replace would erase them, so nothing was loaded. Give the new "
            f"season's name with --season, or add --force to replace {season} anyway."
        )
    keeps_known = request.mode != "replace" and not request.force
    if keeps_known and (contrast := holds_another_season(known, difference, season)):
        return [f"{contrast} If those are of another season, update again with --replace."]
    rows = sum(len(each.rows) for each in gathered.readings)
    contrast = adds_another_season(known, difference, rows, season)
    if contrast is None or request.force:
        return []
    if request.season is None:
        raise RankingsError(
            f"{contrast} Nothing was loaded. Name the season with --season: a new name starts a "
            f"new one, and {season} puts them in this one."
        )
    return [f"{contrast} If they are a new season, run rankings undo, and name it with --season."]


def _doubts_about_names(store: Reader, league: League, games: Games) -> list[str]:
    start = str(games.day[games.dated].min()) if games.dated.any() else None
    earlier = [store.teams(row) for row in store.earlier_seasons(league.name, start)]
    return lineage_notes(games.teams, earlier, league) if earlier else []


def _revision_on_top(store: Reader, row: SeasonRow) -> int:
    """The revision that makes a season the one last updated."""
    last = next(iter(store.seasons()), None)
    if last is None:
        return 1
    return row.revision if last.id == row.id else last.revision + 1


def _retyped(content: Content) -> list[str]:
    """A change that no table shows: another spelling of a name that means the same team."""
    count = len(content.reversal.replaced.games) + len(content.reversal.added)
    return [f"{plural(count, 'game')} retyped"] if count else []


def _same_bookkeeping(was: Record, now: Record) -> bool:
    return (
        was.names == now.names
        and np.array_equal(was.missing, now.missing)
        and was.listings.keys() == now.listings.keys()
        and all(np.array_equal(ids, now.listings[place]) for place, ids in was.listings.items())
    )
