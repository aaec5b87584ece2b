"""A refusal that ends with options which were tried on the file, and work."""

import shlex
from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations, islice

from rankings.core.errors import RankingsError
from rankings.core.text import listing, plural, suggestion
from rankings.ingest import cells
from rankings.ingest.cells import shortened
from rankings.ingest.choose import Attempt, NoReading, best_attempt
from rankings.ingest.columns import evidence, vocabulary
from rankings.ingest.columns.evidence import Sort
from rankings.ingest.columns.headers import column_named
from rankings.ingest.columns.results import names_a_side
from rankings.ingest.columns.scores import paired_columns
from rankings.ingest.columns.sides import Sides, apparent_sides, labelled_sides
from rankings.ingest.columns.vocabulary import FIRST_SECOND, HOME_AWAY, TEAM_OPPONENT, WINNER_LOSER
from rankings.ingest.layouts.unlabelled import spare_columns
from rankings.ingest.rows.review import are_many
from rankings.ingest.table import Table

_MOST_TRIALS = 24

Choice = dict[str, int]  # columns by meaning

_DISTINCT_NAMES = 0.25  # the share of a sample; a column of categories repeats itself more
_COUNTS_PAIRED, _PAIRS_TRIED = 12, 4  # each try reads the whole file
_MOST_RESULT_CODES = 5  # a win, a draw, a loss, a blank and one more


def check_meanings(table: Table) -> None:
    for meaning in table.options.columns:
        if meaning not in vocabulary.MEANINGS:
            hint = suggestion(meaning, vocabulary.MEANINGS)
            hint = hint or " Try home, away, score, winner or date."
            raise RankingsError(f"A column cannot mean '{meaning}'.{hint}")


def missing_column(table: Table) -> str | None:
    for meaning, typed in table.options.columns.items():
        if typed and table.chosen[meaning] is None:
            return f"{table.name} has no column '{typed}' to use as {meaning}. {_columns(table)}"
    return None


def _columns(table: Table) -> str:
    if not any(table.header):
        return f"It has {plural(len(table.header), 'column')} and no header."
    shown = [shortened(cell) for cell in table.header if cell]
    return f"Its columns are: {listing(shown, most=40)}."


def refusal(table: Table, reason: str | None) -> RankingsError:
    labelled = labelled_sides(table, HOME_AWAY, FIRST_SECOND, TEAM_OPPONENT, WINNER_LOSER)
    missing = "the result" if labelled else "the two sides"
    because = f" ({reason})" if reason else ""
    lines = [f"{table.name}: cannot tell which columns hold {missing}{because}. {_columns(table)}"]
    for choice in islice(_choices(table, labelled), _MOST_TRIALS):
        if advice := _tried(table, choice):
            return RankingsError("\n".join(lines + advice))
    if not labelled and any(words == ("opponent",) for words in table.headings):
        lines.append("If these are one team's games, add a column called team, with its name.")
    lines.append(
        "No choice of columns gave games. A row should hold two sides and a score or a winner, "
        "as in 'Ashby,Brill,2-1' under the header 'home,away,score'."
    )
    return RankingsError(" ".join(lines))


def _choices(table: Table, labelled: list[Sides]) -> Iterator[Choice]:
    """The likeliest first."""
    candidates = labelled[:1] + list(islice(apparent_sides(table), 2))
    if not any(_holds_many_names(table, index) for index in table.free):  # they may be numbered
        candidates += islice(apparent_sides(table, Sort.COUNT), 1)
    for sides in candidates:
        named = dict(zip(sides.meanings, sides.indexes, strict=True))
        for result in islice(_results(table, sides), _MOST_TRIALS // 2):
            yield named | result
    for sides in candidates:
        if not labelled and table.sort(sides.first) is Sort.TEXT:
            yield dict(zip(WINNER_LOSER, sides.indexes, strict=True))


def _holds_many_names(table: Table, index: int) -> bool:
    sample = table.sample(index)
    return table.sort(index) is Sort.TEXT and len(set(sample)) > max(
        _DISTINCT_NAMES * len(sample), 2
    )


def _results(table: Table, sides: Sides) -> Iterator[Choice]:
    first, second = sides.meanings
    spare = spare_columns(table, sides)
    spare.sort(key=lambda index: not vocabulary.BESIDE_THE_POINT.isdisjoint(table.headings[index]))
    yield {}
    yield from ({"result": index} for index in spare if names_a_side(table, sides, index))
    yield from ({"score": index} for index in spare if table.sort(index) is Sort.SCORE)
    flags = [index for index in spare if _holds_both_flags(table, index)]
    verdicts = vocabulary.RESULT | vocabulary.WINNERS.first | {"label", "target", "y"}
    yield from ({f"{first}_won": i} for i in flags if not verdicts.isdisjoint(table.headings[i]))
    counts = [index for index in spare if table.sort(index) is Sort.COUNT and index not in flags]
    pairs = [pair for pair in paired_columns(table, sides).values() if set(pair) <= set(counts)]
    nearby = sorted(
        combinations(counts[:_COUNTS_PAIRED], 2), key=lambda pair: abs(pair[1] - pair[0])
    )
    pairs += [
        (other, one) if sides.is_reversed else (one, other) for one, other in nearby[:_PAIRS_TRIED]
    ]
    names = [table.columns[index] for index in sides.indexes]
    for one, other in pairs:
        if not evidence.follows_the_name(names, [table.columns[one], table.columns[other]]):
            yield {f"{first}_score": one, f"{second}_score": other}
    for index in spare:
        if index not in flags and len(table.columns[index].values) <= _MOST_RESULT_CODES:
            yield {"result": index}
    yield from ({f"{first}_won": index} for index in flags)


def _holds_both_flags(table: Table, index: int) -> bool:
    sample = table.sample(index)
    return {cells.flag(cell) for cell in sample} == {0, 1}


def _tried(table: Table, choice: Choice) -> list[str]:
    """The lines of advice, if the choice works."""
    typed = {meaning: _typed(table, index) for meaning, index in choice.items()}
    for more in ({}, {"date": ""}):
        columns = {**table.options.columns, **typed, **more}
        try:
            found = best_attempt(replace(table, options=replace(table.options, columns=columns)))
        except NoReading:
            return []
        except RankingsError:
            continue
        bad = int(found.review.bad_rows().sum())
        uses_them = set(choice.values()) <= set(found.proposal.columns.values())
        if uses_them and found.games.played.any() and not are_many(bad, len(table)):
            return _advice(found, typed | more, bad)
    return []


def _advice(found: Attempt, typed: dict[str, str], bad: int) -> list[str]:
    games = found.games
    row = int(games.played.argmax())
    example = games.describe(row)
    if not games.scored[row] and games.outcome[row]:
        sides = [games.teams[games.home[row]], games.teams[games.away[row]]]
        example = " beat ".join(sides if games.outcome[row] > 0 else sides[::-1])
    flags = [f"--column {shlex.quote(f'{meaning}={header}')}" for meaning, header in typed.items()]
    but = f" and {plural(bad, 'bad row')}" if bad else ""
    results = plural(int(games.played.sum()), "result")
    lines = [f"The options below give {results}{but}, the first: {example}."]
    first, second = found.proposal.sides.meanings
    if f"{first}_won" in typed:
        lines.append(f"If it was the other way round, write {second}_won for {first}_won.")
    if bad:
        flags.append("--skip-bad-rows")
    return [*lines, " ".join(flags)]


def _typed(table: Table, index: int) -> str:
    header = table.header[index]
    is_usable = header.isprintable() and column_named(table.header, header) == index
    return header if is_usable else str(index + 1)
