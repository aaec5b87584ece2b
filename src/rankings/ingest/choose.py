"""Tries the proposed readings of a table, and takes the first that its cells bear out."""

from dataclasses import dataclass

from rankings.core.errors import RankingsError
from rankings.core.games import Games
from rankings.core.text import listing, plural
from rankings.ingest.columns.vocabulary import SIDE_MEANINGS
from rankings.ingest.layouts import proposals
from rankings.ingest.layouts.proposal import Proposal
from rankings.ingest.rows.assemble import assembled
from rankings.ingest.rows.clutter import clutter
from rankings.ingest.rows.dates import DateError
from rankings.ingest.rows.draft import Draft
from rankings.ingest.rows.review import Blame, Contradiction, Review, WrongReading, are_many
from rankings.ingest.table import Table

_WITHOUT_DATES = "To do without dates, add --column date="
_RESULTS = ("score", "won", "wins", "result", "loser", "count")


class NoReading(Exception):
    """No reading passed. The argument says why the likeliest one failed, if there was one."""


@dataclass(frozen=True)
class Attempt:
    proposal: Proposal
    games: Games  # of the good rows
    draft: Draft

    @property
    def review(self) -> Review:
        return self.draft.review

    @property
    def is_unreadable(self) -> bool:
        """Whether so many results cannot be read that the column may be the wrong one."""
        unread = int(self.review.bad_rows(Blame.UNREADABLE_RESULT).sum())
        return unread > 0 and (
            are_many(unread, unread + int(self.games.played.sum())) or not self.games.played.any()
        )


def attempt(proposal: Proposal) -> Attempt:
    """Raises WrongReading."""
    table = proposal.table
    skipped, worth_noting = clutter(table, proposal.columns)
    try:
        draft = Draft(table.take(~skipped), proposal.sides, proposal.columns)
    except DateError as error:
        raise RankingsError(f"{error} {_WITHOUT_DATES}") from None
    if proposal.inferred:
        draft.review.note(_inference(proposal))
    if proposal.note:
        draft.review.note(proposal.note)
    if count := int(worth_noting.sum()):
        draft.review.note(
            f"passed over {plural(count, 'row')} with a title, header or total and no game, "
            f"first on {table.unit} {table.lines[worth_noting][0]}."
        )
    return Attempt(proposal, assembled(draft, proposal.read(draft)), draft)


def _inference(proposal: Proposal) -> str:
    label = proposal.table.label
    sides = [proposal.evidence["sides"]] if "sides" in proposal.evidence else proposal.sides.indexes
    results = [i for meaning, i in proposal.evidence.items() if meaning.endswith(_RESULTS)]
    source = listing([label(index) for index in results]) or "their order"
    return (
        f"took the sides from {listing([label(index) for index in sides])}, and the result "
        f"from {source}. If that is wrong, name the columns with --column."
    )


def best_attempt(table: Table) -> Attempt:
    """It may have bad rows. Raises NoReading."""
    chosen_sides = {table.chosen.get(meaning) for meaning in SIDE_MEANINGS} - {None}
    reasons: list[WrongReading] = []
    unreadable: Attempt | None = None
    for proposal in proposals(table):
        if not chosen_sides <= set(proposal.columns.values()):
            continue
        if unreadable and (proposal.inferred or not proposal.evidence):
            continue  # a guess must not cover up results that need mending
        try:
            found = attempt(proposal)
        except WrongReading as reason:
            reasons.append(reason)
            continue
        if found.is_unreadable:
            if not _is_worth_mending(found):
                row = int(found.review.bad_rows(Blame.UNREADABLE_RESULT).argmax())
                place = f"{table.unit} {found.review.table.lines[row]}"
                reasons.append(WrongReading(f"on {place}, {found.review.cause(row)}"))
            elif unreadable is None:
                unreadable = found
            continue
        if (reasons or unreadable) and not found.games.played.any():
            continue  # a list of fixtures, when the file does seem to hold results
        if unreadable and found.games.played.sum() <= unreadable.games.played.sum():
            continue
        if contradictions := [reason for reason in reasons if isinstance(reason, Contradiction)]:
            found.review.note(f"{contradictions[0]}, so that reading was dropped.")
            if not proposal.inferred:
                found.review.note(_inference(proposal))
        return found
    if unreadable:
        return unreadable
    raise NoReading(*map(str, reasons[:1]))


def _is_worth_mending(found: Attempt) -> bool:
    has_results = found.games.played.any() or "Excel" in found.review.report()
    is_one_slip = found.review.bad_rows().sum() == 1
    return not found.proposal.inferred and bool(has_results or is_one_slip)


def settle_bad_rows(found: Attempt) -> None:
    """Raises RankingsError, unless there are none or the user has asked to skip them."""
    review = found.review
    bad = review.bad_rows()
    if not bad.any():
        return
    if review.table.options.skip_bad_rows:
        review.notes.append(f"Skipped {review.report()}")
        return
    if found.is_unreadable:
        cure = "Mend the file, or name another column with --column."
    else:
        cure = "Mend the file, or add --skip-bad-rows."
    if not (review.bad_rows(Blame.ROW) | review.bad_rows(Blame.UNREADABLE_RESULT)).any():
        if not len(found.games):
            cure = "Mend the file."
        cure += f" {_WITHOUT_DATES}"
    raise RankingsError(f"Found {review.report()}\nNothing was loaded. {cure}")
