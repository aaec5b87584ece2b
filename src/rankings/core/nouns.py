"""What a league calls those who compete, and their meetings.

A sentence takes its nouns when it is made. None is ever substituted afterwards, since a team may
be called "Team Sky".
"""

import re
from dataclasses import dataclass

from rankings.core.text import plural, tidy

_WORDS = r"[^\W\d_][\w' -]{0,23}"
_NOUN = re.compile(f"{_WORDS}(/{_WORDS})?")


@dataclass(frozen=True)
class Noun:
    one: str
    many: str

    @classmethod
    def of(cls, text: str) -> "Noun":
        """From "match", or from "person/people" where the plural is irregular."""
        one, _, many = map(tidy, text.partition("/"))
        return cls(one, many or _regular_plural(one))

    def count(self, number: int) -> str:
        return plural(number, self.one, self.many)

    @property
    def with_article(self) -> str:
        sounds_like_a_vowel = re.match("(?i)(?!uni|use|eu)[aeiou]", self.one)
        return f"an {self.one}" if sounds_like_a_vowel else f"a {self.one}"

    @property
    def heading(self) -> str:
        return capitalised(self.one)

    @property
    def plural_heading(self) -> str:
        return capitalised(self.many)


TEAM, GAME = Noun("team", "teams"), Noun("game", "games")


@dataclass(frozen=True)
class Nouns:
    competitor: Noun = TEAM
    contest: Noun = GAME
    colours: bool = False  # the sides are white and black, not home and away

    @property
    def sides(self) -> tuple[str, str]:
        return ("white", "black") if self.colours else ("home", "away")

    @property
    def advantage(self) -> str:
        return "white's advantage" if self.colours else "home advantage"

    @property
    def with_advantage(self) -> str:
        return "playing white" if self.colours else "playing at home"


def is_noun(value: object) -> bool:
    return isinstance(value, str) and _NOUN.fullmatch(value) is not None


def capitalised(text: str) -> str:
    """Unlike str.capitalize, it leaves the rest alone, as in "LLM"."""
    return text[:1].upper() + text[1:]


def _regular_plural(one: str) -> str:
    if one.endswith(("s", "x", "z", "ch", "sh")):
        return one + "es"
    if re.search("[^aeiou]y$", one):
        return one[:-1] + "ies"
    return one + "s"
