import numpy as np
import pandas as pd
import pytest
from samples import as_csv, season

import rankings

pytestmark = pytest.mark.usefixtures("without_the_search")


def ladder(weeks, reshuffled_every):
    """Six players, whose order of strength is reversed every so many weeks."""
    random, rows = np.random.default_rng(1), []
    for week in range(weeks):
        strength = 0.6 * np.arange(6) * (-1) ** (week // reshuffled_every)
        for _ in range(10):
            pair = random.choice(6, 2, replace=False)
            loser, winner = pair[np.argsort(strength[pair] + random.gumbel(size=2))]
            day = np.datetime64("2020-01-06") + 7 * week
            rows.append((str(day), f"Player {winner}", f"Player {loser}"))
    return pd.DataFrame(rows, columns=["date", "winner", "loser"])


def test_each_half_life_scores_as_a_season_stored_with_it(cli):
    cli.load(as_csv(season()))
    compared = cli.json("backtest --half-lives 7,30")
    assert [row["half_life"] for row in compared["half_lives"]] == [None, 30, 7]
    for row in compared["half_lives"]:
        cli("update --from games.csv --half-life", str(row.pop("half_life") or "none"))
        assert row == pytest.approx(cli.json("backtest")["scores"]["ranking"], abs=1e-6)


@pytest.mark.parametrize(("reshuffled_every", "best"), [(20, 21), (1000, None)])
def test_a_half_life_wins_only_where_strength_changes(tmp_path, reshuffled_every, best):
    with rankings.open(tmp_path / "ladder.db") as db:
        db.update("ladder", "all", source=ladder(60, reshuffled_every), history=False)
        assert db.season("ladder").backtest(half_lives=[21]).attrs["best_half_life"] == best


def test_a_short_season_scores_the_same_without_a_stored_history(cli):
    cli.load(as_csv(season()))
    stored = cli.json("backtest")
    cli("update --from games.csv --no-history")
    refitted = cli.json("backtest")
    assert "ranking_refits" not in refitted
    assert refitted["scores"]["ranking"] == pytest.approx(stored["scores"]["ranking"], abs=1e-6)


def test_a_long_season_without_history_is_refitted_at_checkpoints(cli):
    ladder(100, 20).to_csv("games.csv", index=False)
    cli("update --league ladder --season all --from games.csv --no-history")
    assert cli.json("backtest")["ranking_refits"] == 40


@pytest.mark.parametrize("half_lives", [[], [0], [-5], ["soon"], [np.nan], [np.inf], "365", 365])
def test_half_lives_must_be_days(tmp_path, half_lives):
    with rankings.open(tmp_path / "ladder.db") as db:
        db.update("ladder", "all", source=ladder(3, 20))
        with pytest.raises(rankings.RankingsError, match="list of days above 0"):
            db.season("ladder").backtest(half_lives=half_lives)
