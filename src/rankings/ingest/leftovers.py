"""Notes on the columns that a reading did not use, where they may matter."""

import re
from collections.abc import Iterator

import numpy as np

from rankings.core.text import listing
from rankings.ingest.choose import Attempt
from rankings.ingest.columns import evidence, vocabulary
from rankings.ingest.columns.circumstances import date_like, holds_seasons
from rankings.ingest.columns.headers import column_named
from rankings.ingest.columns.vocabulary import TEAM_OPPONENT
from rankings.ingest.rows.season_rows import what_was_loaded
from rankings.ingest.table import Table
from rankings.ingest.where import unmatched_values

_LEAGUE = vocabulary.LEAGUE | vocabulary.NAME | vocabulary.ID | vocabulary.FILLER
_YEAR = vocabulary.YEAR | vocabulary.SEASON | {"edition"}
_NUMBERS = (evidence.Sort.COUNT, evidence.Sort.MEASUREMENT)
_STAGE = vocabulary.words("stage phase round type game match fixture")
_NO_LEAGUE_GAME = re.compile(r"(?i)\b(?:cup|trophy|friendly|friendlies)\b")
_PLACEHOLDER = re.compile(r"(?i)(?:team|player|side|pair)\W*[12ab]|home|away|red|blue")
_ONE_SEASON = np.timedelta64(370, "D")
_GAMES_TO_MEET_AGAIN = 3  # for each name, after which some should have changed sides


def leftover_notes(found: Attempt, division_columns: tuple[int, ...]) -> Iterator[str]:
    table, columns = found.proposal.table, found.proposal.columns
    used = set(columns.values())
    filters = {
        column_named(table.header, condition.partition("=")[0].removesuffix("!"))
        for condition in table.options.where
    }
    for condition in unmatched_values(table):
        yield f"no row has {condition}. Check --where."
    for meaning, index in table.chosen.items():
        if index is not None and index not in (*used, *division_columns):
            yield f"{table.label(index)} was not used as {meaning}: the rest did not fit it."
    for index, words in table.free.items():
        if index in used or index in filters:
            continue
        if not vocabulary.LEAGUE.isdisjoint(words) and _LEAGUE.issuperset(words):
            own_tables = (
                " Otherwise each division has its own table." if index in division_columns else ""
            )
            yield from (note + own_tables for note in _pooled(found, index, "leagues"))
        elif words == ("weight",) and table.sort(index) in _NUMBERS:
            label = table.label(index)
            yield f"{label} was not used. If it counts repeats, add --column 'count={label}'."
        elif words and _STAGE.issuperset(words):
            yield from _other_competitions(found, index)
        elif "season" not in columns and _names_seasons(table, index) and _spans_seasons(found):
            yield from _pooled(found, index, "seasons")
    if "date" not in columns and "date" not in table.chosen:
        for index in date_like(table, used)[:1]:
            label = table.label(index)
            yield f"{label} looks like dates, but was not used. Try --column 'date={label}'."
    teams = found.games.teams
    if len(teams) == 2 and all(map(_PLACEHOLDER.fullmatch, teams)):
        cure = "If those are only labels, name the sides with --column."
        yield f"every game is between {listing(teams)}. {cure}"
    if _never_change_sides(found):
        yield "no name occurs on both sides. Check that the two columns name teams alike."


def _names_seasons(table: Table, index: int) -> bool:
    words = table.headings[index]
    is_year = not _YEAR.isdisjoint(words) and vocabulary.NOT_THE_DATE.isdisjoint(words)
    return is_year and holds_seasons(table, index)


def _spans_seasons(found: Attempt) -> bool:
    days = found.games.day[found.games.dated]
    return not len(days) or bool(days.max() - days.min() > _ONE_SEASON)


def _pooled(found: Attempt, index: int, what: str) -> Iterator[str]:
    table = found.review.table
    values = sorted(filter(None, table.columns[index].take(~found.review.passed_over).values))
    if len(values) > 1:
        label = table.label(index)
        yield (
            f"it seems to pool {what}, since {label} holds {listing(values, most=4)}; "
            f"{what_was_loaded(found.games)}. Pick one with --where '{label}={values[-1]}'."
        )


def _other_competitions(found: Attempt, index: int) -> Iterator[str]:
    table = found.review.table
    values = table.columns[index].take(~found.review.passed_over).values
    others = sorted(filter(_NO_LEAGUE_GAME.search, values))
    if 0 < len(others) < len(values):
        label = table.label(index)
        yield (
            f"{label} holds {listing(others, most=3)}, and those games count like the rest. To "
            f"leave them out, add --where '{label}!={others[0]}'."
        )


def _never_change_sides(found: Attempt) -> bool:
    table, sides = found.proposal.table, found.proposal.sides
    if sides.meanings == TEAM_OPPONENT or len(table) < _GAMES_TO_MEET_AGAIN * len(
        found.games.teams
    ):
        return False
    first, second = (table.columns[index] for index in sides.indexes)
    return len(first.values) > 1 and evidence.overlap(first, second) == 0
