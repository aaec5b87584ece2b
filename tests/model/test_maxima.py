"""Objectives with several maxima: the fit takes the highest, whatever the names or the start."""

import runpy
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from samples import BUNDLED, LINKS, column, design, objective, wins
from scipy import optimize

import rankings
from rankings import glm
from rankings.core.read_options import ReadOptions
from rankings.core.settings import Settings
from rankings.glm.binomial import Binomial
from rankings.glm.design import DenseDesign
from rankings.glm.profile import Profile
from rankings.glm.solver import maximize
from rankings.ingest.read import read_frame
from rankings.model import highest
from rankings.model.path import penalty_path

TRIAL = runpy.run_path(str(Path(__file__).parents[2] / "benchmarks" / "maxima.py"))
NOTE = "two different places"
# D beat the weakest team once and lost twice to the strongest.
BETWEEN = wins(*["BA"] * 5, "DA", *["CD"] * 2, *["CE"] * 2, *["EB"] * 12)
RING = wins(
    *["AB"] * 5, "BC", *["CD"] * 30, "DE", *["EF"] * 5, "FG", *["GH"] * 30, "HI", *["IJ"] * 5, "AJ"
)
# Tournaments of the trial in which a single climb ends on a lower maximum.
MISLEADING = {
    "logit": [66, 75, 604, 659],
    "probit": [1751, 66, 508, 521, 756],
    "cloglog": [13, 66, 73, 145],
    "loglog": [73, 75, 157, 169],
    "cauchit": [17, 20, 66, 80],
}


def renamed(games, seed):
    """The games under other names and in another order, and the way back to the old names."""
    teams = sorted({*games.home, *games.away})
    names = dict(zip(teams, np.random.default_rng(seed).permutation(teams).tolist(), strict=True))
    games = games.assign(home=games.home.map(names), away=games.away.map(names))
    return games.sample(frac=1, random_state=seed), {new: old for old, new in names.items()}


def as_games(frame):
    return read_frame(frame, ReadOptions()).games.results(None)


@pytest.mark.parametrize("link", LINKS)
def test_many_starts_find_nothing_higher(link):
    for seed in [*MISLEADING[link], *range(3)]:
        assert TRIAL["shortfall"](seed, link) < TRIAL["MISSED"], seed


@pytest.mark.parametrize("link", LINKS)
def test_names_change_nothing(link):
    for seed in MISLEADING[link]:
        case = TRIAL["tournament"](seed, link)
        games, old_names = renamed(case.games, seed)
        expected = column(rankings.fit(case.games, **case.options))
        found = column(rankings.fit(games, **case.options)).rename(old_names).sort_index()
        np.testing.assert_allclose(found, expected, atol=1e-5, err_msg=str(seed))


def test_one_tournament_under_two_sets_of_names(data):
    files = [data.parent / "cases" / "fitting" / f"renamed-{which}.csv" for which in "ab"]
    first, second = (rankings.fit(file, link="cauchit").table.ability for file in files)
    np.testing.assert_allclose(first, second, atol=1e-6)


def test_fit_path_and_compare_agree_on_the_higher_maximum():
    fit = rankings.fit(BETWEEN)
    assert pytest.approx(1.355, abs=1e-3) == column(fit).D
    assert [note for note in fit.notes if NOTE in note and "for D," in note]
    path = penalty_path(as_games(BETWEEN), Settings(), penalties=[0.1, 0.5, 2])
    for step in path:
        alone = rankings.fit(BETWEEN, penalty=step.settings.penalty)
        np.testing.assert_allclose(column(step), column(alone), atol=1e-6)
    comparison = fit.compare("D", "E")
    assert comparison.difference == pytest.approx(column(fit).D - column(fit).E)
    assert comparison.statistic == pytest.approx((comparison.difference / comparison.se) ** 2, 0.5)


def test_a_large_tournament_gets_the_higher_maximum_from_the_scan():
    followers = [(f"Z{k}", "B")[:: (-1) ** k] for k in range(highest.MOST_COLUMNS_SEARCHED)]
    fit = rankings.fit(pd.concat([BETWEEN, wins(*followers)]))
    ability, alone = column(fit), column(rankings.fit(BETWEEN))
    # Teams that met only B say nothing of the others.
    assert pytest.approx(alone.D - alone.B, abs=1e-6) == ability.D - ability.B
    assert [note for note in fit.notes if NOTE in note and "for D," in note]


def test_a_full_season_is_not_searched(monkeypatch):
    monkeypatch.delattr(highest, "search")
    monkeypatch.delattr(highest, "ThinRecords")
    assert not [note for note in rankings.fit(BUNDLED / "2014-15.csv").notes if NOTE in note]


def test_a_profile_climbs_from_a_negative_statistic():
    games = rankings.read_games(BETWEEN)
    X, y = design(games, list("BCDE"))
    model = Binomial(DenseDesign(X), y, np.ones(len(y)), link="logit", penalty=0.5)
    lower = maximize(model, np.array([2.0, 6.0, 0.0, 5.0])).point
    higher = optimize.minimize(lambda b: -objective(b, X, y), [2, 6, 5, 5])
    assert lower.value < -higher.fun - 0.1
    contrast = np.array([0.0, 0.0, 1.0, -1.0])
    held = optimize.minimize(lambda b: -objective(np.r_[b, b[2]], X, y), [2, 6, 5])
    profile = Profile(model, lower, contrast)
    assert profile.statistic(0) == pytest.approx(2 * (held.fun - higher.fun), abs=1e-6)
    assert profile.estimate == pytest.approx(contrast @ higher.x, abs=1e-3)


@pytest.mark.parametrize("seed", [0, 1, 2, 6, 9])
def test_a_small_penalty_gives_profile_intervals_or_a_clear_error(seed):
    case = TRIAL["tournament"](seed, LINKS[seed % 5])
    games = [RING, wins("AB", "BC"), case.games][min(seed, 2)]
    options = {**case.options, "penalty": 0.01} if seed > 1 else {"penalty": 0.01}
    try:
        table = rankings.fit(games, interval="profile", **options).table
    except rankings.ConvergenceError as error:
        assert "--interval wald" in str(error)
    else:
        assert ((table.lower < table.ability) & (table.ability < table.upper)).all()


@pytest.mark.parametrize("link", ["logit", "probit", "cloglog"])
@pytest.mark.parametrize(("rows", "extreme_rows"), [(200, 1), (3000, 1), (3000, 4)])
def test_an_extreme_value_does_not_flatten_its_effect(link, rows, extreme_rows):
    random = np.random.default_rng(rows)
    X = np.column_stack([np.ones(rows), random.normal(size=rows)])
    y = (random.logistic(size=rows) < X[:, 1]).astype(float)
    X[:extreme_rows, 1], y[:extreme_rows] = 99_999, 1
    others = glm.fit(X[extreme_rows:], y[extreme_rows:], link=link)
    assert glm.fit(X, y, link=link).coef == pytest.approx(others.coef, abs=1e-7)


@pytest.mark.parametrize("draws", ["half", "davidson"])
def test_an_extreme_edge_does_not_flatten_its_effect(draws):
    random = np.random.default_rng(0)
    sides = np.array([random.choice(list("ABCDEF"), 2, replace=False) for _ in range(400)])
    rest = np.append(9999, random.normal(size=399))
    lead = np.round((rest + random.logistic(size=400)) * 2).clip(-1, 1)
    games = pd.DataFrame(
        {"home": sides[:, 0], "away": sides[:, 1], "home_score": lead + 1, "away_score": 1}
    ).assign(rest=rest)
    with_it, without = (rankings.fit(g, adjust="rest", draws=draws) for g in (games, games[1:]))
    assert with_it.effects["rest"].estimate == pytest.approx(without.effects["rest"].estimate)
