"""The changes other than an update: merging teams, parting them, renaming and deleting."""

import shlex
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from rankings.core.aliases import Aliases
from rankings.core.config import Config
from rankings.core.errors import RankingsError
from rankings.core.games import Games
from rankings.core.seasons import league_name, season_name
from rankings.core.text import find_team, known_as, listing, name_key, plural, suggestion
from rankings.library.change import Draft, carried_out, ranked_before, refitted
from rankings.library.options import following
from rankings.revise.naming import named
from rankings.store.reader import Reader
from rankings.store.rows import LogEntry, SeasonRow
from rankings.store.writer import Write


def merge(path: Path, config: Config, league: str | None, wrong: str, right: str) -> LogEntry:
    def plan(store: Reader) -> tuple[LogEntry, Write]:
        name = store.find(league, None).league
        seasons, merges = store.seasons_of(name), store.merges(name)
        teams = sorted({team for row in seasons for team in store.teams(row)})
        old = _in_full(wrong, teams)
        # A name that the team had before will do too, which turns a merge round.
        aliases = Aliases(config.league(name).reading.aliases, merges)
        former = {team for row in seasons for team in store.former_names(row)} | set(merges)
        unused = [team for team in sorted(former) if aliases.meant(team) in {team, old}]
        new = _in_full(right, [*teams, *(team for team in unused if team not in teams)])
        if name_key(old) == name_key(new):
            raise RankingsError(f"Both names are {new}. Give the wrong name, then the right one.")
        for row in seasons:
            _refuse_rivals(store.games(row), old, new)
        kept = {alias: team for alias, team in merges.items() if name_key(alias) != name_key(new)}
        draft, effect = _with_merges(store, config, name, kept | {old: new})
        return draft.logged("merge", name, None, f"{old} is now {new}: {effect}")

    return carried_out(path, plan)


def unmerge(path: Path, config: Config, league: str | None, spelling: str) -> LogEntry:
    def plan(store: Reader) -> tuple[LogEntry, Write]:
        name = store.find(league, None).league
        merges = store.merges(name)
        merged = [alias for alias, team in merges.items() if alias != team]
        old = known_as(spelling, merged)
        if old is None:
            hint = _where_merged(store, config, name, spelling)
            raise RankingsError(f"No name '{spelling}' was merged in {name}.{hint}")
        kept = {alias: team for alias, team in merges.items() if alias != old}
        draft, effect = _with_merges(store, config, name, kept)
        return draft.logged("unmerge", name, None, f"{old} is no longer {merges[old]}: {effect}")

    return carried_out(path, plan)


def _where_merged(store: Reader, config: Config, league: str, spelling: str) -> str:
    """What may have been meant by a name that no merge of this league has."""
    if known_as(spelling, list(config.league(league).reading.aliases)):
        return " It is an alias in your configuration: remove it there, and update."
    for other in sorted({row.league for row in store.seasons()} - {league}):
        if known_as(spelling, list(store.merges(other))):
            return f" It was in {other}: add --league {shlex.quote(other)}."
    merges = {alias: team for alias, team in store.merges(league).items() if alias != team}
    known = listing([f"{alias} (into {team})" for alias, team in merges.items()]) or "none"
    if known_as(spelling, list(merges.values())):
        return f" Give the name that was merged away: {known}."
    return suggestion(spelling, merges) or f" Those that were: {known}."


def _in_full(typed: str, teams: list[str]) -> str:
    """A merge changes every season, so a part of a name is not enough."""
    if name := known_as(typed, teams):
        return name
    raise RankingsError(f"Give the name in full: '{find_team(typed, teams)}'.")


def _refuse_rivals(games: Games, one: str, other: str) -> None:
    names = known_as(one, games.teams), known_as(other, games.teams)
    if names[0] and names[1]:
        merged = games.respelled({names[0]: names[1]})
        if (met := merged.home == merged.away).any():
            game = games.describe(int(met.argmax()))
            raise RankingsError(
                f"{one} and {other} play each other ({game}), so they are two teams."
            )


def _with_merges(
    store: Reader, config: Config, league: str, merges: Mapping[str, str]
) -> tuple[Draft, str]:
    """The league's seasons under other merges, and what that does in words."""
    configured = config.league(league).reading.aliases
    earlier, aliases = Aliases(configured, store.merges(league)), Aliases(configured, merges)
    draft, touched, moved, hidden = Draft(store), [], 0, 0
    draft.write_merges(league, merges)
    for row in reversed(store.seasons_of(league)):
        was = store.record(row)
        typed = was.games.teams
        if earlier.shown(typed) == aliases.shown(typed):
            continue
        now = named(was, aliases)
        old, new = was.games.respelled(was.names).aligned(now.games.respelled(now.names))
        moved += int(((old.home != new.home) | (old.away != new.away)).sum())
        hidden += len(now.repeats) - len(was.repeats)
        remaining = now.shown().teams
        renamed = {was.names.get(team, team): now.names.get(team, team) for team in typed}
        renamed = {team: successor for team, successor in renamed.items() if team not in remaining}
        row = replace(row, options=following(row.options, renamed))
        before = ranked_before(store, row)
        draft.write_season(row, refitted(store, config.league(league), row, was, now, before))
        touched.append(row.season)
    if not touched:
        return draft, "no stored game has that spelling, so that takes effect only in later updates"
    effects = [f"{plural(moved, 'game')} moved"]
    if hidden:
        effects.append(
            f"{plural(abs(hidden), 'duplicate')} {'set aside' if hidden > 0 else 'back'}"
        )
    return draft, f"{', '.join(effects)}, and {listing(touched)} refitted"


def _named_seasons(store: Reader, league: str | None, season: str | None) -> list[SeasonRow]:
    if league is None and season is None:
        raise RankingsError("Name a whole league with --league, or a season with --season.")
    found = store.find(league, season)
    if season is None:
        return store.seasons_of(found.league)
    leagues = sorted(row.league for row in store.seasons() if row.season == found.season)
    if league is None and len(leagues) > 1:
        raise RankingsError(f"{listing(leagues)} each have {found.season}. Add --league.")
    return [found]


def rename(path: Path, league: str | None, season: str | None, typed: str) -> LogEntry:
    """Renames the season if one is given, else the league."""

    def plan(store: Reader) -> tuple[LogEntry, Write]:
        rows, draft = _named_seasons(store, league, season), Draft(store)
        owner = rows[0].league
        if season is None:
            old, new = owner, league_name(typed)
            taken = [row.league for row in store.seasons() if row.league != owner]
            for row in rows:
                draft.write_season(replace(row, league=new))
            draft.write_merges(old, {})
            draft.write_merges(new, store.merges(old))
        else:
            old, new = rows[0].season, season_name(typed)
            taken = [row.season for row in store.seasons_of(owner) if row.season != old]
            draft.write_season(replace(rows[0], season=new))
        if new == old or known_as(new, taken):
            raise RankingsError(f"The name {new} is in use already. Choose another.")
        return draft.logged("rename", owner, season and old, f"{old} is now called {new}")

    return carried_out(path, plan)


def delete(path: Path, league: str | None, season: str | None) -> LogEntry:
    """Deletes the season if one is given, else the league."""

    def plan(store: Reader) -> tuple[LogEntry, Write]:
        rows, draft = _named_seasons(store, league, season), Draft(store)
        owner = rows[0].league
        for row in rows:
            draft.delete_season(row)
        if season is None:
            draft.write_merges(owner, {})
        results = plural(sum(store.counts(row).results for row in rows), "result")
        summary = f"{listing(sorted(row.season for row in rows))} deleted, with {results}"
        return draft.logged("delete", owner, season and rows[0].season, summary)

    return carried_out(path, plan)
