"""Opens a database file, after making sure that it is ours and sound."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from rankings.core.errors import RankingsError

APPLICATION_ID = int.from_bytes(b"Rnkg")
FORMAT_VERSION = "0001"
WAIT_SECONDS = 120

_SQLITE_HEADER = b"SQLite format 3\0"
_UNTOUCHED = "It was left untouched."


def damaged(path: Path) -> RankingsError:
    return RankingsError(
        f"The database {path} is corrupt. {_UNTOUCHED} Restore a backup, or move it away and "
        "load the results again."
    )


def _foreign(path: Path) -> RankingsError:
    return RankingsError(f"{path} is not a rankings database. {_UNTOUCHED} Name another with --db.")


@contextmanager
def explained(path: Path) -> Iterator[None]:
    """Turns SQLite's failures into messages."""
    try:
        yield
    except sqlite3.Error as error:
        code = getattr(error, "sqlite_errorcode", sqlite3.SQLITE_CORRUPT) & 0xFF
        if code in {sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_ERROR}:
            raise damaged(path) from error
        cure = {
            sqlite3.SQLITE_BUSY: "Another program is writing to it; try again when it is done.",
            sqlite3.SQLITE_FULL: "Free some disk space and try again.",
            sqlite3.SQLITE_IOERR: "Check that the disk is not full, and try again.",
        }.get(code, "Check that its folder exists and that you may write there.")
        raise RankingsError(
            f"Cannot use the database {path}: {error}. Nothing was changed. {cure}"
        ) from error


def connect(path: Path, query: str) -> sqlite3.Connection:
    address = f"{path.absolute().as_uri()}?{query}"
    connection = sqlite3.connect(address, uri=True, timeout=WAIT_SECONDS, isolation_level=None)
    connection.execute("PRAGMA foreign_keys = ON")
    return connection


def _names(connection: sqlite3.Connection) -> set[str]:
    return {name for (name,) in connection.execute("SELECT name FROM sqlite_master")}


def _has_log(path: Path) -> bool:
    try:
        return Path(f"{path}-wal").stat().st_size > 0
    except FileNotFoundError:
        return False


def open_existing(path: Path) -> sqlite3.Connection | None:
    """A connection for reading; None if there is no file yet. A stranger's file is not opened
    for writing at all, since SQLite would tidy its journal."""
    try:
        with path.open("rb") as file:
            header = file.read(100)
    except FileNotFoundError:
        return None
    except OSError as error:
        raise RankingsError(f"Cannot open the database {path}: {error.strerror}.") from None
    if not header:
        return None
    if not header.startswith(_SQLITE_HEADER):
        raise _foreign(path)
    owner = int.from_bytes(header[68:72])
    if owner != APPLICATION_ID:
        with closing(connect(path, "immutable=1")) as peek:
            names = _names(peek)
        restored_from_dump = {"alembic_version", "team_strengths", "standings"} <= names
        if owner or not (restored_from_dump or not (names or _has_log(path))):
            raise _foreign(path)
    # A write-ahead log needs files beside the database, even to read.
    frozen = not os.access(path.absolute().parent, os.W_OK) and not _has_log(path)
    connection = connect(path, "immutable=1" if frozen else "mode=rw")
    connection.execute("PRAGMA query_only = ON")
    return connection


def stored_version(connection: sqlite3.Connection, path: Path) -> str | None:
    """None for an empty database. Raises RankingsError for one from a newer release."""
    if not _names(connection):
        return None
    row = connection.execute("SELECT version_num FROM alembic_version").fetchone()
    if row is None:
        raise damaged(path)
    if row[0] != FORMAT_VERSION:
        raise RankingsError(
            f"The database {path} has format {row[0]}, from a newer release than this one. "
            f"{_UNTOUCHED} Upgrade jeffreys-rankings to use it."
        )
    return str(row[0])
