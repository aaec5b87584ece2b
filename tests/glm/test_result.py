"""What a fitted regression answers, against brute force and firthmodels."""

import json
import pickle

import numpy as np
import pandas as pd
import pytest
from firthmodels import FirthLogisticRegression
from formulaic import model_matrix
from samples import CURVES, LINKS, objective
from scipy import optimize, sparse, stats

from rankings import ConvergenceError, RankingsError, glm

FORMS = [np.asarray, sparse.csr_array, pd.DataFrame]
CRITICAL = stats.chi2.ppf(0.95, 1)


def trial(seed, rows=30):
    """Fractional successes, offsets, and some rows without trials."""
    random = np.random.default_rng(seed)
    X = np.column_stack([np.ones(rows), random.normal(size=(rows, 2)) * [1, 3]])
    totals = random.integers(0, 6, rows)
    return X, 0.9 * random.binomial(totals, 0.5), totals, random.normal(0, 0.3, rows)


def by_hand(coef, X, y, totals, offset, link, penalty):
    """The penalized log-likelihood, the weights and XᵀWX."""
    eta, curve = X @ coef + offset, CURVES[link]
    weights = totals * np.exp(2 * curve.logpdf(eta) - curve.logcdf(eta) - curve.logsf(eta))
    information = (X.T * weights) @ X
    loglik = y @ curve.logcdf(eta) + (totals - y) @ curve.logsf(eta)
    return loglik + penalty * np.linalg.slogdet(information)[1], weights, information


def best_with(function, start, column, value):
    return -optimize.minimize(
        lambda rest: -function(np.insert(rest, column, value)), np.delete(start, column), tol=1e-7
    ).fun


@pytest.mark.parametrize("link", LINKS)
@pytest.mark.parametrize("penalty", [0, 0.5])
@pytest.mark.parametrize("form", FORMS)
def test_quantities_follow_their_definitions(link, penalty, form):
    X, y, totals, offset = data = trial(1)
    result = glm.fit(form(X), y, totals, link, penalty, offset=offset)
    coef = np.asarray(result.coef)
    value, weights, information = by_hand(coef, *data, link, penalty)
    cov, chances = np.linalg.inv(information), CURVES[link].cdf(X @ coef + offset)
    assert result.penalized_loglik == pytest.approx(value)
    assert result.loglik == pytest.approx(by_hand(coef, *data, link, 0)[0])
    np.testing.assert_allclose(result.cov, cov)
    np.testing.assert_allclose(result.leverages, weights * ((X @ cov) * X).sum(axis=1))
    np.testing.assert_allclose(result.fitted, chances)
    np.testing.assert_allclose(result.predict(form(X[:4]), offset=offset[:4]), chances[:4])
    np.testing.assert_allclose(result.predict(scale="link"), X @ coef + offset)
    wald = stats.norm.interval(0.9, coef, np.sqrt(cov.diagonal()))
    np.testing.assert_allclose(result.conf_int(0.9), np.transpose(wald))
    np.testing.assert_allclose(result.summary().p_value, 2 * stats.norm.sf(abs(coef / result.se)))


@pytest.mark.parametrize("link", LINKS)
@pytest.mark.parametrize(("penalty", "form"), [(0, np.asarray), (1, sparse.csr_array)])
def test_profile_limits_and_tests_agree_with_direct_maximization(link, penalty, form):
    X, y, totals, offset = data = trial(2)
    result = glm.fit(form(X), y, totals, link, penalty, offset=offset)

    def statistic(value):
        held = best_with(lambda b: by_hand(b, *data, link, penalty)[0], result.coef, 1, value)
        return 2 * (result.penalized_loglik - held)

    ((lower, upper),) = result.conf_int(method="profile", columns=1)
    assert lower < result.coef[1] < upper
    assert [statistic(lower), statistic(upper)] == pytest.approx([CRITICAL] * 2, abs=1e-5)
    assert result.lr_test(0.2)[1, 0] == pytest.approx(statistic(0.2), abs=1e-5)


@pytest.mark.parametrize("seed", range(6))
def test_agrees_with_firthmodels(seed):
    random = np.random.default_rng(seed)
    X = np.column_stack([np.ones(40), random.normal(size=40), np.arange(40) < 6])
    y, offset = random.integers(0, 2, 40), random.normal(0, 0.3, 40)
    y[:6] |= seed % 2  # separation
    theirs = FirthLogisticRegression(fit_intercept=False, gtol=1e-9, xtol=1e-9, max_iter=200)
    theirs.fit(X, y, offset=offset).lrt()
    result = glm.fit(X, y, offset=offset)
    table = result.summary(method="profile")
    limits = theirs.conf_int(method="pl", tol=1e-9, max_iter=200)
    np.testing.assert_allclose(table[["lower", "upper"]], limits, atol=1e-6)
    np.testing.assert_allclose(table.p_value, theirs.lrt_pvalues_, atol=1e-6)
    assert result.penalized_loglik == pytest.approx(theirs.loglik_)


@pytest.mark.parametrize("form", FORMS)
def test_maximum_likelihood_under_separation_gives_limits(form):
    X = np.array([[1.0, 0, 0], [1, 1, 0], [1, 0, 1], [1, 2, 0]])
    y, totals = np.array([2, 4, 0, 0]), np.array([3, 4, 2, 0])
    result = glm.fit(form(X), y, totals, penalty=0)
    assert result.loglik == result.penalized_loglik == pytest.approx(np.log(4 / 27))
    np.testing.assert_allclose(result.fitted, [2 / 3, 1, 0, 1])
    np.testing.assert_allclose(result.leverages, [1, np.nan, np.nan, 0])
    np.testing.assert_allclose(np.asarray(result.cov)[0], [1.5, np.nan, np.nan])
    new = form(np.vstack([X, [1, 1, 1]]))
    np.testing.assert_allclose(result.predict(new), [2 / 3, 1, 0, 1, np.nan])
    assert result.summary().p_value.isna().tolist() == [False, True, True]

    def statistic(column, value):
        held = best_with(
            lambda b: objective(b, X, y, totals, penalty=0), np.zeros(3), column, value
        )
        return 2 * (result.loglik - held)

    table = result.summary(method="profile")
    assert (table.upper[1], table.lower[2]) == (np.inf, -np.inf)
    ends = [(0, table.lower[0]), (0, table.upper[0]), (1, table.lower[1]), (2, table.upper[2])]
    assert [statistic(*end) for end in ends] == pytest.approx([CRITICAL] * 4, abs=1e-4)
    np.testing.assert_allclose(table.statistic, [statistic(k, 0) for k in range(3)], atol=1e-4)


@pytest.mark.parametrize("form", FORMS)
def test_infinite_coefficients_can_cancel_in_a_prediction(form):
    X = form(np.array([[1.0, 1], [1, 2], [1, 3]]))
    result = glm.fit(X, [0, 1, 3], 3, penalty=0)
    new = form(np.array([[1, 1.9], [1, 2], [1, 2.1]]))
    np.testing.assert_allclose(result.predict(new), [0, 1 / 3, 1])


def test_only_successes_give_a_one_sided_limit():
    result = glm.fit([[1.0]], [5], 5, penalty=0)
    ((lower, upper),) = result.conf_int(method="profile")
    assert (CURVES["logit"].cdf(lower), upper) == pytest.approx((np.exp(-CRITICAL / 10), np.inf))
    assert result.loglik == 0 and np.isnan(result.cov).all()


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("seed", range(12))
def test_small_separated_fits_have_consistent_profiles(seed, form):
    random = np.random.default_rng(seed)
    X = np.column_stack([np.ones(8), random.integers(-2, 3, (8, 2))])
    y = (X[:, 1] + random.normal(0, 0.5, 8) > 0).astype(float)
    result = glm.fit(form(X), y, penalty=0)
    table = result.summary(method="profile")
    assert ((table.p_value > 0.05) == ((table.lower < 0) & (table.upper > 0))).all()
    np.testing.assert_allclose(result.predict(form(X)), result.fitted)


@pytest.fixture
def labelled():
    X, y, totals, _ = trial(3)
    frame = pd.DataFrame(X, columns=["one", "age", "dose"], index=np.arange(30) + 100)
    return frame, y, totals


def test_labels_are_kept_and_matched(labelled):
    frame = labelled[0]
    result = glm.fit(*labelled)
    for table in (result.cov, result.cov.T, result.conf_int(), result.lr_test(), result.summary()):
        assert table.index.equals(frame.columns)
    assert result.fitted.index.equals(frame.index) and result.leverages.index.equals(frame.index)
    shuffled = frame.iloc[::-1, ::-1].assign(note="unused")
    pd.testing.assert_series_equal(result.predict(shuffled), result.fitted[::-1])
    assert result.lr_test(columns="dose").index.tolist() == ["dose"]
    np.testing.assert_allclose(result.lr_test(result.coef[::-1]).p_value, 1, atol=1e-5)
    assert pickle.loads(pickle.dumps(result)).summary().equals(result.summary())


def test_later_changes_to_the_input_do_not_reach_the_result():
    X, y, totals, offset = trial(4)
    result = glm.fit(X, y, totals, offset=offset)
    before = result.loglik, result.fitted.tolist()
    X[:], y[:], offset[:] = 0, 0, 0
    assert (result.loglik, result.fitted.tolist()) == before


@pytest.mark.parametrize(
    ("ask", "cause"),
    [
        (lambda result, X: result.predict(X[["one", "dose"]], offset=0), "no column 'age'"),
        (lambda result, X: result.predict(X.to_numpy()[:, :2], offset=0), "3 columns"),
        (lambda result, X: result.predict(X), "had an offset"),
        (lambda result, X: result.predict(offset=1), "give X too"),
        (lambda result, X: result.predict(scale="odds"), "probability, link"),
        (lambda result, X: result.conf_int(95), "between 0 and 1"),
        (lambda result, X: result.conf_int(method="pl"), "wald, profile"),
        (lambda result, X: result.lr_test(columns=["weight"]), "no column 'weight'"),
    ],
)
def test_a_bad_question_names_the_cause(labelled, ask, cause):
    with pytest.raises(RankingsError, match=cause):
        ask(glm.fit(*labelled, offset=0.5), labelled[0])


def test_a_start_shortens_the_climb_but_keeps_the_answer(labelled):
    cold = glm.fit(*labelled, offset=labelled[0].age ** 2)
    warm = glm.fit(*labelled, offset=labelled[0].age ** 2, start=cold.coef[::-1])
    far = glm.fit(*labelled, offset=labelled[0].age ** 2, start=[1e4, 0, 0])
    assert warm.iterations < cold.iterations
    np.testing.assert_allclose([warm.coef, far.coef], [cold.coef] * 2, atol=1e-7)
    with pytest.raises(RankingsError, match="3 columns but start"):
        glm.fit(*labelled, start=[0, 0])


def test_the_path_of_saturated_proportions_has_a_closed_form():
    X, y = pd.DataFrame(np.eye(2), columns=["a", "b"]), np.array([1, 4])
    for path in (glm.path(X, y, 4), glm.path(X, y, 4, penalties=[2, 0, 0.5])):
        a = path.index.to_numpy()[:, None]
        np.testing.assert_allclose(CURVES["logit"].cdf(path), (y + a) / (4 + 2 * a), atol=1e-8)
    assert path.index.tolist() == [2, 0, 0.5] and path.columns.tolist() == ["a", "b"]
    np.testing.assert_allclose(glm.path(sparse.eye(2), y, 4, penalties=path.index), path, atol=1e-7)
    with pytest.raises(RankingsError, match="list of numbers"):
        glm.path(X, y, 4, penalties=0.5)


@pytest.mark.parametrize("output", ["pandas", "numpy", "sparse"])
def test_formulas_fit_and_predict(output):
    frame = pd.DataFrame({"y": [0, 1, 1, 1, 0, 0], "arm": pd.Categorical([1, 1, 2, 2, 3, 3])})
    y, X = model_matrix("y ~ arm", frame, output=output)
    result = glm.fit(X, y)
    new = X.model_spec.get_model_matrix(frame.iloc[[4, 2]])
    np.testing.assert_allclose(result.predict(new), [0.5 / 3, 2.5 / 3])


def test_a_higher_maximum_is_reported_with_a_start_that_reaches_it():
    data = {"X": [[1.0], [1.0]], "y": [1, 0], "totals": [1, 2], "offset": [4, -4]}
    lower = glm.fit(**data, start=[-3])
    for ask in (lambda: lower.lr_test(3), lambda: lower.conf_int(method="profile")):
        with pytest.raises(ConvergenceError, match="higher maximum") as caught:
            ask()
        start = json.loads(str(caught.value).partition("start=")[2].rstrip("."))
        assert glm.fit(**data, start=start).penalized_loglik > lower.penalized_loglik + 0.1
