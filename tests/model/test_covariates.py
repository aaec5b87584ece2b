"""--adjust, from the file's columns to the stored effects."""

import json
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from samples import BUNDLED, TEAMS, as_frame, column, design, logit_score, season

import rankings
from rankings import RankingsError

FIGURES = json.loads((Path(__file__).parent / "figures" / "adjusted.json").read_text())
UPDATE = "update --league club --season s --from games.csv"


def with_rest(seed=0):
    games, random = as_frame(season()), np.random.default_rng(seed)
    return games.assign(home_rest=random.integers(1, 9, 30), away_rest=random.integers(1, 9, 30))


@pytest.mark.parametrize(
    ("name", "link"), [("covariates", "logit"), ("covariates_probit", "probit")]
)
def test_against_brglm2(name, link):
    games = pd.read_csv(BUNDLED / "2014-15.csv")
    day = (pd.to_datetime(games.date) - pd.Timestamp(0)).dt.days
    for side in ("home", "away"):
        played = [day[(games.home == team) | (games.away == team)] for team in games[side]]
        games[f"{side}_rest"] = [
            min([14, *(today - days[days < today])])
            for today, days in zip(day, played, strict=True)
        ]
    games["crowd"] = 1000 * (day % 7)
    options = {"reference": "Chelsea", "home_advantage": True, "link": link}
    fit = rankings.fit(games, adjust=["rest", "crowd"], **options)
    shared = fit.effects | {"(home)": fit.home_advantage}
    for key, own in (("estimate", "ability"), ("se", "se")):
        ours = column(fit, own).drop("Chelsea").to_dict()
        ours |= {name: getattr(effect, key) for name, effect in shared.items()}
        assert ours == pytest.approx(FIGURES[name][key], rel=1e-5, abs=1e-9)


@pytest.mark.parametrize("seed", range(5))
def test_the_penalized_score_is_zero(seed):
    games = with_rest(seed)
    fit = rankings.fit(games, adjust="rest", reference=TEAMS[0])
    X, y = design(games, TEAMS[1:])
    X = np.column_stack([X, games.home_rest - games.away_rest])
    beta = np.append(column(fit)[list(TEAMS[1:])], fit.effects["rest"].estimate)
    score, covariance = logit_score(X, y, beta)
    assert np.abs(score).max() < 1e-6
    assert fit.effects["rest"].se == pytest.approx(np.sqrt(covariance[-1, -1]))


def test_every_layout_gives_the_same_effect():
    games = with_rest().query("home_score != away_score")
    sides = ["home", "home_score", "home_rest"], ["away", "away_score", "away_rest"]
    home, away = (games[side].set_axis(["team", "score", "rest"], axis=1) for side in sides)
    home_won = games.home_score > games.away_score
    winner, loser = home.where(home_won, away), away.where(home_won, home)
    layouts = [
        games.assign(rest=games.home_rest - games.away_rest).drop(
            columns=["home_rest", "away_rest"]
        ),
        winner[["team", "rest"]]
        .add_prefix("winner_")
        .join(loser[["team", "rest"]].add_prefix("loser_")),
        away.add_suffix("_a").join(home.add_suffix("_b")),
        pd.concat([home.assign(venue="H"), away.assign(venue="A")]).reset_index(names="game_id"),
        away.assign(venue="A").join(home.add_prefix("opp_")),
        rankings.read_games(games, adjust="rest"),
    ]
    expected = rankings.fit(games, adjust="rest").effects["rest"].estimate
    for layout in layouts:
        assert rankings.fit(layout, adjust="rest").effects["rest"].estimate == pytest.approx(
            expected
        )


def test_a_missing_value_is_a_bad_row_but_a_fixture_needs_none(cli):
    games = with_rest().astype(object)
    games.loc[29, ["home_score", "away_score", "home_rest"]] = None
    games.loc[3, "away_rest"] = None
    games.to_csv("games.csv", index=False)
    assert "line 5: away_rest is missing" in cli.error(f"{UPDATE} --adjust rest")
    assert cli.json(f"{UPDATE} --adjust rest --skip-bad-rows")["games"] == 28
    assert "neither a column 'height'" in cli.error(f"{UPDATE} --adjust height")


def test_values_are_stored_follow_the_sheet_and_can_be_undone(cli):
    games = with_rest()
    games[:20].to_csv("games.csv", index=False)
    assert cli.json(UPDATE)["effects"] == {}
    assert "no value of rest" in cli.error("update --adjust rest")
    first = cli.json(f"{UPDATE} --adjust rest --draws davidson --interval profile")
    games.loc[2, "home_rest"] += 5
    games.loc[4, "home_score"] += 3
    games.to_csv("games.csv", index=False)
    second = cli.json(UPDATE)  # the season remembers what to adjust for
    fresh = rankings.fit(games, adjust="rest", draws="davidson").to_dict()
    assert second["effects"]["rest"] == pytest.approx(fresh["effects"]["rest"])
    assert cli.json("show") == second and "An edge of 1 in rest" in cli("show").stdout
    assert cli.json("compare esk brill")["se"] > 0
    early = rankings.fit(games, adjust="rest", draws="davidson", before=date(2025, 10, 20))
    week = rankings.open().season().history.set_index("week_ending").loc["2025-10-19"]
    assert np.allclose(week.ability, early.table.ability, atol=1e-6)
    cli("export --out all.csv")
    assert cli.json("rank all.csv --adjust rest --draws davidson")["effects"] == second["effects"]
    cli("undo")
    assert cli.json("show")["effects"]["rest"] == pytest.approx(first["effects"]["rest"])
    assert cli.json("update --adjust=")["effects"] == {}


def test_an_effect_that_others_mimic_is_left_out_with_a_note():
    games = with_rest()
    games["home_size"], games["away_size"] = games.home.str.len(), games.away.str.len()
    games["twice"], games["one"], games["none"] = 2 * (games.home_rest - games.away_rest), 1, 0
    fit = rankings.fit(games, adjust=["size", "rest", "twice", "one", "none"], home_advantage=True)
    assert list(fit.effects) == ["rest"]
    assert sum("is left out" in note for note in fit.notes) == 4


def test_an_effect_that_separates_is_finite_and_explained():
    games = with_rest().query("home_score != away_score")
    games["luck"] = np.sign(games.home_score - games.away_score)
    fit = rankings.fit(games, adjust="luck")
    assert fit.network.separated and 0 < fit.effects["luck"].estimate < 10
    assert any("unlimited effect of luck" in note for note in fit.notes)
    with pytest.raises(RankingsError, match="the effect of luck at"):
        rankings.fit(games, adjust="luck", penalty=0)


def test_a_value_that_hardly_changes_for_a_team_gets_a_warning():
    games = with_rest()
    assert not any("hardly" in note for note in rankings.fit(games, adjust="rest").notes)
    games["home_age"] = games.home.str.len() + games.home_rest / 1000
    games["away_age"] = games.away.str.len()
    assert any("age hardly changes" in note for note in rankings.fit(games, adjust="age").notes)
