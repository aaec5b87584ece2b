"""What single cells say."""

import math
import re
import unicodedata
from datetime import datetime, time
from typing import Any

import pandas as pd

from rankings.ingest.columns.vocabulary import words

INVALID = -math.inf  # a missing value is NaN

HOME, AWAY, NEUTRAL, UNSTATED = 1, -1, 0, 2
BLANKS = frozenset({"", "NA", "N/A", "-", "NaN", "null", "NULL"})

_MISSING = frozenset(
    {"", "na", "n/a", "nan", "nat", "null", "none", "-", "--", "?", "*", "v", "vs", "vs."}
    | {"-:-", "tbd", "tba", "tbc", "????.??.??", "\\n"}
)
_NUMBER = r"\d{1,15}(?:\.\d+|,\d{1,2})?|\d*1/2"
_PAIR = rf"({_NUMBER}) ?[-:x] ?({_NUMBER})"
_EXTRA_TIME = r"(?:a\.?e\.?t\.?|n\.? ?v\.?|ot|et|a\.?p\.?|d\.?t\.?s\.?)"
# A shoot-out or half-time score in brackets, or a word for extra time, changes nothing.
_SCORE = re.compile(
    rf"(?:\(\d+\) ?|[wldt],? )?{_PAIR}(?: ?\([^()]*\)| ?\d?(?:{_EXTRA_TIME}|so|ft|pens?\.?))*"
)
_AFTER_EXTRA_TIME = re.compile(
    rf"{_PAIR},? ?\(?(?:{_PAIR} ?{_EXTRA_TIME}|{_EXTRA_TIME}:? ?{_PAIR})\)?"
)
_SET = re.compile(r"\[?(\d\d?)(?:\(\d+\))?[-:/](\d\d?)\]?(?: ?\([\d:-]+\))?")
_SHOOT_OUT = re.compile(
    r"^\(\d+\).*\(\d+\)$|^\d+ ?\(\d+\)$|\dp\)"
    r"|\b(?:pens?|penalt(?:y shoot|ies)|pso|shoot-?out|i\.e)\b"
)
_WALKOVER = (
    r"(?:w/o|w\.o\.?|wo|walk.?over|forfeit(?:ed|s)?|forfait|ff|awarded|awd\.?|kampflos|by default)"
)
_FORFEIT = re.compile(rf"(?<![a-z]){_WALKOVER}(?![a-z])")
# In free text, "a penalty was awarded" and "w/o their captain" are no forfeits.
_NOTED_FORFEIT = re.compile(
    rf"^\W*(?:match |game )?{_WALKOVER}(?:\W*$| \d| to | for |\s*[-:;,(])"
    r"|(?<!\bno )(?<!\bnot a )\b(?:walk.?over|forfeit(?:ed|s)?|forfait|kampflos)\b"
)
_CHESS_FORFEITS = {"+/-": 1.0, "+:-": 1.0, "+--": 1.0, "1f-0f": 1.0, "1-0f": 1.0}
_CHESS_FORFEITS |= {"-/+": 0.0, "-:+": 0.0, "--+": 0.0, "0f-1f": 0.0, "0-1f": 0.0}
_DRAW = re.compile(
    r"d|t|x|=|0[.,]5|1/2|d/d|(?:match |game )?(?:draw|tie|both|neither|equal|remis|empate|nul\b"
    r"|unentschieden|pareggio|gelijk).*"
)
_WIN = words("w win won winner victory w/l sieg victoria vitoria victoire vittoria")
_LOSS = words("l loss lost lose loser defeat l/w niederlage derrota defaite sconfitta")
_VENUES = dict.fromkeys(["h", "home", "vs", "heim", "local", "casa", "domicile", "thuis"], HOME)
_VENUES |= dict.fromkeys(["a", "away", "@", "at", "road", "visitor", "v", "auswärts"], AWAY)
_VENUES |= dict.fromkeys(["visitante", "fora", "extérieur", "trasferta", "uit"], AWAY)
_VENUES |= dict.fromkeys(["n", "neutral"], NEUTRAL)
_MADE_A_DATE = re.compile(
    r"\d{4}-\d\d-\d\d.*|\d\d?[-. ]+[a-z]{3}\.?(?:-\d+)?|[a-z]{3}[-. ]+\d\d?|\d\d?/\d\d?/\d{2,4}"
    r"|\d\d?:\d\d:\d\d.*|[34]\d{4}"
)
_POSTPONED = re.compile(r"^p$|\b(?:postponed|ppd|pp|pst|postp|p ?- ?p|rescheduled)\b")
_CALLED_OFF = re.compile(
    r"\b(?:cancell?ed|canc|abandoned|abd|aban|a ?- ?a|c ?- ?c|suspended|void|annulled|no result"
    r"|called off|no contest|nc/nc)\b|^nc$"
)
_STANDS = re.compile(r"\b(?:result|score) (?:stands|stood|to stand)\b")
_NOT_FINISHED = re.compile(
    r"\b(?:scheduled|timed|upcoming|not.?started|not.?played|unplayed|live|in.?play|in.?progress)\b"
    r"|^(?:pre|ns|preview|future|fut|pending|fixture)$"
)
_RETIRED = re.compile(r"\b(?:ret|retd|retired|retirement|def|default|disq|dq|dsq|disqualified)\b")
_OVERTIME_RESULT = re.compile(r"(?:ot|so)?([wl])(?:[ (-]*(?:\d?ot|so|wo|aet)\)?)?")
_DASHES = str.maketrans(dict.fromkeys("‐‑‒–—−", "-") | {"\u2044": "/"})
_YES = frozenset({"true", "t", "yes", "y", "1", "x", "neutral", "wahr", "ja", "vrai", "oui"})
_NO = frozenset({"false", "f", "no", "n", "0", "falsch", "nein", "faux", "non"})
_LONGEST_SHOWN = 40  # characters of a cell in a message
_EXACT_DIGITS = 15  # as many as a float always holds


def as_text(value: Any) -> str:
    """A typed cell as a CSV file would hold it."""
    if isinstance(value, str):
        return value
    if value is None or value is pd.NA or value != value:
        return ""
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    if isinstance(value, datetime) and value.time() == time.min:
        return value.date().isoformat()
    return str(value)


def quoted(cell: str) -> str:
    cell = " ".join(cell.split())
    return f"'{shortened(cell)}'"


def shortened(cell: str) -> str:
    return cell if len(cell) <= _LONGEST_SHOWN else cell[:_LONGEST_SHOWN] + "…"


def plain(cell: str) -> str:
    """In lower case, with ordinary digits, dashes and spaces."""
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell).translate(_DASHES)
    return " ".join(cell.casefold().split())


def token(cell: str) -> str:
    """A word or a code, without the full stop or the .0 that a spreadsheet may have added."""
    return re.sub(r"(?<=\d)[.,]0+$|\.$", "", plain(cell))


def is_missing(cell: str) -> bool:
    return plain(cell) in _MISSING


def _value(text: str) -> float:
    if text.endswith("1/2"):
        return float(text[:-3] or 0) + 0.5
    return float(text.replace(",", "."))


def number(cell: str) -> float:
    """A score or a count: never negative."""
    if cell.isdecimal() and len(cell) <= _EXACT_DIGITS:
        return float(cell)
    text = plain(cell)
    if text in _MISSING:
        return math.nan
    text = re.sub(r"(?<=\d) ?\(\d+\)$", "", text)  # a shoot-out
    return _value(text) if re.fullmatch(rf"{_NUMBER}|\d(?:\.\d+)?e\+?0?\d", text) else INVALID


def score_pair(cell: str) -> tuple[float, float]:
    text = plain(cell)
    if text in _MISSING:
        return math.nan, math.nan
    if later := _AFTER_EXTRA_TIME.fullmatch(text):
        at_full_time, other_at_full_time, own, other = map(_value, filter(None, later.groups()))
        if own >= at_full_time and other >= other_at_full_time:
            return own, other
    found = _SCORE.fullmatch(text) or _SCORE.fullmatch(_FORFEIT.sub("", text).strip(" ()[],"))
    if not found or re.fullmatch(r"\d\d?:0\d", text):
        return INVALID, INVALID
    return _value(found[1]), _value(found[2])


def sets_won(cell: str) -> tuple[float, float]:
    """From two or more sets in one cell, such as 6-3 4-6 7-6(2)."""
    text = plain(cell)
    sets = [(int(own), int(other)) for own, other in _SET.findall(text)]
    if len(sets) < 2 or _SET.sub("", text).strip(" ,;"):
        return INVALID, INVALID
    return sum(own > other for own, other in sets), sum(own < other for own, other in sets)


def why_no_score(cell: str) -> str:
    text = plain(cell)
    if _MADE_A_DATE.fullmatch(text):
        return (
            f"the score is {quoted(cell)}: Excel has turned a score like 2-1 into a date or a "
            "time. Format the column as Text and type the scores again"
        )
    if re.fullmatch(r"-\d+(?:\.\d+)?", text):
        return f"the score {quoted(cell)} is negative"
    if re.fullmatch(r"\d+ ?[-:]|[-:] ?\d+", text):
        return f"one score is missing in {quoted(cell)}"
    if re.fullmatch(r"[ha]/?w(?:/?o)?", text):
        return f"{quoted(cell)} is not a score. Write a walkover with one, as in '3-0 W/O'"
    return f"{quoted(cell)} is not a score"


def is_postponed(cell: str) -> bool:
    return not cell.isdecimal() and bool(_POSTPONED.search(plain(cell).replace("_", " ")))


def is_called_off(cell: str) -> bool:
    if cell.isdecimal():
        return False
    text = plain(cell).replace("_", " ")
    return bool(_CALLED_OFF.search(text)) and not _STANDS.search(text)


def is_unfinished(cell: str) -> bool:
    return bool(_NOT_FINISHED.search(plain(cell).replace("_", " ")))


def is_forfeit(cell: str) -> bool:
    """In a score, a result or a status."""
    text = plain(cell).replace("_", " ")
    if text in {"w-wo", "l-wo"}:  # baseball's walk-off
        return False
    return text in _CHESS_FORFEITS or bool(_FORFEIT.search(text))


def is_retirement(cell: str) -> bool:
    """The winner may then have been behind."""
    return bool(_RETIRED.search(plain(cell)))


def notes_a_forfeit(note: str) -> bool:
    return bool(_NOTED_FORFEIT.search(plain(note)))


def without_forfeit(cell: str) -> str:
    """What else a cell says, such as who won."""
    text = plain(cell)
    if text in _CHESS_FORFEITS:
        return "w" if _CHESS_FORFEITS[text] else "l"
    return re.sub(r"^to | by$", "", _FORFEIT.sub("", text).strip(" ()[],-:"))


def is_verdict(cell: str) -> bool:
    """Whether a cell says that the game was not played as planned."""
    return is_postponed(cell) or is_called_off(cell) or is_forfeit(cell)


def mentions_shoot_out(cell: str) -> bool:
    return bool(_SHOOT_OUT.search(plain(cell)))


def is_draw(cell: str) -> bool:
    return bool(_DRAW.fullmatch(token(cell)))


def is_draw_word(cell: str) -> bool:
    return len(cell) > 2 and is_draw(cell)


def own_share(cell: str) -> float:
    """One side's own result, as a word or a flag: 1, ½ or 0."""
    text = token(cell)
    if text in _MISSING:
        return math.nan
    if is_win_or_loss(cell):
        letter = _OVERTIME_RESULT.fullmatch(text)
        return float((letter[1] if letter else text) in _WIN)
    return 0.5 if is_draw(cell) and text != "x" else flag(cell)


def is_win_or_loss(cell: str) -> bool:
    text = token(cell)
    return text in _WIN or text in _LOSS or bool(_OVERTIME_RESULT.fullmatch(text))


def venue(cell: str) -> int | None:
    return _VENUES.get(token(cell))


def flag(cell: str) -> float:
    text = token(cell)
    return 1.0 if text in _YES else 0.0 if text in _NO or text in _MISSING else INVALID
