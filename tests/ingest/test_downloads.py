"""Against a server on loopback."""

import hashlib
import random
import socket
import ssl
import threading
from contextlib import contextmanager
from datetime import date
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import quote, unquote

import pytest
import trustme
from samples import as_csv, season, unplayed

from rankings.core.config import Config
from rankings.core.read_options import ReadOptions
from rankings.ingest import download, limits
from rankings.ingest.addresses import escaped
from rankings.ingest.presets import read_league

CONTENT = as_csv(season()).encode()
CHECKSUM = hashlib.sha256(CONTENT).hexdigest()


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self.path)
        if self.path == "/silent":
            self.server.finished.wait()
        elif self.path in self.server.redirects:
            self.send_response(302)
            self.send_header(
                "Location", self.server.redirects[self.path].encode().decode("latin-1")
            )
            self.end_headers()
        elif isinstance(status := self.server.files.get(self.path, 404), int):
            self.send_response(status)
            self.send_header("Retry-After", 30)
            self.end_headers()
        else:
            content = self.server.files[self.path]
            self.send_response(200)
            self.send_header("Content-Length", len(content) + 99 * (self.path == "/cut"))
            self.end_headers()
            self.wfile.write(content)

    def log_message(self, *_):
        pass


@contextmanager
def serving(certificate=None):
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as running:
        running.files, running.requests = {"/good": CONTENT, "/cut": CONTENT}, []
        running.redirects, running.finished = {}, threading.Event()
        running.address = f"{'https' if certificate else 'http'}://127.0.0.1:{running.server_port}"
        if certificate:
            context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
            certificate.configure_cert(context)
            running.socket = context.wrap_socket(running.socket, server_side=True)
        threading.Thread(target=running.serve_forever, args=(0.01,)).start()
        try:
            yield running
        finally:
            running.finished.set()
            running.shutdown()


@pytest.fixture
def server(monkeypatch):
    monkeypatch.delenv("RANKINGS_OFFLINE")
    monkeypatch.setenv("no_proxy", "*")
    with serving() as running:
        yield running


@pytest.fixture
def proxy(server, monkeypatch):
    """Every request goes to the server, whatever host it names."""
    monkeypatch.setenv("no_proxy", "")
    for name in ("http_proxy", "https_proxy"):
        monkeypatch.setenv(name, server.address.replace("//", "//me:hunter2@"))
    return server


def refusal(address, offline=False):
    with pytest.raises(download.DownloadError) as caught:
        download.download(address, offline)
    return str(caught.value)


def past_season(offline=False):
    league = Config(Path("rankings.toml")).league("club")
    (reading,) = read_league(league, "2020-21", ReadOptions(), offline)
    return reading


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
    first, second = (copy for copy in Config().league("nba").downloads if copy.sha256)
    files = [(first, s, f"nba-{s}.csv") for s in ("2012-13", "2013-14", "2014-15")]
    for copy, name, file in [*files, (second, "2014-15", "nba-2014-15-month-rows.csv")]:
        assert copy.sha256[name] == hashlib.sha256((data / file).read_bytes()).hexdigest()


PAST = season(start=date(2020, 9, 5))


@pytest.mark.parametrize("rest", [[], unplayed(PAST[20:])], ids=["absent", "fixtures"])
def test_a_cached_season_does_not_hide_a_better_version(cli, server, rest):
    configure(server, "/{season}")
    server.files["/2020-21"] = as_csv(PAST[:20] + rest).encode()
    assert cli.json("update --season 2020-21")["games"] == 20
    server.files["/2020-21"] = as_csv(PAST).encode()
    assert cli.json("update --season 2020-21")["games"] == 30
    assert "Using the copy" in cli("--db other.db --offline update --season 2020-21").stderr
    assert cli.json("--db other.db show")["games"] == 30


def test_a_copy_from_the_first_release_is_a_fallback_only(server):
    configure(server, "/{season}")
    Path("cache").mkdir()
    name = hashlib.sha256(f"{server.address}/2020-21".encode()).hexdigest()
    Path("cache", name).write_text(as_csv(PAST[:20]), encoding="utf-8")
    assert len(past_season().games) == 20
    server.files["/2020-21"] = as_csv(PAST).encode()
    assert len(past_season().games) == 30


@pytest.mark.parametrize("seed", range(4))
def test_the_source_comes_first_and_the_fullest_copy_stands_in(server, seed):
    chance, fullest = random.Random(seed), 0
    configure(server, "/{season}")
    for step in range(12):
        if step == 0 or chance.random() < 0.5:
            count = chance.randint(5, 30)
            server.files["/2020-21"] = as_csv(PAST[:count]).encode()
            reading = past_season()
            assert len(reading.games) == count
            assert ("fewer results" in str(reading.notes)) == (count < fullest)
            fullest = max(fullest, count)
        else:
            server.files["/2020-21"] = chance.choice([404, 503, b"", b"<html>", b'{"matches": ['])
            reading = past_season(offline=chance.random() < 0.2)
            assert len(reading.games) == fullest
            assert f"saved on {date.today()}" in reading.notes[0]


def test_an_unreadable_download_is_not_cached_and_the_next_address_is_tried(cli, server):
    server.files |= {"/page": b"<html>", "/past": as_csv(PAST).encode()}
    configure(server, "/page")
    assert "web page" in cli.error("update --season 2020-21")
    assert not Path("cache").exists()
    configure(server, "/page", "/past")
    assert len(past_season().games) == 30


CURES = {401: "log in", 403: "permission", 429: "Wait 30 seconds", 503: "Try again later"}


@pytest.mark.parametrize(("status", "cure"), [*CURES.items(), (404, "Check the address")])
def test_each_status_has_its_own_cure(server, status, cure):
    server.files["/file"] = status
    message = refusal(f"{server.address}/file")
    assert f"answered {status}" in message and cure in message and "online" not in message


def test_each_address_of_a_league_gets_its_own_cure(cli, server):
    cures = CURES | {404: "no such season"}
    server.files = {f"/{status}": status for status in cures}
    configure(server, *server.files)
    lines = cli.error("update --season 2020-21").splitlines()[1:]
    for line, (status, cure) in zip(lines, cures.items(), strict=True):
        assert f"answered {status}" in line and cure in line


def test_failures_before_any_answer(server, monkeypatch):
    assert "RANKINGS_OFFLINE" in refusal(server.address, offline=True)
    assert "no secure connection" in refusal(server.address.replace("http", "https"))
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        assert "refused" in refusal(f"http://127.0.0.1:{deaf.getsockname()[1]}")

    def unknown(*_):
        raise socket.gaierror(socket.EAI_NONAME, "Name or service not known")

    monkeypatch.setattr(socket, "getaddrinfo", unknown)
    assert "club.test was not found. Check its spelling" in refusal("http://club.test/a")
    for address in ("http://my club.test/", "http://club.test:x/", "http://", "http://[/"):
        assert "no valid host" in refusal(address)


@pytest.mark.parametrize("offline", [False, True])
@pytest.mark.parametrize("login", ["me:hunter2", "hunter2", "me:a/b#hunter2", "me@x:a@hunter2"])
def test_passwords_are_not_printed(proxy, login, offline):
    assert "hunter2" not in refusal(f"http://{login}@club.test/a", offline)
    assert proxy.requests == []
    assert "hunter2" not in refusal("http://club.test/a?x=1&password=hunter2", offline)


def test_a_path_or_query_arrives_as_meant_however_it_was_escaped(server):
    chance = random.Random(1)
    for _ in range(300):
        meant = "/" + "".join(chance.choices("aZ é東🏀/+&=@:|", k=12))
        meant += "?q=" + "".join(chance.choices("aZ é東+&=?", k=6)) + "z"
        typed = "".join(chance.choice([letter, quote(letter)]) for letter in meant)
        sent = escaped(server.address + typed)
        assert sent.isascii() and " " not in sent and escaped(sent) == sent
        assert unquote(sent) == server.address + meant
    assert escaped("http://[::1]:80/5%/a%2Fb#top") == "http://[::1]:80/5%25/a%2Fb"


@pytest.mark.parametrize(
    "typed",
    ["http://fußball.test/Düren 1?q=é", "http://fu%C3%9Fball.test/D%C3%BCren%201?q=%C3%A9"],
)
def test_accents_and_spaces_directly_and_by_redirect(proxy, typed):
    proxy.files["http://xn--fuball-cta.test/D%C3%BCren%201?q=%C3%A9"] = CONTENT
    proxy.redirects["http://club.test/old"] = typed
    assert download.download(typed, False) == CONTENT
    assert download.download("http://club.test/old", False) == CONTENT


def test_a_proxy_that_fails_is_named_without_its_password(proxy):
    message = refusal("https://club.test/a")  # the server knows no CONNECT
    assert "the proxy" in message and "hunter2" not in message


def test_redirects_keep_to_the_limits(server, monkeypatch):
    Path("own.csv").write_bytes(CONTENT)
    file = Path("own.csv").absolute().as_uri()
    server.redirects = {"/file": file, "/loop": "loop", "/moved": "/good"}
    assert "neither http nor https" in refusal(file)
    assert "neither http nor https" in refusal(f"{server.address}/file")
    assert "redirects more than" in refusal(f"{server.address}/loop")
    assert download.download(f"{server.address}/moved", False) == CONTENT
    monkeypatch.setattr(download, "TOTAL_SECONDS", -1)
    assert "took over" in refusal(f"{server.address}/loop")
    assert "took over" in refusal(f"{server.address}/good")


@pytest.mark.parametrize("roots", ["certifi", "SSL_CERT_FILE"])
def test_certificates_are_checked_against_both_sets_of_roots(monkeypatch, roots):
    monkeypatch.setenv("no_proxy", "*")
    monkeypatch.setenv("SSL_CERT_FILE", "missing")
    monkeypatch.setenv("SSL_CERT_DIR", "missing")
    authority = trustme.CA()
    authority.cert_pem.write_to_path("root.pem")
    with serving(authority.issue_cert("127.0.0.1")) as secure:
        message = refusal(f"{secure.address}/good")
        assert "not trusted" in message and "SSL_CERT_FILE" in message
        if roots == "certifi":
            monkeypatch.setattr("certifi.where", lambda: "root.pem")
        else:
            monkeypatch.setenv("SSL_CERT_FILE", "root.pem")
        assert download.download(f"{secure.address}/good", False) == CONTENT
    with serving(authority.issue_cert("club.test")) as misnamed:
        assert "mismatch" in refusal(f"{misnamed.address}/good")
