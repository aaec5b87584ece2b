"""From a table with a known layout to validated games."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from rankings.core.arrays import Bools, Days, Floats, Ints
from rankings.core.games import UNKNOWN, Games, Remark
from rankings.core.read_options import ReadOptions
from rankings.core.text import plural
from rankings.ingest import cells, limits, outcomes, per_team
from rankings.ingest.clutter import clutter
from rankings.ingest.dates import read_dates, time_of_day
from rankings.ingest.headers import Layout, header_key
from rankings.ingest.outcomes import Outcomes
from rankings.ingest.season_rows import rows_of_season, warn_of_stray_dates
from rankings.ingest.table import Column, Review, Table, quoted
from rankings.ingest.teams import Roster

_PLACEHOLDERS = frozenset({"tbd", "tba", "tbc", "bye", "n.n."})
_SPREADSHEET_ERRORS = frozenset({"#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!"})
_HOME, _AWAY, _NEUTRAL, _UNSTATED = 1, -1, 0, 2
_VENUES = {"h": _HOME, "home": _HOME, "vs": _HOME, "a": _AWAY, "away": _AWAY, "@": _AWAY}
_VENUES |= {"at": _AWAY, "n": _NEUTRAL, "neutral": _NEUTRAL}


def interpret(table: Table, layout: Layout, options: ReadOptions) -> tuple[Games, list[str]]:
    """The games, and notes on how they were read. Raises RankingsError for bad rows."""
    skipped, worth_noting = clutter(table, layout)
    reader = _Interpreter(table.take(~skipped), layout, options)
    if count := int(worth_noting.sum()):
        reader.review.note(
            f"passed over {plural(count, 'row')} with a title, header or total and no game, "
            f"first on {table.unit} {table.lines[worth_noting][0]}."
        )
    return reader.games(), reader.review.notes


class _Interpreter:
    def __init__(self, table: Table, layout: Layout, options: ReadOptions) -> None:
        self.table, self.options, self.review = table, options, Review(table)
        self.kind = layout.sides[0]
        self.column = {meaning: table.columns[index] for meaning, index in layout.columns.items()}
        self.header = {meaning: table.header[index] for meaning, index in layout.columns.items()}
        self.nothing = np.zeros(len(table), dtype=bool)
        self.review.fault(
            table.overlong, lambda _: "it has more cells than the header (a stray separator?)"
        )
        self.venue = self._venues()
        self.roster = self._roster(options.aliases)
        self.typed = self._roster({}) if options.aliases else self.roster

    def games(self) -> Games:
        review, (first, *others) = self.review, self.roster.codes
        day, second_of_day = self._dates()
        postponed, called_off, unfinished = self._states()
        no_result = postponed | called_off | unfinished
        counts = self._counts()
        result = self._outcomes(no_result) if counts is None else self._as_outcomes(counts)
        result.replace_rows(no_result, np.nan)

        if others:
            second = others[0]
            partner = None
            if self.kind == "team":
                partner = per_team.join_mirrored(first, second, day, result, review)
        else:
            partner, second = per_team.join_by_game(self._game_keys(day), first, result, review)
            if {"first_score", "result"} <= self.column.keys():
                share = np.where(no_result, np.nan, self._shares("result"))
                outcomes.add_result(result, share, self.column["result"], review)
        away = self.venue == _AWAY
        neutral = self._neutral()
        if partner is not None:
            review.passed_over |= per_team.second_rows(partner, first, away)
            neutral |= (partner >= 0) & (away == away[partner])

        played = ~np.isnan(result.first)
        typed_first = self.typed.codes[0]
        typed_second = self.typed.codes[1] if others else typed_first[partner]
        # An alias that makes a team play itself is reported with its cure when it is applied.
        blamed = (typed_first == typed_second) | self.options.skip_bad_rows
        self._check_teams(first, second, played, blamed)
        if not np.isnat(day).all():
            review.fault(played & np.isnat(day), lambda _: "the date is missing")
        if "season" in self.column:
            wanted = rows_of_season(self.column["season"], day, self.options.season, review)
            review.passed_over |= ~wanted
        wanted = ~review.passed_over & (first >= 0) & (second >= 0) & (first != second)
        self._pass_over_void(first, second, day, postponed, called_off)
        void = wanted & review.passed_over
        remark = np.select([void, postponed], [Remark.CALLED_OFF, Remark.POSTPONED], Remark.NONE)

        sides: list[Any] = [typed_first, typed_second, result.first, result.second]
        if away.any():
            sides = [np.where(away, sides[i ^ 1], sides[i]) for i in range(4)]
        games = Games.of(
            self.typed.teams,
            home=sides[0],
            away=sides[1],
            home_score=sides[2],
            away_score=sides[3],
            scored=result.scored,
            neutral=neutral,
            day=day,
            second=second_of_day,
            remark=remark.astype(np.int8),
            line=self.table.lines,
        )
        good = review.good_rows(self.options.skip_bad_rows) | void
        games = games.take(good)
        if counts is not None:
            games = self._one_row_a_game(games, np.where(away, counts[::-1], counts)[:, good])
        warn_of_stray_dates(games.day, self.options.season, review)
        return games.compact()

    def _venues(self) -> Ints:
        """Where the first side played."""
        if "matchup" in self.column and any("@" in v for v in self.column["matchup"].values):
            return self.column["matchup"].map(lambda cell: _AWAY if "@" in cell else _HOME, np.int8)
        column = self.column.get("venue")
        if column is None:
            return np.full(len(self.table), _UNSTATED, dtype=np.int8)
        words = set(map(cells.token, column.values))
        meanings = _VENUES
        if self.kind == "home":
            meanings = {"n": _NEUTRAL, "neutral": _NEUTRAL}
        elif header_key(self.header["venue"]) in {"home", "ishome"} and not words & {"h", "a"}:
            return column.map(lambda cell: _HOME if cells.flag(cell) == 1 else _AWAY, np.int8)
        elif words <= {"", "@", "n"} and (words & {"@", "n"} or self._is_sports_reference()):
            meanings = _VENUES | {"": _HOME}
        return column.map(lambda cell: meanings.get(cells.token(cell), _UNSTATED), np.int8)

    def _is_sports_reference(self) -> bool:
        unnamed = "venue" in self.header and re.fullmatch("(Unnamed: .*)?", self.header["venue"])
        both_scores = "first_score" in self.column
        return self.kind == "winner" and bool(unnamed) and both_scores

    def _neutral(self) -> Bools:
        neutral: Bools = self.venue == _NEUTRAL
        if column := self.column.get("neutral"):
            flags = column.map(cells.flag, float)
            self.review.fault(
                flags == cells.INVALID,
                lambda row: f"neutral is {quoted(column[row])}; it should be true or false",
            )
            neutral |= flags == 1
        return np.asarray(neutral | ((self.venue == _UNSTATED) & (self.kind != "home")))

    def _roster(self, aliases: Mapping[str, str]) -> Roster:
        sides = [self.column[side] for side in ("first", "second") if side in self.column]
        if self._is_sports_reference():  # it puts a poll's rank before the name
            sides = [
                replace(side, values=[re.sub(r"^\(\d+\)\s+", "", name) for name in side.values])
                for side in sides
            ]
        return Roster(sides, aliases, self.table.name)

    def _dates(self) -> tuple[Days, Ints]:
        column = self.column.get("date")
        if column and {"year", "month"} <= self.column.keys():
            parts = [
                self.column[part].map(cells.token, object) for part in ("year", "month", "date")
            ]
            column = Column.of(parts[0] + "-" + parts[1] + "-" + parts[2])
        elif column and header_key(self.header["date"]) in {"day", "played", "gameday", "kickoff"}:
            # These headers also stand over weekdays, flags and times.
            has_dates = any(re.search(r"\d{4}|\d\W\d+[^\w:]\d", cell) for cell in column.values)
            column = column if has_dates else None
        if column is None:
            rows = len(self.table)
            return np.full(rows, np.datetime64("NaT", "D")), np.full(rows, UNKNOWN)
        day, second = read_dates(column, self.options.date_order, self.review)
        if "time" in self.column:
            second = np.where(second == UNKNOWN, self.column["time"].map(time_of_day, int), second)
        return day, second

    def _states(self) -> tuple[Bools, Bools, Bools]:
        """The rows that are postponed, called off, or not finished, whatever score they show."""
        telling = ["status", "first_score", "second_score"]
        if self.kind != "winner":  # tennis notes a retirement in the score, and has a winner
            telling += ["result", "score"]
        scores = [self.column[m] for m in telling[1:] if m in self.column]
        worded = [self.column[m] for m in telling if m in self.column]
        worded = [column for column in worded if not "".join(column.values).isdecimal()]
        states = []
        for says_so in (cells.is_postponed, cells.is_called_off):
            rows = self.nothing
            for column in worded:
                rows = rows | column.map(lambda cell: says_so(cell) and self.roster.find(cell) < 0)  # noqa: B023
            if (notes := self.column.get("notes")) and (noted := notes.map(says_so)).any():
                # "Postponed from 3 January" beside a score is a game that was played.
                blank = scores[0].map(cells.is_missing) if scores else self.nothing
                rows = rows | (noted & (blank | notes.map(_opens_with_verdict)))
            states.append(rows)
        status = self.column.get("status")
        return states[0], states[1], status.map(cells.is_unfinished) if status else self.nothing

    def _counts(self) -> Ints | None:
        """Three rows: the first side's wins, draws and losses; None if a row is one game."""
        meanings = ("count" if self.kind == "winner" else "first_wins"), "draws", "second_wins"
        if meanings[0] not in self.column:
            return None
        return np.array(
            [
                outcomes.read_counts(self.column[m], self.review)
                if m in self.column
                else self.nothing
                for m in meanings
            ]
        )

    def _as_outcomes(self, counts: Ints) -> Outcomes:
        return Outcomes(counts[0] * 1.0, counts[2] * 1.0, self.nothing)

    def _one_row_a_game(self, games: Games, counts: Ints) -> Games:
        counts = np.where(games.played, counts, 0)
        limits.refuse_past(limits.ROWS, counts.sum(dtype=float), self.table.name, "games")
        each = np.repeat(np.arange(counts.size), counts.T.ravel())
        share = 1 - each % 3 / 2
        return replace(games.take(each // 3), home_score=share, away_score=1 - share)

    def _outcomes(self, ignore: Bools) -> Outcomes:
        review, column = self.review, self.column
        verdicts = None if column.keys() & {"first_score", "score"} else column.get("result")
        if (
            self.kind != "winner"
            and verdicts
            and not any(cells.score_pair(cell)[0] >= 0 for cell in verdicts.values)
        ):
            return outcomes.bare_results(self._shares("result"), verdicts, review, ignore)
        result = Outcomes.of_shares(np.full(len(self.table), np.nan))
        unread, source = self.nothing, None
        if "second_score" in column:
            result = outcomes.two_scores(
                column["first_score"], column["second_score"], review, ignore
            )
        elif "first_score" in column:
            own = outcomes.read_numbers(column["first_score"], review, ignore)
            return Outcomes(own, own, ~np.isnan(own))
        elif source := column.get("score"):
            result, unread = outcomes.score_cells(source)
        if self.kind == "winner":
            result = self._winner_first(result, unread)
            for meaning in ("result", "draws"):
                if marks := column.get(meaning):
                    drawn = outcomes.marked_draws(marks, is_flag=meaning == "draws")
                    outcomes.add_result(result, drawn, marks, review)
            return result

        meaning = "result" if "result" in column else "score"
        if stated := column.get(meaning):
            share = self._shares(meaning)
            written, not_a_score = outcomes.score_cells(stated)
            if meaning == "score" and written.scored.any():
                share = np.where(not_a_score, cells.INVALID, np.nan)  # a lone 1 is no result here
            share = np.where(not_a_score | np.isfinite(share), share, np.nan)
            if not result.scored.any() and written.scored.any():
                result = written
            outcomes.add_result(result, share, stated, review)
            undecided = np.isnan(result.first) & ~ignore
            expects_score = written.scored.any() or meaning == "score"
            review.fault(
                undecided & (share == cells.INVALID),
                lambda row: outcomes.why_no_result(stated[row], bool(expects_score)),
            )
            if source:
                review.fault(undecided & unread, lambda row: cells.why_no_score(source[row]))
        return result

    def _shares(self, meaning: str) -> Floats:
        sides = [self.header[side] for side in ("first", "second") if side in self.header]
        return outcomes.result_shares(
            self.column[meaning], self.header[meaning], sides, self.roster, self.kind == "home"
        )

    def _winner_first(self, result: Outcomes, unread: Bools) -> Outcomes:
        if unread.any():  # sets, as in tennis, are no score of the match
            return Outcomes.of_shares(np.ones(len(unread)))
        if "score" in self.column:
            result.second, result.first = np.sort([result.first, result.second], axis=0)
        self.review.fault(
            result.first < result.second, lambda _: "the winner's score is below the loser's"
        )
        level = int((result.first == result.second).sum())
        if level and "tie" not in header_key(self.header["first"]):
            self.review.note(f"level scores in {plural(level, 'game')} were read as draws.")
        if not self._is_sports_reference():  # it lists fixtures under Winner and Loser too
            result.replace_rows(~result.scored, 1.0)
        return result

    def _game_keys(self, day: Days) -> list[tuple[int, str]]:
        def both_sides(matchup: str) -> str:
            return " ".join(sorted(re.split(r" (?:@|at|vs?\.?) ", cells.plain(matchup))))

        game = self.column.get("game")
        keys = (
            game.map(cells.token, object)
            if game
            else self.column["matchup"].map(both_sides, object)
        )
        return list(zip(day.astype(np.int64).tolist(), keys.tolist(), strict=True))

    def _check_teams(self, first: Ints, second: Ints, played: Bools, blamed: Bools) -> None:
        review, teams = self.review, self.roster.teams

        def naming(chosen: list[bool]) -> Bools:
            marked = np.array([*chosen, False])
            return marked[first] | marked[second] if marked.any() else self.nothing

        review.passed_over |= ~played & naming([team.lower() in _PLACEHOLDERS for team in teams])
        review.fault((first < 0) | (second < 0), lambda _: "a team's name is missing")
        review.fault(
            naming([len(team) > limits.NAME_CHARACTERS for team in teams]),
            lambda _: f"a name is longer than the limit of {limits.NAME_CHARACTERS} characters",
        )
        review.fault(
            naming([team in _SPREADSHEET_ERRORS for team in teams]),
            lambda _: "a spreadsheet error stands in place of a team",
        )
        review.fault(
            (first == second) & blamed, lambda row: f"{teams[first[row]]} plays against itself"
        )

    def _pass_over_void(
        self, first: Ints, second: Ints, day: Days, postponed: Bools, called_off: Bools
    ) -> None:
        """A postponed game stays a fixture, unless the file lists the pairing again later."""
        if count := int(((postponed | called_off) & ~self.review.passed_over).sum()):
            self.review.note(
                f"{plural(count, 'game was', 'games were')} postponed, cancelled or abandoned, "
                "which is no result."
            )
        self.review.passed_over |= called_off
        for row in np.flatnonzero(postponed):
            again = (first == first[row]) & (second == second[row]) & ~(day <= day[row])
            self.review.passed_over[row] |= (again & ~postponed).any()


def _opens_with_verdict(note: str) -> bool:
    words = re.findall(r"\w+", cells.plain(note))
    words = words[1:] if words[:1] in (["match"], ["game"]) else words
    return bool(words) and (len(words) == 1 or cells.is_called_off(words[0]))
