"""Writes a report, and reads its Markdown as a reader would."""

import html
from pathlib import Path


def written(cli, flags="", name="report.html"):
    cli(f"report --out {name} {flags}")
    return Path(name).read_text(encoding="utf-8")


def said(cli, flags=""):
    return html.unescape(written(cli, flags, "report.md"))


def tables(markdown):
    """The rows under each heading, each by its columns' names."""
    found, heading = {}, None
    for block in markdown.split("\n\n"):
        if block.startswith("## "):
            heading = block[3:].strip()
        elif block.startswith("|"):
            lines = block.strip().splitlines()
            header, _, *rows = ([cell.strip() for cell in line[1:-1].split("|")] for line in lines)
            header = [name.lstrip("\\") for name in header]
            found.setdefault(heading, []).extend(dict(zip(header, r, strict=True)) for r in rows)
    return found
