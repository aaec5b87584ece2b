"""Dates in the usual spellings. Day or month first is settled once for a whole column."""

import re
from datetime import date, datetime, timedelta
from typing import NamedTuple

import numpy as np

from rankings.core.arrays import Days, Ints
from rankings.core.errors import RankingsError
from rankings.core.games import UNKNOWN
from rankings.core.text import unaccented
from rankings.ingest.cells import is_missing, is_postponed, plain, token
from rankings.ingest.table import Column, Review, quoted

_MONTH_NAMES = (
    "january januar janvier enero gennaio janeiro januari",
    "february februar fevrier febrero febbraio fevereiro februari",
    "march marz mars marzo marco maart mrz mrt",
    "april avril abril aprile",
    "may mai mayo maggio maio mei",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro",
)
_MONTHS = {
    name[:length]: number
    for number, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for length in (3, 4, len(name))
    if name[:length] != "jui"
}
_TIME = re.compile(
    r"(?:t|(?<![\d:]))(\d\d?):(\d\d)(?::(\d\d)(?:[.,]\d+)?)? ?(?:([ap])\.?m?\b\.?)?"
    r" ?(?:z|utc|gmt)? ?(?:[+-]\d\d(?::?\d\d)?)?"
)
_EPOCH = date(1970, 1, 1)
_EXCEL_EPOCH = datetime(1899, 12, 30)
_NO_DAY = np.iinfo(np.int64).min


class _Spelling(NamedTuple):
    """A date's reading under each order: days since 1970, or None if impossible."""

    dmy: int | None
    mdy: int | None
    ymd: int | None
    second: int = UNKNOWN


def _day(year: str, month: str | int, day: str) -> int | None:
    if len(year) not in {2, 4} or len(day) > 2:
        return None
    full = int(year) if len(year) == 4 else int(year) + (2000 if int(year) < 69 else 1900)
    try:
        return (date(full, int(month), int(day)) - _EPOCH).days if 1500 <= full <= 2200 else None
    except (ValueError, OverflowError):
        return None


def _certain(day: int | None, second: int = UNKNOWN) -> _Spelling:
    return _Spelling(day, day, day, second)


def _moment(moment: datetime) -> _Spelling:
    """The day as written, whatever the time zone. Midnight means that no time was recorded."""
    second = 3600 * moment.hour + 60 * moment.minute + moment.second
    day = (moment.date() - _EPOCH).days if 1500 <= moment.year <= 2200 else None
    return _certain(day, second or UNKNOWN)


def time_of_day(cell: str) -> int:
    found = _TIME.search(plain(cell))
    if not found:
        return UNKNOWN
    hour = int(found[1]) % 12 + 12 * (found[4] == "p") if found[4] else int(found[1])
    return (3600 * hour + 60 * int(found[2]) + int(found[3] or 0)) % 86400 or UNKNOWN


def _spelling(cell: str) -> _Spelling:
    if (len(cell) >= 10 and cell[4] == "-" == cell[7]) or (len(cell) == 8 and cell.isdecimal()):
        try:
            return _moment(datetime.fromisoformat(cell))
        except ValueError:
            pass
    text = unaccented(token(cell))
    if re.fullmatch(r"[2-6]\d{4}(?:\.\d+)?", text):
        return _moment(_EXCEL_EPOCH + timedelta(float(text)))
    if re.fullmatch(r"\d{9,10}(?:\.\d+)?|\d{12,13}", text):
        seconds = float(text) / (1000 if float(text) > 1e11 else 1)
        return _moment(datetime(1970, 1, 1) + timedelta(seconds=seconds))

    second = time_of_day(text)
    text = _TIME.sub(" ", text)
    numbers = re.findall(r"[0-9]+", text)
    # The last name counts, because "mar." is also a Tuesday.
    months = [_MONTHS[word] for word in re.findall(r"[a-z]+", text) if word in _MONTHS]
    if len(numbers) == 1 and len(numbers[0]) == 8:
        numbers = [numbers[0][:4], numbers[0][4:6], numbers[0][6:]]
    if months and len(numbers) == 2:
        day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
        return _certain(_day(year, months[-1], day), second)
    if len(numbers) != 3 or max(map(len, numbers)) > 4:
        return _certain(None)
    a, b, c = numbers
    if len(a) == 4:
        return _certain(_day(a, b, c), second)
    return _Spelling(_day(c, b, a), _day(c, a, b), _day(a, b, c), second)


def _settled_order(column: Column, spellings: list[_Spelling], review: Review) -> str:
    day_first = sum(s.dmy is not None and s.mdy is None for s in spellings)
    month_first = sum(s.mdy is not None and s.dmy is None for s in spellings)
    if day_first != month_first:
        return "dmy" if day_first > month_first else "mdy"
    open_to_both = [code for code, s in enumerate(spellings) if s.dmy != s.mdy]
    if not open_to_both:
        return "dmy"
    row = int(np.isin(column.codes, open_to_both).argmax())
    if not day_first and all(re.search(r"\d\. ?\d+\.", column.values[c]) for c in open_to_both):
        review.note(f"{quoted(column[row])} was read day first; --date-order mdy changes that.")
        return "dmy"
    raise RankingsError(
        f"{review.table.where(row)}: the date {quoted(column[row])} could have the day or the "
        "month first, and no other row settles it. Add --date-order dmy or --date-order mdy."
    )


def read_dates(column: Column, order: str | None, review: Review) -> tuple[Days, Ints]:
    """Each row's day and time of day. A cell that is neither empty nor a date is a fault."""
    spellings = [_spelling(value) for value in column.values]
    place = _Spelling._fields.index(order or _settled_order(column, spellings, review))
    days = np.array([_NO_DAY if s[place] is None else s[place] for s in spellings], dtype=np.int64)
    seconds = np.array([s.second for s in spellings], dtype=np.intp)
    unread = [
        code
        for code in np.flatnonzero(days == _NO_DAY)
        if not (is_missing(column.values[code]) or is_postponed(column.values[code]))
    ]
    if unread:
        review.fault(
            np.isin(column.codes, unread),
            lambda row: f"{quoted(column[row])} is not a possible date (write it like 2014-12-03)",
        )
    return days.view("datetime64[D]")[column.codes], seconds[column.codes]
