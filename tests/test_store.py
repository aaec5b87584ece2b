"""The database under faults."""

import os
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest
from alembic.script import ScriptDirectory
from samples import ROOT, as_csv, season

from rankings.library import update
from rankings.store import writer
from rankings.store.file import FORMAT_VERSION, connect

ROWS = season()
UPDATE = ["update", "--league", "club", "--season", "s", "--from"]
DATABASE = Path("rankings.db")
needs_posix = pytest.mark.skipif(os.name != "posix", reason="needs SIGKILL and file size limits")


def dump():
    with closing(sqlite3.connect(DATABASE)) as connection:
        assert connection.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
        return list(connection.iterdump())


def start(prelude, *arguments):
    code = f"{prelude}\nfrom rankings.cli import main\nmain()"
    pipes = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen([sys.executable, "-c", code, *arguments], **pipes)


KILL_AT = """
import os, signal
from rankings.store import writer
connect = writer.connect
def watched(*arguments):
    connection = connect(*arguments)
    def trace(statement):
        if statement.strip().startswith({!r}):
            os.kill(os.getpid(), signal.SIGKILL)
    connection.set_trace_callback(trace)
    connection.execute("PRAGMA cache_size = 1")  # so that unfinished work reaches the disk
    return connection
writer.connect = watched
"""


@needs_posix
@pytest.mark.parametrize(
    ("first", "statement"),
    [(True, "CREATE VIEW"), (True, "COMMIT"), (False, "INSERT INTO standings"), (False, "COMMIT")],
)
def test_a_killed_update_leaves_the_old_state(cli, first, statement):
    if not first:
        cli.load(as_csv(ROWS[:14]))
    old = ["BEGIN TRANSACTION;", "COMMIT;"] if first else dump()
    Path("all.csv").write_text(as_csv(ROWS), encoding="utf-8")
    process = start(KILL_AT.format(statement), *UPDATE, "all.csv")
    process.communicate()
    assert process.returncode == -9
    assert cli.run("show").exit_code == first
    assert dump() == old
    cli.load(as_csv(ROWS))
    assert cli.json("show")["games"] == 30


@needs_posix
def test_a_full_disk_leaves_the_old_state(cli):
    cli.load(as_csv(ROWS[:14]))
    old = dump()
    Path("all.csv").write_text(
        as_csv(season([f"Team {k}" for k in range(40)], 2)), encoding="utf-8"
    )
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (40_000, 40_000))"
    process = start(limit, *UPDATE, "all.csv", "--no-history")
    message = process.communicate()[1]
    assert process.returncode == 1 and "disk" in message and "Traceback" not in message
    assert dump() == old


def test_updates_at_once_lose_nothing(cli):
    for part in range(3):
        Path(f"{part}.csv").write_text(as_csv(ROWS[9 * part : 9 * part + 12]), encoding="utf-8")
    processes = [start("", *UPDATE, f"{part}.csv") for part in range(3)]
    messages = [process.communicate()[1] for process in processes]
    assert [process.returncode for process in processes] == [0, 0, 0], messages
    assert cli.json("show")["games"] == 30


def test_an_update_that_is_overtaken_starts_again(cli, monkeypatch):
    def overtaken(*arguments):
        monkeypatch.setattr(update, "save", writer.save)
        cli.load(as_csv(ROWS[:15]), name="other.csv")
        return writer.save(*arguments)

    monkeypatch.setattr(update, "save", overtaken)
    cli.load(as_csv(ROWS[12:]))
    assert cli.json("show")["games"] == 30


def test_readers_and_writers_do_not_block_each_other(cli):
    cli.load(as_csv(ROWS[:15]))
    with closing(sqlite3.connect(DATABASE, isolation_level=None)) as other:
        other.execute("BEGIN EXCLUSIVE")
        other.execute("DELETE FROM standings")
        assert len(cli.json("show")["teams"]) == 6
        other.execute("ROLLBACK")
        other.execute("BEGIN")
        count = "SELECT count(*) FROM game_results"
        before = other.execute(count).fetchall()
        cli.load(as_csv(ROWS))
        assert other.execute(count).fetchall() == before == [(15,)]


def foreign(cli):
    DATABASE.unlink()
    cli.sql("CREATE TABLE games (name)")


def overwritten(_):
    content = DATABASE.read_bytes()
    DATABASE.write_bytes(content[:8192] + b"\xff" * 20000 + content[28192:])


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (foreign, "not a rankings database"),
        (lambda _: DATABASE.write_text("a shopping list"), "not a rankings database"),
        (overwritten, "corrupt"),
        (lambda _: DATABASE.write_bytes(DATABASE.read_bytes()[:9000]), "corrupt"),
        (lambda cli: cli.sql("UPDATE alembic_version SET version_num = '9999'"), "newer release"),
    ],
)
def test_a_database_that_is_not_sound_is_refused_and_untouched(cli, spoil, cause):
    cli.load(as_csv(ROWS[:15]))
    spoil(cli)
    content = DATABASE.read_bytes()
    assert cause in cli.refuse(as_csv(ROWS))
    assert cause in cli.error("show")
    assert DATABASE.read_bytes() == content


def test_constraints_hold_and_games_know_their_source(cli):
    cli.load(as_csv(ROWS))
    for change in ("away_id = home_id", "home_score = -1", "home_score = NULL"):
        with pytest.raises(sqlite3.IntegrityError):
            cli.sql(f"UPDATE games SET {change}")
    with pytest.raises(sqlite3.IntegrityError), closing(connect(DATABASE, "mode=rw")) as ours:
        ours.execute("UPDATE games SET home_id = 999")
    origins = cli.sql("SELECT location, line FROM games JOIN sources ON sources.id = source_id")
    assert sorted(origins) == [(str(Path("games.csv").absolute()), line) for line in range(2, 32)]


def test_the_format_version_is_the_last_migration():
    assert ScriptDirectory(str(ROOT / "migrations")).get_current_head() == FORMAT_VERSION


@pytest.mark.parametrize(
    "script", sorted((ROOT / "tests" / "formats").glob("*.sql")), ids=lambda p: p.stem
)
def test_every_released_format_opens_whole(cli, script):
    with closing(sqlite3.connect(DATABASE)) as connection:
        connection.executescript(script.read_text(encoding="utf-8"))
    table = cli.json("show")
    assert (table["games"], len(table["teams"]), len(cli.json("predict")["games"])) == (9, 6, 3)
    assert len(cli.json("team Düren")["weeks"]) == 3
    cli.load(as_csv(ROWS))
    assert cli.sql("SELECT count(*), count(home_score) FROM games") == [(30, 30)]
