"""Who won, from scores, a result, a vote or counts."""

import math
import re
from dataclasses import dataclass

import numpy as np

from rankings.core.arrays import Bools, Floats, Ints
from rankings.core.text import plural
from rankings.ingest import cells
from rankings.ingest.cells import INVALID
from rankings.ingest.headers import header_key
from rankings.ingest.table import Column, Review, quoted
from rankings.ingest.teams import Roster

_DRAW = re.compile(r"d|t|x|=|0[.,]5|1/2|(?:draw|tie|both|neither|equal|remis).*")
_FIRST = {"h", "home", "home win", "home team", "w", "win", "won", "left", "first", "white", "true"}
_SECOND = {"away", "away win", "away team", "visitor", "l", "loss", "lost", "right", "second"}
_SECOND |= {"black", "false", "b"}


@dataclass
class Outcomes:
    """The two sides' scores, as in `Games`."""

    first: Floats
    second: Floats
    scored: Bools

    @classmethod
    def of_shares(cls, share: Floats) -> "Outcomes":
        return cls(share, 1 - share, np.zeros(len(share), dtype=bool))

    def replace_rows(self, rows: Bools, share: Floats | float) -> None:
        if not rows.any():
            return
        self.first = np.where(rows, share, self.first)
        self.second = np.where(rows, 1 - share, self.second)
        self.scored = self.scored & ~rows


def _valid(numbers: Floats) -> Floats:
    return np.where(numbers == INVALID, np.nan, numbers)


def read_numbers(column: Column, review: Review, ignore: Bools) -> Floats:
    numbers = column.map(cells.number, float)
    review.fault((numbers == INVALID) & ~ignore, lambda row: cells.why_no_score(column[row]))
    return _valid(numbers)


def read_counts(column: Column, review: Review) -> Ints:
    counts = np.nan_to_num(column.map(cells.number, float), neginf=-1)
    bad = (counts < 0) | (counts % 1 > 0)
    review.fault(bad, lambda row: f"{quoted(column[row])} is not a count of games")
    return np.where(bad, 0, counts).astype(np.int64)


def two_scores(first: Column, second: Column, review: Review, ignore: Bools) -> Outcomes:
    own, other = read_numbers(first, review, ignore), read_numbers(second, review, ignore)
    review.fault((np.isnan(own) != np.isnan(other)) & ~ignore, lambda _: "one score is missing")
    return Outcomes(own, other, ~np.isnan(own + other))


def score_cells(column: Column) -> tuple[Outcomes, Bools]:
    """The scores, and the rows that hold something else."""
    pairs = column.map(cells.score_pair, float).reshape(-1, 2)
    if any("-" in value for value in map(cells.plain, column.values) if value[:1].isdigit()):
        # Among scores like 2-1, a cell like 15:30 is the kick-off of a game to come.
        pairs[column.map(lambda cell: bool(re.fullmatch(r"\d\d?:\d\d", cell)))] = np.nan
    own, other = _valid(pairs).T
    return Outcomes(own, other, ~np.isnan(own)), pairs[:, 0] == INVALID


def result_shares(
    column: Column, header: str, side_headers: list[str], roster: Roster, has_host: bool
) -> Floats:
    """The first side's share of each game: 1, ½ or 0; NaN if there is none; else INVALID."""
    seen = set(map(cells.token, column.values))
    codes = dict.fromkeys(_FIRST, 1.0) | dict.fromkeys(_SECOND, 0.0)
    keys = [header_key(side) for side in side_headers]
    # "A" is the away side beside H, and the first side beside B or where nobody is away.
    codes["a"] = float("b" in seen or ("h" not in seen and not has_host))
    if "0" not in seen:
        if seen & {"2", "x"} or "winner" not in header_key(header):
            codes |= {"1": 1.0, "2": 0.0}
    elif "2" not in seen and not header_key(header).startswith("winner"):
        codes |= {"1": 1.0, "0": 0.5 if "-1" in seen else 0.0, "-1": 0.0}

    def share(cell: str) -> float:
        text = cells.token(cell)
        if cells.is_missing(cell):
            return math.nan
        if header_key(cell) in keys:
            return 1.0 - keys.index(header_key(cell))
        return 0.5 if _DRAW.fullmatch(text) else codes.get(text, INVALID)

    by_code = column.map(share, float)
    named = column.map(roster.find, np.intp)
    if named.max(initial=-1) < 0:
        return by_code
    sides = roster.codes
    by_name = np.select([named == side for side in sides], [1.0, 0.0][: len(sides)], INVALID)
    undecided = (named < 0) & (np.isnan(by_code) | (by_code == 0.5))
    by_name = np.where(undecided, by_code, by_name)
    # Teams may be called A, H or 1: the reading that explains more rows is the right one.
    return by_name if (by_name == INVALID).sum() <= (by_code == INVALID).sum() else by_code


def bare_results(share: Floats, column: Column, review: Review, ignore: Bools) -> Outcomes:
    """For a file without any score."""
    invalid = share == INVALID
    review.fault(invalid & ~ignore, lambda row: why_no_result(column[row], expects_score=False))
    share[invalid] = np.nan
    return Outcomes.of_shares(share)


def marked_draws(column: Column, is_flag: bool) -> Floats:
    """Beside a winner and a loser: ½ where the column says that neither won, else NaN."""
    drawn = column.map(lambda cell: bool(_DRAW.fullmatch(cells.token(cell))))
    return np.where(drawn | (is_flag & (column.map(cells.flag, float) == 1)), 0.5, np.nan)


def why_no_result(cell: str, expects_score: bool) -> str:
    reason = cells.why_no_score(cell)
    if expects_score or "Excel" in reason:
        return reason
    return f"the result {quoted(cell)} names neither side, nor a draw"


def add_result(outcomes: Outcomes, share: Floats, column: Column, review: Review) -> None:
    """A result stands in for a missing score, decides a level one, and must fit any other."""
    stated = np.isfinite(share)
    by_score = (np.sign(outcomes.first - outcomes.second) + 1) / 2
    decided = stated & (by_score == 0.5) & (share != 0.5)
    review.fault(
        stated & outcomes.scored & (by_score != 0.5) & (share != by_score),
        lambda row: f"the result {quoted(column[row])} contradicts the score",
    )
    if decided.any():
        review.note(
            f"level scores but a winner in {plural(int(decided.sum()), 'game')}; the winner "
            "counts. To count draws, add --column result= --column winner="
        )
    outcomes.replace_rows(decided | (stated & ~outcomes.scored), np.where(stated, share, 0))
