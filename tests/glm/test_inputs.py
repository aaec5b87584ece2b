"""A regression's input is read as it is meant, however it is scaled, or refused by name."""

from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from scipy import linalg, sparse

from rankings import RankingsError, glm
from rankings.glm.basis import basis_of

Y = [0, 1, 1]
CODED = pa.array([1, 2, 3]).dictionary_encode()


@pytest.mark.parametrize(
    "X",
    [
        *(
            pd.DataFrame({"one": 1, "arm": pd.Categorical(levels)})
            for levels in ([1, 2, 3], [0.5, 1, 2], ["1", "2", "3"], [True, False, True])
        ),
        pd.DataFrame({"arm": pd.arrays.ArrowExtensionArray(CODED)}),
        pa.table({"arm": CODED}),
        pl.DataFrame({"arm": pl.Series(["1", "2", "3"], dtype=pl.Categorical)}),
    ],
)
def test_a_categorical_is_never_a_slope(X):
    with pytest.raises(RankingsError, match=r"'arm' of X is categorical.*get_dummies"):
        glm.fit(X, Y)


@pytest.mark.parametrize("name", ["X", "y", "totals", "offset"])
def test_a_mask_is_never_ignored(name):
    plain = {"X": np.ones((3, 1)), "y": Y, "totals": [2, 2, 2], "offset": [0, 0, 1]}
    masked = np.ma.array(plain[name], mask=False)
    assert glm.fit(**plain | {name: masked}).coef == glm.fit(**plain).coef
    masked[1] = np.ma.masked
    with pytest.raises(RankingsError, match=f"{name}, row 1, is masked"):
        glm.fit(**plain | {name: masked})


@pytest.mark.parametrize(
    ("cells", "fault"),
    [
        ([1, np.nan, 3], "is missing"),
        (pd.array([1, None, 3], dtype="Int64"), "is missing"),
        (pd.array([True, None, False], dtype="boolean"), "is missing"),
        ([1, -np.inf, 3], "is infinite"),
        ([1, "high", 3], "holds the text 'high'"),
        ([1, "2", 3], "holds the text '2'"),
        ([1, pd.Timestamp("2020-01-01"), 3], "holds Timestamp"),
    ],
)
def test_a_bad_cell_is_named(cells, fault):
    frame = pd.DataFrame({"one": 1, "dose": cells}, index=list("abc"))
    with pytest.raises(RankingsError, match=rf"'dose' of X, row 1 \(index 'b'\), {fault}"):
        glm.fit(frame, Y)
    with pytest.raises(RankingsError, match=f"Column 1 of X, row 1, {fault}"):
        glm.fit([[1, cell] for cell in cells], Y)
    with pytest.raises(RankingsError, match=rf"offset, row 1 \(index 'b'\), {fault}"):
        glm.fit(frame[["one"]], Y, offset=frame.dose)


@pytest.mark.parametrize(
    ("X", "cause"),
    [
        (sparse.coo_array([[0, 0], [1, 0], [0, np.nan]]), "Column 1 of X, row 2, is missing"),
        (np.ones((3, 1), dtype="datetime64[ns]"), "only numbers"),
        (np.ones((3, 1), dtype="timedelta64[ns]"), "only numbers"),
        (np.ones((3, 1)) * 1j, "only numbers"),
        (list(np.ma.masked_equal([[1], [2], [3]], 3)), "row 2, is masked"),
        ([[1], [1, 2], [1]], "differ in length"),
    ],
)
def test_other_designs_that_are_not_numbers(X, cause):
    with pytest.raises(RankingsError, match=cause):
        glm.fit(X, Y)


def test_every_kind_of_number_is_read():
    frame = pd.DataFrame({"flag": [True, False, True], "dose": [1, 2, 4]})
    expected = glm.fit(frame.to_numpy(float), Y).coef
    decimals = frame.assign(dose=frame.dose.map(Decimal))
    for X in (frame, frame.convert_dtypes(), decimals, pl.from_pandas(frame)):
        np.testing.assert_allclose(glm.fit(X, Y).coef, expected)


@pytest.mark.parametrize("layout", ["plain", "group intercepts", "group curves", "odd units"])
@pytest.mark.parametrize("penalty", [0, 0.5])
@pytest.mark.parametrize("form", [np.asarray, sparse.csr_array])
def test_calendar_years_fit_as_centred_years_do(layout, penalty, form):
    random = np.random.default_rng(0)
    year, groups = random.integers(2019, 2025, 300), np.eye(4)[random.integers(0, 4, 300)]
    y = random.integers(0, 2, 300)

    def design(t):
        curve = np.column_stack([np.ones(300), t, t**2])
        return {
            "plain": curve,
            "group intercepts": np.column_stack([groups, t, t**2]),
            "group curves": np.column_stack([curve * group[:, None] for group in groups.T]),
            "odd units": curve * [1e-30, 1, 1e30],
        }[layout]

    raw = glm.fit(form(design(year)), y, penalty=penalty)
    centred = glm.fit(design(year - 2021), y, penalty=penalty)
    np.testing.assert_allclose(raw.fitted, centred.fitted, rtol=1e-6)
    np.testing.assert_allclose(raw.summary().iloc[-1], centred.summary().iloc[-1], rtol=1e-5)
    assert raw.penalized_loglik == pytest.approx(centred.penalized_loglik)
    last = len(raw.coef) - 1
    limits = [fit.conf_int(method="profile", columns=last) for fit in (raw, centred)]
    np.testing.assert_allclose(*limits, rtol=1e-5)
    np.testing.assert_allclose(raw.se, glm.fit(design(year), y, penalty=penalty).se, rtol=1e-5)


@pytest.mark.parametrize("form", [np.asarray, sparse.csr_array])
def test_separation_does_not_depend_on_where_years_start(form):
    random = np.random.default_rng(0)
    raw, centred = (np.vander(np.arange(6.0) + first, 3) for first in (2019, -2))
    for y in random.choice([0, 0, 1, 2, 2], (25, 6)):
        ours, expected = (glm.fit(X, y, 2, penalty=0) for X in (form(raw), centred))
        np.testing.assert_allclose(ours.fitted, expected.fitted, atol=1e-6)
        np.testing.assert_equal(ours.infinite[0], expected.infinite[0])


@pytest.mark.parametrize("seed", range(30))
def test_dependent_columns_are_those_of_the_null_space(seed):
    random = np.random.default_rng(seed)
    rows, size = random.integers(2, 60, 2)
    X = random.integers(-2, 3, (rows, size)) * (random.random((rows, size)) < 0.1)
    null_space = linalg.null_space(X)
    X = X * 10.0 ** random.integers(-6, 7, size)
    for matrix in (X, sparse.csr_array(X)):
        basis = basis_of(matrix)
        assert basis.dependent.tolist() == (np.linalg.norm(null_space, axis=1) > 1e-9).tolist()
        assert basis.matrix.shape[1] == size - null_space.shape[1]


def test_a_badly_scaled_design_stays_sparse():
    random = np.random.default_rng(0)
    year = random.integers(2019, 2025, 3000).astype(float)
    groups = sparse.eye_array(300, format="csr")[np.arange(3000) % 300]
    X = sparse.hstack([groups, sparse.csr_array(np.column_stack([year, year**2]))], format="csr")
    assert basis_of(X).matrix.nnz <= X.nnz
