"""The columns that say when and where a game was played, and whether it was."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from rankings.core.errors import RankingsError
from rankings.ingest import cells
from rankings.ingest.columns import evidence, vocabulary
from rankings.ingest.columns.evidence import Sort
from rankings.ingest.columns.headers import Heading
from rankings.ingest.columns.results import names_a_side
from rankings.ingest.columns.sides import Sides, name_rank
from rankings.ingest.columns.vocabulary import CHESS, HOSTS, TEAM_OPPONENT, WINNER_LOSER, Words
from rankings.ingest.rows.dates import read_dates
from rankings.ingest.rows.review import Review
from rankings.ingest.table import Table

_GAME = vocabulary.FILLER | vocabulary.words("tourney schedule event fixture on at utc est local")
_IN_UTC = re.compile(r"(?i)(?:\dz|utc|\+00:?00)$")
_FULL_DATE = re.compile(r"\d{4}|\d\W\d+[^\w:]\d")
_SEASON_NAME = _GAME | vocabulary.NAME | vocabulary.words("season year start end")
_CELLS_SEARCHED_FOR_UTC = 3  # a column has one time zone throughout
_SHARE_OF_SEASONS = 0.9  # years turn up in other columns too, so nearly all must fit
_VALUES_SEARCHED = 500  # a column of statuses has far fewer different ones


class _Claims:
    """Each column gets at most one meaning."""

    def __init__(self, table: Table, taken: set[int]) -> None:
        self.table, self.taken = table, set(taken)
        self.found: dict[str, int] = {}

    def free(self, fits: Callable[[Heading], object]) -> list[int]:
        return [i for i, words in self.table.free.items() if i not in self.taken and fits(words)]

    def having(self, kind: Words, others: Words | None = None) -> list[int]:
        """The columns with a word of this kind and, if `others` is given, only those besides."""
        return [
            index
            for index, words in self.table.free.items()
            if not kind.isdisjoint(words)
            and index not in self.taken
            and (others is None or all(word in kind or word in others for word in words))
        ]

    def claim(self, meaning: str, likely: Sequence[int]) -> None:
        if meaning not in self.found and (indexes := self.table.candidates(meaning, likely)):
            self.found[meaning] = indexes[0]
            self.taken.add(indexes[0])


def circumstances(table: Table, sides: Sides, taken: set[int]) -> dict[str, int]:
    """The columns of date, season, venue and status, by meaning. None of them is in `taken`."""
    claims = _Claims(table, taken)
    _claim_date(claims)
    _claim_season(claims)
    _claim_venue(claims, sides)
    _claim_status(claims)
    return claims.found


def _claim_date(claims: _Claims) -> None:
    table = claims.table
    years = table.candidates("year", claims.having(vocabulary.YEAR, _GAME))
    months = table.candidates("month", claims.having(vocabulary.MONTH, _GAME))
    named = claims.having(vocabulary.DATE, _GAME | vocabulary.TIME)
    # "Data" may be Italian for a date or English for anything.
    named = [i for i in named if table.headings[i] != ("data",) or table.sort(i) is not Sort.TEXT]
    days = table.candidates("date", claims.having(vocabulary.DAY, _GAME) + named)
    if years and months and not _has_full_dates(table, named):
        days = [index for index in days if table.sort(index) is Sort.COUNT]
        if days and not _has_full_dates(table, days[:1]):
            for meaning, likely in (("date", days), ("year", years), ("month", months)):
                claims.claim(meaning, likely)

    def doubts(index: int) -> tuple[bool, bool, int]:
        """A sort key: full dates first, then local ones before UTC, then short headers."""
        sample, words = table.sample(index), table.headings[index]
        in_utc = (
            "utc" in words or evidence.share(sample[:_CELLS_SEARCHED_FOR_UTC], _IN_UTC.search) > 0
        )
        return not _has_full_dates(table, [index]), in_utc, len(words)

    claims.claim("date", sorted(named, key=doubts) if len(named) > 1 else named)
    if "date" not in claims.found and "date" not in table.chosen:
        usual = claims.having(vocabulary.MAYBE_DATE, _GAME | vocabulary.TIME)
        claims.claim("date", [index for index in usual if _has_full_dates(table, [index])])
    if "date" not in claims.found and "date" not in table.chosen:
        claims.claim(
            "date", [i for i in date_like(table, claims.taken) if _reads_cleanly(table, i)]
        )
    times = claims.having(vocabulary.TIME, _GAME | {"kickoff"})
    claims.claim("time", times + claims.free(lambda words: words == ("start", "et")))


def _has_full_dates(table: Table, indexes: list[int]) -> bool:
    return any(_FULL_DATE.search(cell) for index in indexes for cell in table.sample(index))


def date_like(table: Table, taken: set[int]) -> list[int]:
    """The columns that hold dates, whatever their headers say."""
    return [
        index
        for index, words in table.free.items()
        if index not in taken
        and vocabulary.NOT_THE_DATE.isdisjoint(words)
        and (
            table.sort(index) is Sort.DATE
            or (not vocabulary.DATE.isdisjoint(words) and _has_full_dates(table, [index]))
            or evidence.share(table.sample(index), _is_compact_date) == 1
        )
    ]


def _is_compact_date(cell: str) -> bool:
    return bool(re.fullmatch(r"(?:19|20)\d\d(?:0[1-9]|1[0-2])(?:0[1-9]|[12]\d|3[01])", cell))


def _reads_cleanly(table: Table, index: int) -> bool:
    """Whether every cell is a date. A column that we only guess at must cause no bad rows."""
    review = Review(table)
    try:
        day, _, _ = read_dates(table.columns[index], review)
    except RankingsError:
        return False
    return not np.isnat(day).any()


def _claim_season(claims: _Claims) -> None:
    table = claims.table
    seasons = claims.having(vocabulary.SEASON, _SEASON_NAME)
    others = [i for i in claims.having(vocabulary.SEASON) if holds_seasons(table, i)]
    claims.claim("season", sorted(seasons, key=lambda i: len(table.headings[i])) + others)


def holds_seasons(table: Table, index: int) -> bool:
    season = re.compile(r"(?:18|19|20)\d\d(?:\.0| ?[-/–] ?(?:\d\d){1,2})?")
    return evidence.share(table.sample(index), season.fullmatch) > _SHARE_OF_SEASONS


def _claim_venue(claims: _Claims, sides: Sides) -> None:
    table = claims.table
    plain = vocabulary.words("is site venue ground")
    flagged = claims.having(vocabulary.words("neutral neutro neutre neutraal"))
    flags = [index for index in flagged if evidence.are_flags(table.sample(index))]
    claims.claim("neutral", claims.having(frozenset({"neutral"}), plain) + flags)

    def says_where(index: int) -> bool:
        venues = evidence.share(table.sample(index), lambda cell: cells.venue(cell) is not None)
        return venues > evidence.MOST

    def says_neutral(index: int) -> bool:
        return any(cells.venue(cell) == cells.NEUTRAL for cell in table.columns[index].values)

    named = claims.having(vocabulary.VENUE)
    if sides.labels in (HOSTS, CHESS):
        plainly = claims.having(vocabulary.VENUE, _GAME)
        claims.claim("venue", [i for i in named if says_where(i) or says_neutral(i)] + plainly)
        return
    about_first = vocabulary.FILLER | vocabulary.TEAM | sides.labels.first | {"at", "was", "field"}
    at_home = claims.having(HOSTS.first - {"h"}, about_first)
    at_home += claims.having(vocabulary.VENUE, about_first)
    likely = [index for index in named if says_where(index)]
    likely += [i for i in at_home if says_where(i) or evidence.are_flags(table.sample(i))]
    if sides.meanings == TEAM_OPPONENT:
        likely = table.candidates("home", []) + likely
    if not likely and sides.meanings in (WINNER_LOSER, TEAM_OPPONENT) and sides.second:
        # sports-reference puts its @ in a column without a name, just before the second team.
        before = sides.second - 1
        if before in claims.free(lambda words: not words) and table.sort(before) is not Sort.COUNT:
            likely = [before]
    if not likely and len(table.header) > len(claims.taken):
        likely = [index for index in claims.free(lambda _: True) if _holds_venues(table, index)]
    claims.claim("venue", likely)
    if "venue" not in claims.found and sides.second is not None:
        hosts = [i for i in at_home if name_rank(table.headings[i][1:]) is not None]
        claims.claim("host", [i for i in hosts if names_a_side(table, sides, i)])


def _holds_venues(table: Table, index: int) -> bool:
    """Whether the cells say home and away and nothing else: with a D, H and A are results."""
    places = {cells.venue(cell) for cell in set(table.sample(index))}
    is_result = not (vocabulary.RESULT | vocabulary.WINNERS.first - {"w"}).isdisjoint(
        table.headings[index]
    )
    return None not in places and {cells.HOME, cells.AWAY} <= places and not is_result


def _claim_status(claims: _Claims) -> None:
    table = claims.table

    def has_verdicts(index: int) -> bool:
        values = table.columns[index].values[:_VALUES_SEARCHED]
        return any(cells.is_verdict(cell) or cells.is_unfinished(cell) for cell in values)

    def flags(indexes: list[int]) -> list[int]:
        return [index for index in indexes if evidence.are_flags(table.sample(index))]

    claims.claim("forfeit", flags(claims.having(vocabulary.FORFEIT, _GAME)))
    about_status = _GAME | vocabulary.STATUS | {"type"}
    claims.claim("finished", flags(claims.having(vocabulary.FINISHED, about_status)))
    statuses = claims.having(vocabulary.STATUS)
    results = [
        index
        for index in claims.having(vocabulary.RESULT)
        if has_verdicts(index)
        or any(map(cells.is_draw_word, table.columns[index].values[:_VALUES_SEARCHED]))
    ]
    plain = claims.having(vocabulary.STATUS, _GAME)
    claims.claim("status", [index for index in statuses if has_verdicts(index)] + results + plain)
    notes = claims.having(vocabulary.NOTES)
    claims.claim("notes", sorted(notes, key=lambda index: not has_verdicts(index)))
