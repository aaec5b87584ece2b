"""A forfeit is stored and counts for points, and changes nothing that measures strength."""

from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from samples import TEAMS, season

import rankings

HEADER = "date,home,away,home_score,away_score,result,forfeit\n"
POINTS = "[leagues.club]\npoints = { win = 3, draw = 1, loss = 0 }\n"
GHOST = "Ghyll"  # has only forfeits


def played(row):
    return [*row[:5], "", False]


def fixture(row):
    return [*row[:3], "", "", "", False]


def awarded(row):
    return [*row[:3], 0, 3, "", True]


def walkover(row):
    return [*row[:3], "", "", "home win", True]


def sheet(rows):
    return HEADER + "".join(",".join(map(str, row)) + "\n" for row in rows)


def with_forfeits(seed):
    """24 results, of which 6 are forfeits of either kind, and 6 fixtures."""
    rows = season(seed=seed)
    kinds = [awarded, walkover] * 3 + [played] * 18
    np.random.default_rng(seed).shuffle(kinds)
    return [kind(row) for kind, row in zip(kinds + [fixture] * 6, rows, strict=True)]


def points_of(rows):
    points = Counter()
    for _, home, away, home_score, away_score, result, _ in rows:
        if result or home_score != "":
            lead = 1 if result else home_score - away_score
            points[home] += 3 if lead > 0 else int(lead == 0)
            points[away] += 3 if lead < 0 else int(lead == 0)
    return points


def stored_forfeits(cli):
    return cli.sql("SELECT date, home, away FROM game_results WHERE forfeit ORDER BY 1, 2, 3")


@pytest.mark.parametrize("seed", range(3))
def test_strength_is_measured_as_if_the_forfeits_were_not_there(cli, seed):
    def answers():
        commands = "show", "check", "compare Ashby Brill", "backtest", "predict", "rank games.csv"
        weeks = cli.sql("SELECT * FROM weekly_rankings")
        return [weeks, *map(cli.json, commands), rankings.fit("games.csv").to_dict()]

    rows = with_forfeits(seed)
    cli.load(sheet(rows))
    including = answers()
    assert stored_forfeits(cli) == sorted(tuple(row[:3]) for row in rows if row[6])
    assert including[1]["games"] == 18
    cli("delete --league club")
    cli.load(sheet(row for row in rows if not row[6]))
    assert answers() == including


@pytest.mark.parametrize("seed", range(3))
def test_a_forfeit_counts_for_points_and_is_no_fixture(cli, seed):
    Path("rankings.toml").write_text(POINTS)
    rows = [*with_forfeits(seed), walkover(["2025-09-13", GHOST, "Esk"])]
    assert "25 results (7 by forfeit) and 6 fixtures" in cli.load(sheet(rows)).stderr
    teams, points = cli.json("simulate --runs 20")["teams"], points_of(rows)
    assert {team["team"]: team["current"] for team in teams} == points
    assert sum(team["remaining"] for team in teams) == 2 * 6

    cli("report --out week.md")
    lines = Path("week.md").read_text(encoding="utf-8").splitlines()
    table = [[cell.strip() for cell in line.split("|")] for line in lines if line.startswith("|")]
    team, total = table[0].index("Team"), table[0].index("Pts")
    assert {row[team]: int(row[total]) for row in table[2:8]} == {t: points[t] for t in TEAMS}

    early = cli.json("simulate --runs 20 --before 2025-10-01")["teams"]
    points = points_of(row for row in rows if row[0] < "2025-10-01")
    assert {team["team"]: team["current"] for team in early} == points


SAME_SCORE, OTHER_SCORE, NO_SCORE = [2, 0, "", True], [0, 3, "", True], ["", "", "home win", True]
CORRECTIONS = [
    (cells, name, flags, dated)
    for cells in (SAME_SCORE, OTHER_SCORE, NO_SCORE)
    for name, flags in (("games.csv", ""), ("games.csv", "--replace"), ("other.csv", ""))
    for dated in (True, False)
    # Without dates, only a new version of its source is sure to find a game whose score changed.
    if dated or cells is SAME_SCORE or (name, flags) == ("games.csv", "")
]


@pytest.mark.parametrize(("cells", "name", "flags", "dated"), CORRECTIONS)
def test_becoming_a_forfeit_or_ceasing_to_be_one_is_a_correction(cli, cells, name, flags, dated):
    def text(rows):
        lines = sheet(rows).splitlines(keepends=True)
        return "".join(line if dated else line.partition(",")[2] for line in lines)

    def state():
        games = cli.sql("SELECT * FROM game_results ORDER BY home, away")
        return games, cli.json("show")["games"]

    rows = list(map(played, season()))
    rows[7][3:5] = 2, 0
    edited = [*rows[:7], rows[7][:3] + cells, *rows[8:]]
    cli.load(text(rows))
    first = state()
    assert "1 game corrected" in cli.load(text(edited), flags, name).stderr
    second = state()
    assert (len(second[0]), second[1], len(stored_forfeits(cli))) == (30, 29, 1)
    (detail,) = cli.json("log 2")["details"]
    assert "forfeit" not in detail["was"] and detail["now"].endswith("(forfeit)")
    assert "no change" in cli.load(text(edited), flags, name).stderr
    assert "1 game corrected" in cli.load(text(rows), flags).stderr
    assert state() == first
    cli("undo")
    assert state() == second
    cli("undo")
    assert state() == first


def test_append_takes_a_forfeit_for_the_second_game_of_a_day(cli):
    game = ["2025-09-06", "Ashby", "Brill", 2, 0]
    cli.load(sheet([played(game)]))
    cli.load(sheet([walkover(game)]), "--append", "second.csv")
    assert cli.sql("SELECT forfeit FROM game_results ORDER BY 1") == [(0,), (1,)]


def test_a_walkover_from_a_source_that_lists_the_winner_first_is_not_a_second_game(cli):
    rows = list(map(played, season()))
    rows[7][3:5] = 0, 2
    cli.load(sheet(rows))
    day, home, away = rows[7][:3]
    assert "disagrees" in cli.load(sheet([walkover([day, away, home])]), name="other.csv").stderr
    assert cli.sql("SELECT count(*), sum(forfeit) FROM game_results") == [(30, 1)]


def test_forfeits_survive_export_and_an_undone_deletion(cli):
    query = "SELECT * FROM game_results ORDER BY date, home, away"
    cli.load(sheet(with_forfeits(1)))
    stored, exported = cli.sql(query), cli("export").stdout
    cli("delete --league club")
    cli("undo")
    assert cli.sql(query) == stored
    cli("delete --league club")
    cli.load(exported)
    assert cli.sql(query) == stored and len(stored_forfeits(cli)) == 6


def test_only_games_with_forfeits_get_a_forfeit_column(cli):
    rows = with_forfeits(1)
    cli.load(sheet(rows))
    frame = rankings.read_games("games.csv")
    assert frame.columns[-1] == "forfeit" and frame["forfeit"].dtype == bool
    assert frame["forfeit"].tolist() == [row[6] for row in rows]
    cli.load(sheet(map(played, season())), "--replace")
    assert "forfeit" not in rankings.read_games("games.csv")
    assert "forfeit" not in cli("export").stdout


def test_pages_show_a_forfeit_as_such_and_never_as_an_upset(cli):
    rows = [played([day, "Ashby", "Brill", 2, 0]) for day in ("2025-09-01", "2025-09-03")]
    rows += [played(["2025-09-09", "Ashby", "Brill", 4, 2])]
    rows += [walkover(["2025-09-10", "Brill", "Ashby"]), awarded(["2025-09-11", "Ashby", "Brill"])]
    cli.load(sheet(rows))
    team = cli.json("team Brill")
    assert (team["wins"], team["losses"]) == (0, 3)
    shown = [(game["forfeit"], game["score"], game["p_win"]) for game in team["games"][3:]]
    assert shown == [(True, None, None), (True, "3–0", None)]
    assert cli("team Brill").stdout.count("won by forfeit") == 2

    cli("report --all-weeks --out site")
    week = Path("site/week-2025-09-14.html").read_text(encoding="utf-8")
    assert "beat (by forfeit)" in week and "0–3 (forfeit)" in week
    assert "upset" not in week.partition("<main>")[2].lower() and "1–0" not in week
    (page,) = Path("site").glob("team-ashby-*.html")
    assert page.read_text(encoding="utf-8").count("lost by forfeit") == 2


@pytest.mark.parametrize("day", ["2025-08-01", "2025-09-13", "2026-01-10"])
def test_a_team_with_only_forfeits_is_not_ranked_and_breaks_nothing(cli, day):
    cli.load(sheet([*with_forfeits(2), awarded([day, GHOST, "Esk"])]), f"--reference {GHOST}")
    for command in ("show", "rank games.csv"):
        assert {row["team"] for row in cli.json(command)["teams"]} == set(TEAMS)
    for command in (f"team {GHOST}", f"compare {GHOST} Esk"):
        assert "other than by forfeit" in cli.error(command)
    assert GHOST in cli("team Esk").stdout
    assert len(cli.json("predict --days 7")["games"]) == 3
    for command in (f"predict {GHOST} Esk", "simulate --runs 20", "check", "backtest", "path"):
        cli(command)
    cli("report --out week.html")
    cli("report --all-weeks --out site")


def test_a_season_of_only_forfeits_is_stored_without_a_table(cli):
    rows = season()
    said = cli.load(sheet([walkover(rows[0]), *map(fixture, rows[1:])])).stderr
    assert "Every result so far is a forfeit" in said
    for command in ("show", "check", "rank games.csv", "team Esk"):
        assert "Every result so far is a forfeit" in cli.error(command)
    cli("report --out week.md")
    assert f"{rows[0][1]} lead the table" in Path("week.md").read_text(encoding="utf-8")
    for command in ("predict", "simulate"):
        assert "no earlier result" in cli.error(command)
    cli.load(sheet(map(played, rows)))
    cli("undo")
    assert len(stored_forfeits(cli)) == 1 and not cli.sql("SELECT * FROM team_strengths")


def test_an_earlier_season_of_only_forfeits_teaches_the_forecast_nothing(cli):
    cli.load(sheet(with_forfeits(1)))
    alone = cli.json("backtest")
    Path("old.csv").write_text(sheet([walkover(["2024-09-07", "Ashby", "Brill"])]))
    cli("update --season old --from old.csv")
    assert cli.json("backtest --season s") == alone


def test_an_abandoned_game_whose_result_stands_is_a_result(cli):
    rows = "2025-09-06,A,B,1,0,Abandoned - result stands\n2025-09-13,B,A,2,0,Abandoned\n"
    assert "no result, first on line 3" in cli.load(f"date,home,away,hg,ag,notes\n{rows}").stderr
    assert cli.json("show")["games"] == 1
