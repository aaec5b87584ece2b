"""What single cells say."""

import math
import re
import unicodedata
from datetime import datetime, time
from typing import Any

import pandas as pd

from rankings.ingest.table import quoted

INVALID = -math.inf  # a missing value is NaN

_MISSING = frozenset(
    {"", "na", "n/a", "nan", "nat", "null", "none", "-", "--", "?", "*", "v", "vs", "vs."}
    | {"-:-", "tbd", "tba", "tbc"}
)
_NUMBER = r"\d{1,15}(?:\.\d+|,\d{1,2})?|\d*1/2"
# A shoot-out or half-time score in brackets, or a word for extra time, changes nothing.
_SCORE = re.compile(
    rf"(?:\(\d+\) ?|[wldt],? )?({_NUMBER}) ?[-:] ?({_NUMBER})"
    r"(?: ?\([^()]*\)| ?\d?(?:a\.?e\.?t\.?|n\.?v\.?|ot|so|ft|et))*"
)
_MADE_A_DATE = re.compile(
    r"\d{4}-\d\d-\d\d.*|\d\d?[-. ]+[a-z]{3}\.?(?:-\d+)?|[a-z]{3}[-. ]+\d\d?|\d\d?/\d\d?/\d{2,4}"
    r"|\d\d?:\d\d:\d\d.*|[34]\d{4}"
)
_POSTPONED = re.compile(r"^p$|\b(?:postponed|ppd|pp|pst|postp|p ?- ?p|rescheduled)\b")
_CALLED_OFF = re.compile(
    r"\b(?:cancell?ed|canc|abandoned|abd|aban|a ?- ?a|c ?- ?c|suspended|void|annulled|no result"
    r"|called off)\b"
)
_NOT_FINISHED = re.compile(
    r"\b(?:scheduled|timed|upcoming|not.?started|not.?played|unplayed|live|in.?play|in.?progress)\b"
)
_DASHES = str.maketrans(dict.fromkeys("‐‑‒–—−", "-") | {"\u2044": "/"})
_YES = frozenset({"true", "t", "yes", "y", "1", "x", "neutral", "wahr", "ja", "vrai", "oui"})
_NO = frozenset({"false", "f", "no", "n", "0", "falsch", "nein", "faux", "non"})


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
    if cell.isdecimal() and len(cell) < 16:
        return float(cell)
    text = plain(cell)
    if text in _MISSING:
        return math.nan
    return _value(text) if re.fullmatch(rf"{_NUMBER}|\d(?:\.\d+)?e\+?0?\d", text) else INVALID


def score_pair(cell: str) -> tuple[float, float]:
    text = plain(cell)
    if text in _MISSING:
        return math.nan, math.nan
    found = _SCORE.fullmatch(text)
    if not found or re.fullmatch(r"\d\d?:0\d", text):
        return INVALID, INVALID
    return _value(found[1]), _value(found[2])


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
    return f"{quoted(cell)} is not a score"


def is_postponed(cell: str) -> bool:
    return not cell.isdecimal() and bool(_POSTPONED.search(plain(cell).replace("_", " ")))


def is_called_off(cell: str) -> bool:
    return not cell.isdecimal() and bool(_CALLED_OFF.search(plain(cell).replace("_", " ")))


def is_unfinished(cell: str) -> bool:
    return bool(_NOT_FINISHED.search(plain(cell).replace("_", " ")))


def flag(cell: str) -> float:
    text = token(cell)
    return 1.0 if text in _YES else 0.0 if text in _NO or text in _MISSING else INVALID
