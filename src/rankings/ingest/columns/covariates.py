"""The columns that --adjust names: one for each side, or one for the game."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from rankings.core.errors import RankingsError
from rankings.core.text import listing, suggestion
from rankings.ingest.columns import vocabulary
from rankings.ingest.columns.headers import Heading, column_named, words_of
from rankings.ingest.columns.vocabulary import HOSTS, LETTERED, NUMBERED, OPPONENTS, WINNER_LOSER

if TYPE_CHECKING:
    from rankings.ingest.columns.sides import Sides
    from rankings.ingest.table import Table

_SIDE_WORDS = frozenset().union(*(labels.first | labels.second for labels in vocabulary.LABELS))


def _other_words(heading: Heading, name: str) -> list[str] | None:
    """What a heading says besides the name and a word like "team". None if it lacks the name."""
    rest = list(heading)
    for word in words_of(name):
        if word not in rest:
            return None
        rest.remove(word)
    return [word for word in rest if word not in vocabulary.WHO]


def may_hold(heading: Heading, name: str) -> bool:
    """Such a column is never taken for a score or a side."""
    rest = _other_words(heading, name)
    return rest is not None and (not rest or (len(rest) == 1 and rest[0] in _SIDE_WORDS))


def covariate_columns(table: "Table", sides: "Sides") -> Mapping[str, tuple[int, ...]]:
    """For each name, the first side's column and the second's, or else its one column."""
    return {name: _columns_of(name, table, sides) for name in table.options.adjust}


def _columns_of(name: str, table: "Table", sides: "Sides") -> tuple[int, ...]:
    by_word: dict[str, int] = {}
    for index, heading in enumerate(table.headings):
        rest = _other_words(heading, name)
        if rest is not None and len(rest) <= 1 and index not in sides.indexes:
            by_word.setdefault(rest[0] if rest else "", index)
    ways = [sides.labels]
    if sides.meanings not in (WINNER_LOSER, vocabulary.TEAM_OPPONENT):
        ways += [HOSTS, NUMBERED, LETTERED]
    for labels in ways:
        unlabelled = {""} if labels is OPPONENTS else set()  # as with rest and opp_rest
        own = [index for word, index in by_word.items() if word in labels.first | unlabelled]
        other = [index for word, index in by_word.items() if word in labels.second]
        if own and other:
            # rest1 goes with the team that stands first, whichever side that is.
            is_by_place = labels is not sides.labels and labels is not HOSTS
            return (other[0], own[0]) if is_by_place and sides.is_reversed else (own[0], other[0])
    only = by_word.get("") if words_of(name) else None
    only = column_named(table.header, name) if only is None else only
    if only is None:
        first, second = sides.meanings
        headers = [cell for cell in table.header if cell]
        hint = suggestion(name, headers) or f" Its columns are: {listing(headers, most=40)}."
        raise RankingsError(
            f"{table.name} has neither a column '{name}' to adjust for, nor both '{first}_{name}' "
            f"and '{second}_{name}'.{hint} To adjust for nothing, add --adjust="
        )
    return (only,)
