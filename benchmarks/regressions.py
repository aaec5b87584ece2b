"""Times one fit of a dense regression: regressions.py NAME ROWSxCOLUMNS OUT.json"""

import sys
from collections.abc import Callable

import numpy as np
from contestants import Entry, write_times
from scipy.special import expit


def simulated(rows: int, columns: int) -> tuple[np.ndarray, np.ndarray]:
    """At 1,000 × 200, the example of Kosmidis and Firth; else an intercept and moderate effects."""
    random = np.random.default_rng(0)
    X = random.normal(size=(rows, columns))
    if (rows, columns) == (1000, 200):
        X /= np.sqrt(rows)
        coef = np.repeat([10.0, -10.0, 0.0], [25, 25, 150])
    else:
        X[:, 0] = 1
        coef = random.normal(size=columns) * 1.5 / np.sqrt(columns)
    return X, (random.random(rows) < expit(X @ coef)).astype(np.float64)


def by_column(coef: np.ndarray) -> dict[str, float]:
    return {str(column): value for column, value in enumerate(coef.tolist())}


def ours(X: np.ndarray, y: np.ndarray) -> Entry:
    from rankings import glm

    return lambda: glm.fit(X, y), lambda result: by_column(result.coef)


def ours_with_check(X: np.ndarray, y: np.ndarray) -> Entry:
    from rankings import glm

    return lambda: glm.fit(X, y).separated, lambda _: {}


def firthmodels(backend: str) -> Callable[[np.ndarray, np.ndarray], Entry]:
    def entry(X: np.ndarray, y: np.ndarray) -> Entry:
        from firthmodels import FirthLogisticRegression

        return (
            lambda: FirthLogisticRegression(fit_intercept=False, backend=backend).fit(X, y),
            lambda model: by_column(model.coef_),
        )

    return entry


CONTESTANTS = {
    "rankings": ours,
    "rankings, and .separated": ours_with_check,
    "firthmodels with Numba": firthmodels("numba"),
    "firthmodels with NumPy": firthmodels("numpy"),
}

if __name__ == "__main__":
    name, shape, out = sys.argv[1:]
    write_times(CONTESTANTS[name](*simulated(*map(int, shape.split("x")))), out)
