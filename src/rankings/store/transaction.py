"""One write transaction, in a database that it first brings to the current format."""

import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

import sqlalchemy as sa

from rankings.core.config import bundled_folder
from rankings.core.errors import RankingsError
from rankings.store import file
from rankings.store.schema import FORMAT_VERSION

_SECONDS_BETWEEN_TRIES = 0.02


@contextmanager
def transaction(path: Path, wait: float = file.WAIT_SECONDS) -> Iterator[sa.Connection]:
    """Waits up to `wait` seconds for another writer."""
    if path.exists() and not file.may_write(path):
        raise RankingsError(
            f"The database {path}, or its folder, is read-only. Nothing was changed. Allow "
            "writing, or name another database with --db."
        )
    with file.explained(path), closing(file.connect(path, "mode=rwc", wait)) as raw:
        _mark_as_ours(raw, not file.is_on_share(path.absolute()), wait)
        with file.through_sqlalchemy(raw) as connection:
            connection.exec_driver_sql("BEGIN IMMEDIATE")
            if file.stored_version(raw, path) != FORMAT_VERSION:
                migrate(connection)
            yield connection
            connection.commit()


def _mark_as_ours(raw: sqlite3.Connection, with_log: bool, wait: float) -> None:
    """With the write-ahead log, readers are never blocked; it cannot work across machines.
    SQLite does not wait for the lock that turning it on needs."""
    deadline = time.monotonic() + wait
    while True:
        try:
            if raw.execute("PRAGMA application_id").fetchone() != (file.APPLICATION_ID,):
                raw.execute(f"PRAGMA application_id = {file.APPLICATION_ID}")
            if with_log:
                raw.execute("PRAGMA journal_mode = WAL")
            return
        except sqlite3.OperationalError as error:
            is_busy = (error.sqlite_errorcode & file.PRIMARY_CODE) == sqlite3.SQLITE_BUSY
            if not is_busy or time.monotonic() > deadline:
                raise
            time.sleep(_SECONDS_BETWEEN_TRIES)


def migrate(connection: sa.Connection) -> None:
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(bundled_folder("migrations")).replace("%", "%%"))
    command.upgrade(config, "head")
