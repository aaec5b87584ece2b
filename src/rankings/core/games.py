"""The one table of games that travels from ingest to store to model."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from datetime import date
from enum import IntEnum
from typing import TYPE_CHECKING, Any

import numpy as np

from rankings.core.arrays import Bools, Days, Floats, Ints

if TYPE_CHECKING:
    import pandas as pd

UNKNOWN = -1
_VERBS = {1: "beat", 0: "drew with", -1: "lost to"}  # by outcome
_ROWS_SAMPLED = 10_000  # of a long table; they mostly hold every team


class Remark(IntEnum):
    """What a file says of a game besides its result."""

    NONE = 0
    POSTPONED = 1
    CALLED_OFF = 2  # cancelled or abandoned: the row says that there is no such game
    FORFEIT = 3  # won without play: it counts for points, and says nothing of strength


@dataclass(frozen=True)
class Games:
    """A row a game. A fixture has NaN scores. A result that came without a score is not
    `scored`, and is held as 1–0, 0–1 or ½–½. A forfeit is `played`, but not `ranked`."""

    teams: tuple[str, ...]  # sorted, so that nothing depends on the order of rows
    home: Ints
    away: Ints
    home_score: Floats
    away_score: Floats
    scored: Bools
    neutral: Bools
    day: Days  # NaT if undated
    second: Ints  # the time of day, or UNKNOWN
    remark: Ints
    source: Ints  # the file that the row came from, as a place in Record.versions
    line: Ints
    row_id: Ints  # its id in the database, or UNKNOWN
    # The values to adjust for, by name: how much the home side has the better of it, or NaN.
    edges: Mapping[str, Floats] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.home)

    @property
    def played(self) -> Bools:
        """Which rows have a result, and so count for points. The others are fixtures."""
        return ~np.isnan(self.home_score)

    @property
    def forfeit(self) -> Bools:
        return np.asarray(self.remark == Remark.FORFEIT)

    @property
    def ranked(self) -> Bools:
        """Which rows say something of strength. Fits, records and forecasts use no others."""
        return self.played & ~self.forfeit

    @property
    def dated(self) -> Bools:
        return ~np.isnat(self.day)

    @property
    def outcome(self) -> Floats:
        """1 for a home win, 0 for a draw, −1 for an away win, NaN for a fixture."""
        return np.asarray(np.sign(self.home_score - self.away_score))

    @property
    def last_day(self) -> date | None:
        days = self.day[self.played & self.dated]
        return days.max().item() if len(days) else None

    @classmethod
    def of(cls, teams: tuple[str, ...], home: Ints, away: Ints, **columns: Any) -> "Games":
        """Undated fixtures from no known source, but for the columns that are given."""
        blank: dict[str, Any] = {
            "home_score": np.nan,
            "away_score": np.nan,
            "scored": False,
            "neutral": False,
            "day": np.datetime64("NaT", "D"),
            "second": UNKNOWN,
            "remark": np.int8(Remark.NONE),
            "source": UNKNOWN,
            "line": UNKNOWN,
            "row_id": UNKNOWN,
        }
        for name, value in blank.items():
            if name not in columns:
                columns[name] = np.full(len(home), value)
        return cls(teams=teams, home=home, away=away, **columns)

    @classmethod
    def empty(cls) -> "Games":
        nobody = np.zeros(0, np.intp)
        return cls.of((), nobody, nobody)

    def columns(self) -> dict[str, Any]:
        """The arrays with an entry for each row, but for the edges."""
        names = [each.name for each in fields(self) if each.name not in ("teams", "edges")]
        return {name: getattr(self, name) for name in names}

    def edge(self, name: str) -> Floats:
        return self.edges[name] if name in self.edges else np.full(len(self), np.nan)

    def take(self, rows: Bools | Ints | slice) -> "Games":
        """Some rows, with the same list of teams."""
        if not isinstance(rows, slice) and rows.dtype == bool and rows.all():
            return self
        columns = {name: values[rows] for name, values in self.columns().items()}
        edges = {name: values[rows] for name, values in self.edges.items()}
        return Games(self.teams, **columns, edges=edges)

    def has_game(self) -> Bools:
        """Which of the teams have a row."""
        used = np.zeros(len(self.teams), dtype=bool)
        sample_step = 1 + len(self) // _ROWS_SAMPLED
        for step in (sample_step, 1):
            used[self.home[::step]] = used[self.away[::step]] = True
            if used.all():
                break
        return used

    def compact(self) -> "Games":
        """The same rows, without the teams that have none."""
        used = self.has_game()
        if used.all():
            return self
        code = np.cumsum(used) - 1
        teams = tuple(team for team, kept in zip(self.teams, used.tolist(), strict=True) if kept)
        return replace(self, teams=teams, home=code[self.home], away=code[self.away])

    def renamed(self, names: Sequence[str], others: Sequence[str] = ()) -> "Games":
        """The same rows with teams[i] called names[i], and `others` added to the teams."""
        teams = tuple(sorted({*names, *others}))
        if teams == self.teams == tuple(names):
            return self
        position = {team: index for index, team in enumerate(teams)}
        code = np.array([position[name] for name in names], dtype=np.intp)
        return replace(self, teams=teams, home=code[self.home], away=code[self.away])

    def respelled(self, names: Mapping[str, str]) -> "Games":
        """The same rows with some teams renamed. Teams that get one name become one team."""
        return self.renamed([names.get(team, team) for team in self.teams])

    def aligned(self, other: "Games") -> tuple["Games", "Games"]:
        """Both tables on one list of teams."""
        return self.renamed(self.teams, other.teams), other.renamed(other.teams, self.teams)

    def followed_by(self, other: "Games") -> "Games":
        if not len(self):
            return other
        if not len(other):
            return self
        first, second = self.aligned(other)
        theirs = second.columns()
        joined = {
            name: np.concatenate([own, theirs[name]]) for name, own in first.columns().items()
        }
        edges = {
            name: np.concatenate([first.edge(name), second.edge(name)])
            for name in sorted({*first.edges, *second.edges})
        }
        return Games(first.teams, **joined, edges=edges)

    def known_before(self, before: date | None) -> Bools:
        """Which rows are results from before that day, forfeits included."""
        return self.played if before is None else self.played & (self.day < np.datetime64(before))

    def results(self, before: date | None = None) -> "Games":
        """The ranked games from before that day, without the teams that have none."""
        return self.take(self.known_before(before) & self.ranked).compact()

    @classmethod
    def fixture(cls, teams: tuple[str, ...], home: str, away: str, neutral: bool) -> "Games":
        """One undated game."""
        hosts, guests = np.array([teams.index(home)]), np.array([teams.index(away)])
        return cls.of(teams, hosts, guests, neutral=np.array([neutral]))

    def chronological(self) -> "Games":
        keys = self.away_score, self.home_score, self.away, self.home, self.second, self.day
        return self.take(np.lexsort(keys))

    def score_text(self, row: int) -> str:
        if np.isnan(self.home_score[row]):
            return "v"
        return f"{self.home_score[row]:g}–{self.away_score[row]:g}".replace("0.5–0.5", "½–½")

    def result_text(self, row: int) -> str:
        """What stands between the two names: the score, or a verb if the result came without."""
        lead = self.home_score[row] - self.away_score[row]
        if self.scored[row] or np.isnan(lead):
            return self.score_text(row)
        return _VERBS[int(np.sign(lead))]

    def date_text(self, row: int) -> str | None:
        return None if np.isnat(self.day[row]) else str(self.day[row])

    def describe(self, row: int) -> str:
        home, away = self.teams[self.home[row]], self.teams[self.away[row]]
        text = f"{self.date_text(row) or ''} {home} {self.result_text(row)} {away}".strip()
        return f"{text} (forfeit)" if self.remark[row] == Remark.FORFEIT else text

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd

        names = np.array(self.teams, dtype=object)
        frame = pd.DataFrame(
            {
                "date": self.day.astype("datetime64[s]"),
                "home": names[self.home],
                "away": names[self.away],
                "home_score": self.home_score,
                "away_score": self.away_score,
                "neutral": self.neutral,
            }
        )
        for name, values in self.edges.items():
            frame[name] = values
        if self.forfeit.any():
            frame["forfeit"] = self.forfeit
        return frame
