"""--half-life, --since, inactive teams, and competitions without seasons."""

import json
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from samples import BUNDLED, TEAMS, as_csv, as_frame, column, design, objective, season, wins
from scipy import optimize

import rankings
from rankings import RankingsError

FIGURES = json.loads((Path(__file__).parent / "figures" / "adjusted.json").read_text())
# Ashby, the best, plays only in the first of two years.
LADDER = season() + season(TEAMS[1:], seed=2, start=date(2026, 3, 7))


def test_against_brglm2_with_weights():
    options = {"reference": "Chelsea", "home_advantage": True}
    fit = rankings.fit(BUNDLED / "2014-15.csv", half_life=60, **options)
    for key, own in (("estimate", "ability"), ("se", "se")):
        ours = column(fit, own).drop("Chelsea").to_dict()
        ours["(home)"] = getattr(fit.home_advantage, key)
        assert ours == pytest.approx(FIGURES["half_life"][key], abs=1e-6)
    assert fit.games == 380 and fit.table.wins.sum() == fit.table.losses.sum() == 287


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("link", ["logit", "probit"])
def test_the_weighted_objective_is_at_its_maximum(seed, link):
    games = as_frame(season(seed=seed))
    day = pd.to_datetime(games.date)
    weight = 0.5 ** ((day.max() - day).dt.days.to_numpy() / 30)
    X, y = design(games, TEAMS[1:])
    best = optimize.minimize(lambda b: -objective(b, X, y * weight, weight, link), np.zeros(5))
    fit = rankings.fit(games, half_life=30, link=link, reference=TEAMS[0])
    assert np.allclose(column(fit)[list(TEAMS[1:])], best.x, atol=1e-4)


def test_since_is_a_cut_and_games_too_old_to_matter_are_left_out():
    games = as_frame(LADDER)
    recent = games[games.date >= "2026-03-07"]
    cut = rankings.fit(games, since=date(2026, 3, 7))
    pd.testing.assert_frame_equal(cut.table, rankings.fit(recent).table)
    faded = rankings.fit(games, half_life=10)
    assert faded.games == len(recent) and "30 earlier results are left out" in faded.notes[0]
    with pytest.raises(RankingsError, match="No game was played since"):
        rankings.fit(games, since="2030-01-01")
    with pytest.raises(RankingsError, match="needs dates"):
        rankings.fit(wins("AB"), half_life=10)


def test_inactive_teams_are_listed_last_with_the_same_ability():
    plain, marked = (rankings.fit(as_frame(LADDER), inactive_after=days) for days in (None, 90))
    assert not plain.table.inactive.any()
    assert marked.table.inactive.tolist() == [False] * 5 + [True]
    last = max(row[0] for row in LADDER if "Ashby" in row)
    assert marked.table.iloc[-1][["team", "rank", "last_played"]].tolist() == ["Ashby", 6, last]
    pd.testing.assert_series_equal(column(plain), column(marked))
    assert rankings.fit(as_frame(LADDER), half_life=90).table.inactive.sum() == 1
    assert not rankings.fit(
        as_frame(LADDER), half_life=90, inactive_after="none"
    ).table.inactive.any()


def test_old_games_do_not_establish_a_team():
    table = rankings.fit(as_frame(LADDER), half_life=90, min_games=4).table.set_index("team")
    assert table.provisional.to_dict() == {team: team == "Ashby" for team in TEAMS}


def test_a_ladder_needs_no_season_and_every_week_is_weighted_afresh(cli):
    Path("rankings.toml").write_text("[leagues.ladder]\nhalf_life = 90\nsince = 2025-09-20")
    Path("games.csv").write_text(as_csv(LADDER[:30]), encoding="utf-8")
    cli("update --league ladder --from games.csv")
    Path("games.csv").write_text(as_csv(LADDER), encoding="utf-8")
    assert cli("update --from games.csv").stdout.startswith("ladder: 44 games")
    assert cli.sql("SELECT team FROM team_strengths WHERE inactive") == [("Ashby",)]
    history = rankings.open().season().history
    for ending, week in history.groupby("week_ending"):
        before = ending + pd.Timedelta(days=1)
        fresh = rankings.fit(as_frame(LADDER), half_life=90, since="2025-09-20", before=before)
        assert np.allclose(week.ability, fresh.table.ability, atol=1e-6)
    cli("report --out site --all-weeks")
    assert "Ashby clear" not in Path("site/index.html").read_text(encoding="utf-8")
    Path("rankings.toml").unlink()
    assert cli.json("update --half-life none --since none")["games"] == len(LADDER)


def test_who_is_best_now_among_nations_and_on_the_tour(data):
    table = rankings.fit(data / "internationals.csv", half_life=1095).table
    assert table.team[:4].tolist() == ["Spain", "Argentina", "France", "England"]
    with pytest.warns(UserWarning, match="walkover"):
        tour = rankings.fit(data / "atp-2014.csv").table
    assert (tour.wins + tour.losses)[:30].min() > 12
