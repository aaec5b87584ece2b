"""Turns what a user passes to a regression into numbers, or says where it is wrong."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from rankings.core.arrays import Floats
from rankings.core.errors import RankingsError
from rankings.core.text import listing

_NUMERIC_KINDS = "biuf"  # NumPy's codes for booleans, integers and floats


@dataclass(frozen=True)
class Table:
    """A design matrix, with the labels that it came with."""

    matrix: Any  # an array or a CSR array, of finite floats
    names: Any = None  # the columns' labels, if it was a frame of any library
    index: Any = None  # the rows' labels, if it was a pandas DataFrame

    def column_name(self, column: int) -> str:
        return str(column) if self.names is None else repr(self.names[[column]].tolist()[0])

    def row_name(self, row: int) -> str:
        if self.index is None or self.index.equals(pd.RangeIndex(len(self.index))):
            return f"row {row}"
        return f"row {row} (index {self.index.tolist()[row]!r})"

    def by_row(self, values: Floats) -> Any:
        return values if self.index is None else pd.Series(values, index=self.index)

    def by_column(self, values: Floats) -> Any:
        return values if self.index is None else pd.Series(values, index=self.names)

    def positions(self, columns: Any) -> list[int]:
        """Where some columns are, given by name if they have names. None means all."""
        known = list(range(self.matrix.shape[1]) if self.names is None else self.names)
        if columns is None:
            return list(range(len(known)))
        is_one = isinstance(columns, Hashable) and columns in known
        return _find([columns] if is_one or np.isscalar(columns) else columns, known, "X")


def read_table(X: Any, like: Table | None = None) -> Table:
    """Checks a design. New rows for a fit to `like` must have its columns."""
    if sparse.issparse(X):
        table = _read_sparse(X)
    elif isinstance(X, pd.DataFrame):
        table = _read_frame(X, like)
    elif hasattr(X, "to_pandas") and hasattr(X, "columns"):  # Polars and Arrow
        converted = _read_frame(X.to_pandas(), like)
        table = Table(converted.matrix, names=converted.names)
    else:
        cells = _cells("X", X)
        _require_rows_and_columns(cells.shape)
        table = Table(_numbers(cells, lambda row, column: f"Column {column} of X, row {row},"))
    if like is not None and table.matrix.shape[1] != like.matrix.shape[1]:
        raise RankingsError(
            f"X must have the fit's {like.matrix.shape[1]} columns, "
            f"but its shape is {table.matrix.shape}."
        )
    return table


def read_per_row(name: str, values: Any, table: Table) -> Floats:
    """One number for each row of the table. A single number serves for all."""
    rows = table.matrix.shape[0]
    cells = _cells(name, values)
    if cells.shape not in {(), (rows,), (rows, 1)}:
        raise RankingsError(f"X has {rows} rows but {name} has shape {cells.shape}.")
    labelled = table.index is not None and isinstance(values, pd.Series | pd.DataFrame)
    if labelled and not table.index.equals(values.index):
        raise RankingsError(f"X and {name} have different indexes; align them first.")
    numbers = _numbers(cells.reshape(-1), lambda row: f"{name}, {table.row_name(row)},")
    return np.broadcast_to(numbers, rows)


def read_per_column(name: str, values: Any, table: Table) -> Floats:
    """One number for each column of the table. A Series is matched by name."""
    size = table.matrix.shape[1]
    if isinstance(values, pd.Series) and table.names is not None:
        values = values.iloc[_find(table.names, values.index, name)]
    cells = _cells(name, values)
    if cells.shape not in {(), (size,)}:
        raise RankingsError(f"X has {size} columns but {name} has shape {cells.shape}.")
    numbers = _numbers(cells.reshape(-1), lambda k: f"{name}, for column {table.column_name(k)},")
    return np.broadcast_to(numbers, size)


def _find(wanted: Sequence[Hashable], labels: Any, owner: str) -> list[int]:
    """The position of each wanted label."""
    if list(wanted) == list(labels):
        return list(range(len(labels)))
    places: dict[Hashable, list[int]] = {}
    for position, label in enumerate(labels):
        places.setdefault(label, []).append(position)
    if missing := [repr(label) for label in wanted if label not in places]:
        raise RankingsError(f"{owner} has no column {listing(missing, last='or')}.")
    if repeated := [label for label in wanted if len(places[label]) > 1]:
        raise RankingsError(f"{owner} has more than one column {repeated[0]!r}; rename them.")
    return [places[label][0] for label in wanted]


def _require_rows_and_columns(shape: tuple[int, ...]) -> None:
    if len(shape) != 2 or 0 in shape:
        raise RankingsError(f"X must have rows and columns, but its shape is {shape}.")


def _read_sparse(X: Any) -> Table:
    _require_rows_and_columns(X.shape)
    matrix = sparse.csr_array(X, copy=True)
    if matrix.dtype.kind in _NUMERIC_KINDS:
        matrix = matrix.astype(np.float64, copy=False)
    matrix.sum_duplicates()

    def place(entry: int) -> str:
        row = np.searchsorted(matrix.indptr, entry, side="right") - 1
        return f"Column {matrix.indices[entry]} of X, row {row},"

    matrix.data = _numbers(matrix.data, place)
    return Table(matrix)


def _read_frame(frame: pd.DataFrame, like: Table | None) -> Table:
    if like is not None and like.names is not None:
        if like.names.has_duplicates and not like.names.equals(frame.columns):
            raise RankingsError("The fit's columns share a name, so X must have them in order.")
        frame = frame.iloc[:, _find(like.names, frame.columns, "X")]
    _require_rows_and_columns(frame.shape)
    for name, dtype in frame.dtypes.items():
        if _is_categorical(dtype):
            raise RankingsError(
                f"Column {name!r} of X is categorical. Give its levels columns of their own, "
                "with pandas.get_dummies or a formula; or for one slope, use astype(float)."
            )
    plain = all(isinstance(t, np.dtype) and t.kind in _NUMERIC_KINDS for t in frame.dtypes)
    cells = frame.to_numpy(dtype=np.float64) if plain else frame.astype(object).to_numpy()
    labels = Table(cells, names=frame.columns, index=frame.index)

    def place(row: int, column: int) -> str:
        return f"Column {labels.column_name(column)} of X, {labels.row_name(row)},"

    return Table(_numbers(cells, place), names=frame.columns, index=frame.index)


def _is_categorical(dtype: Any) -> bool:
    if isinstance(dtype, pd.ArrowDtype):
        import pyarrow

        return bool(pyarrow.types.is_dictionary(dtype.pyarrow_dtype))
    return isinstance(dtype, pd.CategoricalDtype)


def _cells(name: str, values: Any) -> Any:
    """An array that keeps any mask, and keeps each cell as it is unless all are numbers."""
    if sparse.issparse(values):
        values = values.toarray()
    elif isinstance(values, pd.Series | pd.DataFrame):
        values = values.to_numpy()
    try:
        cells = np.ma.asarray(values)
    except ValueError:
        raise RankingsError(f"The rows of {name} differ in length.") from None
    if cells.dtype.kind in "US":  # one text in a list turns the numbers into text too
        return np.ma.asarray(values, dtype=object)
    return cells


def _numbers(cells: Any, place: Callable[..., str]) -> Floats:
    """A copy as finite floats. `place` words the position of a cell that is not one."""
    mask = np.ma.getmask(cells)
    cells = np.asarray(cells)
    if cells.dtype.kind in _NUMERIC_KINDS:
        numbers: Floats = cells.astype(np.float64, order="C")
    else:
        floats = [float(cell) if _is_number(cell) else np.nan for cell in cells.flat]
        numbers = np.reshape(floats, cells.shape)
    if mask.any() or not np.isfinite(numbers).all():
        masked = np.broadcast_to(mask, numbers.shape)
        bad = masked | ~np.isfinite(numbers)
        first = tuple(int(k) for k in np.unravel_index(bad.argmax(), bad.shape))
        fault = "is masked, so missing; drop or fill it" if masked[first] else _fault(cells[first])
        raise RankingsError(f"{place(*first)} {fault}.")
    return numbers


def _is_number(cell: Any) -> bool:
    # NumPy counts a duration as an integer, in a unit that the user may not know.
    return isinstance(cell, Real | Decimal | np.bool_) and not isinstance(cell, np.timedelta64)


def _fault(cell: Any) -> str:
    if cell is np.ma.masked or pd.isna(cell) is True:
        return "is missing; drop or fill it"
    if _is_number(cell):
        return "is infinite; drop or fill it"
    shown = f"the text {str(cell)!r}" if isinstance(cell, str) else repr(cell)
    return f"holds {shown}, but must hold only numbers"
