"""How alike two team names are, judged by their words alone."""

import re
from dataclasses import dataclass
from difflib import SequenceMatcher
from enum import IntEnum

from rankings.core.text import name_key, unaccented


class Likeness(IntEnum):
    NONE = 0
    LIKELY = 1  # worth a question: Ajaccio, Gazélec Ajaccio
    SHORTENED = 2  # Swansea, Swansea City
    RESPELLED = 3  # Bologna FC, Bologna 1909


def _set_of(words: str) -> frozenset[str]:
    return frozenset(words.split())


_FILLERS = _set_of("the and of de del di da do club clube")
# A source adds and drops these, but VfB Oldenburg is not VfL Oldenburg.
_CLUB_WORDS = _set_of(
    "fc ac acf aj as bc bk bsc bv ca cc cd cfc cp cs ea ec fco fsv hc hsc if ik kv nk ogc osc "
    "rc rcd rfc rsc sc sco sd se sk sl sm spvgg ss ssc ssv sv tsg tsv uc ud us vfb vfl vv"
)
_WRITTEN_OUT = {
    **dict.fromkeys(_set_of("afc cf fk football foot futbol futebol calcio balompie"), "fc"),
    "utd": "united",
    "st": "saint",
    "weds": "wednesday",
    "nottm": "nottingham",
}
# Abbreviations that need no full stop.
_CLIPPED = _set_of("man sheff wed brom ath atl dep ein")
# Words that a club's short name leaves out, wherever they stand.
_TITLES = _set_of(
    "albion athletic city county rovers town united wanderers wednesday "
    "arminia bayer borussia eintracht fortuna hellas olympique stade werder"
)
# Words that make another team of the same club, family or place.
_SQUAD_WORDS = _set_of(
    "ii iii iv reserve reserves res second seconds third thirds development academy youth "
    "junior juniors jr senior seniors sr colts veterans vets masters legends amateur amateure "
    "under over jong castilla atletic primavera futuro next futsal state tech "
    "women womens woman ladies girls boys wfc lfc frauen damen dames vrouwen "
    "femenino femeni feminino femminile feminin feminine feminines"
)
# 1846, 04 and 96 are years of founding; 2 and 21 are squads.
_YEAR = re.compile(r"(18|19|20)\d\d|0\d|2[4-9]|[3-9]\d")
_SHORTEST_ABBREVIATION = 3
_TYPING_SLIP = 0.87  # the least share of letters that a slip leaves in place


@dataclass(frozen=True)
class Name:
    """A name taken apart. All words are in lower case and without accents."""

    words: tuple[str, ...]
    core: tuple[str, ...]  # the words but for club words and years
    club_words: frozenset[str]
    years: frozenset[str]  # their last two digits
    squad: frozenset[str]
    dotted: frozenset[str]  # the words that were typed with a full stop

    @classmethod
    def of(cls, name: str) -> "Name":
        text = unaccented(name_key(name)).replace("'", "")
        text = re.sub(r"^1\.\s*(?=\w)(?!\d)", "", text)  # 1. FC Köln
        text = re.sub(r"\b(?:[a-z]\.)+[a-z]\b", lambda found: found[0].replace(".", ""), text)
        typed = re.findall(r"[^\s.,&/()_-]+", text) or [text]
        words = [_WRITTEN_OUT.get(word, word) for word in typed if word not in _FILLERS] or typed
        years = {word for word in words if _YEAR.fullmatch(word)}
        core = [word for word in words if word not in _CLUB_WORDS and word not in years] or words
        return cls(
            words=tuple(words),
            core=tuple(core),
            club_words=_CLUB_WORDS.intersection(words),
            years=frozenset(year[-2:] for year in years),
            squad=frozenset(filter(_marks_a_squad, core)),
            dotted=frozenset(re.findall(r"(\w+)\.", text)),
        )

    @property
    def letters(self) -> str:
        return "".join(self.core)

    @property
    def initials(self) -> str:
        return "".join(word[:1] for word in self.core)

    @property
    def search_keys(self) -> set[str]:
        """Names that are alike nearly always share one of these."""
        starts = [word[:_SHORTEST_ABBREVIATION] for word in self.core]
        return {self.letters, self.initials, *self.core, *starts}


def _marks_a_squad(word: str) -> bool:
    is_letter = len(word) == 1 and word.isascii()
    return is_letter or word in _SQUAD_WORDS or any(map(str.isdigit, word))


def _conflict(one: frozenset[str], other: frozenset[str]) -> bool:
    return not (one <= other or other <= one)


def likeness(one: Name, other: Name) -> Likeness:
    if _has_an_initial_for(one, other) or _has_an_initial_for(other, one):
        return Likeness.LIKELY
    if one.squad != other.squad or _conflict(one.years, other.years):
        return Likeness.NONE
    short, long = sorted([one, other], key=lambda name: len(name.letters))
    if not _conflict(one.club_words, other.club_words):
        if one.letters == other.letters:
            return Likeness.RESPELLED
        if _is_abbreviated(short, long) or _is_cut_short(short, long):
            return Likeness.SHORTENED
    if _is_within(short, long) or _has_an_acronym_for(short, long) or _is_a_slip(short, long):
        return Likeness.LIKELY
    return Likeness.NONE


def _starts(part: str, word: str) -> bool:
    return part == word or (len(part) >= _SHORTEST_ABBREVIATION and word.startswith(part))


def _is_abbreviated(short: Name, long: Name) -> bool:
    """Bor. Dortmund and Man City are; Jan Novak is not Jana Novak, nor Ash Town Ashby Town."""
    if len(short.core) != len(long.core) or len(short.core) == 1:
        return False
    return all(
        part == word or (_starts(part, word) and (part in short.dotted or part in _CLIPPED))
        for part, word in zip(short.core, long.core, strict=True)
    )


def _is_cut_short(short: Name, long: Name) -> bool:
    """The end or a title is left off. Paris FC is not cut short: its FC closes the name."""
    if long.words[: len(short.words)] == short.words:
        return short.words[-1] == short.core[-1]
    untitled = tuple(word for word in long.core if word not in _TITLES)
    return short.words in (long.core[: len(short.words)], untitled)


def _is_within(short: Name, long: Name) -> bool:
    return all(any(_starts(part, word) for word in long.core) for part in short.core)


def _has_an_initial_for(short: Name, long: Name) -> bool:
    """A. Zverev, or Zverev A., for Alexander Zverev."""
    own, replaced = set(short.core) - set(long.core), set(long.core) - set(short.core)
    if len(short.core) == 1 or len(own) != 1 or not own <= short.dotted:
        return False
    return own == {word[:1] for word in replaced}


def _has_an_acronym_for(short: Name, long: Name) -> bool:
    """QPR, or LA Clippers."""
    own = [word for word in short.core if word not in long.core]
    replaced = [word for word in long.core if word not in short.core]
    return len(replaced) > 1 and own == ["".join(word[:1] for word in replaced)]


def _is_a_slip(short: Name, long: Name) -> bool:
    matcher = SequenceMatcher(None, short.letters, long.letters)
    return matcher.quick_ratio() >= _TYPING_SLIP and matcher.ratio() >= _TYPING_SLIP
