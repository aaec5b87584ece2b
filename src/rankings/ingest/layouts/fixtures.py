"""Games to come: dates and sides, and no column that could be hiding a result."""

from collections.abc import Iterator

from rankings.ingest.columns import vocabulary
from rankings.ingest.columns.evidence import Sort
from rankings.ingest.columns.sides import labelled_sides
from rankings.ingest.columns.vocabulary import FIRST_SECOND, HOME_AWAY, TEAM_OPPONENT
from rankings.ingest.layouts import two_sides
from rankings.ingest.layouts.proposal import Proposal
from rankings.ingest.rows.draft import Draft
from rankings.ingest.rows.outcomes import Outcomes
from rankings.ingest.table import Table

_NEVER_A_RESULT = vocabulary.ROUND | vocabulary.LEAGUE | vocabulary.VENUE | vocabulary.TIME
_NEVER_A_RESULT |= vocabulary.words("ground stadium pitch court")


def propose(table: Table) -> Iterator[Proposal]:
    for sides in labelled_sides(table, HOME_AWAY, FIRST_SECOND, TEAM_OPPONENT)[:1]:
        proposal = Proposal(table, sides, {}, read)
        spare = [index for index in table.free if index not in proposal.columns.values()]
        if "date" in proposal.columns and all(_holds_no_result(table, index) for index in spare):
            yield proposal


def _holds_no_result(table: Table, index: int) -> bool:
    is_one_title = table.sort(index) is Sort.TEXT and len(table.columns[index].values) == 1
    if table.sort(index) is Sort.EMPTY or (is_one_title and len(table) > 2):
        return True
    return not _NEVER_A_RESULT.isdisjoint(table.headings[index])


def read(draft: Draft) -> Outcomes:
    return two_sides.checked(draft, Outcomes.unknown(len(draft)))
