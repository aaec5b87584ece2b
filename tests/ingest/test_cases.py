"""Small files in layouts that real ones have, each with its right result."""

import shlex
import warnings

import pytest
from samples import records

import rankings
from rankings import RankingsError

# Wins, losses and draws of the teams in alphabetical order, and words of a note.
CASES = {
    "ft-percent-as-score.csv": ("2-0-0 1-1-0 0-2-0", ""),
    "mirrored-team1-team2.csv": ("2-1-0 1-1-0 1-1-0 0-1-0", "counted once"),
    "team-log-two-spellings.csv": ("2-0-1 1-2-0 2-0-1 0-3-0", "two spellings"),
    "extra-time-columns.csv": ("3-0-0 0-2-0 1-1-0 1-2-0", ""),
    "shootout-result-words.csv": ("3-0-0 0-2-0 0-1-1 1-1-1", "the winner counts"),
    "walkover.csv": ("2-0-0 1-1-0 1-1-0 0-2-0", "walkover"),
    "ranking-points-as-score.csv": ("1-2-0 1-1-0 2-0-0 1-2-0", ""),
    "headerless.csv": ("1-1-0 3-0-0 1-1-0 0-3-0", "column 2"),
    "headerless-massey.txt": ("2-0-0 1-2-0 1-1-0 1-2-0", "1 is home"),
    "result-is-the-margin.csv": ("2-0-0 0-2-0 1-1-0", ""),
    "unknown-headers-chosen.csv": ("2-1-0 1-1-0 1-1-0 1-2-0", ""),
    "cricket-no-winner.csv": ("2-0-0 1-2-0 1-0-0 0-2-0", ""),
    "odd-dates.csv": ("2-1-0 0-2-0 2-0-1 0-1-1", "no year"),
    "red-blue.csv": ("2-0-1 1-1-0 0-2-1 1-1-0", ""),
    "bout-one-cell.csv": ("2-0-0 0-1-1 0-1-1 1-1-0", "both sides"),
    "set-columns.csv": ("3-0-0 1-1-0 1-1-0 0-3-0", "more sets"),
    "matrix.csv": ("10-1-0 6-5-0 5-5-0 3-8-0 1-6-0", "the row beat the column"),
    "games.pgn": ("2-0-1 0-2-0 1-0-2 0-1-1", ""),
    "games.parquet": ("2-1-0 1-1-0 1-1-0 1-2-0", ""),
    "games.xls": ("2-1-0 1-1-0 1-1-0 1-2-0", ""),
    "pairs.json": ("2-1-0 1-1-0 1-1-0 1-2-0", "winner, loser"),
    "merged-dates.xlsx": ("2-0-1 1-2-0 0-1-2 1-1-1", ""),
    "hidden-sheet.xlsx": ("2-0-1 1-2-0 0-1-2 1-1-1", ""),
}


@pytest.fixture
def cases(data):
    return data.parent / "cases" / "reading"


def read(path, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        games = rankings.read_games(path, **options)
    return games, "\n".join(str(warning.message) for warning in caught)


def spelled(games):
    return " ".join("-".join(map(str, record)) for _, record in sorted(records(games).items()))


@pytest.mark.parametrize("name", CASES)
def test_records_and_notes(cases, name):
    games, notes = read(cases / name)
    assert spelled(games) == CASES[name][0]
    assert CASES[name][1] in notes


def test_who_was_at_home(cases):
    games, _ = read(cases / "mirrored-team1-team2.csv")
    assert games.home.tolist() == ["Ashby", "Crook", "Brill", "Denby"]
    games, _ = read(cases / "venue-wloc.csv")
    assert games.home[~games.neutral].tolist() == ["Ashby", "Denby", "Brill", "Denby"]
    assert games.neutral.tolist() == [False, False, False, True, False]


def test_scheduled_games_are_fixtures_on_local_dates(cases):
    games, _ = read(cases / "scheduled-as-nil-nil.csv")
    assert games.home_score.isna().tolist() == [False] * 3 + [True] * 2
    assert (games.home[0], str(games.date[0].date())) == ("Ashby Owls", "2025-11-01")


def test_a_season_column_under_another_name(cases):
    games, _ = read(cases / "season-ignored.csv", season="2025")
    assert spelled(games) == "2-0-0 0-2-0 1-1-0"
    assert games.neutral.sum() == 1 and games.date.notna().all()


def test_shoot_outs_left_as_draws_get_a_note(cases):
    games, notes = read(cases / "shootout-columns.csv")
    assert records(games)["Ashby"] == (1, 0, 2)
    assert "2 shoot-outs" in notes


def test_a_pair_is_one_side_in_either_order(cases):
    games, _ = read(cases / "doubles.csv")
    assert len(games) == 5
    assert records(games)["Ashby/Brill"] == (2, 0, 0)
    assert records(games)["Ashby/Crook"] == (1, 1, 0)


def test_a_column_number_is_never_matched_with_a_cell(cases, cli):
    path = cases / "headerless-number-clash.csv"
    advice = cli.error("rank", path).splitlines()[-1]
    assert cli.json("rank", path, *shlex.split(advice))["games"] == 5
    numbers = {"home": "1", "away": "2", "home_score": "3", "away_score": "4"}
    assert spelled(read(path, columns=numbers)[0]) == "3-0-0 1-1-0 0-3-0 1-1-0"


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("formulas-without-values.xlsx", "no saved value"),
        ("swiss.trf", "TRF"),
        ("plain-text-league.txt", "football.txt"),
    ],
)
def test_refusals_name_a_way_out(cases, name, words):
    with pytest.raises(RankingsError, match=words):
        rankings.read_games(cases / name)


def test_walkovers_are_not_in_a_players_record(data):
    with pytest.warns(UserWarning, match="walkover"):
        table = rankings.fit(data / "atp-2014.csv").table.set_index("team")
    assert table.loc["Novak Djokovic", ["wins", "losses"]].tolist() == [61, 8]
