"""Four players to a row. A pair is one side, whichever of its players stands first."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

from rankings.core.text import name_key
from rankings.ingest import cells
from rankings.ingest.columns import evidence, vocabulary
from rankings.ingest.columns.evidence import Sort
from rankings.ingest.columns.headers import Heading
from rankings.ingest.columns.sides import sides_at
from rankings.ingest.layouts import any_result
from rankings.ingest.layouts.proposal import Proposal
from rankings.ingest.rows.teams import Roster
from rankings.ingest.sheet import Column
from rankings.ingest.table import Table

_TELLS_PARTNERS_APART = vocabulary.PARTNER | vocabulary.words(
    "1 2 a b one two offense offence defense defence attack attacker defender front back off def "
    "striker keeper goalie"
)
_NOT_A_NAME = vocabulary.ANY_SCORE | vocabulary.BESIDE_THE_POINT | vocabulary.ID
_NOT_A_NAME |= vocabulary.words("country nationality nation birthdate age hand set")
_SHARED_NAMES = 0.3  # the share of players who must turn up on both sides

Pair = tuple[Heading, list[int]]  # what the two headers have in common, and their columns


def propose(table: Table) -> Iterator[Proposal]:
    if not table.chosen.keys().isdisjoint({"home", "first", "winner", "team"}):
        return
    for (stem, one), (other_stem, other) in combinations(_pairs(table), 2):
        if set(one).isdisjoint(other) and _are_opponents(table, one, other):
            roster = Roster([table.columns[index] for index in one + other], {}, table.name)
            sides = {
                " ".join(stem): _side(table, one, roster),
                " ".join(other_stem): _side(table, other, roster),
            }
            joined = table.extended(sides)
            names = [" and ".join(table.label(index) for index in pair) for pair in (one, other)]
            note = f"each pair is one side: {names[0]} against {names[1]}."
            players = {f"player_{place}": index for place, index in enumerate(one + other, 1)}
            width = len(table.header)
            for found in any_result.with_sides(joined, sides_at(joined, width, width + 1)):
                yield replace(found, evidence={**found.evidence, **players}, note=note)
            return


def _pairs(table: Table) -> list[Pair]:
    """Two columns whose headers differ only in a word for the partner. The likeliest first."""
    groups: dict[Heading, list[int]] = defaultdict(list)
    doubts: dict[Heading, tuple[bool, int]] = {}
    for index, words in table.free.items():
        if not _NOT_A_NAME.isdisjoint(words):
            continue
        for place, word in enumerate(words):
            if word in _TELLS_PARTNERS_APART or word.isdigit():
                stem = words[:place] + words[place + 1 :]
                groups[stem].append(index)
                numbers_a_team = place > 0 and words[place - 1] in vocabulary.TEAM
                doubts[stem] = numbers_a_team, len(words) - place
    pairs = []
    for stem in sorted(groups, key=doubts.__getitem__):
        indexes = groups[stem]
        if len(indexes) == 1:  # as with winner and winner_partner
            own = set(stem) - vocabulary.WHO
            plain = [i for i, words in table.free.items() if set(words) - vocabulary.WHO == own]
            indexes = plain[:1] + indexes
        if len(indexes) == 2:
            pairs.append((stem, indexes))
        elif len(indexes) == 4 and vocabulary.PLAYER.issuperset(stem):
            pairs += [(("side", "1"), indexes[:2]), (("side", "2"), indexes[2:])]
    return pairs


def _are_opponents(table: Table, one: list[int], other: list[int]) -> bool:
    """Whether the same players turn up on both sides, but nobody twice in one row."""
    if any(table.sort(index) is not Sort.TEXT for index in one + other):
        return False
    if any(
        evidence.agreement(table.columns[first], table.columns[second]) > evidence.SAME_BY_MISTAKE
        for first, second in combinations(one + other, 2)
    ):
        return False
    ours, theirs = (
        Column.of([name for index in pair for name in table.columns[index].values])
        for pair in (one, other)
    )
    return evidence.overlap(ours, theirs) >= _SHARED_NAMES


def _side(table: Table, pair: list[int], roster: Roster) -> Column:
    def player(cell: str) -> str:
        if cell in cells.BLANKS:
            return ""
        code = roster.find(cell)
        return roster.teams[code] if code >= 0 else ""

    one, other = (table.columns[index].map(player, object) for index in pair)
    names = [sorted(filter(None, two), key=name_key) for two in zip(one, other, strict=True)]
    return Column.of(["/".join(players) for players in names])
