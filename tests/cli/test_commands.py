import csv
import io
import os
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from samples import AWKWARD, TEAMS, as_csv, as_frame, column, design, objective, season
from scipy import optimize, stats

import rankings
from rankings.cli import terminal
from rankings.report.document import FORMATS

ROWS = season()
READERS = [
    "show",
    "check",
    "team ash",
    "compare ash esk",
    "path",
    "leagues",
    "backtest",
    "predict",
    "simulate",
]


def test_table_json_csv_view_and_python_agree(cli):
    cli.load(as_csv(ROWS), "--home-advantage")
    expected = rankings.fit(as_frame(ROWS), home_advantage=True).table.drop(columns="movement")
    with_sql = cli.sql(
        f"SELECT {', '.join(expected.columns).replace('group', 'group_id')} FROM team_strengths"
    )
    for table in (
        pd.DataFrame(cli.json("show")["teams"]),
        pd.DataFrame(cli.json("rank games.csv --home-advantage")["teams"]),
        pd.read_csv(io.StringIO(cli("show --format csv").stdout)),
        pd.DataFrame(with_sql, columns=expected.columns).astype(
            {"provisional": bool, "inactive": bool}
        ),
        rankings.strengths("rankings.db", league="club", season="s"),
    ):
        pd.testing.assert_frame_equal(table[expected.columns], expected, check_dtype=False)


@pytest.mark.parametrize("command", READERS)
def test_every_command_has_every_format(cli, command):
    cli.load(as_csv(ROWS))
    line = command + " --before 2025-10-20" * (command != "leagues")
    shown = {form: cli(f"{line} --format {form}").stdout for form in FORMATS}
    assert max(map(len, shown["table"].splitlines())) <= 80
    assert len({len(row) for row in csv.reader(io.StringIO(shown["csv"]))}) == 1
    assert shown["markdown"].startswith("# ")
    assert cli.json(line)


@pytest.mark.parametrize("command", [*READERS, "report --out r.html"])
def test_reading_creates_no_database(cli, command):
    result = cli.run(command)
    assert "rankings update" in result.output
    assert not Path("rankings.db").exists()


def test_a_flag_beats_config_beats_the_last_update_beats_a_preset(cli):
    def settings(flags=""):
        return cli.json(f"update --league premier-league --season 2014-15 --no-history {flags}")[
            "settings"
        ]

    assert settings()["draws"] == "davidson"
    settings("--draws half --penalty 2")
    assert (settings()["draws"], settings()["penalty"]) == ("half", 2)
    Path("rankings.toml").write_text("[leagues.premier-league]\npenalty = 1")
    assert settings()["penalty"] == 1
    assert settings("--penalty 3")["penalty"] == 3


def test_spellings_of_a_season_and_a_league_are_one(cli):
    Path("g.csv").write_text(as_csv(ROWS), encoding="utf-8")
    for league, name in [
        ("My Club", "2025/26"),
        ("my club", "2025-2026"),
        ("MY CLUB", "Spring"),
        ("my club", "spring"),
    ]:
        cli("update --from g.csv --league", league, "--season", name)
    stored = cli.sql("SELECT DISTINCT league, season FROM team_strengths")
    assert stored == [("My Club", "2025-26"), ("My Club", "Spring")]
    assert cli.json("show")["season"] == "Spring"


def test_environment_variables(cli, monkeypatch):
    Path("mine.toml").write_text('default_league = "club"\n[leagues.club]\nfrom = "g.csv"')
    Path("g.csv").write_text(as_csv(ROWS), encoding="utf-8")
    monkeypatch.setenv("RANKINGS_DB", "a?b#.db")
    monkeypatch.setenv("RANKINGS_CONFIG", "mine.toml")
    cli("update --season s")
    assert cli.sql("SELECT count(*) FROM game_results", "a?b#.db") == [(30,)]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("team Ashbee", "Did you mean Ashby"),
        ("team r", "could be"),
        ("compare esk ESK", "Name two teams"),
        ("show --league clbu", "Did you mean club"),
        ("show --season 1999", "not stored"),
        ("show --before 2020-01-01", "the first was on 2025-09-06"),
        ("show --before soon", "not a date"),
        ("update --reference Nobody", "no team 'Nobody'"),
        ("update --penalty -1", "0 or more"),
        ("update --level 95", "between 0 and 1"),
        ("update --draws davidson --link probit", "--draws half"),
        ("update --from missing.csv", "Cannot read missing.csv"),
        ("update --league other --season s", "--from FILE"),
        ("--config missing.toml show", "Cannot read the config"),
        ("--db no/folder/x.db update --league c --season s --from games.csv", "folder exists"),
        ("predict", "no game left"),
        ("report --out page.pdf", "FILE.html"),
        ("path --penalties 0,1", "above 0"),
    ],
)
def test_a_mistake_gets_its_cause(cli, line, cause):
    cli.load(as_csv(ROWS[:12]))
    assert cause in cli.error(line)


def test_a_mistake_in_the_config_names_the_place(cli):
    Path("rankings.toml").write_text("[leagues.club]\npenalti = 1")
    assert "[leagues.club]: there is no key 'penalti'. Did you mean penalty" in cli.error("leagues")


def test_infinite_abilities_are_said_to_be_so(cli):
    result = cli.load("winner,loser\nA,B\nB,A\nTop,A\nB,Last\n", "--penalty 0")
    assert "Top at +∞; Last at −∞" in result.stderr and "−∞" in result.stdout
    table = cli.json("show")
    assert table["infinite"] == {"plus": ["Top"], "minus": ["Last"]}
    assert [team["ability"] is None for team in table["teams"]] == [True, False, False, True]
    assert cli.sql("SELECT min(ability), max(ability) FROM team_strengths") == [(-np.inf, np.inf)]
    cli("report --out r.html")


def test_check_finds_separation_by_home_advantage(cli):
    cli.load("home,away,result\nA,B,H\nB,A,H\nB,C,H\nC,B,H\n", "--home-advantage")
    found = cli.json("check")
    assert found["network"]["separated"] and not found["network"]["winless"]
    assert found["maximum_likelihood"]["home_advantage"] == "plus"


def test_compare_against_direct_maximization(cli):
    cli.load(as_csv(ROWS + season(("X", "Y"))), "--home-advantage")
    assert "different groups" in cli("compare ashby X").stdout
    cli.load(as_csv(ROWS), "--replace")
    found = cli.json("compare brill ASH")
    X, y = design(as_frame(ROWS), TEAMS[1:], home=True)
    free = optimize.minimize(lambda b: -objective(b, X, y), np.zeros(6), tol=1e-9)
    level = optimize.minimize(lambda b: -objective(np.r_[0, b], X, y), np.zeros(5))
    statistic, gap, home = 2 * (level.fun - free.fun), free.x[0], free.x[-1]
    ours = [found["difference"], found["statistic"], found["p_value"]]
    assert ours == pytest.approx([gap, statistic, stats.chi2.sf(statistic, 1)], abs=1e-5)
    chances = [found["chances"][venue]["win"] for venue in ("home", "away", "neutral")]
    assert chances == pytest.approx(stats.logistic.cdf([gap + home, gap - home, gap]), abs=1e-5)
    assert len(found["games"]) == 2


def test_path_equals_separate_fits_and_draws_names_as_typed(cli):
    rows = season(AWKWARD)
    cli.load(as_csv(rows))
    path = pd.DataFrame(cli.json("path --out path.svg")["path"])
    for penalty, fitted in path.groupby("penalty"):
        cold = column(rankings.fit(as_frame(rows), penalty=penalty))
        np.testing.assert_allclose(fitted.set_index("team").ability.sort_index(), cold, atol=1e-7)
    texts = {text.text for text in ElementTree.parse("path.svg").iterfind(".//{*}text")}
    assert set(AWKWARD) <= texts


def test_names_stay_text_in_terminals_and_spreadsheets(cli):
    names = ("\x1b[31mred", "[bold]x[/bold]", "=cmd()", "@a", "x'); DROP TABLE games; --", "a;=1")
    result = cli.load(as_csv(season(names)))
    assert (
        "\x1b" not in result.output
        and "\\x1b[31mred" in result.stdout
        and names[1] in result.stdout
    )
    assert {team["team"] for team in cli.json("show")["teams"]} == set(names)
    for command in ("show", "check", "predict --before 2025-10-01", "simulate --before 2025-10-01"):
        text = cli(f"{command} --format csv").stdout
        cells = {cell for row in csv.reader(io.StringIO(text)) for cell in row}
        assert {"'=cmd()", "'@a"} <= cells and '"a;=1"' in text and "\x1b" not in text


def test_show_needs_no_heavy_import_and_no_particular_locale(cli):
    cli.load(as_csv(season(AWKWARD)))
    command = [sys.executable, "-X", "importtime", "-m", "rankings", "show"]
    done = subprocess.run(
        command, capture_output=True, env=os.environ | {"PYTHONIOENCODING": "ascii"}
    )
    assert "東京" in done.stdout.decode()
    imported = {line.split("|")[-1].strip() for line in done.stderr.decode().splitlines()}
    assert "click" in imported and not imported & {"numpy", "pandas", "scipy", "alembic"}


def test_the_progress_bar_passes_every_item_on(monkeypatch, capsys):
    monkeypatch.setattr(terminal, "_SECONDS_BEFORE_BAR", -1)
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setenv("TERM", "xterm")
    assert list(terminal.ProgressBar()(range(5), "Weekly history")) == [0, 1, 2, 3, 4]
    assert "Weekly history" in capsys.readouterr().err


def test_long_work_says_so_before_it_starts_even_in_a_log(cli, monkeypatch):
    assert "may take" not in cli("update --league premier-league --season 2015-16").stderr
    monkeypatch.setattr("rankings.model.cost._SECONDS_PER_FIT", 20)

    def fails(*_, **__):
        raise rankings.RankingsError("The first fit has begun.")

    monkeypatch.setattr("rankings.model.path.rank_games", fails)
    assert cli.error("path").startswith("Penalty path: this may take about 15 minutes.\n")


def test_a_slow_loop_is_estimated_from_its_pace_once(monkeypatch, capsys):
    clock = iter(range(0, 1000, 3))
    monkeypatch.setattr(terminal, "time", SimpleNamespace(monotonic=lambda: next(clock)))
    assert list(terminal.ProgressBar(has_bar=False)(range(20), "Forecast")) == list(range(20))
    assert capsys.readouterr().err == "Forecast: this may take about 2 minutes.\n"


def test_version(cli):
    assert cli("--version").stdout == f"rankings {rankings.__version__}\n"


def test_a_season_named_by_its_first_year_is_found_by_both_years(cli):
    Path("games.csv").write_text(as_csv(season()), encoding="utf-8")
    for league in ("nfl", "club"):
        cli(f"update --league {league} --season 2025 --from games.csv")
    for flags in ("--season 2025-26", "--league NFL --season 2025/2026"):
        table = cli.json(f"show {flags}")
        assert (table["league"], table["season"]) == ("nfl", "2025")
    assert len(cli.json("export --season 2025-26")["games"]) == 30
    assert "not stored" in cli.error("show --league club --season 2025-26")
    assert "not stored" in cli.error("show --league nfl --season 2024-25")
