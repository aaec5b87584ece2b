"""The league's own table, as `standings` prints it."""

from collections.abc import Callable, Sequence
from itertools import groupby

from rankings.core.nouns import Nouns
from rankings.core.table_rules import TableRow
from rankings.core.text import listing
from rankings.model.competition import Competition
from rankings.report.document import Document, Grid
from rankings.report.subject import Subject

_TIE_BREAKERS = {
    "difference": "score difference",
    "scored": "total scored",
    "head_to_head": "their results against each other",
    "head_to_head_difference": "score difference against each other",
    "wins": "wins",
}


def tie_breakers_text(competition: Competition) -> list[str]:
    """Those that can part anyone: without scores, only the results can."""
    games = competition.games
    has_scores = games.scored.any() or not games.played.any()
    rules = competition.rules.tie_breakers
    return [_TIE_BREAKERS[rule] for rule in rules if has_scores or rule in ("wins", "head_to_head")]


def rules_text(competition: Competition) -> str:
    """How the table is drawn up, with any deduction and withdrawal."""
    return " ".join([order_text(competition), *sanctions(competition)])


def order_text(competition: Competition) -> str:
    rules = competition.rules
    if rules.order_by_share:
        sentences = ["The order is by share of wins."]
    elif rules.points:
        win, draw, loss = rules.points
        sentences = [f"Points: {win:g} for a win, {draw:g} for a draw and {loss:g} for a loss."]
    else:
        sentences = ["The order is by wins, with a draw as half."]
    if tie_breakers := tie_breakers_text(competition):
        sentences.append(f"Ties are broken by {', then '.join(tie_breakers)}.")
    return " ".join(sentences)


def sanctions(competition: Competition) -> list[str]:
    sentences = []
    for team, lost in zip(competition.teams, competition.deductions.tolist(), strict=True):
        if lost:
            points = f"{abs(lost):g} {'point' if abs(lost) == 1 else 'points'}"
            sentences.append(f"{team}: {points} {'deducted' if lost > 0 else 'added'}.")
    if competition.withdrawn:
        sentences.append(f"{listing(competition.withdrawn)} withdrew; their results do not count.")
    return sentences


def table_columns(
    rows: Sequence[TableRow], competition: Competition
) -> dict[str, Callable[[TableRow], str]]:
    """The columns that this league has use for, after the place and the name."""
    rules = competition.rules
    columns: dict[str, Callable[[TableRow], str]] = {
        "P": lambda row: str(row.played),
        "W": lambda row: str(row.wins),
    }
    if any(row.draws for row in rows) or (rules.points and not rules.order_by_share):
        columns["D"] = lambda row: str(row.draws)
    columns["L"] = lambda row: str(row.losses)
    if any(row.scored is not None for row in rows):
        columns["For"] = lambda row: f"{row.scored:g}"
        columns["Against"] = lambda row: f"{row.conceded:g}"
        columns["Diff"] = _difference
    if rules.order_by_share:
        columns["Pct"] = lambda row: f"{row.points / max(row.played, 1):.3f}".removeprefix("0")
    elif rules.points or "D" in columns or competition.deductions.any():
        columns["Pts"] = lambda row: f"{row.points:g}"
    return columns


def _difference(row: TableRow) -> str:
    difference = (row.scored or 0) - (row.conceded or 0)
    return f"{difference:+g}" if difference else "0"


def standings_document(
    rows: list[TableRow], competition: Competition, season: Subject, nouns: Nouns
) -> Document:
    columns = table_columns(rows, competition)
    lines: list[list[str] | str] = []
    for division, members in groupby(rows, lambda row: row.division):
        lines += [division] if division else []
        lines += [
            [str(row.rank), row.team, *(cell(row) for cell in columns.values()), row.form]
            for row in members
        ]
    header = ["#", nouns.competitor.heading, *columns, "Form"]
    grid = Grid(header, lines, [1, len(header) - 1], expendable=["For", "Against", "Form"])
    games = nouns.contest.count(sum(row.played for row in rows) // 2)
    title = f"{season.title}: standings after {games}"
    title += f" before {season.before}" if season.before else ""
    records = [row._asdict() for row in rows]
    return Document(
        title,
        [grid, f"{rules_text(competition)} Form: the last five results, the latest last."],
        season.about | {"teams": records},
        records,
        fields=TableRow._fields,
        notes=competition.notes,
    )
