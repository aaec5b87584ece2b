"""The columns that could say who won, given the sides."""

from rankings.ingest import cells
from rankings.ingest.columns import evidence, vocabulary
from rankings.ingest.columns.evidence import Sort
from rankings.ingest.columns.headers import Heading, labelled
from rankings.ingest.columns.scores import Evidence, chosen_pair, paired_columns
from rankings.ingest.columns.sides import Sides
from rankings.ingest.columns.vocabulary import HOSTS, RESULT, WINNERS
from rankings.ingest.table import Table

_PLAIN = vocabulary.WHO | vocabulary.FILLER | vocabulary.FULL_TIME | vocabulary.ID
_PLAIN |= vocabulary.FULL | {"final", "color", "colour", "corner"}
_WON = (WINNERS.first - {"w"}) | {"wins"}
_LOST = WINNERS.second - {"l"}
_NOT_THE_RESULT = vocabulary.BESIDE_THE_POINT | vocabulary.ANY_SCORE | vocabulary.SHOOT_OUT
_NOT_THE_RESULT |= vocabulary.words("by method type margin reason set first pitcher")


def result_candidates(table: Table, sides: Sides) -> list[Evidence]:
    """The columns that could say who won, the likeliest first."""
    own, other = chosen_pair(table, sides, "won")
    if own or other:
        flags = {"first_won": own, "second_won": other}
        return [Evidence({meaning: found[0] for meaning, found in flags.items() if found})]
    for meaning, stands_for in (("winner", "result"), ("result", "result"), ("loser", "loser")):
        if chosen := table.candidates(meaning, []):
            return [Evidence({stands_for: chosen[0]})]

    ranked = []
    for index, words in table.free.items():
        kind = _kind_of(words)
        if kind is None or kind in table.chosen or index in sides.indexes:
            continue
        plain = (_WON | _LOST | RESULT | _PLAIN).issuperset(words)
        about_a_side = labelled(words, sides.labels) or labelled(words, HOSTS)
        if not plain and (about_a_side or not _NOT_THE_RESULT.isdisjoint(words)):
            continue
        sort = table.sort(index)
        if sort is Sort.SCORE or not (plain or names_a_side(table, sides, index)):
            continue
        doubts = sort is Sort.EMPTY, not plain, kind != "winner", sort is not Sort.TEXT, index
        columns = {"loser" if kind == "loser" else "result": index}
        ranked.append((doubts, Evidence(columns, inferred=not plain)))
    found = [each for _, each in sorted(ranked, key=lambda item: item[0])]
    return found + _flags_of_sides(table, sides)


def _kind_of(words: Heading) -> str | None:
    if not RESULT.isdisjoint(words) or words in {("won",), ("win",)}:
        return "result"
    if not _WON.isdisjoint(words) and "wins" not in words:
        return "winner"
    return "loser" if not _LOST.isdisjoint(words) else None


def names_a_side(table: Table, sides: Sides, index: int) -> bool:
    column = table.columns[index]
    naming = sum(evidence.agreement(column, table.columns[side]) for side in sides.indexes)
    return naming > evidence.MOST


def _flags_of_sides(table: Table, sides: Sides) -> list[Evidence]:
    """The columns that give one side's own result, such as home_win or team1_result."""
    if "result" in table.chosen:
        return []
    columns: dict[str, int] = {}
    for index, words in table.free.items():
        about = labelled(words, sides.labels)
        if about is None or index in sides.indexes or (_WON | RESULT).isdisjoint(about.rest):
            continue
        if (_WON | RESULT | _PLAIN).issuperset(about.rest) and _holds_own_results(table, index):
            columns.setdefault("first_won" if about.side == 0 else "second_won", index)
    return [Evidence(columns)] if columns else []


def _holds_own_results(table: Table, index: int) -> bool:
    return (
        evidence.share(table.sample(index), lambda cell: cells.own_share(cell) >= 0)
        > evidence.NEARLY_ALL
    )


def draw_columns(table: Table, taken: set[int]) -> list[int]:
    words_of_draws = vocabulary.DRAWS | vocabulary.FILLER | {"winner"}
    likely = [
        index
        for index, words in table.free.items()
        if index not in taken
        and not vocabulary.DRAWS.isdisjoint(words)
        and words_of_draws.issuperset(words)
    ]
    return table.candidates("draws", likely)


def other_names(table: Table, sides: Sides, result: int) -> dict[str, int]:
    """The pair of ids or short names that the result uses in place of the sides' names."""
    if table.sort(result) is Sort.EMPTY or names_a_side(table, sides, result):
        return {}
    for words, (first, second) in paired_columns(table, sides).items():
        pair = Sides(sides.meanings, sides.labels, first, second)
        is_name = (vocabulary.ID | vocabulary.SHORT | vocabulary.FULL).issuperset(words)
        if is_name and names_a_side(table, pair, result):
            return {"first_id": first, "second_id": second}
    return {}
