"""The league's own table and its projection, against a table drawn up with plain loops."""

import itertools
from pathlib import Path

import numpy as np
import pytest
from samples import HEADER, TEAMS, as_csv, season, unplayed

import rankings
from rankings.core.table_rules import TIE_BREAKERS

POINTS = "[leagues.club]\npoints = { win = 3, draw = 1 }\n"
SECOND = ("Goole", "Hove", "Ilam", "Jarrow")
WITH_DIVISION = HEADER.replace("\n", ",division\n")


def measure(rows, team, rule, among=None):
    total = 0
    for _, home, away, x, y in rows:
        if team in (home, away) and (among is None or {home, away} <= among):
            own, other = (x, y) if team == home else (y, x)
            total += {
                "points": 3 * (own > other) + (own == other),
                "difference": own - other,
                "scored": own,
                "wins": own > other,
            }[rule]
    return total


def ranks(rows, teams, rules, lost=None):
    keys = {team: (measure(rows, team, "points") - (lost or {}).get(team, 0),) for team in teams}
    for rule in rules:
        level = {team: {other for other in teams if keys[other] == keys[team]} for team in teams}
        inner = {"head_to_head": "points", "head_to_head_difference": "difference"}.get(rule)
        for team in teams:
            keys[team] += (measure(rows, team, inner or rule, level[team] if inner else None),)
    return {team: 1 + sum(key > keys[team] for key in keys.values()) for team in teams}


@pytest.mark.parametrize("seed", range(15))
def test_random_rules_on_close_seasons(cli, seed):
    random = np.random.default_rng(seed)
    rows = [[*row[:3], *random.integers(0, 3, 2).tolist()] for row in season(seed=seed)]
    rules = random.permutation(TIE_BREAKERS)[: random.integers(0, 4)].tolist()
    Path("rankings.toml").write_text(f"{POINTS}tie_breakers = {rules}\ndeductions = {{ esk = 2 }}")
    cli.load(as_csv(rows), "--no-history")
    table = cli.json("standings")["teams"]
    assert {row["team"]: row["rank"] for row in table} == ranks(rows, TEAMS, rules, {"Esk": 2})
    assert [row["scored"] for row in table] == [measure(rows, r["team"], "scored") for r in table]
    assert cli.sql("SELECT * FROM standings") == [("club", "s", *row.values()) for row in table]


def test_leicester(cli):
    cli("update --league premier-league --season 2015-16 --no-history")
    first = rankings.open().season().standings().iloc[0]
    expected = ["Leicester City", 81, 68, 36, "DWDWD"]
    assert first[["team", "points", "scored", "conceded", "form"]].tolist() == expected
    for before, is_settled in (("2016-04-29", False), ("2016-05-03", True)):
        leader = cli.json(f"simulate --runs 500 --before {before}")["teams"][0]
        assert ("title" in leader["settled"]) == is_settled


@pytest.mark.parametrize("seed", range(6))
def test_what_is_called_certain_holds_however_the_last_games_go(cli, seed):
    rows = season(seed=seed)
    Path("rankings.toml").write_text(POINTS + "zones = { title = [1, 1], down = [-2, -1] }")
    cli.load(as_csv(rows[:26] + unplayed(rows[26:])), "--no-history")
    teams = cli.json("simulate --runs 200")["teams"]
    assert any(team["settled"] for team in teams)
    for scores in itertools.product([(30, 0), (0, 0), (0, 30)], repeat=4):
        ending = [[*row[:3], *score] for row, score in zip(rows[26:], scores, strict=True)]
        place = ranks(rows[:26] + ending, TEAMS, ["difference", "scored"])
        for team in teams:
            inside = {"title": place[team["team"]] == 1, "down": place[team["team"]] > 4}
            assert all(inside[zone] == team["zones"][zone] for zone in team["settled"])


def test_nothing_is_certain_while_only_some_fixtures_are_listed(cli):
    rows = season()
    cli.load(as_csv(rows[:20] + unplayed(rows[20:21])))
    assert not any(team["settled"] for team in cli.json("simulate --runs 50")["teams"])


@pytest.mark.parametrize("how", ["column", "config", "unconnected"])
def test_divisions_are_never_ordered_against_each_other(cli, how):
    upper, lower = season(), season(SECOND)
    rows = [[*row, "One"] for row in upper[:20] + unplayed(upper[20:])]
    rows += [[*row, "Two"] for row in lower[:8] + unplayed(lower[8:])]
    config = (
        f"divisions = {{ One = {list(TEAMS)}, Two = {list(SECOND)} }}\n" if how == "config" else ""
    )
    zones = "division_zones = { Two = { up = [1, 2] }, 'Group 2' = { up = [1, 2] } }"
    Path("rankings.toml").write_text(POINTS + config + zones, encoding="utf-8")
    cli.load(as_csv(rows, WITH_DIVISION) if how == "column" else as_csv([row[:5] for row in rows]))
    table, projected = cli.json("standings")["teams"], cli.json("simulate --runs 400")["teams"]
    names = ("Group 1", "Group 2") if how == "unconnected" else ("One", "Two")
    assert [row["division"] for row in table] == [names[0]] * 6 + [names[1]] * 4
    assert {row["team"]: row["rank"] for row in table[6:]} == ranks(
        lower[:8], SECOND, ["difference", "scored"]
    )
    assert sum(team["zones"]["first"] for team in projected[:6]) == pytest.approx(1)
    assert sum(team["zones"]["up"] for team in projected[6:]) == pytest.approx(2)
    assert [len(team["positions"]) for team in projected] == [6] * 6 + [4] * 4


def test_the_first_week_is_one_table_and_a_cup_is_no_division(cli):
    rows = [["2025-09-06", *TEAMS[at : at + 2], at, 1] for at in (0, 2, 4)]
    cli.load(as_csv(rows))
    assert {row["division"] for row in cli.json("standings")["teams"]} == {None}
    cli.load(
        as_csv([[*row, "AB"[at % 2]] for at, row in enumerate(season())], WITH_DIVISION),
        "--replace",
    )
    assert {row["division"] for row in cli.json("standings")["teams"]} == {None}


def test_a_withdrawn_team_leaves_the_table_and_the_fixtures_and_a_forfeit_counts(cli):
    rows = season()
    awarded = [*rows[20][:3], "3 W/O", 0]
    cli.load(as_csv([*rows[:20], awarded, *unplayed(rows[21:])]))
    Path("rankings.toml").write_text(
        POINTS + '[leagues.club.seasons.s]\nwithdrawn = ["Esk", "Eskk"]'
    )
    counted = [row for row in [*rows[:20], [*rows[20][:3], 3, 0]] if "Esk" not in row]
    expected = {team: measure(counted, team, "points") for team in TEAMS if team != "Esk"}
    assert {row["team"]: row["points"] for row in cli.json("standings")["teams"]} == expected
    assert "Esk" not in cli("predict").stdout + cli("simulate --runs 50").stdout
    assert "'Eskk', which is no team" in cli("update").stderr
    assert dict(cli.sql("SELECT team, points FROM standings")) == expected


def test_the_nba_has_conferences_abbreviations_and_a_play_in(cli, data):
    file = data / "nba-2014-15-on-2015-02-02.csv"
    cli("update --league nba --season 2014-15 --no-history --from", file)
    leaders = [(r["division"], r["team"]) for r in cli.json("standings")["teams"] if r["rank"] == 1]
    assert leaders == [("East", "Atlanta Hawks"), ("West", "Golden State Warriors")]
    assert cli.json("team gsw")["team"] == "Golden State Warriors"
    zones = [team["zones"] for team in cli.json("simulate --runs 200")["teams"]]
    totals = {name: sum(each[name] for each in zones) for name in zones[0]}
    assert totals == pytest.approx({"best record": 1, "top 16": 16, "top seed": 2, "play-offs": 16})
    cli("rename 2023-24 --season 2014-15")
    assert "play-in" in cli.json("simulate --runs 20")["teams"][0]["zones"]


@pytest.mark.parametrize("postponed_day", ["2025-09-27", "2025-09-28"])
def test_a_postponed_game_does_not_hide_the_next_round(cli, postponed_day):
    rows = season()
    later = [["2025-10-18", *row[1:]] for row in rows[12:15]]
    cli.load(as_csv(rows[:11] + unplayed([[postponed_day, *rows[11][1:]], *later])))
    assert [game["date"] for game in cli.json("predict --days 7")["games"]].count("2025-10-18") == 3


def two_divisions(played=30):
    upper, lower = season(), season(SECOND)
    return [[*row, "One"] for row in upper[:played] + unplayed(upper[played:])] + [
        [*row, "Two"] for row in lower
    ]


def test_a_cup_game_between_divisions_earns_no_points_unless_told_to(cli):
    Path("rankings.toml").write_text(POINTS)
    cup = [["2025-10-01", "Goole", "Ashby", 9, 0, "Cup"], ["2025-12-03", "Hove", "Esk", "", "", ""]]
    said = cli.load(as_csv(two_divisions(27) + cup, WITH_DIVISION)).stderr
    assert "2 games between divisions do not count" in said

    def games_of(team):
        (row,) = [row for row in cli.json("standings")["teams"] if row["team"] == team]
        (ahead,) = [row for row in cli.json("simulate --runs 9")["teams"] if row["team"] == team]
        return row["played"] + ahead["remaining"]

    assert [games_of("Goole"), games_of("Hove")] == [6, 6]
    Path("rankings.toml").write_text(POINTS + "between_divisions = true")
    assert [games_of("Goole"), games_of("Hove")] == [7, 7]


def test_an_export_keeps_the_divisions(cli):
    cli.load(as_csv(two_divisions(), WITH_DIVISION))
    table = cli.json("standings")["teams"]
    cli("export --out out.csv")
    cli("update --league other --season s --from out.csv")
    assert cli.json("standings --league other")["teams"] == table
    assert table[-1]["division"] == "Two"


def test_a_season_with_a_cancelled_game_can_be_closed_and_a_bonus_given(cli):
    rows = season()[1:]
    Path("rankings.toml").write_text(POINTS)
    assert "whole_schedule = true" in cli.load(as_csv(rows)).stderr
    Path("rankings.toml").write_text(POINTS + "whole_schedule = true\nbonus_points = { Esk = 40 }")
    assert cli.json("standings")["teams"][0]["points"] == measure(rows, "Esk", "points") + 40
    cli("report --out week.md")
    text = Path("week.md").read_text(encoding="utf-8")
    assert "Esk are champions" in text and "Esk: 40 points added." in text


def test_games_that_do_not_fit_the_rules_get_a_note(cli):
    rows = [[*row, "League"] for row in season()] + [["2025-12-06", "Esk", "Brill", 1, 0, "Cup"]]
    Path("rankings.toml").write_text(POINTS + "games_each = 10\ndivision_zones = { X = {} }")
    said = cli.load(as_csv(rows, HEADER.replace("\n", ",stage\n"))).stderr
    assert "more than 10 games (games_each) for Brill and Esk" in said
    assert "--where 'stage!=Cup'" in said and "no such division" in said


def test_a_relegated_team_starts_strong_and_a_promoted_one_weak(cli):
    def in_order(teams, year):
        pairs = itertools.permutations(range(len(teams)), 2)
        return [[f"{year}-09-06", teams[a], teams[b], 9 - a, 9 - b] for a, b in pairs]

    upper, lower = list("ABCDE"), list("VWXYZ")
    cli.load(as_csv(in_order(upper, 2024) + in_order(lower, 2024)))
    upper[-1], lower[0] = lower[0], upper[-1]
    Path("next.csv").write_text(as_csv(unplayed(in_order(upper, 2025) + in_order(lower, 2025))))
    cli("update --league club --season 2025 --from next.csv")
    expected = {row["team"]: row["expected"] for row in cli.json("simulate")["teams"]}
    assert expected["E"] > expected["X"] and expected["V"] < expected["C"]
