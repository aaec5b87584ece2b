"""One input, in any format, as games."""

import hashlib
import re
import sys
from dataclasses import replace
from os import PathLike, fspath
from pathlib import Path

from rankings.core.errors import RankingsError
from rankings.core.read_options import ReadOptions
from rankings.ingest import limits
from rankings.ingest.addresses import without_secrets
from rankings.ingest.decode import decompressed
from rankings.ingest.download import download
from rankings.ingest.formats import frame_sheet, read_sheets
from rankings.ingest.interpret import interpret
from rankings.ingest.reading import Reading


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
    digest = hashlib.sha256(content).hexdigest()
    return interpret(read_sheets(content, name, options.encoding), options, location, digest)


def read_frame(frame: object, options: ReadOptions) -> Reading:
    """A pandas, Polars or Arrow frame."""
    sheet = frame_sheet(frame)
    if sheet is None:
        raise RankingsError(f"Give a DataFrame, a path or an address, not {type(frame).__name__}.")
    return interpret([sheet], options, sheet.name, sha256="")


def with_checksum(reading: Reading) -> Reading:
    """A frame has no bytes, so its games tell one version of it from another."""
    if reading.sha256:
        return reading
    digest = hashlib.sha256(repr(reading.rows.teams).encode())
    for values in [*reading.rows.columns().values(), *reading.rows.edges.values()]:
        digest.update(values.tobytes())
    return replace(reading, sha256=digest.hexdigest())


def read_input(source: object, options: ReadOptions, offline: bool) -> Reading:
    if isinstance(source, str | PathLike):
        return read_source(fspath(source), options, offline)
    return read_frame(source, options)
