import gc
import json
import os
import shlex
import sqlite3
from contextlib import closing
from pathlib import Path

# Test workers already fill the cores, and BLAS threads would fight over them.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from click.testing import CliRunner
from hypothesis import HealthCheck, settings

from rankings.cli import rankings_command

gc.set_threshold(50_000)  # by default, a tenth of the tests' time goes to collecting garbage

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def isolated(tmp_path, monkeypatch):
    """An empty folder, no network, and none of the user's own config or cache."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("RANKINGS_OFFLINE", "1")
    monkeypatch.setenv("COLUMNS", "80")
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path / "user-config"))
    monkeypatch.setattr("platformdirs.user_config_path", lambda _: tmp_path / "user-config")
    monkeypatch.setattr("rankings.ingest.presets.user_cache_path", lambda _: tmp_path / "cache")
    for name in ("RANKINGS_DB", "RANKINGS_CONFIG"):
        monkeypatch.delenv(name, raising=False)


@pytest.fixture
def without_the_search(monkeypatch):
    """For tests that are not about the fit. In the first weeks of a six-team league, the search
    for a higher maximum takes most of an update's time."""
    monkeypatch.setattr("rankings.model.highest.MOST_COLUMNS_SEARCHED", 0)


_SHARED = (
    Path(os.environ["RANKINGS_TEST_DATA"]).absolute()
    if os.environ.get("RANKINGS_TEST_DATA")
    else None
)


@pytest.fixture(scope="session")
def data():
    if _SHARED is None:
        pytest.skip("RANKINGS_TEST_DATA does not name a folder with data/ and reference/")
    return _SHARED if _SHARED.name == "data" else _SHARED / "data"


@pytest.fixture(scope="session")
def reference(data):
    return lambda name: json.loads((data.parent / "reference" / f"{name}.json").read_text())


class Cli:
    """Runs a command line in this process. Further arguments are added as they are."""

    def run(self, line, *more, stdin=None):
        arguments = [*shlex.split(line), *map(str, more)]
        return CliRunner().invoke(rankings_command, arguments, stdin, catch_exceptions=False)

    def __call__(self, line, *more, stdin=None):
        result = self.run(line, *more, stdin=stdin)
        assert result.exit_code == 0, result.stderr
        return result

    def json(self, line, *more):
        def refuse(constant):
            raise AssertionError(f"{constant} is not strict JSON")

        return json.loads(self(line, *more, "--format", "json").stdout, parse_constant=refuse)

    def error(self, line, *more):
        result = self.run(line, *more)
        assert result.exit_code != 0, result.stdout
        assert not result.stdout
        return result.stderr

    def load(self, text, flags="", name="games.csv"):
        Path(name).write_text(text, encoding="utf-8")
        return self(f"update --league club --season s --from {name} {flags}")

    def refuse(self, text, flags="", name="games.csv"):
        Path(name).write_text(text, encoding="utf-8")
        return self.error(f"update --league club --season s --from {name} {flags}")

    def sql(self, query, database="rankings.db"):
        with closing(sqlite3.connect(database)) as connection, connection:
            return connection.execute(query).fetchall()


@pytest.fixture
def cli():
    return Cli()
