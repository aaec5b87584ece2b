"""One input, in any format, as games."""

import hashlib
import re
import sys
from pathlib import Path

import pandas as pd

from rankings.core.errors import RankingsError
from rankings.core.games import Games, Remark
from rankings.core.read_options import ReadOptions
from rankings.ingest import limits
from rankings.ingest.addresses import without_secrets
from rankings.ingest.decode import decoded, decompressed
from rankings.ingest.download import download
from rankings.ingest.grid import read_delimited, read_workbook
from rankings.ingest.interpret import interpret
from rankings.ingest.reading import Reading
from rankings.ingest.records import read_frame, read_json


def is_address(source: str) -> bool:
    return bool(re.match(r"(?i)[a-z][a-z0-9+.-]+://", source))


def read_source(source: str, options: ReadOptions, offline: bool) -> Reading:
    """`source` is a path, an address, or - for standard input."""
    if is_address(source):
        shown = without_secrets(source)
        return read_bytes(download(source, offline), shown, shown, options)
    if source == "-":
        content = sys.stdin.buffer.read(limits.FILE_BYTES + 1)
        return read_bytes(content, "standard input", "standard input", options)
    path = Path(source).expanduser()
    try:
        limits.refuse_past(limits.FILE_BYTES, path.stat().st_size, source, "bytes")
        with path.open("rb") as file:
            content = file.read(limits.FILE_BYTES + 1)
    except OSError as error:
        raise RankingsError(f"Cannot read {source}: {error.strerror}. Check the path.") from None
    location = str(path.absolute()).encode(errors="replace").decode()
    return read_bytes(content, source, location, options)


def read_bytes(content: bytes, name: str, location: str, options: ReadOptions) -> Reading:
    content = decompressed(content, name)
    notes: list[str] = []
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise RankingsError(f"{name} is an old or encrypted Excel file. Save it as xlsx or CSV.")
    if content.startswith(b"PK\x03\x04"):
        table, layout = read_workbook(content, name, options)
    else:
        text, encoding, notes = decoded(content, name, options.encoding)
        if re.match(r"(?i)\s*<(?:!doctype|html|\?xml)", text):
            raise RankingsError(f"{name} is a web page or XML. Use the raw CSV, JSON or xlsx file.")
        is_json = re.match(r'\s*(?:\{\s*["}]|\[\s*[\[\]{"\d])', text)
        table, layout = (read_json if is_json else read_delimited)(text, name, encoding, options)
    games, more_notes = interpret(table, layout, options)
    if (games.remark == Remark.CALLED_OFF).all():
        raise RankingsError("\n".join([*more_notes, f"{name} has a header but no games."]))
    digest = hashlib.sha256(content).hexdigest()
    columns = layout.describe(table.header)
    used = set(layout.columns.values())
    ignored = [cell for index, cell in enumerate(table.header) if cell and index not in used]
    return Reading(
        rows=games,
        name=name,
        location=location,
        sha256=digest,
        form=table.form,
        columns=columns,
        ignored=ignored,
        notes=notes + more_notes,
    )


def frame_games(frame: pd.DataFrame, options: ReadOptions) -> tuple[Games, list[str]]:
    return interpret(*read_frame(frame, options), options)
