"""A fitted regression, and the questions that it answers."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import chdtrc, ndtri

from rankings.core.arrays import Bools, Floats
from rankings.core.errors import RankingsError
from rankings.core.settings import checked
from rankings.glm.inputs import Table, read_per_column, read_per_row, read_table
from rankings.glm.likelihood_ratio import profiles
from rankings.glm.links import probability
from rankings.glm.maximum import Maximum
from rankings.glm.observations import Observations


@dataclass(frozen=True)
class Result:
    """A converged fit, as `fit` returns it.

    Values for each column or row of X are Series and DataFrames if X was a DataFrame, and arrays
    otherwise. All but the attributes below are computed when asked for.

    Attributes:
        coef: The coefficients at the maximum of the penalized likelihood.
        se: Their standard errors, from the inverse of XᵀWX at that maximum.
        iterations: How many iterations the solver took.
    """

    coef: Any
    se: Any
    iterations: int
    _table: Table = field(repr=False)
    _offset: Floats = field(repr=False)
    _has_trials: Bools = field(repr=False)
    _data: Observations = field(repr=False)  # the rows that have trials
    _maximum: Maximum = field(repr=False)

    @property
    def separated(self) -> bool:
        """Whether plain maximum likelihood is infinite on these data, whatever the penalty."""
        return bool(self._data.separated_rows.any())

    @property
    def infinite(self) -> Any:
        """Where plain maximum likelihood sends each coefficient: 0 if it stays finite, ±inf,
        or NaN if the data allow either direction."""
        return self._table.by_column(self._data.limits.copy())

    @cached_property
    def cov(self) -> Any:
        """The inverse of XᵀWX, with NaN for coefficients that are not finite."""
        covariance = self._maximum.covariance()
        covariance[self._unbounded, :] = covariance[:, self._unbounded] = np.nan
        return self._by_coefficient(covariance, self._table.positions(None), self._table.names)

    @property
    def loglik(self) -> float:
        """Σ y log π + (totals − y) log(1 − π), which leaves out the binomial coefficients."""
        return self._maximum.loglik

    @property
    def penalized_loglik(self) -> float:
        """What the fit maximizes: `loglik` + penalty · log det(XᵀWX)."""
        return self.loglik + self._maximum.settings.penalty * self._maximum.log_determinant

    @property
    def fitted(self) -> Any:
        """The chance of success in each row of X."""
        return self.predict()

    @property
    def leverages(self) -> Any:
        """The diagonal of the hat matrix: 0 in a row without trials, and NaN in a row that
        penalty 0 fits perfectly at infinity."""
        leverages = np.where(self._has_trials, np.nan, 0.0)
        leverages[self._counted_rows] = self._maximum.leverages
        return self._table.by_row(leverages)

    def predict(self, X: Any = None, *, offset: Any = None, scale: str = "probability") -> Any:
        """The chance of success in each row, as a Series if the rows are a DataFrame.

        Args:
            X: New rows; by default those of the fit. If both are frames, columns are matched by
                name and others are ignored. Otherwise they are matched by position.
            offset: The new rows' offset. It is required if the fit had one.
            scale: "probability", or "link" for the linear predictor.

        Returns:
            With infinite coefficients, the limit; NaN where the data allow either direction.

        Raises:
            RankingsError: A column or the offset is missing, or a value is not a number.
        """
        _require_choice("scale", scale, "probability", "link")
        if X is None:
            if offset is not None:
                raise RankingsError("An offset is for new rows; give X too.")
            table, predictor = self._table, self._own_predictor()
        else:
            if offset is None and self._offset.any():
                raise RankingsError("The fit had an offset. Give one for the new rows, even if 0.")
            table = read_table(X, like=self._table)
            shift = read_per_row("offset", 0 if offset is None else offset, table)
            predictor = self._predictor(table.matrix) + shift
        if scale == "link":
            return table.by_row(predictor)
        finite = np.isfinite(predictor)
        chances = np.heaviside(predictor, 0.5, where=~np.isnan(predictor), out=predictor.copy())
        chances[finite] = probability(self._maximum.settings.link, predictor[finite])
        return table.by_row(chances)

    def conf_int(self, level: float = 0.95, method: str = "wald", *, columns: Any = None) -> Any:
        """A row of `lower` and `upper` limits for each coefficient.

        Args:
            level: The confidence level.
            method: "wald" for coef ± z · se, or "profile" for the values that `lr_test` does not
                reject. An infinite coefficient has NaN for Wald limits.
            columns: The coefficients wanted, by name, or by position if they have no names.

        Raises:
            RankingsError: An argument is invalid.
            ConvergenceError: A profile limit was not found, or a higher maximum was.
        """
        _require_choice("method", method, "wald", "profile")
        z = float(-ndtri((1 - checked("level", level)) / 2))
        wanted = self._table.positions(columns)
        if method == "wald":
            coef, se = np.asarray(self.coef)[wanted], np.asarray(self.se)[wanted]
            limits = np.column_stack([coef - z * se, coef + z * se])
        else:
            each = profiles(self._data, self._maximum, wanted)
            limits = np.reshape([profile.interval(z) for profile in each], (-1, 2))
        return self._by_coefficient(limits, wanted, ["lower", "upper"])

    def lr_test(self, value: Any = 0.0, *, columns: Any = None) -> Any:
        """Penalized likelihood-ratio tests: a row of `statistic` and `p_value` per coefficient.

        Each test holds one coefficient at `value` and fits the others again, with the penalty
        of the whole design. The statistic is referred to χ² with one degree of freedom.

        Args:
            value: One number, or one for each column of X.
            columns: As for `conf_int`.

        Raises:
            RankingsError: An argument is invalid.
            ConvergenceError: A fit with a coefficient held failed, or found a higher maximum.
        """
        wanted = self._table.positions(columns)
        values = read_per_column("value", value, self._table)[wanted]
        each = zip(profiles(self._data, self._maximum, wanted), values, strict=True)
        statistics = np.array([profile.statistic(held) for profile, held in each])
        tests = np.column_stack([statistics, chdtrc(1, statistics)])
        return self._by_coefficient(tests, wanted, ["statistic", "p_value"])

    def summary(self, level: float = 0.95, method: str = "wald") -> pd.DataFrame:
        """A DataFrame of `coef`, `se`, `lower`, `upper`, `statistic` and `p_value`.

        The test of 0 goes with the limits: Wald's χ², or `lr_test` if `method` is "profile".
        """
        lower, upper = np.asarray(self.conf_int(level, method)).T
        coef, se = np.asarray(self.coef), np.asarray(self.se)
        statistic = (coef / se) ** 2 if method == "wald" else np.asarray(self.lr_test())[:, 0]
        estimates = {"coef": coef, "se": se, "lower": lower, "upper": upper}
        tests = {"statistic": statistic, "p_value": chdtrc(1, statistic)}
        return pd.DataFrame(estimates | tests, index=self._table.names)

    @property
    def _unbounded(self) -> Bools:
        return self._maximum.data.basis.dependent

    @property
    def _counted_rows(self) -> Bools:
        """The rows of X that the maximum rests on."""
        counted = self._has_trials.copy()
        if self._maximum.settings.penalty == 0:
            counted[self._has_trials] = ~self._data.separated_rows
        return counted

    def _predictor(self, matrix: Any) -> Floats:
        predictor: Floats = matrix @ self._maximum.coef
        if self._unbounded.any():
            predictor += self._data.row_limits(matrix)
        return predictor

    def _own_predictor(self) -> Floats:
        """The outcomes tell where separated rows go, which spares a linear program for each."""
        predictor = np.zeros(len(self._has_trials))
        predictor[self._has_trials] = np.where(self._data.successes > 0, np.inf, -np.inf)
        predictor[self._counted_rows] = self._maximum.predictor
        if len(empty := np.flatnonzero(~self._has_trials)):
            predictor[empty] = self._predictor(self._table.matrix[empty]) + self._offset[empty]
        return predictor

    def _by_coefficient(self, values: Floats, wanted: list[int], headings: Any) -> Any:
        if self._table.index is None:
            return values
        return pd.DataFrame(values, index=self._table.names[wanted], columns=headings)


def _require_choice(name: str, value: str, *choices: str) -> None:
    if value not in choices:
        raise RankingsError(f"{name} must be one of {', '.join(choices)}, not {value!r}.")
