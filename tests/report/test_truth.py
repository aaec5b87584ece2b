"""What a league's report says is held against the games themselves."""

import itertools
import re
from pathlib import Path

import pytest
from report_reading import said, tables
from samples import TEAMS, as_csv, season, unplayed

from rankings.report.formatting import percent

pytestmark = pytest.mark.usefixtures("without_the_search")

RULES = """[leagues.club]
points = { win = 3, draw = 1 }
zones = { title = [1, 1], relegation = [-1, -1] }
"""


@pytest.fixture(autouse=True)
def rules(isolated):
    Path("rankings.toml").write_text(RULES)


def load(cli, rows, played):
    cli.load(as_csv([*rows[:played], *unplayed(rows[played:])]))


def points(rows):
    total = dict.fromkeys(TEAMS, 0)
    for _, home, away, first, second in rows:
        total[home] += 3 * (first > second) + (first == second)
        total[away] += 3 * (first < second) + (first == second)
    return total


def test_a_game_has_one_chance(cli):
    rows = season()
    load(cli, rows, 15)
    before = {(g["Home"], g["Away"]): g for g in tables(said(cli))["Next games"]}
    load(cli, rows, 18)
    results = tables(said(cli))["This week’s results"]
    assert len(results) == len(before) == 3
    for game in results:
        first, second = map(int, game["Result"].split("–"))
        outcome = "Home win" if first > second else "Away win" if first < second else "Draw"
        assert game["Chance"].removeprefix("upset ") == before[game["Home"], game["Away"]][outcome]


def test_a_finished_season_names_its_champions(cli):
    cli("update --league premier-league --season 2015-16")
    text = said(cli)
    assert "## Leicester City are champions" in text and "81 points, 10 ahead of Arsenal" in text
    assert "Relegation: Newcastle United, Norwich and Aston Villa." in text
    assert not re.search("too close to call|so far|could still be luck|Projected", text)


def test_a_title_is_clinched_only_when_no_ending_can_take_it_away(cli):
    seen = set()
    for seed in range(6):
        rows = season(seed=seed)
        cli.load(as_csv([*rows[:27], *unplayed(rows[27:])]), "--replace")
        endings = [
            points(rows[:27] + [row[:3] + scores[at] for at, row in enumerate(rows[27:])])
            for scores in itertools.product([[1, 0], [0, 0], [0, 1]], repeat=3)
        ]
        sure = [
            team
            for team in TEAMS
            if all(end[team] > max(end[o] for o in TEAMS if o != team) for end in endings)
        ]
        text = said(cli)
        assert re.findall("## (.*) have clinched the title", text) == sure
        projected = tables(text)["Projected table"]
        assert [row["Team"] for row in projected if row["Title"] == "yes"] == sure
        assert not re.search(r"\b(0|100)%", text)
        seen.add(bool(sure))
    assert seen == {True, False}


@pytest.mark.parametrize(
    ("chance", "text"), [(0.005, "<1%"), (0.0051, "1%"), (0.995, ">99%"), (0, "0%"), (1, "100%")]
)
def test_only_the_certain_is_none_or_all(chance, text):
    assert percent(chance) == text


def test_a_biggest_climb_is_by_a_team_that_played(cli):
    rows, told = season((*TEAMS, "Goole", "Hawes"))[:45], 0
    cli.load(as_csv(rows))
    for (ending,) in cli.sql("select distinct week_ending from weekly_rankings"):
        text = said(cli, f"--week {ending}")
        found = tables(text)
        for places, who in re.findall(r"Biggest climb.*?, by (\d+) places?: (\w+)", text):
            assert int(places) > 1
            assert any(who in (game["Home"], game["Away"]) for game in found["This week’s results"])
            assert max(row["±"] for row in found["The table"] if "▲" in row["±"]) == f"▲{places}"
            told += 1
    assert told


def test_the_first_week_is_one_table_and_one_sentence(cli):
    pairs = zip(TEAMS[::2], TEAMS[1::2], strict=True)
    cli.load(as_csv([["2025-09-06", *pair, goals, 0] for goals, pair in enumerate(pairs, 1)]))
    text = said(cli)
    assert [row["Team"] for row in tables(text)["The table"][:3]] == ["Esk", "Crook", "Ashby"]
    assert text.split("\n\n")[2:5] == [
        "## Esk lead the table",
        "Our ranking starts once enough games link the teams.",
        "## The table",
    ]
    assert "group" not in text.lower()


def test_the_table_says_why_our_rank_differs(cli):
    rows = season()
    leader = max(TEAMS, key=points(rows).get)
    Path("rankings.toml").write_text(f"{RULES}deductions = {{ {leader} = 30 }}")
    cli.load(as_csv(rows))
    text = said(cli)
    last = tables(text)["Final table"][-1]
    assert (last["Team"], last["Our rank"]) == (leader, "1")
    assert last["Why they differ"] == "points deducted"
    assert f"{leader}: 30 points deducted." in text


def test_the_sections_come_in_the_order_that_a_reader_wants(cli):
    load(cli, season(), 18)
    expected = ["The table", "Projected table", "This week’s results", "Next games"]
    assert list(tables(said(cli))) == expected


def test_separation_is_named_only_in_the_method(cli):
    rows = [[d, h, a, *((0, 1) if h == "Esk" else (1, 0))] for d, h, a, *_ in season()]
    cli.load(as_csv(rows))
    body, _, method = said(cli).partition("## Method")
    assert "Esk have lost every game" in body
    assert "separation" in method and "separation" not in body
