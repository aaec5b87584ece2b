"""The database under faults."""

import os
import shutil
import sqlite3
import subprocess
import sys
import tempfile
from contextlib import closing
from pathlib import Path, PureWindowsPath

import pytest
import sqlalchemy as sa
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory
from samples import ROOT, as_csv, season

import rankings
from rankings.library import change
from rankings.store import schema, writer
from rankings.store.file import address, connect, is_on_share
from rankings.store.schema import FORMAT_VERSION

pytestmark = pytest.mark.usefixtures("without_the_search")

ROWS = season()
UPDATE = ["update", "--league", "club", "--season", "s", "--from"]
DATABASE = Path("rankings.db")
VIEWS = "game_results", "team_strengths", "weekly_rankings"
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
from rankings.store import file
connect = file.connect
def watched(*arguments):
    connection = connect(*arguments)
    def trace(statement):
        if statement.strip().startswith({!r}):
            os.kill(os.getpid(), signal.SIGKILL)
    connection.set_trace_callback(trace)
    connection.execute("PRAGMA cache_size = 1")  # so that unfinished work reaches the disk
    return connection
file.connect = watched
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
        monkeypatch.setattr(change, "save", writer.save)
        cli.load(as_csv(ROWS[:15]), name="other.csv")
        return writer.save(*arguments)

    monkeypatch.setattr(change, "save", overtaken)
    cli.load(as_csv(ROWS[12:]))
    assert cli.json("show")["games"] == 30


def test_readers_and_writers_do_not_block_each_other(cli):
    cli.load(as_csv(ROWS[:15]))
    with closing(sqlite3.connect(DATABASE, isolation_level=None)) as other:
        other.execute("BEGIN EXCLUSIVE")
        other.execute("DELETE FROM standings_by_fit")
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
    for edit in ("away_id = home_id", "home_score = -1", "home_score = NULL"):
        with pytest.raises(sqlite3.IntegrityError):
            cli.sql(f"UPDATE games SET {edit}")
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
    before = views(cli)
    cli.load(as_csv(ROWS))
    assert cli.sql("SELECT count(*), count(home_score) FROM games") == [(30, 30)]
    cli("undo")
    assert views(cli)[0] == before[0]


def views(cli):
    return [cli.sql(f"SELECT * FROM {view}") for view in VIEWS]


def first_format(path=DATABASE):
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript((ROOT / "tests/formats/0001.sql").read_text(encoding="utf-8"))
        connection.execute("PRAGMA journal_mode = WAL")


def version(cli):
    return cli.sql("SELECT * FROM alembic_version")[0][0]


def test_reading_migrates_and_keeps_the_views_and_the_users_own_things(cli, recwarn):
    first_format()
    cli.sql("CREATE INDEX mine ON games (abs(home_score - away_score))")
    cli.sql("CREATE VIEW routs AS SELECT * FROM game_results WHERE home_score > 2")
    cli.sql("CREATE VIEW top AS SELECT team FROM team_strengths WHERE rank = 1")
    cli.sql("CREATE VIEW broken AS SELECT * FROM nowhere")
    before, routs = views(cli), cli.sql("SELECT * FROM routs")
    cli("leagues")
    assert version(cli) == FORMAT_VERSION
    results, *rankings = views(cli)
    assert results == [(*row, 0) for row in before[0]]  # the added column says: no forfeit
    assert [[row[:-2] for row in view] for view in rankings] == before[1:]
    last_days = "SELECT max(date) FROM game_results WHERE team IN (home, away) AND date <= {}"
    for view, limit in (("team_strengths", "'9999'"), ("weekly_rankings", "week_ending")):
        wrong = f"last_played IS NOT ({last_days.format(limit)}) OR inactive"
        assert not cli.sql(f"SELECT * FROM {view} WHERE {wrong}")
    assert cli.sql("SELECT * FROM top")
    assert cli.sql("SELECT * FROM routs") == [(*row, 0) for row in routs] != []
    cli.load(as_csv(ROWS))
    assert cli.sql("SELECT 1 FROM sqlite_master WHERE name = 'mine'") and not recwarn.list


def test_a_migrated_season_follows_its_source(cli):
    first_format()
    rows = [[*row[:1], row[2], row[1], 9, 9] for row in ROWS[:1]] + ROWS[1:]
    cli("update --from -", stdin=as_csv(rows).replace("Esk", "Eskdale"))
    assert cli.sql("SELECT count(*), count(DISTINCT home) FROM game_results") == [(30, 6)]


def test_the_migrations_arrive_at_the_declared_schema(cli):
    cli.load(as_csv(ROWS))
    with sa.create_engine(f"sqlite:///{DATABASE}", poolclass=sa.NullPool).connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection), schema.metadata) == []
        for table in schema.metadata.sorted_tables:
            found = sa.inspect(connection).get_check_constraints(table.name)
            declared = [c for c in table.constraints if isinstance(c, sa.CheckConstraint)]
            assert {c["sqltext"] for c in found} == {str(c.sqltext) for c in declared}


@needs_posix
@pytest.mark.parametrize("statement", ["CREATE VIEW", "COMMIT"])
def test_a_killed_migration_leaves_the_old_format(cli, statement):
    first_format()
    old = dump()
    process = start(KILL_AT.format(statement), "show")
    process.communicate()
    assert process.returncode == -9 and dump() == old
    assert cli.json("show")["games"] == 9


@needs_posix
@pytest.mark.parametrize("statement", ["INSERT INTO standings", "COMMIT"])
def test_a_killed_undo_leaves_the_change_standing(cli, statement):
    cli.load(as_csv(ROWS[:14]))
    cli.load(as_csv(ROWS))
    old = dump()
    process = start(KILL_AT.format(statement), "undo")
    process.communicate()
    assert process.returncode == -9 and dump() == old


def test_an_old_format_reads_while_another_program_holds_the_lock(cli, monkeypatch):
    monkeypatch.setattr("rankings.store.reader._MIGRATION_WAIT_SECONDS", 0)
    first_format()
    with closing(sqlite3.connect(DATABASE, isolation_level=None)) as other:
        other.execute("BEGIN IMMEDIATE")
        assert cli.json("show")["games"] == 9
    assert version(cli) == "0001"


# Root may write anything, so the commands drop its rights once all that they need is imported.
AS_A_USER = """
import os, sys
from click.testing import CliRunner
from rankings.cli import rankings_command
from rankings.store import transaction
import shutil
def run(*arguments):
    return CliRunner().invoke(rankings_command, arguments, catch_exceptions=False)
run("--db", "warm.db", "update", "--league", "c", "--season", "s", "--from", "games.csv")
run("--db", "warm.db", "update", "--from", "games.csv")
shutil.copytree(transaction.bundled_folder("migrations"), "migrations")
transaction.bundled_folder = lambda name: name
if os.geteuid() == 0:
    os.chown("rankings.db", 65534, 65534)
    os.setuid(65534)
os.chmod("rankings.db", 0o444)
content = open("rankings.db", "rb").read()
assert "9 games" in run("show").output
assert "read-only" in run("update", "--from", "games.csv").output
assert open("rankings.db", "rb").read() == content
assert not [name for name in os.listdir() if name.startswith("rankings.db-")]
import sqlite3
other = sqlite3.connect("rankings.db")
other.execute("SELECT * FROM game_results").fetchall()
other.close()
os.chmod("rankings.db", 0o644)
assert "30 games" in run("update", "--from", "games.csv").output
"""


@needs_posix
def test_a_read_only_database_reads_and_blocks_no_later_write():
    folder = Path(tempfile.mkdtemp())
    try:
        folder.chmod(0o777)
        first_format(folder / DATABASE)
        (folder / "games.csv").write_text(as_csv(ROWS), encoding="utf-8")
        environment = os.environ | {"XDG_CONFIG_HOME": str(folder)}
        subprocess.run([sys.executable, "-c", AS_A_USER], cwd=folder, env=environment, check=True)
    finally:
        shutil.rmtree(folder)


def test_reading_keeps_the_locks_of_the_callers_own_connection(cli):
    cli.load(as_csv(ROWS[:9]))
    with closing(sqlite3.connect(DATABASE)) as own:
        count = "SELECT count(*) FROM game_results"
        assert own.execute(count).fetchall() == [(9,)]
        for rows in (ROWS[:18], ROWS):
            rankings.strengths()
            Path("games.csv").write_text(as_csv(rows), encoding="utf-8")
            start("", *UPDATE, "games.csv").communicate()
            assert own.execute(count).fetchall() == [(len(rows),)]


def test_a_windows_share_gets_an_address_that_sqlite_takes():
    share, local = PureWindowsPath(r"\\server\club\a b.db"), PureWindowsPath(r"C:\club\a.db")
    assert address(share, "mode=ro") == "file:////server/club/a%20b.db?mode=ro"
    assert address(local, "mode=ro") == "file:///C:/club/a.db?mode=ro"
    assert is_on_share(share) and not is_on_share(local)
    with pytest.raises(sqlite3.OperationalError, match="unable to open"):
        sqlite3.connect(address(share, "mode=ro"), uri=True)
