"""A header as the words it is made of, so that HomeTeam, home_team and TEAMHOME are alike."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from rankings.core.text import name_key, unaccented
from rankings.ingest.columns import vocabulary
from rankings.ingest.columns.vocabulary import ABBREVIATIONS, KNOWN, Labels

Heading = tuple[str, ...]

_LONGEST_HEADER = 80  # characters; anything longer is prose
_SIDE_LETTERS = frozenset("habvwlrxy")
_PHRASES = {
    "full time": "ft",
    "half time": "ht",
    "extra time": "et",
    "shoot out": "shootout",
    "home away": "homeaway",
    "win loss": "winloss",
    "kick off": "kickoff",
    "h a": "ha",
    "w l": "wl",
    "a e t": "aet",
    "n v": "nv",
}
_PHRASE = re.compile(rf"\b(?:{'|'.join(_PHRASES)})\b")
_NOT_A_WINNER = re.compile(rf"\b(?:not|non) (?:{'|'.join(sorted(vocabulary.WINNERS.first))})\b")


@lru_cache(maxsize=4096)
def header_key(cell: str) -> str:
    return re.sub(r"[\W_]+", "", unaccented(name_key(cell)))


@lru_cache(maxsize=4096)
def words_of(header: str) -> Heading:
    if len(header) > _LONGEST_HEADER:
        return ("",)
    found: list[str] = []
    for run in re.findall(r"[^\W\d_]+|\d+", unaccented(header).replace("%", " pct ")):
        humps = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", " ", run).split()
        known = _unglued(run.casefold())
        found += known or [w for hump in humps for w in _unglued(hump.casefold()) or [hump]]
    text = _PHRASE.sub(lambda phrase: _PHRASES[phrase[0]], " ".join(found).casefold())
    return tuple(_NOT_A_WINNER.sub("loser", text).split())


@lru_cache(maxsize=4096)
def _unglued(text: str) -> Heading:
    """The fewest known words that spell the text, or none."""
    if text in ABBREVIATIONS:
        return ABBREVIATIONS[text]
    if text in KNOWN:
        return (text,)
    best: Heading = ()
    for cut in range(len(text) - 1, 0, -1):
        if text[:cut] in KNOWN and (rest := _unglued(text[cut:])):
            pieces = (text[:cut], *rest)
            if _is_plausible(pieces) and (not best or len(pieces) < len(best)):
                best = pieces
    return best


def _is_plausible(pieces: Heading) -> bool:
    """Short words spell too much by chance: "road" is no "r" and "oad", nor "hat" "h at"."""
    letters = [piece for piece in pieces if len(piece) == 1]
    has_a_real_word = any(len(piece) > 2 for piece in pieces) or "id" in pieces
    return has_a_real_word and len(letters) <= 1 and _SIDE_LETTERS.issuperset(letters)


def headings(header: Sequence[str]) -> list[Heading]:
    found = []
    for cell in header:
        # pandas numbers a repeated header, and names an empty one.
        base, _, number = cell.rpartition(".")
        repeated = number.isdigit() and base != "" and base in header
        found.append(() if cell.startswith("Unnamed: ") else words_of(base if repeated else cell))
    if ("pf",) in found and ("pa",) in found:  # alone, PF is personal fouls
        found[found.index(("pf",))] = ("points", "for")
        found[found.index(("pa",))] = ("points", "against")
    return found


class Labelled(NamedTuple):
    side: int  # 0 for the first, 1 for the second
    rest: Heading  # the words besides the label


def labelled(heading: Heading, labels: Labels) -> Labelled | None:
    """The side that a heading is about and its other words, or None if it names no side."""
    for place, word in enumerate(heading):
        if word in labels.first or word in labels.second:
            side = 0 if word in labels.first else 1
            return Labelled(side, rest=heading[:place] + heading[place + 1 :])
    return None


def column_named(header: Sequence[str], typed: str) -> int | None:
    """The column with this header, in any spelling, or else with this number."""
    for same in (str.strip, name_key, header_key):
        if found := [i for i, cell in enumerate(header) if same(cell) == same(typed) != ""]:
            return found[0]
    is_number = typed.isdecimal() and len(typed) < 9
    return int(typed) - 1 if is_number and 0 < int(typed) <= len(header) else None
