"""Random tournaments, written in each layout among misleading columns, keep their records."""

import shlex
from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from samples import as_csv, records, season

import rankings
from rankings import RankingsError

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

NAMES = ["Ashby", "Brill", "Crook", "Denby", "Esk", "Firle", "Goole"]


def tournament(seed, games=40):
    """Rows of date, two names and two different scores."""
    random = np.random.default_rng(seed)
    days = np.datetime64("2025-03-01") + np.sort(random.integers(0, 200, games))
    return [
        [
            str(day),
            *random.choice(NAMES, 2, replace=False).tolist(),
            *random.choice(9, 2, replace=False).tolist(),
        ]
        for day in days
    ]


def counted(rows):
    wins = Counter(first if x > y else second for _, first, second, x, y in rows)
    losses = Counter(second if x > y else first for _, first, second, x, y in rows)
    return {name: (wins[name], losses[name], 0) for name in wins | losses}


def read(text, **options):
    Path("games.csv").write_text(text, encoding="utf-8")
    return rankings.read_games("games.csv", **options)


def sets(x, y):
    won, lost = ("6:3", "4:6") if x > y else ("3:6", "6:4")
    return [won, won, ""] if (x + y) % 2 else [lost, won, won]


# A header, and the rows for one game.
LAYOUTS = {
    "no header": ("", lambda d, h, a, x, y: [[d, h, x, a, y]]),
    "with a round": ("", lambda d, h, a, x, y: [[int(d[6]), h, x, y, a]]),
    "bare pairs": ("", lambda d, h, a, x, y: [[h, a] if x > y else [a, h]]),
    "one cell": ("date,match,score", lambda d, h, a, x, y: [[d, f"{h} v {a}", f"{x}-{y}"]]),
    "all in one cell": ("date,match", lambda d, h, a, x, y: [[d, f"{h} {x}-{y} {a}"]]),
    "colours": ("R_name,B_name,Winner", lambda d, h, a, x, y: [[h, a, "Red" if x > y else "Blue"]]),
    "flag": ("team1,team2,team1_win", lambda d, h, a, x, y: [[h, a, int(x > y)]]),
    "0 and 1": ("player0,player1,winner", lambda d, h, a, x, y: [[h, a, int(x < y)]]),
    "sets": ("player1,player2,set1,set2,set3", lambda d, h, a, x, y: [[h, a, *sets(x, y)]]),
    "mirrored": (
        "date,team1,team2,score1,score2",
        lambda d, h, a, x, y: [[d, h, a, x, y], [d, a, h, y, x]],
    ),
    "event and bout": (
        "event,bout,outcome",
        lambda d, h, a, x, y: [["Night: Esk vs. Firle", f"{h} vs. {a}", "W/L" if x > y else "L/W"]],
    ),
    "higher score first": (
        "team,opponent,result,score",
        lambda d, h, a, x, y: [[h, a, "W" if x > y else "L", f"{max(x, y)}-{min(x, y)}"]],
    ),
    "unknown noun": ("shikona1,win1,shikona2", lambda d, h, a, x, y: [[h, int(x > y), a]]),
    "two columns a set": (
        "Home,Away,Set 1 Home,Set 1 Away,Set 2 Home,Set 2 Away",
        lambda d, h, a, x, y: [[h, a, *([25, 20, 25, 21] if x > y else [2, 25, 4, 25])]],
    ),
    "spanish": ("Fecha,Local,Visitante,Goles Local,Goles Visitante", lambda *game: [game]),
    "portuguese": ("Data,Mandante,Visitante,Gols Mandante,Gols Visitante", lambda *game: [game]),
    "french": ("Date,Domicile,Extérieur,Buts domicile,Buts extérieur", lambda *game: [game]),
    "german": ("Datum,Heimmannschaft,Gastmannschaft,Tore Heim,Tore Gast", lambda *game: [game]),
    "italian": ("Data,Squadra casa,Squadra ospite,Gol casa,Gol ospite", lambda *game: [game]),
    "dutch": ("Datum,Thuis,Uit,Uitslag", lambda d, h, a, x, y: [[d, h, a, f"{x}-{y}"]]),
}
MISLEADING = {
    "FT%": lambda random: round(random.uniform(50, 90), 1),
    "attendance": lambda random: random.integers(100, 900),
    "referee": lambda random: random.choice(["Ames", "Boyd"]),
    "home_rank": lambda random: random.integers(1, 20),
    "away_rank": lambda random: random.integers(1, 20),
}


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("layout", LAYOUTS)
def test_records_survive_any_order_of_columns(layout, seed):
    random, games = np.random.default_rng(seed), tournament(seed)
    header, rows_of = LAYOUTS[layout]
    frame = pd.DataFrame([row for game in games for row in rows_of(*game)])
    if header:
        frame.columns = header.split(",")
        for name, value in MISLEADING.items():
            place = random.integers(len(frame.columns) + 1)
            frame.insert(place, name, [value(random) for _ in frame.index])
    assert records(read(frame.to_csv(index=False, header=bool(header)))) == counted(games)


@pytest.mark.parametrize("seed", range(4))
def test_a_win_matrix(seed):
    games = tournament(seed)
    pairs = pd.DataFrame([(h, a) if x > y else (a, h) for _, h, a, x, y in games])
    matrix = pd.crosstab(pairs[0], pairs[1]).reindex(index=NAMES, columns=NAMES, fill_value=0)
    assert records(read(matrix.rename_axis(None).to_csv())) == counted(games)


def test_a_column_for_each_player():
    games = tournament(0)
    frame = pd.DataFrame([{"date": d, h: x, a: y} for d, h, a, x, y in games])
    assert records(read(frame.to_csv(index=False))) == counted(games)


@pytest.mark.parametrize("seed", range(12))
def test_unknown_headers_are_read_rightly_or_refused_with_options_that_work(cli, seed):
    random, games = np.random.default_rng(seed), tournament(seed)
    frame = pd.DataFrame(games, columns=["kiedy", "gospodarz", "gosc", "bramki", "stracone"])
    frame.insert(random.integers(3), "sedzia", random.choice(["Ames", "Boyd"], len(frame)))
    frame.insert(random.choice([0, 6]), "nr", range(1, len(frame) + 1))
    frame.to_csv("games.csv", index=False)
    first_try = cli.run("rank games.csv")
    advice = shlex.split(first_try.stderr.splitlines()[-1]) if first_try.exit_code else []
    teams = cli.json("rank games.csv", *advice)["teams"]
    assert {row["team"]: (row["wins"], row["losses"], 0) for row in teams} == counted(games)


def test_a_column_that_often_disagrees_is_dropped_and_one_that_seldom_does_is_a_bad_row():
    games = tournament(0)
    rows = [[h, a, x, y, h if x > y else a] for _, h, a, x, y in games]
    header = "home,away,home_points,away_points,winner\n"
    scrambled = [
        [h, a, number % 7, 3.5, winner] for number, (h, a, _, _, winner) in enumerate(rows)
    ]
    assert records(read(as_csv(scrambled, header))) == counted(games)
    rows[5][2], rows[5][3] = rows[5][3], rows[5][2]
    with pytest.raises(RankingsError, match=r"line 7.*contradicts"):
        read(as_csv(rows, header))


def test_dates_that_are_in_the_way_can_be_done_without(cli):
    rows = [[f"week {number}", *game[1:]] for number, game in enumerate(tournament(0))]
    assert "--column date=" in cli.refuse(as_csv(rows))
    cli.load(as_csv(rows), "--column date=")
    assert cli.json("show")["games"] == len(rows)


def test_where_by_flag_config_and_python(cli):
    games = tournament(1)
    rows = [[*game, ["Clay", "Grass", "Hard"][number % 3]] for number, game in enumerate(games)]
    text = as_csv(rows, "date,home,away,home_score,away_score,surface\n")
    assert records(read(text, where=["surface=clay"])) == counted(games[::3])
    assert records(read(text, where=["surface!=Clay", "surface!=Hard"])) == counted(games[1::3])
    assert cli.json("rank games.csv --where surface=Clay --where surface=Hard")["games"] == 27
    assert "Clay, Grass" in cli.error("rank games.csv --where surface=Ice")
    Path("rankings.toml").write_text('[leagues.club]\nwhere = ["surface=Hard"]')
    cli.load(text)
    assert cli.json("show")["games"] == len(games[2::3])


def test_pooled_leagues_and_an_unused_season_are_mentioned(cli):
    rows = [[*game, f"Division {number % 2}"] for number, game in enumerate(tournament(2))]
    Path("a.csv").write_text(as_csv(rows, "date,home,away,home_score,away_score,division\n"))
    assert "pool leagues" in cli("rank a.csv").stderr
    Path("b.csv").write_text(as_csv([row[1:5] for row in rows], "home,away,hg,ag\n"))
    assert "all 40 games were loaded" in cli("rank b.csv --season 2025").stderr


def test_no_header_keeps_a_first_row_that_looks_like_one():
    assert len(read("Winner,Loser\nAshby,Brill\n", no_header=True)) == 2


@pytest.mark.parametrize("library", ["polars", "pyarrow"])
def test_frames_of_other_libraries(library):
    columns = dict(
        zip(["date", "home", "away", "hg", "ag"], zip(*season(), strict=True), strict=True)
    )
    module = pytest.importorskip(library)
    frame = module.DataFrame(columns) if library == "polars" else module.table(columns)
    expected = rankings.fit(pd.DataFrame(columns)).table
    pd.testing.assert_frame_equal(rankings.fit(frame).table, expected)


def test_what_was_read_reads_the_same_again():
    text = "date,winner,loser,score\n" + "".join(
        f"{d},{h},{a},{'W/O' if x == 0 else '6-1 6-2'}\n" for d, h, a, x, _ in tournament(3)
    )
    again = rankings.fit(read(text)).table
    pd.testing.assert_frame_equal(again, rankings.fit("games.csv").table)


def test_a_club_is_not_taken_for_the_side_that_meets_an_opponent():
    frame = pd.DataFrame(
        {"Name": ["Ann", "Bo"], "Team": ["Ashby", "Brill"], "Opponent": ["Cy", "Di"]}
    ).assign(Team_O=["Crook", "Esk"], Result=["W", "L"])
    assert sorted(rankings.fit(frame).table.team) == ["Ann", "Bo", "Cy", "Di"]


def test_sides_that_are_only_labels_get_a_note():
    frame = pd.DataFrame({"home": "Team 1", "away": "Team 2", "score": ["2-1", "0-3", "1-1"]})
    with pytest.warns(UserWarning, match="only labels"):
        rankings.fit(frame)


@pytest.mark.filterwarnings("error")
def test_many_votes_on_one_day_are_not_taken_for_a_row_per_side():
    random = np.random.default_rng(0)
    sides = np.array([random.choice(list("PQRS"), 2, replace=False) for _ in range(6000)])
    votes = pd.DataFrame({"date": "2025-09-06", "left": sides[:, 0], "right": sides[:, 1]})
    votes["winner"] = random.choice(["left", "right"], len(votes))
    assert rankings.fit(votes).games == 6000
