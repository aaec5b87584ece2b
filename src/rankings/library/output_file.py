"""Writes a report, a figure or an export."""

import os
from contextlib import suppress
from pathlib import Path

from rankings.core.errors import RankingsError


def write_file(path: Path, content: str | bytes) -> None:
    """Whole or not at all, so that a published page is never half written."""
    partial = path.with_name(f".{path.name}.{os.getpid()}")
    data = content.encode() if isinstance(content, str) else content
    try:
        if path.exists() and not path.is_file():  # a pipe or a device cannot be replaced
            path.write_bytes(data)
            return
        path.parent.mkdir(parents=True, exist_ok=True)
        partial.write_bytes(data)
        partial.replace(path)
    except OSError as error:
        with suppress(OSError):
            partial.unlink()
        raise RankingsError(f"Cannot write {path}: {error.strerror}.") from None


def spared(database: Path, out: str | os.PathLike[str] | None) -> Path | None:
    """`out` as a path. Raises RankingsError if writing it would destroy the database."""
    if out is None:
        return None
    if Path(out).expanduser().resolve() == database.resolve():
        raise RankingsError(f"{out} is the database. Name another file to write.")
    return Path(out).expanduser()
