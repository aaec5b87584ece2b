"""Binomial regression on any design matrix."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from rankings.core.arrays import Floats
from rankings.core.errors import RankingsError
from rankings.core.settings import Settings
from rankings.glm.inputs import Table, read_per_column, read_per_row, read_table
from rankings.glm.maximum import Maximum, find_maximum
from rankings.glm.observations import Observations
from rankings.glm.result import Result

PENALTIES = (0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.5, 0.75, 1.0, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0)


def fit(
    X: Any,
    y: Any,
    totals: Any = None,
    link: str = "logit",
    penalty: float = 0.5,
    *,
    offset: Any = None,
    method: str = "quasi-newton",
    start: Any = None,
) -> Result:
    """Maximizes the binomial log-likelihood plus penalty · log det(XᵀWX).

    With a penalty above 0 the estimates are finite even if the data are separated. See Kosmidis
    and Firth (2021), "Jeffreys-prior penalty, finiteness and shrinkage in binomial-response
    generalized linear models", Biometrika 108, 71–82, doi:10.1093/biomet/asaa052.

    Args:
        X: The design: an array, a SciPy sparse matrix or a DataFrame. No intercept is added.
        y: The successes in each row, possibly fractional.
        totals: The trials in each row; 1 by default.
        link: "logit", "probit", "cloglog", "loglog" or "cauchit".
        penalty: 0.5 is the Jeffreys prior, and 0 is plain maximum likelihood.
        offset: A known term added to each row's linear predictor.
        method: "quasi-newton", or "repeated-ml" for the paper's slower fit to pseudo-data.
        start: Coefficients to climb from; a Series is matched by name. If no maximum is reached
            from there, the default start is used.

    Returns:
        A Result. With penalty 0 on separated data, the coefficients that are not finite take
        their values from `Result.infinite` and have NaN standard errors.

    Raises:
        RankingsError: The input is invalid, X is rank-deficient, or memory is too short.
        ConvergenceError: No maximum was reached.
    """
    settings = Settings(link=link, penalty=penalty, method=method)
    table = read_table(X)
    every_row = _read_observations(table, y, totals, offset)
    first_guess = None if start is None else read_per_column("start", start, table)
    data = _informative_rows(every_row, table)
    maximum = find_maximum(data, settings, first_guess)
    return Result(
        coef=table.by_column(_coefficients(data, maximum)),
        se=table.by_column(np.where(maximum.data.basis.dependent, np.nan, maximum.se)),
        iterations=maximum.iterations,
        _table=table,
        _offset=every_row.offset,
        _has_trials=every_row.totals > 0,
        _data=data,
        _maximum=maximum,
    )


def path(
    X: Any,
    y: Any,
    totals: Any = None,
    link: str = "logit",
    penalties: Iterable[float] | None = None,
    *,
    offset: Any = None,
    method: str = "quasi-newton",
) -> Any:
    """The coefficients that `fit` gives at each penalty: the paper's path over a.

    Args:
        penalties: Numbers of 0 or more; by default 15 from 0.01 to 5. The other arguments are
            those of `fit`.

    Returns:
        A row for each penalty, in the order given, and a column for each column of X. It is a
        DataFrame indexed by penalty if X was a DataFrame, and an array otherwise.

    Raises:
        RankingsError: The input is invalid, X is rank-deficient, or memory is too short.
        ConvergenceError: No maximum was reached at some penalty.
    """
    penalties = PENALTIES if penalties is None else penalties
    grid = list(penalties) if np.iterable(penalties) else []
    if not grid:
        raise RankingsError("Give penalties as a list of numbers, such as [0.1, 0.5, 2].")
    steps = [Settings(link=link, penalty=penalty, method=method) for penalty in grid]
    table = read_table(X)
    data = _informative_rows(_read_observations(table, y, totals, offset), table)
    # No fit starts from the last: that could follow another maximum than the one `fit` finds.
    rows = np.array([_coefficients(data, find_maximum(data, settings)) for settings in steps])
    if table.index is None:
        return rows
    index = pd.Index([settings.penalty for settings in steps], name="penalty")
    return pd.DataFrame(rows, index=index, columns=table.names)


def _read_observations(table: Table, y: Any, totals: Any, offset: Any) -> Observations:
    data = Observations(
        matrix=table.matrix,
        successes=read_per_row("y", y, table),
        totals=read_per_row("totals", 1 if totals is None else totals, table),
        offset=read_per_row("offset", 0 if offset is None else offset, table),
    )
    if (outside := (data.successes < 0) | (data.successes > data.totals)).any():
        row = int(outside.argmax())
        raise RankingsError(
            f"y must lie between 0 and totals, but {table.row_name(row)} has "
            f"y = {data.successes[row]:g} and totals = {data.totals[row]:g}."
        )
    return data


def _informative_rows(every_row: Observations, table: Table) -> Observations:
    """The rows that have trials. Raises RankingsError unless they identify every coefficient."""
    data = every_row.rows(every_row.totals > 0)
    if data.basis.dependent.any():
        names = ", ".join(table.column_name(int(k)) for k in np.flatnonzero(data.basis.dependent))
        raise RankingsError(
            f"X is rank-deficient. These columns are zero or linearly dependent: {names}. "
            "Drop columns until the rest are independent."
        )
    return data


def _coefficients(data: Observations, maximum: Maximum) -> Floats:
    unbounded = maximum.data.basis.dependent
    return np.where(unbounded, data.limits, maximum.coef) if unbounded.any() else maximum.coef
