"""The checks that every reading must pass, and its games."""

from dataclasses import replace

import numpy as np

from rankings.core.arrays import Bools, Ints
from rankings.core.games import Games, Remark
from rankings.core.text import plural
from rankings.ingest import limits
from rankings.ingest.cells import AWAY
from rankings.ingest.columns.covariates import covariate_columns
from rankings.ingest.rows import mirrors, states
from rankings.ingest.rows.draft import Draft
from rankings.ingest.rows.edges import edges_of
from rankings.ingest.rows.outcomes import Outcomes
from rankings.ingest.rows.review import Blame
from rankings.ingest.rows.season_rows import warn_of_stray_dates
from rankings.ingest.rows.venues import neutral_rows

_PLACEHOLDERS = frozenset({"tbd", "tba", "tbc", "bye", "n.n."})
_SPREADSHEET_ERRORS = frozenset({"#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!"})


def assembled(draft: Draft, outcomes: Outcomes) -> Games:
    """The games of the good rows. The bad ones are left in `draft.review`."""
    review = draft.review
    outcomes.set_shares(draft.states.no_result, np.nan)
    neutral = neutral_rows(draft)
    if draft.partner is not None:
        review.passed_over |= mirrors.second_rows(draft, draft.partner)
    _check_teams(draft, outcomes.played)
    if not np.isnat(draft.day).all():
        undated = outcomes.played & np.isnat(draft.day)
        review.fault(undated, lambda _: "the date is missing", Blame.DATE)
    forfeit = states.forfeits_won(draft, outcomes)

    edges = edges_of(draft, covariate_columns(draft.table, draft.sides), outcomes.played & ~forfeit)

    has_sides = (draft.first >= 0) & (draft.second >= 0) & (draft.first != draft.second)
    wanted = has_sides & ~review.passed_over
    states.pass_over_void(draft)
    void = wanted & review.passed_over
    remark = np.zeros(len(draft), dtype=np.int8)
    remark[forfeit] = Remark.FORFEIT
    remark[draft.states.postponed] = Remark.POSTPONED
    remark[void] = Remark.CALLED_OFF

    away = draft.venue == AWAY
    games = Games.of(
        draft.typed.teams,
        home=np.where(away, draft.typed_second, draft.typed_first),
        away=np.where(away, draft.typed_first, draft.typed_second),
        home_score=np.where(away, outcomes.second, outcomes.first),
        away_score=np.where(away, outcomes.first, outcomes.second),
        scored=outcomes.scored,
        neutral=neutral,
        day=draft.day,
        second=draft.time,
        remark=remark,
        line=draft.table.lines,
        edges={name: np.where(away, -edge, edge) for name, edge in edges.items()},
    )
    good = ~review.passed_over & ~review.bad_rows()
    if count := review.count(forfeit & good):
        review.note(
            f"{plural(count, 'walkover or forfeit counts', 'walkovers or forfeits count')} for "
            f"points, but not for the ranking, {review.first_of(forfeit & good)}."
        )
    games = games.take(good | void)
    if outcomes.counts is not None:
        counts = np.where(away, outcomes.counts[::-1], outcomes.counts)
        games = _one_row_a_game(games, counts[:, good | void], draft.table.name)
    warn_of_stray_dates(games, draft.table.options.season, review)
    return games.compact()


def _one_row_a_game(games: Games, counts: Ints, name: str) -> Games:
    counts = np.where(games.played, counts, 0)
    limits.refuse_past(limits.ROWS, counts.sum(dtype=float), name, "games")
    repeats = counts.T.ravel()  # row by row: wins, draws, losses
    rows = np.repeat(np.repeat(np.arange(len(games)), 3), repeats)
    share = np.repeat(np.tile([1, 0.5, 0], len(games)), repeats)
    return replace(games.take(rows), home_score=share, away_score=1 - share)


def _check_teams(draft: Draft, played: Bools) -> None:
    review, teams = draft.review, draft.roster.teams
    first, second = draft.first, draft.second

    def naming(chosen: list[bool]) -> Bools:
        if not any(chosen):
            return np.zeros(len(draft), dtype=bool)
        marked = np.array([*chosen, False])  # the last stands for a missing name
        return np.asarray(marked[first] | marked[second])

    review.passed_over |= ~played & naming([team.lower() in _PLACEHOLDERS for team in teams])
    if count := review.count(byes := naming([team.lower() == "bye" for team in teams])):
        review.note(f"passed over {plural(count, 'bye')}, {review.first_of(byes)}.")
        review.passed_over |= byes
    review.fault((first < 0) | (second < 0), lambda _: "a team's name is missing")
    review.fault(
        naming([len(team) > limits.NAME_CHARACTERS for team in teams]),
        lambda _: f"a name is longer than the limit of {limits.NAME_CHARACTERS} characters",
    )
    review.fault(
        naming([team in _SPREADSHEET_ERRORS for team in teams]),
        lambda _: "a spreadsheet error stands in place of a team",
    )
    # An alias that makes a team play itself is reported with its cure when it is applied.
    blamed = (draft.typed_first == draft.typed_second) | draft.table.options.skip_bad_rows
    review.fault(
        (first == second) & blamed, lambda row: f"{teams[first[row]]} plays against itself"
    )
