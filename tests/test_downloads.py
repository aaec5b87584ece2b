"""Against a server on loopback."""

import hashlib
import threading
from datetime import date
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
from samples import as_csv, season

from rankings.core.config import Config
from rankings.ingest import download, limits

CONTENT = as_csv(season()).encode()
CHECKSUM = hashlib.sha256(CONTENT).hexdigest()


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self.path)
        if self.path == "/silent":
            self.server.finished.wait()
        elif self.path not in self.server.files:
            self.send_error(404)
        else:
            content = self.server.files[self.path]
            self.send_response(200)
            self.send_header("Content-Length", len(content) + 99 * (self.path == "/cut"))
            self.end_headers()
            self.wfile.write(content)

    def log_message(self, *_):
        pass


@pytest.fixture
def server(monkeypatch):
    monkeypatch.delenv("RANKINGS_OFFLINE")
    monkeypatch.setenv("no_proxy", "*")
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as running:
        running.files, running.requests = {"/good": CONTENT, "/cut": CONTENT}, []
        running.address, running.finished = (
            f"http://127.0.0.1:{running.server_port}",
            threading.Event(),
        )
        threading.Thread(target=running.serve_forever, args=(0.01,)).start()
        yield running
        running.finished.set()
        running.shutdown()


def configure(server, *paths, pin=""):
    copies = [
        f'[[leagues.club.downloads]]\nurl = "{server.address}{path}"\n{pin}\n' for path in paths
    ]
    Path("rankings.toml").write_text('default_league = "club"\n' + "".join(copies))


def test_from_an_address_unless_offline(cli, server):
    line = f"update --league club --season s --from {server.address}/good"
    assert "offline" in cli.error(f"--offline {line}")
    assert server.requests == []
    assert cli.json(line)["games"] == 30


@pytest.mark.parametrize(
    ("path", "cause"),
    [("/gone", "404"), ("/silent", "timed out"), ("/cut", "closed early"), ("/large", "limit")],
)
def test_failures_name_their_cause(cli, server, monkeypatch, path, cause):
    monkeypatch.setattr(download, "SILENCE_SECONDS", 0.2 if path == "/silent" else 10)
    monkeypatch.setattr(limits, "FILE_BYTES", 5000)
    server.files["/large"] = CONTENT * 10
    assert cause in cli.error(f"update --league club --season s --from {server.address}{path}")
    assert not Path("rankings.db").exists()


def test_a_pinned_season_tries_the_second_address_and_is_cached(cli, server):
    server.files["/altered"] = CONTENT + b"\n"
    pin = f'sha256 = {{ 2025-26 = "{CHECKSUM}" }}'
    configure(server, "/altered", pin=pin)
    assert "checksum" in cli.error("update --season 2025-26")
    configure(server, "/altered", "/good", pin=pin)
    cli("update --season 2025-26")
    server.requests.clear()
    assert cli.json("--db other.db --offline update --season 2025-26")["games"] == 30
    (cached,) = Path("cache").iterdir()
    cached.write_bytes(b"winner,loser\nA,B\n")
    assert cli.json("--db third.db update --season 2025-26")["games"] == 30
    assert server.requests == ["/altered", "/good"]


def test_a_season_in_play_is_fetched_afresh_or_fails(cli, server):
    name = str(date.today().year)
    rows = season(start=date(int(name), 1, 4))
    configure(server, "/{season}")
    for count in (9, 15):
        server.files[f"/{name}"] = as_csv(rows[:count]).encode()
        assert cli.json(f"update --season {name}")["games"] == count
    server.files.clear()
    assert "404" in cli.error(f"update --season {name}")
    assert cli.json("show")["games"] == 15


def test_the_first_run_falls_back_on_the_bundled_season(cli):
    assert "offline" in cli.error("update --league nba --season 2014-15")
    result = cli("update --season 2014-15")
    assert "--from FILE" in result.stderr.splitlines()[0]
    assert result.stdout.startswith("Premier League 2014-15: 380 games")
    assert cli.json("update --season 2015/16")["league"] == "premier-league"


def test_no_fallback_once_there_is_a_config(cli):
    Path("rankings.toml").write_text("")
    assert "Could not download NBA" in cli.error("update --season 2014-15")


def test_the_pinned_checksums_are_those_of_the_real_files(data):
    first, second = Config().league("nba").downloads
    files = [(first, s, f"nba-{s}.csv") for s in ("2012-13", "2013-14", "2014-15")]
    for copy, name, file in [*files, (second, "2014-15", "nba-2014-15-month-rows.csv")]:
        assert copy.sha256[name] == hashlib.sha256((data / file).read_bytes()).hexdigest()
