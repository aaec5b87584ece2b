"""The log of changes, and one change in full."""

from collections.abc import Sequence
from dataclasses import asdict, fields

from rankings.report.document import Document, Grid, Part, without_empty_columns
from rankings.store.rows import LogEntry

_DETAIL_FIELDS = ("season", "what", "was", "now")


def entry_line(entry: LogEntry) -> str:
    subject = f"{entry.league} {entry.season}" if entry.season else entry.league
    return f"{entry.kind} of {subject}: {entry.summary}."


def _numbered(entry: LogEntry) -> str:
    moment = entry.made_at[:16].replace("T", " ")
    return f"{entry.number}. {moment} UTC, {entry_line(entry)}"


def log_document(log: Sequence[LogEntry]) -> Document:
    records = [asdict(entry) for entry in log]
    legend = "rankings log NUMBER shows one in full, and rankings undo takes back the last."
    parts: list[Part] = [*map(_numbered, log), legend if log else "No change is logged."]
    names = [field.name for field in fields(LogEntry)]
    return Document("Changes, the latest first", parts, {"changes": records}, records, names)


def change_document(entry: LogEntry, lines: list[dict[str, str | None]]) -> Document:
    rows = [
        [
            "" if entry.season else line["season"] or "",
            line["what"] or "",
            " → ".join(filter(None, [line["was"], line["now"]])),
        ]
        for line in lines
    ]
    grid = without_empty_columns(
        Grid(["Season", "What", "Details"], rows, [0, 1, 2], keeps_text=True)
    )
    data = asdict(entry) | {"details": lines}
    return Document(_numbered(entry), [grid] if rows else [], data, lines, _DETAIL_FIELDS)
