"""The sparse back end, against dense linear algebra."""

import numpy as np
import pandas as pd
import pytest
from samples import column, design, logit_score, wins
from scipy import sparse

import rankings
from rankings.glm.linalg import memory
from rankings.glm.linalg.factor import DensePlan, Pattern
from rankings.glm.linalg.multifrontal import MultifrontalPlan
from rankings.glm.linalg.peeling import PeelingPlan, thin_columns

PLANS = {
    "dense": DensePlan,
    "multifrontal": MultifrontalPlan,
    "peeled": lambda pattern: PeelingPlan(pattern, thin_columns(pattern, 8), MultifrontalPlan),
}


def careers(players, games, seed=0):
    """Players meet their contemporaries, and a few play far more than the rest."""
    random = np.random.default_rng(seed)
    busy = random.lognormal(0, 1.3, players)
    listed = np.sort(random.choice(players, 2 * games, p=busy / busy.sum()))
    pairs = listed[np.argsort(listed + random.normal(0, 25, len(listed)))].reshape(-1, 2)
    pairs = pairs[pairs[:, 0] != pairs[:, 1]]
    lost = random.random(len(pairs)) > busy[pairs[:, 0]] / busy[pairs].sum(axis=1)
    return np.where(lost[:, None], pairs[:, ::-1], pairs)


@pytest.mark.parametrize("plan", PLANS)
@pytest.mark.parametrize("seed", range(3))
def test_every_plan_gives_the_dense_answers(plan, seed):
    size, random = 600, np.random.default_rng(seed)
    pairs = careers(size, 2500, seed)
    matrix = np.zeros((size, size))
    matrix[pairs[:, 0], pairs[:, 1]] = -random.random(len(pairs))
    matrix += matrix.T
    matrix += np.diag(0.01 - matrix.sum(axis=1))
    rows, columns = np.nonzero(np.tril(matrix))
    factor = PLANS[plan](Pattern(size, rows, columns)).factor(matrix[rows, columns])
    inverse, right = np.linalg.inv(matrix), random.normal(size=size)
    assert factor.log_determinant == pytest.approx(np.linalg.slogdet(matrix)[1])
    np.testing.assert_allclose(factor.inverse_entries(), inverse[rows, columns], atol=1e-9)
    np.testing.assert_allclose(factor.solve(right), inverse @ right, atol=1e-8)
    root = factor.backward(np.eye(size))
    np.testing.assert_allclose(root @ root.T, inverse, atol=1e-9)


def assert_exact(games):
    fit = rankings.fit(games)
    table = fit.table[fit.table.group == 1].set_index("team")
    size, games = len(table), games[games.home.isin(table.index)]
    X, y = design(games, list(table.index))
    score, covariance = logit_score(
        X[:, 1:], y, (table.ability - table.ability.iloc[0])[1:].to_numpy()
    )
    assert np.abs(score).max() < 1e-6
    centre = (np.eye(size) - 1 / size)[:, 1:]
    np.testing.assert_allclose(
        table.se, np.sqrt(((centre @ covariance) * centre).sum(1)), atol=1e-7
    )


def test_a_large_invented_tour_is_exact():
    assert_exact(rankings.read_games(wins(*careers(1800, 12000).astype(str))))


@pytest.mark.parametrize("name", ["atp-2014.csv", "internationals.csv", "llmfao-votes.csv"])
def test_real_files_are_exact(data, name):
    games = rankings.read_games(data / name)
    assert_exact(games[~games.forfeit] if "forfeit" in games else games)


def test_all_of_tennis_is_exact(data):
    """Only the inverse is dense here: the design itself would take 12 GB."""
    from scipy.linalg import lapack

    games = rankings.read_games(data / "atp-1968-2024.csv.gz")
    table = rankings.fit(games).table.query("group == 1")
    games, index = games[games.home.isin(table.team)], pd.Index(table.team)
    winner, loser, size = index.get_indexer(games.home), index.get_indexer(games.away), len(index)
    chance = 1 / (1 + np.exp(table.ability.to_numpy()[loser] - table.ability.to_numpy()[winner]))
    weights, ones = chance * (1 - chance), np.ones(len(games))
    X = sparse.csr_array((ones, (np.arange(len(games)), winner)), shape=(len(games), size))
    X = X - sparse.csr_array((ones, (np.arange(len(games)), loser)), shape=X.shape)
    dense = (X.T @ sparse.diags_array(weights) @ X).toarray(order="F")
    dense[0, 0] += 1  # pins the common level, which no difference depends on
    inverse = lapack.dpotri(lapack.dpotrf(dense, overwrite_a=True)[0], overwrite_c=True)[0]
    between = inverse[np.minimum(winner, loser), np.maximum(winner, loser)]
    leverages = weights * (inverse[winner, winner] + inverse[loser, loser] - 2 * between)
    assert size == 7489
    assert np.abs(X.T @ (1 - chance + leverages * (0.5 - chance))).max() < 1e-6


def test_a_thin_record_is_listed_after_the_established(data):
    fit = rankings.fit(data / "atp-2014.csv")
    largest = fit.table.query("group == 1")
    sixth = largest.nlargest(6, "ability").iloc[-1]
    assert (sixth.wins, sixth.losses, sixth.provisional) == (0, 1, True)
    assert sixth["rank"] > (~largest.provisional).sum()
    assert column(fit, "rank")["Novak Djokovic"] == 1


def test_too_little_memory_is_said_before_starting(monkeypatch):
    monkeypatch.setattr(memory, "available_memory", lambda: 10**8)
    pairs = np.random.default_rng(0).integers(0, 5000, (150_000, 2))
    with pytest.raises(rankings.RankingsError, match=r"GB of memory and 0\.1 GB is free"):
        rankings.fit(wins(*pairs[pairs[:, 0] != pairs[:, 1]].astype(str)))


def test_a_long_frame_keeps_every_name_and_gap():
    """Equal names are one team, whether or not they are the same object in memory."""
    random = np.random.default_rng(0)
    names = np.array([f"item {k % 7}" for k in range(21)] + ["late"], dtype=object)
    left = random.integers(0, 21, 150_000)
    right = (left + random.integers(1, 7, len(left))) % 21
    left[-2] = 21
    votes = np.array(["left", "tie", "right", None], dtype=object)[random.integers(0, 4, len(left))]
    frame = pd.DataFrame(
        {"left": names[left], "right": names[right], "winner": votes}, dtype=object
    )
    games = rankings.read_games(frame)
    assert games.home.tolist() == frame.left.tolist()
    assert games.away.tolist() == frame.right.tolist()
    np.testing.assert_array_equal(
        games.home_score, frame.winner.map({"left": 1, "tie": 0.5, "right": 0})
    )
