"""Nouns, ratings, and tables that fit."""

import math
import random
import re
from datetime import date, timedelta
from pathlib import Path

import pytest
from click.testing import CliRunner
from rich.cells import cell_len

import rankings
from rankings.cli import rankings_command
from rankings.report.document import Document, Grid, render

pytestmark = pytest.mark.usefixtures("without_the_search")

PLAYERS = ["Ann", "Bo", "Cy", "Team Sky"]


def run(line):
    result = CliRunner().invoke(rankings_command, line.split(), catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.output


@pytest.fixture
def ladder():
    """Ann wins nearly always, and stops after 100 of the 210 days."""
    rng, lines = random.Random(1), ["date,winner,loser"]
    for day in range(210):
        pair = rng.sample(PLAYERS if day < 100 else PLAYERS[1:], 2)
        if "Ann" in pair and day % 10:
            pair.sort()
        lines.append(f"{date(2025, 1, 1) + timedelta(day)},{pair[0]},{pair[1]}")
    Path("ladder.csv").write_text("\n".join(lines))
    return run("update --league ladder --from ladder.csv")


def test_a_ladder_has_no_teams_games_venues_or_scores(ladder):
    lines = ["show", "team bo", "compare bo cy", "check", "predict bo cy", "path", "log 1"]
    said = ladder + "".join(map(run, lines))
    for name in ("week.md", "week.html"):
        run(f"report --out {name}")
        said += re.sub("(?s)<(style|script)>.*</\\1>|<[^>]*>", " ", Path(name).read_text("utf-8"))
    assert "Team Sky" in said and "210 matches" in said
    said = said.replace("Team Sky", "")
    assert not re.findall(r"(?i)\b(?:teams?|games?|home|away|schedule|neutral)\b", said)
    assert "1–0" not in run("log 1")


@pytest.mark.parametrize(
    ("header", "result", "words"),
    [
        ("white,black,result", "1-0", ("Player", "1 game")),
        ("model_a,model_b,winner", "model_a", ("Model", "1 vote")),
        ("left,right,winner", "left", ("Item", "1 vote")),
        ("player1,player2,winner", "Ann", ("Player", "1 match")),
        ("home,away,score", "2-1", ("Team", "1 game")),
    ],
)
def test_the_layout_suggests_the_nouns(header, result, words):
    Path("one.csv").write_text(f"{header}\nAnn,Bo,{result}\n")
    assert all(word in run("rank one.csv") for word in words)


def test_the_config_beats_the_layout(ladder):
    Path("rankings.toml").write_text('[leagues.ladder]\ncompetitor = "person/people"\n')
    run("update --league ladder --from ladder.csv")
    assert "The first 2 of 4 people." in run("show --top 2")
    assert run("show --top 2 --format json").count('"ability": ') == 2


def test_ratings_give_elos_chances_and_leave_abilities_alone(ladder):
    plain, rated = rankings.fit("ladder.csv"), rankings.fit("ladder.csv", scale="elo")
    assert rated.table[plain.table.columns].equals(plain.table)
    assert "rating" not in plain.table
    rating = rated.table.set_index("team").rating
    assert math.isclose(rating.mean(), 1500)
    elo = 1 / (1 + 10 ** ((rating["Bo"] - rating["Ann"]) / 400))
    assert math.isclose(elo, plain.chance("Ann", "Bo"))
    assert f" {rating['Ann']:.0f} " in run("show --scale elo")
    assert "Rating" not in run("show")
    run("update --league ladder --from ladder.csv --scale elo")
    run("update --league ladder --from ladder.csv")
    assert "Rating" in run("team bo")
    assert "rating" in rankings.open().season().history


def test_a_leader_who_has_stopped_is_not_clear_at_the_top(ladder):
    run("report --out week.md")
    assert "Ann at the top, but with no match since" in Path("week.md").read_text("utf-8")
    run("update --league ladder --from ladder.csv --half-life 60")
    run("report --out week.md")
    page = Path("week.md").read_text("utf-8")
    assert "Ann at the top" not in page and "Ann is inactive" in page
    assert "counts alike" not in page


@pytest.mark.parametrize("seed", range(20))
def test_any_names_fit_and_stay_distinct(seed):
    rng = random.Random(seed)

    def piece():
        return rng.choice(["", "a", "王", "é", "ab王"]) * rng.randint(1, 30)

    start, end = piece(), piece()
    names = {f"x{start}{piece()}{end}" for _ in range(30)}
    rows = [[name, "1" * 25, "2" * 30] for name in sorted(names)]
    grid = Grid(["Name", "Kept", "Spare"], rows, expendable=["Spare"])
    lines = render(Document("Title", [grid], None, []), "table").splitlines()[3:]
    assert max(map(cell_len, lines)) <= 80
    assert len({line.split()[0] for line in lines}) == len(names)
