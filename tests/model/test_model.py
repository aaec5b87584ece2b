import itertools

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from samples import (
    BUNDLED,
    LINKS,
    TEAMS,
    as_frame,
    column,
    design,
    information,
    objective,
    season,
    wins,
)
from scipy import optimize, sparse, stats

import rankings
from rankings import glm

GAMES = as_frame(season())
NUMBERS = ["ability", "se", "lower", "upper"]


def tournament(kind, random):
    size = int(random.integers(2, 16))
    if kind == "tree":
        pairs = [random.permutation([k, random.integers(k)]) for k in range(1, size)]
    elif kind == "chain":
        pairs = [(k, k + 1) for k in range(size)]
    elif kind == "perfect order":
        pairs = list(itertools.combinations(range(size), 2))
    elif kind == "one game a team":
        pairs = random.permutation(2 * size).reshape(-1, 2)
    else:
        pairs = [random.choice(size, 2, replace=False) for _ in range(random.integers(1, 3 * size))]
    heavy = kind == "100–0" or (kind in {"chain", "tree"} and random.random() < 0.3)
    counts = random.choice([1, 100] if heavy else [1], len(pairs))
    pairs = np.repeat(np.array(pairs), counts, axis=0).astype(str)
    swap = random.random(len(pairs)) < 0.5
    home, away = np.where(swap, pairs.T[::-1], pairs.T)
    return pd.DataFrame(
        {"home": home, "away": away, "home_score": 1 - swap, "away_score": 1 * swap}
    )


@pytest.mark.parametrize("link", LINKS)
@pytest.mark.parametrize(
    "kind", ["tree", "chain", "perfect order", "one game a team", "100–0", "any"]
)
def test_3000_random_tournaments_converge(kind, link, request):
    for seed in range(100):
        if seed == 20:  # the search costs a hundred climbs, and passes over any that fail
            request.getfixturevalue("without_the_search")
        random = np.random.default_rng([seed, len(kind), LINKS.index(link)])
        penalty = [0.1, 5, 0.5, float(np.exp(random.uniform(np.log(0.1), np.log(5))))][seed % 4]
        games = tournament(kind, random)
        fit = rankings.fit(games, link=link, penalty=penalty, home_advantage=seed % 3 == 0)
        assert np.isfinite(fit.table[NUMBERS].to_numpy()).all(), seed


@given(st.integers(0, 30), st.integers(0, 30), st.floats(0.05, 5))
def test_two_teams_have_a_closed_form(won, lost, penalty):
    ability = column(rankings.fit(wins(*["AB"] * (won + 1), *["BA"] * lost), penalty=penalty))
    expected = (won + 1 + penalty) / (won + 1 + lost + 2 * penalty)
    assert stats.logistic.cdf(ability.A - ability.B) == pytest.approx(expected)


@pytest.mark.parametrize("link", LINKS)
def test_reference_row_order_and_aggregation_change_no_difference(link):
    options = {"link": link, "home_advantage": True}
    average = column(rankings.fit(GAMES, **options))
    assert average.sum() == pytest.approx(0, abs=1e-12)
    for seed, team in enumerate(TEAMS):
        other = rankings.fit(GAMES.sample(frac=1, random_state=seed), reference=team, **options)
        np.testing.assert_allclose(column(other), average - average[team], atol=1e-12)
    twice = pd.concat([GAMES, as_frame(season(seed=2))])
    by_game = glm.fit(*design(twice, TEAMS[1:], home=True), link=link)
    by_pair = rankings.fit(twice, reference=TEAMS[0], **options)
    np.testing.assert_allclose(column(by_pair)[1:], by_game.coef[:-1], atol=1e-7)
    np.testing.assert_allclose(column(by_pair, "se")[1:], by_game.se[:-1], atol=1e-7)
    assert by_pair.home_advantage.estimate == pytest.approx(by_game.coef[-1], abs=1e-7)


def test_of_two_maxima_the_same_one_is_chosen_under_any_names():
    ladder = [*["AB"] * 100, *["BC"] * 100, "XC", "AX"]
    gaps = []
    for names in itertools.permutations("PQRS"):
        called = dict(zip("ABCX", names, strict=True))
        ability = column(rankings.fit(wins(*[(called[w], called[v]) for w, v in ladder])))
        gaps.append(ability[called["X"]] - ability[called["B"]])
    assert np.ptp(gaps) < 1e-6
    assert gaps[0] < -1  # a maximum, not the dip between the two


@pytest.mark.parametrize("name", ["2013-14", "2014-15", "2015-16", "2016-17"])
def test_information_grows_with_the_penalty(name):
    games, logs = rankings.read_games(BUNDLED / f"{name}.csv"), []
    for penalty in (0.01, 0.1, 0.5, 1, 2, 5):
        ability = column(rankings.fit(games, penalty=penalty, reference="Arsenal")).drop("Arsenal")
        X, _ = design(games, list(ability.index))
        logs.append(np.linalg.slogdet(information(X, ability.to_numpy()))[1])
    assert (np.diff(logs) > 0).all()


@pytest.mark.parametrize("home", [False, True])
def test_groups_are_ranked_apart(home):
    others = as_frame(season(("X", "Y", "Z"), seed=3))
    both = pd.concat([GAMES, others])
    fit = rankings.fit(both, home_advantage=home)
    table = fit.table.set_index("team").sort_index()
    assert table.group.tolist() == [1] * 6 + [2] * 3
    assert table.groupby("group")["rank"].min().tolist() == [1, 1]
    X, y = design(both, [*TEAMS[1:], "Y", "Z"], home)
    coef = glm.fit(X, y).coef
    centre = np.zeros((9, X.shape[1]))
    centre[:6, :5], centre[6:, 5:7] = (np.eye(6) - 1 / 6)[:, 1:], (np.eye(3) - 1 / 3)[:, 1:]
    variances = (centre @ np.linalg.inv(information(X, coef)) @ centre.T).diagonal()
    np.testing.assert_allclose(
        [table.ability, table.se], [centre @ coef, variances**0.5], atol=1e-7
    )


def test_separation_agrees_with_linear_programming():
    verdicts = []
    for seed in range(120):
        random, home = np.random.default_rng(seed), seed % 2 == 0
        games = GAMES.sample(int(random.integers(8, 20)), random_state=seed)
        fit = rankings.fit(games, home_advantage=home)
        if fit.network.groups == 1:
            X, y = design(games, list(fit.table.team[1:]), fit.home_advantage is not None)
            verdicts.append(glm.fit(sparse.csr_array(X), y).separated)
            assert fit.network.separated == verdicts[-1], seed
    assert 10 < sum(verdicts) < len(verdicts) - 10


def test_a_set_that_never_beat_an_outsider_is_named():
    games = wins("AB", "BC", "CA", "XY", "YX", "AX")
    fit = rankings.fit(games)
    assert fit.network.separated and not fit.network.winless
    assert "X and Y lost every match" in fit.notes[0]
    assert column(rankings.fit(games, penalty=0)).tolist() == pytest.approx(
        [0, 0, 0, -np.inf, -np.inf], abs=1e-7
    )


def test_home_advantage_is_left_out_of_a_tree():
    fit = rankings.fit(as_frame([["2025-01-01", "A", t, 1, 0] for t in "BCD"]), home_advantage=True)
    assert fit.home_advantage is None
    assert "Home advantage is left out" in " ".join(fit.notes)
    assert not fit.table.provisional.any()


def test_min_games_sets_who_is_provisional():
    games = pd.concat([GAMES, as_frame([["2025-12-01", "Newcomer", "Ashby", 9, 0]])])
    assert rankings.fit(games).table.iloc[-1][["team", "provisional"]].tolist() == [
        "Newcomer",
        True,
    ]
    assert rankings.fit(games, min_games=0).table.team[0] == "Newcomer"


@pytest.mark.parametrize("link", ["logit", "cloglog"])
def test_profile_ends_lie_where_the_objective_has_fallen_by_the_threshold(link):
    fit = rankings.fit(GAMES, reference="Ashby", interval="profile", link=link, level=0.9)
    X, y = design(GAMES, TEAMS[1:])
    top = objective(column(fit)[1:].to_numpy(), X, y, link=link)
    for end in (column(fit, "lower").Brill, column(fit, "upper").Brill):
        best = optimize.minimize(
            lambda b, e=end: -objective(np.r_[e, b], X, y, link=link), np.zeros(4)
        )
        assert 2 * (top + best.fun) == pytest.approx(stats.chi2.ppf(0.9, 1), abs=1e-5)


def test_quasi_variances_are_exact_for_three_teams():
    games = wins("AB", "AB", "BA", "BC", "CA", "AC")
    quasi = column(rankings.fit(games, interval="quasi"), "se")
    exact = column(rankings.fit(games, reference="A"), "se")
    np.testing.assert_allclose(np.hypot(quasi.A, quasi[1:]), exact[1:], atol=1e-8)


@pytest.mark.parametrize("scores", [[(1, 0)] * 3, [(1, 1)] * 3, [(0, 0), (2, 0), (2, 0)]])
def test_davidson_maximizes_its_objective_on_extreme_data(scores):
    games = as_frame(
        [["2025-01-01", *p, *s] for p, s in zip(["AB", "AC", "BC"], scores, strict=True)]
    )
    X, share = design(games, ["B", "C"])

    def loss(theta):
        value, total = 0, np.zeros((3, 3))
        for x, outcome in zip(X, (2 - 2 * share).astype(int), strict=True):
            z = np.array([[*x / 2, 0], [0, 0, 1], [*-x / 2, 0]])
            p = np.exp(z @ theta) / np.exp(z @ theta).sum()
            value += np.log(p[outcome])
            total += z.T @ (np.diag(p) - np.outer(p, p)) @ z
        return -value - 0.5 * np.linalg.slogdet(total)[1]

    fit = rankings.fit(games, draws="davidson", reference="A")
    found = optimize.minimize(loss, np.zeros(3), jac="3-point", tol=1e-10)
    np.testing.assert_allclose([*column(fit)[1:], fit.draw.estimate], found.x, atol=1e-5)


@pytest.mark.parametrize("option", [{"link": "probit"}, {"penalty": 0}, {"method": "repeated-ml"}])
def test_davidson_refuses_what_it_does_not_support(option):
    with pytest.raises(rankings.RankingsError, match="Davidson"):
        rankings.fit(GAMES, draws="davidson", **option)
