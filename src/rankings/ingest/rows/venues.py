"""Where the first side played."""

from typing import TYPE_CHECKING

import numpy as np

from rankings.core.arrays import Bools, Ints
from rankings.ingest import cells
from rankings.ingest.cells import AWAY, HOME, NEUTRAL, UNSTATED
from rankings.ingest.columns.vocabulary import CHESS, HOME_AWAY, HOSTS

if TYPE_CHECKING:
    from rankings.ingest.rows.draft import Draft

_SIGNS = {"1": HOME, "-1": AWAY, "0": NEUTRAL}


def venues_of(draft: "Draft") -> Ints:
    """HOME, AWAY, NEUTRAL or UNSTATED for each row."""
    matchup = draft.column.get("matchup")
    if matchup and any("@" in cell for cell in matchup.values):
        return matchup.map(lambda cell: AWAY if "@" in cell else HOME, np.int8)
    if hosts := draft.column.get("host"):
        host = hosts.map(draft.roster.find, np.intp)
        return np.select([host == draft.first, host == draft.second], [HOME, AWAY], NEUTRAL)
    column = draft.column.get("venue")
    if column is None:
        return np.full(len(draft), UNSTATED, dtype=np.int8)
    meanings = _meanings(draft, set(map(cells.token, column.values)))
    return column.map(lambda cell: meanings.get(cells.token(cell), UNSTATED), np.int8)


def _meanings(draft: "Draft", words: set[str]) -> dict[str, int]:
    places = {word: place for word in words if (place := cells.venue(word)) is not None}
    if draft.sides.labels in (HOSTS, CHESS):
        return {word: place for word, place in places.items() if place == NEUTRAL}
    if words <= {"", "@", "n"} and (words & {"@", "n"} or draft.is_sports_reference):
        return places | {"": HOME}
    heading = draft.heading["venue"]
    if words - {""} <= _SIGNS.keys() and ("-1" in words or not heading):
        return _SIGNS
    asks_if_home = not HOSTS.first.isdisjoint(heading) or "venue" in draft.table.chosen
    if asks_if_home and all(cells.flag(word) != cells.INVALID for word in words):
        return {word: HOME if cells.flag(word) else AWAY for word in words}
    return places


def neutral_rows(draft: "Draft") -> Bools:
    neutral: Bools = draft.venue == NEUTRAL
    if draft.sides.meanings != HOME_AWAY:
        neutral |= draft.venue == UNSTATED
    if column := draft.column.get("neutral"):
        flags = column.map(cells.flag, float)
        draft.review.fault(
            flags == cells.INVALID,
            lambda row: f"neutral is {cells.quoted(column[row])}; it should be true or false",
        )
        neutral |= flags == 1
    if draft.partner is not None:  # two rows that claim the same venue say that nobody hosted
        away = draft.venue == AWAY
        neutral |= (draft.partner >= 0) & (away == away[draft.partner])
    return neutral
