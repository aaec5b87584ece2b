"""What an update changed, or would change."""

from typing import Any

from rankings.core.games import Games
from rankings.core.nouns import Nouns
from rankings.core.text import listing, plural
from rankings.ingest.reading import Reading
from rankings.report.document import Document, Grid, Heading, Part
from rankings.revise.difference import Difference


def change_summary(difference: Difference, games: Games, nouns: Nouns, refitted_weeks: int) -> str:
    changes = difference.phrases(nouns)
    if refitted_weeks:
        changes.append(f"{plural(refitted_weeks, 'week')} fitted")
    played = int(games.played.sum())
    total = plural(played, "result")
    if forfeits := int(games.forfeit.sum()):
        total += f" ({forfeits:,} by forfeit)"
    if fixtures := len(games) - played:
        total += f" and {plural(fixtures, 'fixture')}"
    told = ", ".join(changes) or f"no change to the {nouns.contest.many}"
    return f"{told}; {total} in all."


def dry_run_document(
    title: str, about: dict[str, Any], readings: list[Reading], summary: str, counts: dict[str, int]
) -> Document:
    parts: list[Part] = []
    files: list[dict[str, Any]] = []
    for reading in readings:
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
    parts.append(f"An update would give: {summary} Nothing was stored.")
    data = about | {"dry_run": True, "files": files} | counts
    return Document(f"{title}: dry run", parts, data, [counts])
