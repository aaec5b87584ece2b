"""Names as people type them, and the wording that messages share."""

import difflib
import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from itertools import islice

from rankings.core.errors import RankingsError

_INVISIBLE = dict.fromkeys(map(ord, "\u00ad\u200b\u200e\u200f\u2060\ufeff"))
_APOSTROPHES = str.maketrans("’‘", "''")
_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
_CLUB_WORDS = frozenset({"fc", "afc", "cf", "sc", "ac", "sv", "ss", "ssc", "cd", "ud", "rc", "the"})
_MOST_SUGGESTIONS = 3
_NEAR_ENOUGH = 0.7  # difflib's ratio: a slip or two in a short name


def tidy(name: str) -> str:
    """A name as it is shown: as typed, but with single spaces and composed accents."""
    if not name.isascii():
        name = unicodedata.normalize("NFC", name.translate(_INVISIBLE))
    return " ".join(name.split())


def name_key(name: str) -> str:
    """The same for names that differ only in case, spacing or Unicode form."""
    if not name.isascii():
        name = unicodedata.normalize("NFKC", name.translate(_APOSTROPHES))
    return tidy(name.casefold())


def unaccented(text: str) -> str:
    if text.isascii():
        return text
    return "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))


def loose_key(name: str) -> str:
    """The same for names that also differ in accents, punctuation or a word like FC."""
    words = re.findall(r"\w+", unaccented(name_key(name)))
    return "".join(word for word in words if word not in _CLUB_WORDS) or name_key(name)


def visible(text: str) -> str:
    """Text with its control characters spelled out, so that a terminal cannot obey them."""
    return _CONTROLS.sub(lambda found: ascii(found[0])[1:-1], text)


def listing(items: Sequence[str], most: int = 6, last: str = "and") -> str:
    """Text such as "a, b and c". A long list ends with "and 5 more"."""
    if len(items) > most + 1:
        items = [*items[:most], f"{len(items) - most:,} more"]
    before_last = ", ".join(items[:-1])
    return f" {last} ".join(part for part in [before_last, *items[-1:]] if part)


def itemised(heading: str, items: Iterable[str], count: int, most: int = 10) -> str:
    """A heading over the first few of `count` items, one a line."""
    lines = [heading, *islice(items, most)]
    if count > most:
        lines.append(f"and {count - most:,} more")
    return "\n  ".join(lines)


def plural(count: int, one: str, many: str = "") -> str:
    """Text such as "1 game" or "1,200 games". `many` is for a plural that does not add s."""
    if count == 1:
        return f"{count:,} {one}"
    return f"{count:,} {many or one + 's'}"


def suggestion(typed: str, names: Iterable[str]) -> str:
    """' Did you mean …?' for the names nearest to `typed`, whole or by a word, if any is near."""
    whole = {name_key(name): name for name in names}
    by_part = {word: name for key, name in whole.items() for word in key.split()} | whole
    near = difflib.get_close_matches(
        name_key(typed), by_part, n=_MOST_SUGGESTIONS, cutoff=_NEAR_ENOUGH
    )
    found = list(dict.fromkeys(by_part[part] for part in near))
    return f" Did you mean {listing(found, last='or')}?" if found else ""


def known_as(typed: str, names: Sequence[str]) -> str | None:
    """The one of `names` that differs from `typed` at most in case, spacing or Unicode form."""
    if typed in names:
        return typed
    key = name_key(typed)
    return next((name for name in names if name_key(name) == key), None)


def spelled_out(typed: str, by_abbreviation: Mapping[str, str]) -> str:
    short = known_as(typed, list(by_abbreviation))
    return by_abbreviation[short] if short else typed


def find_team(typed: str, teams: Sequence[str], one: str = "team", many: str = "teams") -> str:
    """The team with this name, in any case, or the only one whose name contains it."""
    if exact := known_as(typed, teams):
        return exact
    part = unaccented(name_key(typed))
    plain = {team: unaccented(name_key(team)) for team in teams}
    by_word = [team for team in teams if f" {part} " in f" {plain[team]} "]
    found = by_word or [team for team in teams if part and part in plain[team]]
    if len(found) == 1:
        return found[0]
    if found:
        raise RankingsError(f"'{typed}' could be {listing(found, last='or')}. Type more of it.")
    hint = suggestion(typed, teams) or f" The {many} are {listing(teams)}."
    raise RankingsError(f"There is no {one} '{typed}'.{hint}")
