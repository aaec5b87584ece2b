"""Opens a database file, after making sure that it is ours and sound.

Only SQLite may open the file. Closing it in any other way would drop every lock that this
process holds on it, those of a user's own connection included.
"""

import os
import sqlite3
import stat
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path, PurePath
from urllib.parse import quote

import sqlalchemy as sa

from rankings.core.errors import RankingsError
from rankings.store.schema import EARLIER_VERSIONS, FORMAT_VERSION

APPLICATION_ID = int.from_bytes(b"Rnkg")
WAIT_SECONDS = 120

_UNTOUCHED = "It was left untouched."
_CURES = {
    sqlite3.SQLITE_BUSY: "Another program is writing to it; try again when it is done.",
    sqlite3.SQLITE_FULL: "Free some disk space and try again.",
    sqlite3.SQLITE_IOERR: "Check that the disk is not full, and is no network share.",
    sqlite3.SQLITE_PROTOCOL: "Keep it on a local disk, not on a network share.",
}
PRIMARY_CODE = 0xFF  # the part of an extended SQLite error code that gives its kind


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
    except (sqlite3.Error, sa.exc.DBAPIError) as failure:
        error = getattr(failure, "orig", failure)
        code = getattr(error, "sqlite_errorcode", sqlite3.SQLITE_CORRUPT) & PRIMARY_CODE
        if code == sqlite3.SQLITE_NOTADB:
            raise _foreign(path) from error
        if code == sqlite3.SQLITE_CORRUPT or str(error).startswith("no such "):
            raise damaged(path) from error
        cure = _CURES.get(code, "Check that its folder exists and that you may write there.")
        raise RankingsError(
            f"Cannot use the database {path}: {error}. Nothing was changed. {cure}"
        ) from error


def is_on_share(path: PurePath) -> bool:
    return path.drive.startswith("\\\\") and not path.drive.startswith("\\\\?")


def address(path: PurePath, query: str) -> str:
    """SQLite's URI for an absolute path. It takes no host, so a share's server is in the path."""
    text = path.as_posix()
    text = text if text.startswith("/") else f"/{text}"
    return f"file://{quote(os.fsencode(text), safe='/:')}?{query}"


def connect(path: Path, query: str, wait: float = WAIT_SECONDS) -> sqlite3.Connection:
    uri = address(path.absolute(), query)
    connection = sqlite3.connect(uri, uri=True, timeout=wait, isolation_level=None)
    connection.execute("PRAGMA foreign_keys = ON")
    return connection


@contextmanager
def through_sqlalchemy(raw: sqlite3.Connection) -> Iterator[sa.Connection]:
    """Transactions begin with an explicit BEGIN, and are rolled back unless committed."""
    engine = sa.create_engine("sqlite://", creator=lambda: raw, poolclass=sa.StaticPool)
    with engine.connect() as connection:
        yield connection


def may_write(path: Path) -> bool:
    """The write-ahead log needs files beside the database."""
    return os.access(path, os.W_OK) and os.access(path.resolve().parent, os.W_OK)


def _beside(path: Path, ending: str) -> Path:
    return Path(f"{path.resolve()}-{ending}")


def _has_log(path: Path) -> bool:
    try:
        return _beside(path, "wal").stat().st_size > 0
    except FileNotFoundError:
        return False


def _unblock(path: Path) -> None:
    """Any program that read the database while it was read-only has left read-only files beside
    it, and those would block every write."""
    for file in (_beside(path, "shm"), _beside(path, "wal")):
        if file.exists() and not os.access(file, os.W_OK):
            with suppress(OSError):
                file.chmod(stat.S_IMODE(path.stat().st_mode))


def _names(connection: sqlite3.Connection) -> set[str]:
    return {name for (name,) in connection.execute("SELECT name FROM sqlite_master")}


def _require_ours(path: Path) -> None:
    """A stranger's file is only peeked at, since SQLite would otherwise tidy its journal."""
    with closing(connect(path, "immutable=1")) as peek:
        peek.execute("PRAGMA writable_schema = ON")  # tolerates a file that is growing just now
        (owner,) = peek.execute("PRAGMA application_id").fetchone()
        if owner == APPLICATION_ID:
            return
        names = _names(peek)
    restored_from_dump = {"alembic_version", "team_strengths", "fits"} <= names
    if owner or not (restored_from_dump or not (names or _has_log(path))):
        raise _foreign(path)


def open_existing(path: Path) -> sqlite3.Connection | None:
    """A connection for reading; None if there is no database yet."""
    try:
        status = path.stat()
    except FileNotFoundError:
        return None
    except OSError as error:
        raise RankingsError(f"Cannot open the database {path}: {error.strerror}.") from None
    if not stat.S_ISREG(status.st_mode) or status.st_size == 1:  # SQLite takes 1 byte for none
        raise _foreign(path)
    if not status.st_size:
        return None
    if not os.access(path, os.R_OK):
        raise RankingsError(f"Cannot open the database {path}: you may not read it.")
    _require_ours(path)
    if may_write(path):
        _unblock(path)
        mode = "mode=rw"
    elif _has_log(path) or _beside(path, "shm").exists():
        mode = "mode=ro"
    else:
        mode = "immutable=1"  # which makes no file beside it
    connection = connect(path, mode)
    connection.execute("PRAGMA query_only = ON")
    return connection


def stored_version(connection: sqlite3.Connection, path: Path) -> str | None:
    """None for an empty database. Raises RankingsError for one from a newer release."""
    if not _names(connection):
        return None
    row = connection.execute("SELECT version_num FROM alembic_version").fetchone()
    if row is None:
        raise damaged(path)
    if row[0] not in (*EARLIER_VERSIONS, FORMAT_VERSION):
        raise RankingsError(
            f"The database {path} has format {row[0]}, from a newer release than this one. "
            f"{_UNTOUCHED} Upgrade jeffreys-rankings to use it."
        )
    return str(row[0])
