"""Dates in the usual spellings. Day or month first is settled once for a whole column."""

import re
from datetime import date, datetime, timedelta
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from rankings.core.arrays import Bools, Days, Ints
from rankings.core.errors import RankingsError
from rankings.core.games import UNKNOWN
from rankings.core.seasons import season_name, season_years
from rankings.core.text import plural, unaccented
from rankings.ingest.cells import is_missing, is_postponed, plain, quoted, token
from rankings.ingest.sheet import Column

if TYPE_CHECKING:
    from rankings.ingest.rows.review import Review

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
_DAYS_SPANNED = re.compile(r"(?<![\d/.-])(\d\d?) ?- ?\d\d?(?![\d/.-])")  # Jun 14-15
_LEAP_YEAR = "2000"
_FIRST_MONTH_OF_A_SEASON = 7
_EPOCH = date(1970, 1, 1)
_EXCEL_EPOCH = datetime(1899, 12, 30)
_NO_DAY = np.iinfo(np.int64).min
_EARLIEST_YEAR, _LATEST_YEAR = 1500, 2200  # beyond these, a number is no year
_FIRST_SHORT_YEAR_OF_1900S = 69  # 68 is 2068 and 69 is 1969, as in POSIX
_SECONDS_IN_A_DAY = 86_400
_MILLISECONDS_ABOVE = 1e11  # as seconds since 1970, this is past the year 5000
_LONGEST_DATE = 40  # characters, with a weekday, a time and a zone
_MOST_WORDS_IN_A_DATE = 4  # with more, it is a sentence that mentions one


class _Spelling(NamedTuple):
    """A date's reading under each order: days since 1970, or None if impossible."""

    dmy: int | None
    mdy: int | None
    ymd: int | None
    second: int = UNKNOWN
    yearless: bool = False  # the days are then in a stand-in year


class DateError(RankingsError):
    """The dates as a whole cannot be read without the user's help."""


def _day(year: str, month: str | int, day: str) -> int | None:
    if len(year) not in {2, 4} or len(day) > 2:
        return None
    full_year = int(year)
    if len(year) == 2:
        full_year += 2000 if full_year < _FIRST_SHORT_YEAR_OF_1900S else 1900
    if not _EARLIEST_YEAR <= full_year <= _LATEST_YEAR:
        return None
    try:
        return (date(full_year, int(month), int(day)) - _EPOCH).days
    except (ValueError, OverflowError):
        return None


def _certain(day: int | None, second: int = UNKNOWN) -> _Spelling:
    return _Spelling(dmy=day, mdy=day, ymd=day, second=second)


def _moment(moment: datetime) -> _Spelling:
    """The day as written, whatever the time zone. Midnight means that no time was recorded."""
    second = 3600 * moment.hour + 60 * moment.minute + moment.second
    day = (moment.date() - _EPOCH).days if _EARLIEST_YEAR <= moment.year <= _LATEST_YEAR else None
    return _certain(day, second or UNKNOWN)


def time_of_day(cell: str) -> int:
    """Seconds since midnight, or UNKNOWN if the cell has no time or says midnight."""
    found = _TIME.search(plain(cell))
    if not found:
        return UNKNOWN
    hour, minute, second = int(found[1]), int(found[2]), int(found[3] or 0)
    if found[4] == "a":
        hour %= 12
    elif found[4] == "p":
        hour = hour % 12 + 12
    return (3600 * hour + 60 * minute + second) % _SECONDS_IN_A_DAY or UNKNOWN


def _spelling(cell: str) -> _Spelling:
    if (len(cell) >= 10 and cell[4] == "-" == cell[7]) or (len(cell) == 8 and cell.isdecimal()):
        try:
            return _moment(datetime.fromisoformat(cell))
        except ValueError:
            pass
    text = unaccented(token(cell))
    if re.fullmatch(r"[2-6]\d{4}(?:\.\d+)?", text):  # Excel's count of days
        return _moment(_EXCEL_EPOCH + timedelta(float(text)))
    if re.fullmatch(r"\d{9,10}(?:\.\d+)?|\d{12,13}", text):
        seconds = float(text)
        if seconds > _MILLISECONDS_ABOVE:
            seconds /= 1000
        return _moment(datetime(1970, 1, 1) + timedelta(seconds=seconds))

    second = time_of_day(text)
    if iso := re.search(r"\((\d{4})-(\d\d)-(\d\d)\)", text):  # as copied from Wikipedia
        return _certain(_day(*iso.groups()), second)
    text = _TIME.sub(" ", text)
    numbers = re.findall(r"[0-9]+", text)
    # The last name counts, because "mar." is also a Tuesday.
    months = [_MONTHS[word] for word in re.findall(r"[a-z]+", text) if word in _MONTHS]
    if months and len(unspanned := re.findall("[0-9]+", _DAYS_SPANNED.sub(r"\1", text))) < 3:
        numbers = unspanned
    if months and len(numbers) == 1:
        return _certain(_day(_LEAP_YEAR, months[-1], numbers[0]), second)._replace(yearless=True)
    if not months and re.fullmatch(r"[a-z ,.]*\d\d?[/.]\d\d?\.? *", text):
        day_first, month_first = _day(_LEAP_YEAR, *numbers[::-1]), _day(_LEAP_YEAR, *numbers)
        return _Spelling(
            dmy=day_first, mdy=month_first, ymd=month_first, second=second, yearless=True
        )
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
    return _Spelling(dmy=_day(c, b, a), mdy=_day(c, a, b), ymd=_day(a, b, c), second=second)


def looks_like_a_date(cell: str) -> bool:
    """Whether the cell is plainly a date. A bare number could be anything, and 6-3 a score."""
    if len(cell) > _LONGEST_DATE:
        return False
    if re.fullmatch(r"[\d.]+|\d+\W\d+", cell) and cell.count(".") != 2:
        return False
    if re.search(r"(?i)(?<![a-z])set(?![a-z])", cell) and not re.search(
        r"\d\d", cell
    ):  # also short for settembre
        return False
    spelling = _spelling(cell)
    words = re.findall(r"[^\W\d_]{2,}", _TIME.sub(" ", plain(cell)))
    is_sets = not words and len(re.findall(r"[-:]", cell)) > 1 and " " in cell.strip()[:6]
    is_a_day = (spelling.dmy, spelling.mdy, spelling.ymd) != (None, None, None)
    return is_a_day and len(words) <= _MOST_WORDS_IN_A_DATE and not is_sets


def _settled_order(column: Column, others: list[str], review: "Review") -> str:
    """The order, "dmy" or "mdy", that the dates show. Raises DateError if they show none.

    `others` are dates of the same file that are not being read.
    """
    spellings = [_spelling(value) for value in column.values + others]
    day_first = sum(s.dmy is not None and s.mdy is None for s in spellings)
    month_first = sum(s.mdy is not None and s.dmy is None for s in spellings)
    if day_first != month_first:
        return "dmy" if day_first > month_first else "mdy"
    open_to_both = [
        code for code, s in enumerate(spellings[: len(column.values)]) if s.dmy != s.mdy
    ]
    if not open_to_both:
        return "dmy"
    row = int(np.isin(column.codes, open_to_both).argmax())
    if not day_first and all(re.search(r"\d\. ?\d+\.", column.values[c]) for c in open_to_both):
        review.note(f"{quoted(column[row])} was read day first; --date-order mdy changes that.")
        return "dmy"
    raise DateError(
        f"{review.table.where(row)}: the date {quoted(column[row])} could have the day or the "
        "month first, and no other row settles it. Add --date-order dmy or --date-order mdy."
    )


def read_dates(
    column: Column, review: "Review", others: list[str] | None = None, seasons: Column | None = None
) -> tuple[Days, Ints, Bools]:
    """Each row's day and time of day, and the rows that are neither empty nor a date."""
    spellings = [_spelling(value) for value in column.values]
    order = review.table.options.date_order
    if order is None:
        in_doubt = any(spelling.dmy != spelling.mdy for spelling in spellings)
        order = _settled_order(column, others or [], review) if in_doubt else "dmy"
    place = _Spelling._fields.index(order)
    days = np.array([_NO_DAY if s[place] is None else s[place] for s in spellings], dtype=np.int64)
    seconds = np.array([s.second for s in spellings], dtype=np.intp)
    unread = days == _NO_DAY
    for code in np.flatnonzero(unread):
        unread[code] = not (is_missing(column.values[code]) or is_postponed(column.values[code]))
    day = days.view("datetime64[D]")[column.codes]
    yearless = np.array([s.yearless for s in spellings], dtype=bool) & (days != _NO_DAY)
    if yearless.any():
        _supply_years(day, yearless[column.codes], column, seasons, review)
    return day, seconds[column.codes], unread[column.codes]


def _supply_years(
    day: Days, yearless: Bools, column: Column, seasons: Column | None, review: "Review"
) -> None:
    """Puts years into `day`: of the row's season, else a nearby row, else the season asked for."""
    whole = np.flatnonzero(~yearless & ~np.isnat(day))
    rows = np.flatnonzero(yearless).tolist()
    for row in rows:
        stand_in: date = day[row].item()
        span = season_years(season_name(token(seasons[row]))) if seasons and seasons[row] else None
        if span is None and len(whole):
            near: date = day[whole[max(int(np.searchsorted(whole, row)) - 1, 0)]].item()
            options = [_in_year(stand_in, near.year + step) for step in (-1, 0, 1)]
            day[row] = min(options, key=lambda option: abs(option - near))
            continue
        span = span or season_years(review.table.options.season or "")
        if span is None:
            raise DateError(
                f"{review.table.where(row)}: the date {quoted(column[row])} has no year, and no "
                "other row has one. Write the year, or name the season by its year."
            )
        first_year, last_year = span
        year = first_year if stand_in.month >= _FIRST_MONTH_OF_A_SEASON else last_year
        day[row] = _in_year(stand_in, year)
    review.note(
        f"{plural(len(rows), 'date has', 'dates have')} no year; {quoted(column[rows[0]])} was "
        f"taken as {day[rows[0]]}."
    )


def _in_year(day: date, year: int) -> date:
    return date(year, day.month, 1) + timedelta(day.day - 1)
