"""Week after week: no game is lost or doubled."""

from pathlib import Path

import numpy as np
import pytest
from samples import HEADER, TEAMS, as_csv, season, unplayed

pytestmark = pytest.mark.usefixtures("without_the_search")

ROWS = season()
GAMES = "SELECT date, home, away, home_score, away_score FROM game_results"


def stored(cli):
    return sorted(map(list, cli.sql(GAMES)), key=str)


def views(cli):
    return (
        stored(cli),
        cli.sql("SELECT * FROM team_strengths"),
        cli.sql("SELECT * FROM weekly_rankings"),
    )


def fixtures(cli):
    return [(g["date"], g["home"], g["away"]) for g in cli.json("predict")["games"]]


def changed(rows, at, **cells):
    names = HEADER.strip().split(",")
    return [
        [cells.get(n, c) if i == at else c for n, c in zip(names, row, strict=True)]
        for i, row in enumerate(rows)
    ]


@pytest.mark.parametrize(
    "loads",
    [
        pytest.param([ROWS[:7], ROWS[:20], ROWS], id="longer copies"),
        pytest.param([ROWS[:15], ROWS[9:24], ROWS[21:]], id="overlapping"),
        pytest.param([ROWS[k : k + 3] for k in range(0, 30, 3)], id="this week's"),
        pytest.param([ROWS[15:], ROWS[:15]], id="backwards"),
        pytest.param([ROWS, ROWS[:9] + unplayed(ROWS[9:])], id="an older copy"),
        pytest.param([unplayed(ROWS), ROWS[:12], ROWS[12:]], id="fixtures first"),
    ],
)
def test_every_way_of_loading_ends_in_the_same_database(cli, loads):
    cli.load(as_csv(ROWS))
    at_once = views(cli)
    Path("rankings.db").unlink()
    for rows in loads:
        assert "lacks" not in cli.load(as_csv(rows)).stderr
    assert views(cli) == at_once
    assert cli.sql("SELECT count(*) FROM games") == [(len(ROWS),)]


def test_an_identical_update_changes_no_byte(cli):
    first = cli.load(as_csv(ROWS)).stdout
    content = Path("rankings.db").read_bytes()
    assert cli.load(as_csv(ROWS)).stdout == first
    assert Path("rankings.db").read_bytes() == content


def test_several_files_count_a_shared_game_once(cli):
    Path("early.csv").write_text(as_csv(ROWS[:20]), encoding="utf-8")
    assert "5 games in more than one file" in cli.load(as_csv(ROWS[15:]), "--from early.csv").stderr
    assert stored(cli) == sorted(ROWS, key=str)


@pytest.mark.parametrize("correction", [{"home_score": 11}, {"date": "2025-09-15"}])
def test_a_correction_is_applied_and_reported(cli, correction):
    cli.load(as_csv(ROWS))
    rows = changed(ROWS, 4, **correction)
    said = cli.load(as_csv(rows)).stderr
    old, new = ("{} {} {}–{} {}".format(r[0], r[1], *r[3:], r[2]) for r in (ROWS[4], rows[4]))
    assert f"{old} → {new}" in said
    assert stored(cli) == sorted(rows, key=str)


def test_two_games_on_one_day_stay_two(cli):
    day = [
        ["2025-09-06", "A", "B", 2, 1],
        ["2025-09-06", "A", "B", 2, 1],
        ["2025-09-06", "A", "B", 0, 3],
    ]
    for rows in (day[:1], day, day[::-1]):
        cli.load(as_csv(rows))
    assert stored(cli) == sorted(day, key=str)
    cli.load(as_csv([["2025-09-07", "A", "B", 2, 1]]))
    cli.load(as_csv([["2025-09-07", "A", "B", 5, 1]]), "--append")
    assert len(stored(cli)) == 5


@pytest.mark.parametrize("day", ["2025-10-01", "2026-03-01"])
@pytest.mark.parametrize("whole_file", [True, False])
def test_a_moved_fixture_leaves_no_ghost(cli, day, whole_file):
    rows = ROWS[:9] + unplayed(ROWS[9:])
    cli.load(as_csv(rows))
    moved = changed(rows, 20, date=day)
    cli.load(as_csv(moved if whole_file else moved[20:21]))
    assert sorted(fixtures(cli)) == sorted(tuple(row[:3]) for row in moved[9:])
    cli.load(as_csv([["2025-09-24", *ROWS[20][1:]]]))
    assert len(fixtures(cli)) == 20


def test_more_fixtures_extend_the_schedule(cli):
    cli.load(as_csv(ROWS[:9] + unplayed(ROWS[9:])))
    cli.load(as_csv([["2026" + row[0][4:], *row[1:]] for row in unplayed(ROWS)]))
    assert len(fixtures(cli)) == 51


def test_nothing_played_is_deleted_unless_asked(cli):
    cli.load(as_csv(ROWS))
    fewer = ROWS[:4] + ROWS[5:]
    said = cli.load(as_csv(fewer)).stderr
    assert "lacks 1 game" in said and f"{ROWS[4][0]} {ROWS[4][1]}" in said
    assert len(stored(cli)) == 30
    cli.load(as_csv(fewer), "--replace")
    assert stored(cli) == sorted(fewer, key=str)


def test_swapped_sides_are_noticed(cli):
    cli.load(as_csv(ROWS))
    day, home, away, home_score, away_score = ROWS[0]
    swapped = [[day, away, home, away_score, home_score], *ROWS[1:]]
    for _ in range(2):
        assert "sides swapped" in cli.load(as_csv(swapped), name="other.csv").stderr
        assert stored(cli) == sorted(ROWS, key=str)
    assert "Corrected 1 game" in cli.load(as_csv(swapped)).stderr
    assert stored(cli) == sorted(swapped, key=str)


def test_a_bare_result_does_not_erase_a_score(cli):
    decided = [row for row in ROWS if row[3] != row[4]]
    bare = [[d, *((h, a) if x > y else (a, h))] for d, h, a, x, y in decided]
    for text in (as_csv(bare, "date,winner,loser\n"), as_csv(decided)) * 2 + (
        as_csv(bare, "date,winner,loser\n"),
    ):
        cli.load(text)
    assert stored(cli) == sorted(decided, key=str)


def test_files_without_dates(cli):
    def votes(pairs):
        return as_csv(pairs, "winner,loser\n")

    pairs = [row[1:3] for row in ROWS]
    for rows in (pairs[:20], pairs[:20], pairs, pairs[::-1], pairs[:20]):
        cli.load(votes(rows))
    assert len(stored(cli)) == 30
    assert "Corrected 1 match" in cli.load(votes([pairs[0][::-1], *pairs[1:]])).stderr
    batch = votes(pairs[5:8])
    assert "--append" in cli.refuse(batch, name="batch.csv")
    for _ in range(2):
        cli.load(batch, "--append", name="batch.csv")
    cli.load(votes([["New", "Ashby"]]))
    assert len(stored(cli)) == 34
    assert "--replace" in cli.refuse(as_csv(ROWS))
    assert cli.sql("SELECT * FROM weekly_rankings") == []


def test_a_misspelled_team_is_noticed_and_can_be_merged(cli):
    cli.load(as_csv(ROWS))
    right = views(cli)
    Path("rankings.db").unlink()
    cli.load(as_csv(ROWS[:15]))
    misspelled = as_csv(ROWS[12:]).replace("Ashby", "Ashbey").replace("Brill", "BRILL")
    assert "'Ashbey' is close to 'Ashby'" in cli.load(misspelled).stderr
    assert "two teams" in cli.error("merge Esk Brill")
    cli("merge ashbey Ashby")
    assert views(cli) == right
    cli.load(misspelled)
    assert views(cli) == right


def test_a_second_source_does_not_double_the_season(cli):
    cli.load(as_csv(ROWS))
    other = as_csv([[d, f"{h} Town", f"{a} Town", x, y] for d, h, a, x, y in ROWS])
    message = cli.refuse(other, name="other.csv")
    Path("rankings.toml").write_text(message[message.index("[leagues") :], encoding="utf-8")
    cli.load(other, name="other.csv")
    assert stored(cli) == sorted(ROWS, key=str)


def test_another_division_on_the_same_days_is_no_second_source(cli):
    cli.load(as_csv(ROWS))
    cli.load(as_csv(season(tuple("UVWXYZ"), seed=9)))
    assert len(stored(cli)) == 60


def test_real_second_sources(cli, data):
    cli("update --league premier-league --season 2014-15")
    for name in ("football-data-E0-2014-15.csv", "openfootball-en.1-2014-15.json"):
        assert "would double them" in cli.error("update --from", data / name)
    for name in ("nba-2014-15-on-2015-02-02.csv", "nba-2014-15.csv", "nba-2014-15-month-rows.csv"):
        cli("update --league nba --season 2014-15 --from", data / name)
    assert cli.sql("SELECT count(*) FROM games") == [(380 + 1230,)]


def test_a_dry_run_stores_nothing(cli):
    shown = cli.load(as_csv(ROWS[:9]), "--dry-run").stdout
    assert "home_score" in shown and "9 results added" in shown
    assert not Path("rankings.db").exists()


@pytest.mark.parametrize("slip", [{"date": "2026-11-08"}, {"date": "2024-11-08"}, {"home": "Typo"}])
def test_mending_a_slip_in_the_sheet_doubles_nothing(cli, slip):
    cli.load(as_csv(changed(ROWS, 29, **slip)))
    assert "Corrected 1 game" in cli.load(as_csv(ROWS)).stderr
    assert stored(cli) == sorted(ROWS, key=str)


def test_a_sliding_window_of_votes_is_no_respelling(cli):
    pairs = [("Old", "X"), ("X", "Y"), ("Y", "Z"), ("Z", "X"), ("Y", "X"), ("X", "Z"), ("New", "X")]
    for window in (pairs[:6], pairs[2:]):
        cli.load(as_csv([["2025-09-06", *pair] for pair in window], "date,winner,loser\n"))
    assert sorted(tuple(row[1:3]) for row in stored(cli)) == sorted(pairs)


def test_the_same_score_a_day_later_is_kept_with_a_warning(cli):
    cli.load(as_csv(ROWS[:3]))
    assert "a day apart" in cli.load(as_csv([["2025-09-07", *ROWS[0][1:]]])).stderr
    assert len(stored(cli)) == 4


def test_rows_that_change_nothing_or_repeat_are_named(cli):
    cli.load(as_csv(ROWS))
    assert "shows no result for 1 game" in cli.load(as_csv([[*ROWS[0][:3], "P", "P"]])).stderr
    assert "Passed over 1 row" in cli.load(as_csv(ROWS[:1]), "--append").stderr
    assert "remove 28 results" in cli.load(as_csv(ROWS[:2])).stderr
    assert stored(cli) == sorted(ROWS, key=str)
    rout = next(row for row in ROWS if row[3] + row[4] > 1)
    assert "more than once" in cli.load(as_csv([*ROWS, rout])).stderr


def test_a_new_alias_mends_stored_games(cli):
    cli.load(as_csv(ROWS), "--reference Ashby")
    right = views(cli)
    Path("rankings.db").unlink()
    misspelled = as_csv(ROWS[:15]) + as_csv(ROWS[15:], "").replace("Ashby", "Ashbey")
    cli.load(misspelled, "--reference Ashbey")
    Path("rankings.toml").write_text('[leagues.club.aliases]\nAshbey = "Ashby"')
    assert "Ashbey is now Ashby" in cli("update").stderr
    assert views(cli) == right
    assert "no change" in cli.load(misspelled).stderr
    assert views(cli) == right


def test_a_merge_in_the_wrong_order_can_be_turned_round(cli):
    misspelled = as_csv(ROWS[:15]) + as_csv(ROWS[15:], "").replace("Ashby", "Ashbey")
    cli.load(misspelled)
    cli("merge Ashby Ashbey")
    cli("merge Ashbey Ashby")
    cli.load(misspelled)
    assert stored(cli) == sorted(ROWS, key=str)


def test_voters_on_the_same_pairs_all_count(cli):
    ballot = "left,right,winner\n" + "".join(f"{row[1]},{row[2]},left\n" for row in ROWS[:6])
    for name, text in (
        ("a", ballot),
        ("b", ballot.replace(",left\n", ",right\n", 1)),
        ("c", ballot),
    ):
        Path(name).write_text(text, encoding="utf-8")
    assert cli.json("rank a b")["games"] == 12
    assert "counted once" in cli("rank a c").stderr
    assert cli.json("rank a b c --append")["games"] == 18
    cli("update --league club --season s --from a")
    assert "--append" in cli.error("update --from b")
    for name in "bcc":
        cli("update --append --from", name)
    assert len(stored(cli)) == 18


@pytest.mark.parametrize("seed", range(25))
def test_any_windows_of_days_give_every_game_once(cli, seed):
    """Few teams and low scores, so that different games often look alike."""
    random = np.random.default_rng(seed)
    teams = TEAMS[: random.integers(2, 5)]
    days = [
        [
            [
                f"2025-09-{day:02}",
                *random.permutation(teams)[:2].tolist(),
                *random.integers(0, 2, 2).tolist(),
            ]
            for _ in range(random.integers(1, 3))
        ]
        for day in range(1, 9)
    ]
    loaded = 0
    while loaded < len(days):
        first, loaded = max(0, loaded - random.integers(0, 5)), loaded + random.integers(1, 3)
        cli.load(as_csv([row for day in days[first:loaded] for row in day]), "--no-history")
    assert stored(cli) == sorted((row for day in days for row in day), key=str)
