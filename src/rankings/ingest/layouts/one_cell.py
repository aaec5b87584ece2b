"""Both sides in one cell: "Ashby vs. Brill", "Ashby @ Brill" or "Ashby 2-1 Brill"."""

import re
from collections.abc import Iterator
from dataclasses import replace

from rankings.ingest.columns import evidence
from rankings.ingest.columns.evidence import Sort
from rankings.ingest.columns.sides import Sides, sides_at
from rankings.ingest.columns.vocabulary import HOME_AWAY, HOSTS
from rankings.ingest.layouts import any_result, two_sides
from rankings.ingest.layouts.proposal import Proposal
from rankings.ingest.sheet import Column
from rankings.ingest.table import Table

_SCORE = r"\d+ ?[-–:] ?\d+"
_VERSUS = r"vs?\.?|versus|x|gegen|contra"
# What may stand between the names, and the headers that it gives them. The surest first.
_BETWEEN = {
    rf"{_SCORE}|{_VERSUS}": ("side 1", "side 2"),
    r"def\.?|d\.|defeat(?:s|ed)|beats?|bt|>": ("winner", "loser"),
    r"@|at": ("away", "home"),
    r"[-–—:]": ("side 1", "side 2"),
}
_LONGEST_CELL = 500  # characters searched; the pattern is slow on long text
_LONG_TABLE = 30  # rows, in which some team must have stood on both sides


def propose(table: Table) -> Iterator[Proposal]:
    texts = [index for index in table.free if table.sort(index) is Sort.TEXT]
    # An event may be named after its main bout, but it has many bouts.
    texts.sort(key=lambda index: -len(table.columns[index].values))
    for between, headers in _BETWEEN.items():
        pattern = re.compile(rf"(?is)(.+?)\s+({between})\s+(.+)")
        for index in table.candidates("matchup", texts):
            short = [cell[:_LONGEST_CELL] for cell in table.sample(index)]
            if evidence.share(short, pattern.fullmatch) > evidence.NEARLY_ALL:
                yield from _split(table, index, pattern, headers)


def _split(
    table: Table, index: int, pattern: re.Pattern[str], headers: tuple[str, str]
) -> Iterator[Proposal]:
    column = table.columns[index]
    matches = [pattern.fullmatch(cell[:_LONGEST_CELL]) for cell in column.values]
    left, middle, right = (
        Column.coded([found[part] if found else "" for found in matches], column.codes)
        for part in (1, 2, 3)
    )
    if len(table) >= _LONG_TABLE and not evidence.overlap(left, right):
        return  # a title such as "Cup - Final"
    parts = dict(zip(headers, (left, right), strict=True))
    has_scores = any(re.fullmatch(_SCORE, cell) for cell in middle.values)
    if has_scores:
        scores = [cell if re.fullmatch(_SCORE, cell) else "" for cell in middle.values]
        parts["score"] = Column.coded(scores, middle.codes)
    joined, width = table.extended(parts), len(table.header)
    sides = sides_at(joined, width, width + 1)
    names_a_host = any("home" in words for words in table.headings)
    if headers[0] == "side 1" and names_a_host:
        sides = Sides(HOME_AWAY, HOSTS, width, width + 1)
    proposals = any_result.with_sides(joined, sides)
    if has_scores:
        proposals = iter([Proposal(joined, sides, {"score": width + 2}, two_sides.read)])
    for found in proposals:
        columns = {**found.evidence, "sides": index}
        if sides.is_reversed and "score" in columns:  # it follows the order of the names
            columns["reversed_score"] = columns.pop("score")
        note = f"{table.label(index)} holds both sides."
        yield replace(found, evidence=columns, inferred=True, note=note)
