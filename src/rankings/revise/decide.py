"""Whom to believe about each pair, and what becomes of the games that have no partner."""

from dataclasses import dataclass

import numpy as np

from rankings.core.arrays import Bools, Ints
from rankings.core.games import Games, Remark
from rankings.core.text import itemised, plural
from rankings.revise.align import Coverage
from rankings.revise.keys import key_of, result_key, sharing_a_key
from rankings.revise.likeness import Agreement
from rankings.revise.pairing import Pairing


@dataclass(frozen=True)
class Verdict:
    """A flag for each known game. Rows of the file that have no partner are new games."""

    rewritten: Bools  # it becomes what its row says
    confirmed: Bools  # it stays, and the file lists it
    dropped: Bools
    missing: Bools  # it stays, though its source no longer has the result
    notes: list[str]


def decide(
    pairing: Pairing, coverage: Coverage, *, states_venue: bool, appending: bool, is_news: bool
) -> Verdict:
    """What becomes of each known game. Parts a pair where it is safer to keep both games.

    A file that has been loaded before is no news, and must not drop more the second time.
    """
    judge = _Judge(pairing, coverage, states_venue)
    judge.pairs()
    if not appending:
        judge.unpaired(is_news)
    return judge.verdict


class _Judge:
    def __init__(self, pairing: Pairing, coverage: Coverage, states_venue: bool) -> None:
        self.pairing, self.coverage, self.states_venue = pairing, coverage, states_venue
        nothing = np.zeros(len(pairing.old), dtype=bool)
        self.verdict = Verdict(
            rewritten=nothing.copy(),
            confirmed=nothing.copy(),
            dropped=nothing.copy(),
            missing=nothing.copy(),
            notes=[],
        )

    def _mention(self, heading: str, old_rows: Ints) -> None:
        if count := len(old_rows):
            lines = map(self.pairing.old.describe, old_rows.tolist())
            heading = heading.format(games=plural(count, "game"))
            self.verdict.notes.append(itemised(heading, lines, count))

    def pairs(self) -> None:
        pairing, verdict = self.pairing, self.verdict
        rows, new_rows = pairing.pairs()
        identical = pairing.row_keys[0][rows] == pairing.row_keys[1][new_rows]
        verdict.confirmed[rows[identical]] = True
        rows, new_rows = rows[~identical], new_rows[~identical]
        agree = Agreement(pairing.old.take(rows), pairing.new.take(new_rows))
        old, new, own = agree.old, agree.new, pairing.provenance.own[rows]
        same_meeting = agree.teams & agree.day

        called_off = new.remark == Remark.CALLED_OFF
        voided = called_off & (~old.played | (own & agree.day))
        postponed = (new.remark == Remark.POSTPONED) & own & agree.day & self.coverage.is_whole
        unscored = old.played & ~new.played & ~voided & ~postponed
        less_detail = same_meeting & old.scored & ~new.scored & agree.outcome
        less_detail &= ~agree.one_is_forfeit
        believed = own & ~called_off & ~unscored & ~less_detail

        # Another source may give a result, a score, a date or a venue, but not other sides.
        other = ~own & ~called_off & ~unscored & ~less_detail
        venue = (old.neutral != new.neutral) & self.states_venue
        more_detail = agree.outcome & ~old.scored & new.scored
        news = ~agree.day | (old.played != new.played) | (agree.results & ~agree.score)
        news |= agree.one_is_forfeit
        nobody_home = old.neutral & new.neutral
        swapped = other & agree.results & agree.swapped & ~more_detail
        swapped &= ~(agree.one_is_forfeit & agree.outcome)
        two_games = swapped & ~agree.score & ~nobody_home
        fixture_turned = ~old.played & agree.swapped
        adds_something = news | more_detail | fixture_turned | (venue & ~swapped)
        accepted = other & ~two_games & adds_something

        verdict.rewritten[rows[believed | accepted]] = True
        verdict.dropped[rows[voided]] = True
        verdict.confirmed[rows[own & (unscored | less_detail)]] = True
        verdict.missing[rows[own & unscored]] = True
        self._mention(
            "The file shows no result for {games} with a known one. That stands, unless you load "
            "the whole season with --replace:",
            rows[unscored],
        )
        self._mention(
            "The file repeats {games} from another source with the sides swapped. The known "
            "version stands; add --replace to take the file's, or --append if it is another game:",
            rows[swapped & agree.score & ~old.neutral & ~new.neutral],
        )
        self._mention(
            "The file has {games} from another source with the sides swapped and another result. "
            "Both are kept; if they are one game, load the whole season with --replace:",
            rows[two_games],
        )
        self._mention(
            "The file disagrees with another source about {games}, and was taken to be right. If "
            "it is not, run rankings undo; if these are other games, undo and add --append:",
            rows[accepted & agree.results & (~more_detail | agree.one_is_forfeit)],
        )
        pairing.part(rows[two_games])

    def unpaired(self, is_news: bool) -> None:
        pairing, coverage, verdict = self.pairing, self.coverage, self.verdict
        old, new, known = pairing.old, pairing.new, pairing.provenance
        unpaired = ~pairing.old_paired & ~known.beside
        deleted = unpaired & pairing.listed & coverage.is_whole
        covered = unpaired & pairing.in_span & coverage.is_copy & ~coverage.left_out
        lists_fixtures = bool((~new.played).any())
        off_the_schedule = covered & lists_fixtures & is_news
        verdict.dropped[~old.played & (deleted | off_the_schedule)] = True
        if coverage.is_copy:
            verdict.missing[old.played & (deleted | (covered & pairing.listed))] = True

        result_days = np.isin(
            old.day.view(np.int64), new.day[new.played & new.dated].view(np.int64)
        )
        lacking = unpaired & old.played & ~verdict.missing & ~known.missing
        at_stake = plural(int((unpaired & old.played).sum()), "result")
        self._mention(
            "The file lacks {games} stored for dates that it covers. Nothing was deleted; "
            f"--replace would keep only this file, and so remove {at_stake}:",
            np.flatnonzero(lacking & old.dated & (covered | result_days | deleted)),
        )
        self._mention(
            "The file repeats {games} with the same score a day apart. Both are kept; if they are "
            "one game, load the whole season with --replace:",
            _a_day_apart(old, new, unpaired & old.scored, pairing.new_free & new.scored),
        )


def _a_day_apart(old: Games, new: Games, old_rows: Bools, new_rows: Bools) -> Ints:
    old_rows, new_rows = old_rows & old.dated, new_rows & new.dated
    if not old_rows.any() or not new_rows.any():
        return np.zeros(0, dtype=np.intp)
    was, now = old.take(old_rows), new.take(new_rows)
    keys = key_of(result_key(now), now.day)
    found = [
        sharing_a_key(key_of(result_key(was), was.day + np.timedelta64(days, "D")), keys)[0]
        for days in (-1, 1)
    ]
    return np.asarray(np.flatnonzero(old_rows)[np.union1d(*found)])
