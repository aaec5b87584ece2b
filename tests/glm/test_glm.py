import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from samples import CURVES, LINKS, information, objective
from scipy import optimize, sparse
from scipy.special import expit

from rankings import ConvergenceError, RankingsError, glm
from rankings.glm import links, solver
from rankings.glm.binomial import pseudo_data
from rankings.glm.observations import Observations
from rankings.glm.separation import Cone


def regression(seed, rows=25, columns=3):
    random = np.random.default_rng(seed)
    X = np.column_stack([np.ones(rows), random.normal(size=(rows, columns - 1))])
    totals = random.integers(1, 6, rows)
    return X, random.binomial(totals, CURVES["logit"].cdf(X @ random.normal(size=columns))), totals


@pytest.mark.parametrize("link", LINKS)
@pytest.mark.parametrize("penalty", [0, 0.5, 3])
def test_agrees_with_direct_maximization(link, penalty):
    X, y, totals = regression(3)
    found = optimize.minimize(
        lambda b: -objective(b, X, y, totals, link, penalty), np.zeros(3), jac="3-point", tol=1e-10
    )
    errors = np.sqrt(np.linalg.inv(information(X, found.x, totals, link)).diagonal())
    for matrix, method in (
        (X, "quasi-newton"),
        (sparse.csr_array(X), "quasi-newton"),
        (X, "repeated-ml"),
    ):
        result = glm.fit(matrix, y, totals, link, penalty, method=method)
        np.testing.assert_allclose([result.coef, result.se], [found.x, errors], atol=1e-5)


@given(st.integers(1, 500), st.floats(0, 1), st.floats(0.01, 10))
def test_one_proportion_has_a_closed_form(total, share, penalty):
    successes = share * total
    (coef,) = glm.fit([[1.0]], [successes], [total], penalty=penalty).coef
    expected = (successes + penalty) / (total + 2 * penalty)
    assert CURVES["logit"].cdf(coef) == pytest.approx(expected, abs=1e-8)


@given(st.data(), st.sampled_from(LINKS), st.floats(0.1, 5))
def test_finite_on_any_data_of_full_rank(drawn, link, penalty):
    rows, columns = drawn.draw(st.integers(3, 10)), drawn.draw(st.integers(1, 3))
    cells = st.lists(st.integers(-3, 3), min_size=rows * columns, max_size=rows * columns)
    X = np.reshape(drawn.draw(cells), (rows, columns))
    assume(np.linalg.matrix_rank(X) == columns)
    y = drawn.draw(st.lists(st.sampled_from([0, 1]), min_size=rows, max_size=rows))
    result = glm.fit(X, y, link=link, penalty=penalty)
    assert np.isfinite([result.coef, result.se]).all()
    top = objective(result.coef, X, np.array(y), 1, link, penalty)
    for step in 1e-3 * np.vstack([np.eye(columns), -np.eye(columns)]):
        assert objective(result.coef + step, X, np.array(y), 1, link, penalty) < top + 1e-9


@given(
    st.sampled_from(LINKS), st.floats(-5, 5), st.floats(0, 1), st.floats(0, 1), st.floats(0.01, 5)
)
def test_pseudo_data_lie_within_their_totals(link, eta, share, leverage, penalty):
    values = np.array([[7 * share], [7], [leverage]])
    successes, totals = pseudo_data(links.LINKS[link](np.array([eta])), *values, penalty)
    assert 0 <= successes[0] <= totals[0]


@pytest.mark.parametrize("link", LINKS)
def test_pseudo_data_follow_the_papers_formula(link):
    eta, curve, y, m, h, a = np.linspace(-2, 2, 9), CURVES[link], 2.0, 5.0, 0.3, 0.7
    pi, g = curve.cdf(eta), curve.pdf(eta)
    slope = (curve.pdf(eta + 1e-5) - curve.pdf(eta - 1e-5)) / 2e-5
    q = slope * pi * (1 - pi) / g**2 + pi
    c = 1 + (q - 0.5) * (pi - (q <= 0.5)) / (pi * (1 - pi))
    expected = y + 2 * a * h * (q - 0.5 + pi * c), m + 2 * a * h * c
    np.testing.assert_allclose(pseudo_data(links.LINKS[link](eta), y, m, h, a), expected, rtol=1e-6)


@pytest.mark.parametrize("link", LINKS)
def test_links_hold_far_into_the_tails(link):
    eta, curve = np.array([-200.0, -30, -5, 0, 5, 30, 200]), CURVES[link]
    terms = links.LINKS[link](eta)
    assert np.isfinite(terms).all()
    for ours, theirs in (
        (terms.log_success, curve.logcdf(eta)),
        (terms.log_failure, curve.logsf(eta)),
    ):
        np.testing.assert_allclose(ours, theirs, rtol=1e-9, atol=1e-14)


def test_names_offsets_and_fractions():
    X, y, totals = regression(5)
    frame = pd.DataFrame(X, columns=["one", "age", "dose"])
    plain = glm.fit(frame, 0.9 * y, totals)
    shifted = glm.fit(frame, 0.9 * y, totals, offset=2 * frame.dose)
    assert (plain.coef - shifted.coef).to_dict() == pytest.approx(
        {"one": 0, "age": 0, "dose": 2}, abs=1e-7
    )
    assert list(plain.se.index) == ["one", "age", "dose"]


def test_rank_deficiency_names_the_columns():
    X, y, totals = regression(1)
    frame = pd.DataFrame(X, columns=["one", "age", "dose"]).assign(twice=lambda f: 2 * f.dose)
    with pytest.raises(RankingsError, match=r"dependent: 'dose', 'twice'\."):
        glm.fit(frame, y, totals)
    with pytest.raises(RankingsError, match=r"dependent: 2, 3\."):
        glm.fit(sparse.csr_array(frame.to_numpy()), y, totals)


def test_separation_gives_each_direction():
    X = pd.DataFrame({"base": 1.0, "cure": [0, 0, 0, 1, 1, 0], "harm": [0, 0, 0, 0, 0, 1]})
    y = [1, 1, 0, 1, 1, 0]
    penalized, plain = glm.fit(X, y), glm.fit(X, y, penalty=0)
    assert penalized.separated and np.isfinite(penalized.coef).all()
    assert penalized.infinite.to_dict() == {"base": 0, "cure": np.inf, "harm": -np.inf}
    assert plain.coef.tolist() == pytest.approx([np.log(2), np.inf, -np.inf])
    assert not glm.fit(*regression(3)).separated


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"y": [0, 2]}, "row 1 has y = 2"),
        ({"y": [0, np.nan]}, "missing"),
        ({"y": [0, 1, 1]}, "2 rows"),
        ({"y": [0, 1], "link": "log"}, "one of logit"),
        ({"y": [0, 1], "penalty": -1}, "0 or more"),
    ],
)
def test_bad_input_names_the_cause(arguments, cause):
    with pytest.raises(RankingsError, match=cause):
        glm.fit([[1.0], [2.0]], **arguments)


def test_an_unconverged_fit_is_never_returned(monkeypatch):
    monkeypatch.setattr(solver, "_search", lambda *_, **__: None)
    with pytest.raises(ConvergenceError):
        glm.fit(*regression(3))


@pytest.mark.parametrize("seed", range(4))
def test_separation_by_a_plain_fit_agrees_with_one_linear_program(seed):
    random, kinds = np.random.default_rng(seed), set()
    for _ in range(40):
        rows, size = random.choice([8, 30, 300]), random.integers(2, 7)
        X = random.normal(size=(rows, size)) * 10.0 ** random.integers(-3, 4, size)
        if random.random() < 0.5:
            X = np.column_stack([np.ones(rows), random.random((rows, size)) < 0.15])
        totals = random.integers(1, random.choice([2, 4]), rows).astype(float)
        slopes = random.normal(size=X.shape[1]) / np.maximum(abs(X).max(axis=0), 1e-9)
        y = random.binomial(totals.astype(int), expit(X @ slopes * random.choice([1, 8, 300])))
        whole = Cone(X, y, totals)
        expected = whole.separated_rows()
        data = Observations(random.choice([np.array, sparse.csr_array])(X), y, totals, 0 * totals)
        assert data.separated_rows.tolist() == expected.tolist()
        if not data.basis.dependent.any():
            np.testing.assert_array_equal(data.limits, whole.limits(range(X.shape[1])))
        kinds.add((bool(expected.any()), bool(expected.all())))
    assert len(kinds) == 3


@pytest.mark.parametrize("link", LINKS)
@pytest.mark.parametrize("shift", [0, 300, 1e6])
def test_a_large_dense_fit_ends_where_the_plain_iteration_does(link, shift):
    """Large enough for a rough start; the shifts take it through each way of finding a basis."""
    random = np.random.default_rng(1)
    X = np.column_stack([np.ones(3000), random.normal(size=(3000, 20)), np.arange(3000) < 9])
    y = np.maximum(random.random(3000) < expit(X[:, 1:21].sum(axis=1) / 4), X[:, -1])
    expected = glm.fit(sparse.csr_array(X), y, link=link)
    X[:, 1] += shift
    found = glm.fit(X, y, link=link)
    assert found.coef[1:] == pytest.approx(expected.coef[1:], abs=1e-7)
    assert found.se[1:] == pytest.approx(expected.se[1:], rel=1e-7)
    assert found.penalized_loglik == pytest.approx(objective(found.coef, X, y, link=link), abs=1e-2)
    assert found.infinite.tolist() == [0] * 21 + [np.inf]
