import itertools
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from samples import BUNDLED, HEADER, TEAMS, as_csv, as_frame, season, unplayed

pytestmark = pytest.mark.usefixtures("without_the_search")

ROWS = season()
CHANCES = ["p_home", "p_draw", "p_away"]


def predictions(cli, flags=""):
    cli(f"backtest --predictions p.csv {flags}")
    return pd.read_csv("p.csv")


def elo_loss(seasons, draws):
    """Mean log loss of all seasons but the first; ratings are frozen for each week."""
    ratings, losses, counts = {}, [], [1, 3]
    for number, games in enumerate(seasons):
        ratings = {team: 0.75 * rating for team, rating in ratings.items()}
        for _, week in games.groupby(pd.to_datetime(games.date).dt.to_period("W")):
            frozen, band = (
                dict(ratings),
                np.log10((counts[1] + counts[0]) / (counts[1] - counts[0])) * draws,
            )
            for game in week.itertuples():
                result = np.sign(game.home_score - game.away_score)
                lead = (frozen.get(game.home, 0) - frozen.get(game.away, 0) + 70) / 400
                win, loss = 1 / (1 + 10 ** (band - lead)), 1 / (1 + 10 ** (band + lead))
                losses += [-np.log([1 - win - loss, win, loss][result])] * (number > 0)
                lead = (ratings.get(game.home, 0) - ratings.get(game.away, 0) + 70) / 400
                change = 20 * ((result + 1) / 2 - 1 / (1 + 10**-lead))
                ratings[game.home] = ratings.get(game.home, 0) + change
                ratings[game.away] = ratings.get(game.away, 0) - change
                counts = [counts[0] + (result == 0), counts[1] + 1]
    return np.mean(losses)


def scored(cli, league, files):
    """The forecast's log loss after the first season, worked out from its predictions file."""
    seasons, losses, reported = [], [], []
    for name, file in files.items():
        cli(f"update --league {league} --season {name} --from", file)
        query = f"SELECT {HEADER} FROM game_results WHERE season = '{name}'"
        games = as_frame(cli.sql(query))
        if seasons:
            both = games.merge(predictions(cli))
            outcome = 1 - np.sign(both.home_score - both.away_score)
            losses.append(-np.log(both[CHANCES].to_numpy()[both.index, outcome]).mean())
            reported.append(cli.json("backtest")["scores"])
            assert len(both) == len(games)
            assert reported[-1]["forecast"]["log_loss"] == pytest.approx(losses[-1])
        seasons.append(games.sort_values("date"))
    return np.mean(losses), np.mean([scores["elo"]["log_loss"] for scores in reported]), seasons


def test_the_forecast_beats_elo_on_the_nba(cli, data):
    files = {name: data / f"nba-{name}.csv" for name in ("2012-13", "2013-14", "2014-15")}
    ours, our_elo, seasons = scored(cli, "nba", files)
    elo = elo_loss(seasons, draws=False)
    assert our_elo == pytest.approx(elo, abs=0.002)
    assert ours < min(elo, our_elo) - 0.008


def test_the_forecast_beats_elo_on_the_premier_league(cli):
    files = {file.stem: file for file in sorted(BUNDLED.glob("*.csv"))}
    ours, our_elo, seasons = scored(cli, "premier-league", files)
    assert ours < min(elo_loss(seasons, draws=True), our_elo)


def test_later_results_change_no_earlier_prediction(cli):
    for name, start in (("last", date(2024, 9, 7)), ("next", date(2026, 9, 5))):
        Path("other.csv").write_text(as_csv(season(seed=5, start=start)), encoding="utf-8")
        cli(f"update --league club --season {name} --from other.csv")
        cli.load(as_csv(ROWS))
        if name == "last":
            original = predictions(cli)
    pd.testing.assert_frame_equal(predictions(cli), original)
    newcomer = ["2025-11-09", "Newcomer", "Esk", 3, 3]
    cli.load(as_csv([*ROWS[:15], *([*row[:3], 0, 9] for row in ROWS[15:]), newcomer]))
    changed = predictions(cli)
    np.testing.assert_allclose(changed[CHANCES][:18], original[CHANCES][:18], atol=1e-8)
    assert (changed.p_home[18:30] != original.p_home[18:]).all()


def test_predict_is_what_the_backtest_scores(cli):
    cli.load(as_csv(ROWS))
    tested = predictions(cli).query("date == '2025-10-11'").reset_index(drop=True)
    coming = pd.DataFrame(cli.json("predict --before 2025-10-06 --days 7")["games"])
    pd.testing.assert_frame_equal(coming, tested, atol=1e-8)
    assert coming[CHANCES].sum(axis=1).tolist() == pytest.approx([1, 1, 1])
    assert (coming.p_draw > 0.05).all()


def test_a_league_without_draws_or_venues(cli):
    cli.load("winner,loser\n" + "A,B\nB,C\nA,C\n" * 5 + "C,A\n")
    (forth,), (back,) = cli.json("predict a c")["games"], cli.json("predict c a")["games"]
    assert forth["p_draw"] == 0
    assert forth["p_home"] == pytest.approx(back["p_away"]) and forth["p_home"] > 0.7


def test_a_new_season_starts_from_the_last_and_newcomers_start_low(cli):
    cli("update --league premier-league --season 2014-15 --no-history")
    rows = [
        ["2015-08-08", "Chelsea FC", team, "", ""]
        for team in ("Promoted", "Arsenal FC", "Stoke City")
    ]
    Path("next.csv").write_text(as_csv(rows))
    cli("update --season 2015-16 --from next.csv")
    wins = {game["away"]: game["p_home"] for game in cli.json("predict")["games"]}
    assert wins["Promoted"] > wins["Stoke City"] > wins["Arsenal FC"]


def test_simulation_agrees_with_the_forecast_and_with_arithmetic(cli):
    zones = "zones = { title = [1, 1], drop = [-2, -1] }"
    Path("rankings.toml").write_text(f"[leagues.club]\npoints = {{ win = 3, draw = 1 }}\n{zones}")
    cli.load(as_csv(ROWS[:18] + unplayed(ROWS[18:])))
    expected = {
        team["team"]: 3 * team["wins"] + team["draws"] for team in cli.json("show")["teams"]
    }
    for game in cli.json("predict")["games"]:
        for side in ("home", "away"):
            expected[game[side]] += 3 * game[f"p_{side}"] + game["p_draw"]
    teams = cli.json("simulate --runs 40000")["teams"]
    assert {team["team"]: team["expected"] for team in teams} == pytest.approx(expected, abs=0.08)
    positions = np.array([team["positions"] for team in teams])
    np.testing.assert_allclose([positions.sum(axis=0), positions.sum(axis=1)], 1)
    assert [team["zones"]["drop"] for team in teams] == pytest.approx(positions[:, -2:].sum(axis=1))
    assert all(
        t["current"] <= t["lower"] <= t["upper"] <= t["current"] + 3 * t["remaining"] for t in teams
    )
    assert cli.json("simulate") == cli.json("simulate") != cli.json("simulate --seed 2")


def test_ties_go_to_the_score_difference_then_to_lots(cli):
    scores = {"A": 9, "B": 2, "C": 2}
    rows = [["2025-09-06", t, "Y", score, 0] for t, score in scores.items()] * 2
    cli.load(as_csv([*rows, ["2025-09-13", "Y", "Z", "", ""]]))
    places = {team["team"]: team["positions"] for team in cli.json("simulate")["teams"]}
    assert places["A"][0] == 1
    assert places["B"][1:3] == pytest.approx([0.5, 0.5], abs=0.03)


def test_uncertain_form_widens_the_range_beyond_coin_tosses(cli):
    fixtures = [["2025-09-13", *pair, "", ""] for pair in itertools.permutations(TEAMS, 2)] * 10
    cli.load(as_csv([["2025-09-06", *TEAMS[:2], 1, 0], *fixtures]))
    widths = [team["upper"] - team["lower"] for team in cli.json("simulate")["teams"]]
    assert min(widths) > 1.5 * (2 * 1.645 * np.sqrt(100 / 4))


def test_calibration_does_not_depend_on_the_winner_being_listed_first(cli):
    random = np.random.default_rng(0)
    pairs = np.array([random.choice(12, 2, replace=False) for _ in range(3000)])
    is_upset = random.logistic(size=3000) > (pairs[:, 0] - pairs[:, 1]) / 4
    days = np.datetime64("2025-01-01") + np.arange(3000) // 20
    rows = zip(days, *np.where(is_upset[:, None], pairs[:, ::-1], pairs).T, strict=True)
    cli.load("date,winner,loser\n" + "".join(f"{day},P{a},P{b}\n" for day, a, b in rows))
    full = [row for row in cli.json("backtest")["calibration"] if row["games"] > 150]
    assert len(full) > 5 and all(abs(row["predicted"] - row["observed"]) < 0.1 for row in full)
