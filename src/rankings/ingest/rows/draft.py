"""What the rows say apart from the result, under one proposed reading."""

import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from rankings.core.arrays import Days, Ints
from rankings.core.games import UNKNOWN
from rankings.ingest import cells
from rankings.ingest.columns.sides import Sides
from rankings.ingest.columns.vocabulary import WINNER_LOSER
from rankings.ingest.rows.dates import read_dates, time_of_day
from rankings.ingest.rows.review import Blame, Review
from rankings.ingest.rows.season_rows import rows_of_season
from rankings.ingest.rows.states import states_of
from rankings.ingest.rows.teams import Roster
from rankings.ingest.rows.venues import venues_of
from rankings.ingest.sheet import Column
from rankings.ingest.table import Table

_POLL_RANK = re.compile(r"^\(\d+\)\s+")


class Draft:
    """A layout reads the results from it, and may complete `second` and `partner`."""

    def __init__(self, table: Table, sides: Sides, columns: Mapping[str, int]) -> None:
        self.table, self.sides, self.review = table, sides, Review(table)
        self.column = {meaning: table.columns[index] for meaning, index in columns.items()}
        self.header = {meaning: table.label(index) for meaning, index in columns.items()}
        self.heading = {meaning: table.headings[index] for meaning, index in columns.items()}
        self.review.fault(
            table.overlong, lambda _: "it has more cells than the header (a stray separator?)"
        )
        aliases = table.options.aliases
        # Rows are checked under the aliases, and kept under the names that were typed.
        self.roster = self._roster(aliases)
        self.typed = self._roster({}) if aliases else self.roster
        self.first, self.second = self.roster.codes[0], self.roster.codes[-1]
        self.typed_first, self.typed_second = self.typed.codes[0], self.typed.codes[-1]
        self.partner: Ints | None = None  # where a game has two rows: the other one, or −1

        self.day, self.time = self._dates(columns)
        if seasons := self.column.get("season"):
            wanted = rows_of_season(seasons, self.day, table.options.season, self.review)
            self.review.passed_over |= ~wanted
        self.venue = venues_of(self)
        self.states = states_of(self)

    def __len__(self) -> int:
        return len(self.table)

    @property
    def is_sports_reference(self) -> bool:
        """It has a nameless column for the @, and lists draws and fixtures under Winner too."""
        has_unnamed_venue = self.heading.get("venue") == () and not self.table.is_unnamed
        is_scored = "first_score" in self.column
        return self.sides.meanings == WINNER_LOSER and has_unnamed_venue and is_scored

    def _roster(self, aliases: Mapping[str, str]) -> Roster:
        sides = [self.column[side] for side in ("first", "second") if side in self.column]
        if self.is_sports_reference:
            sides = [
                replace(side, values=[_POLL_RANK.sub("", name) for name in side.values])
                for side in sides
            ]
        return Roster(sides, aliases, self.table.name)

    def _dates(self, columns: Mapping[str, int]) -> tuple[Days, Ints]:
        if "date" not in self.column:
            return np.full(len(self), np.datetime64("NaT", "D")), np.full(len(self), UNKNOWN)
        dates, whole = self.column["date"], self.table.unfiltered
        left_out = []
        if {"year", "month"} <= self.column.keys():
            year, month, day = (
                self.column[part].map(cells.token, object) for part in ("year", "month", "date")
            )
            dates = Column.of(year + "-" + month + "-" + day)
        elif whole and columns["date"] < len(whole.header):
            left_out = whole.columns[columns["date"]].values
        day, time, unread = read_dates(dates, self.review, left_out, self.column.get("season"))
        self.review.fault(
            unread,
            lambda row: (
                f"{cells.quoted(dates[row])} is not a possible date (write it like 2014-12-03)"
            ),
            Blame.DATE,
        )
        if times := self.column.get("time"):
            time = np.where(time == UNKNOWN, times.map(time_of_day, int), time)
        return day, time
