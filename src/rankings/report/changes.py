"""What an update changed, or would change."""

from typing import Any

from rankings.core.text import listing, plural
from rankings.library.update import Outcome
from rankings.report.document import Document, Grid, Heading, Part


def change_summary(outcome: Outcome) -> str:
    changes = outcome.difference.phrases()
    if outcome.refitted_weeks:
        changes.append(f"{plural(outcome.refitted_weeks, 'week')} fitted")
    played = int(outcome.games.played.sum())
    total = plural(played, "result")
    if forfeits := int(outcome.games.forfeit.sum()):
        total += f" ({forfeits:,} by forfeit)"
    if fixtures := len(outcome.games) - played:
        total += f" and {plural(fixtures, 'fixture')}"
    return f"{', '.join(changes) or 'no change to the games'}; {total} in all."


def dry_run_document(outcome: Outcome, title: str) -> Document:
    parts: list[Part] = []
    files: list[dict[str, Any]] = []
    for reading in outcome.readings:
        games = reading.games
        results, days = int(games.played.sum()), games.day[games.dated]
        dates = f"from {days.min()} to {days.max()}" if len(days) else "no dates"
        parts += [
            Heading(reading.location),
            f"Read as {reading.form}: {plural(results, 'result')}, "
            f"{plural(len(games) - results, 'fixture')}, {plural(len(games.teams), 'team')}, "
            f"{dates}.",
            Grid(["Meaning", "Column"], [list(pair) for pair in reading.columns.items()], [0, 1]),
            f"Other columns, ignored: {listing(reading.ignored, most=20) or 'none'}.",
            Grid(
                ["Line", "First games"],
                [[str(games.line[row]), games.describe(row)] for row in range(min(3, len(games)))],
                [1],
            ),
        ]
        files.append(
            {
                "source": reading.location,
                "form": reading.form,
                "columns": reading.columns,
                "results": results,
                "fixtures": len(games) - results,
                "teams": len(games.teams),
            }
        )
    parts.append(f"An update would give: {change_summary(outcome)} Nothing was stored.")
    counts = outcome.difference.counts()
    data = {"league": outcome.league.name, "season": outcome.season, "dry_run": True}
    return Document(f"{title}: dry run", parts, data | {"files": files} | counts, [counts])
