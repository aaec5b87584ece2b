"""Tables in memory: pandas, Polars and Arrow."""

import sys
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from rankings.core.arrays import Ints
from rankings.core.errors import RankingsError
from rankings.ingest.cells import as_text
from rankings.ingest.sheet import Column, LazyColumns, Sheet

_NAME = "the DataFrame"
_LONG_COLUMN = 20_000  # cells; a shorter one is quick to hash as text
_SAMPLE, _LONGEST_STEP = 1000, 400
_REPEATING = 0.95  # a sample with a smaller share of distinct objects repeats them


def frame_sheet(frame: object) -> Sheet | None:
    """None if this is no frame."""
    polars = sys.modules.get("polars")  # whoever has such a frame has imported it
    if isinstance(frame, pd.DataFrame):
        return _pandas_sheet(frame)
    if polars and isinstance(frame, polars.DataFrame | polars.LazyFrame):
        table = frame.collect() if isinstance(frame, polars.LazyFrame) else frame
        fields = [field for series in table for field in _polars_fields(series, series.name)]
        columns = LazyColumns(len(fields), lambda index: _polars_column(fields[index][1]))
        return _sheet([label for label, _ in fields], columns, len(table))
    if hasattr(frame, "__arrow_c_stream__") and not isinstance(frame, pd.Series):
        import pyarrow as pa

        try:
            table = pa.RecordBatchReader.from_stream(frame).read_all()
        except pa.ArrowInvalid:  # a single column offers a stream too
            return None
        return _sheet(*arrow_columns(table, _NAME), table.num_rows)
    return None


def _sheet(labels: list[Any], columns: Sequence[Column], length: int) -> Sheet:
    header = [str(label).strip() for label in labels]
    return Sheet(_NAME, "", columns, lines=np.arange(length), header=header, unit="position")


def _pandas_sheet(frame: pd.DataFrame) -> Sheet:
    if any(frame.index.names) and not set(frame.index.names) & set(frame.columns):
        frame = frame.reset_index()
    labels = frame.columns.tolist()
    by_label = frame.columns.is_unique and all(isinstance(label, str) for label in labels)

    def column(index: int) -> Column:
        return _pandas_column(frame[labels[index]] if by_label else frame.iloc[:, index])

    return _sheet(labels, LazyColumns(len(labels), column), len(frame))


def _factorized(values: NDArray[Any]) -> tuple[Ints, Any]:
    """Each cell's code, and the distinct values.

    A long column mostly repeats the same few objects, and addresses hash faster than text.
    """
    if values.dtype == object and len(values) > _LONG_COLUMN:
        sample = values[:: min(len(values) // _SAMPLE, _LONGEST_STEP)].tolist()
        if len(set(map(id, sample))) < _REPEATING * len(sample):
            addresses = np.frombuffer(values.tobytes(), dtype=np.intp)
            by_address, found = pd.factorize(addresses, size_hint=1024)
            example = np.empty(len(found), dtype=np.intp)
            example[by_address] = np.arange(len(values))
            codes, distinct = pd.factorize(values[example])
            return codes[by_address], distinct
    return pd.factorize(values)


def _pandas_column(series: "pd.Series[Any]") -> Column:
    storage = getattr(series.dtype, "storage", None)
    if storage == "pyarrow":
        array: Any = series.array
        return arrow_column(array.__arrow_array__())
    try:
        if storage == "python" or isinstance(series.dtype, np.dtype):
            return _column(*_factorized(np.asarray(series.array)))
        return _column(*pd.factorize(series))
    except TypeError:  # cells that hold lists or dicts cannot be hashed
        return Column.of([_text(value) for value in series.tolist()])


def _column(codes: Ints, values: Any) -> Column:
    """A negative code is a missing cell."""
    if isinstance(values, np.ndarray) and values.dtype.kind == "M":
        whole_days = (values == values.astype("datetime64[D]")).all()
        texts = np.datetime_as_string(values, unit="D" if whole_days else "s").tolist()
    elif values.dtype.kind in "iu":
        texts = list(map(str, values.tolist()))
    else:
        texts = [as_text(value) for value in values.tolist()]
    if len(codes) and codes.min() < 0:
        codes = np.where(codes < 0, len(texts), codes)
        texts.append("")
    return Column.coded(texts, codes)


def _text(value: Any) -> str:
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    return "" if isinstance(value, list | dict | set | np.ndarray) else as_text(value)


def _polars_fields(series: Any, label: str) -> Iterator[tuple[str, Any]]:
    """Structs give dotted names, and lists are left out."""
    if hasattr(series.dtype, "fields"):
        for field in series.struct.unnest():
            yield from _polars_fields(field, f"{label}.{field.name}")
    elif not series.dtype.is_nested():
        yield label, series


def _polars_column(series: Any) -> Column:
    polars = sys.modules["polars"]
    if series.dtype in (polars.String, polars.Categorical, polars.Enum):
        texts = series.cast(polars.String).fill_null("")
        values = texts.unique(maintain_order=True)
        codes = texts.cast(polars.Enum(values)).to_physical().to_numpy()
        return Column.coded(values.to_list(), codes.astype(np.intp))
    # With a gap among them, long whole numbers would pass through floats and lose digits.
    if series.dtype.is_integer() and series.has_nulls():
        return _polars_column(series.cast(polars.String))
    if series.dtype.is_integer() or series.dtype.is_float() or series.dtype.is_temporal():
        codes, found = pd.factorize(series.to_physical().to_numpy(), use_na_sentinel=False)
        example = np.empty(len(found), dtype=np.intp)
        example[codes] = np.arange(len(codes))
        return Column.coded([_text(value) for value in series.gather(example).to_list()], codes)
    return Column.of([_text(value) for value in series.to_list()])


def arrow_columns(table: Any, name: str) -> tuple[list[str], Sequence[Column]]:
    """Structs give dotted names, and lists and maps are left out."""
    import pyarrow as pa

    while any(pa.types.is_struct(field.type) for field in table.schema):
        table = table.flatten()
    kept = [index for index, field in enumerate(table.schema) if not pa.types.is_nested(field.type)]
    labels = [table.schema.field(index).name.strip() for index in kept]

    def column(index: int) -> Column:
        try:
            return arrow_column(table.column(kept[index]))
        except (pa.ArrowException, ValueError, OverflowError):
            raise RankingsError(
                f"{name}: the column '{labels[index]}' has values that cannot be read. "
                "Save it as text."
            ) from None

    return labels, LazyColumns(len(kept), column)


def arrow_column(chunks: Any) -> Column:
    import pyarrow as pa

    if len(chunks) == 0:
        return Column.of([])
    if pa.types.is_dictionary(chunks.type):
        wide = pa.dictionary(pa.int64(), chunks.type.value_type)
        joined = chunks.cast(wide).combine_chunks()
        texts = [*map(_text, joined.dictionary.to_pylist()), ""]
        codes = joined.indices.fill_null(len(texts) - 1).to_numpy()
        return Column.coded(texts, codes).take(slice(None))  # without the values that no row uses
    try:
        encoded = chunks.dictionary_encode(null_encoding="encode").combine_chunks()
    except pa.ArrowNotImplementedError:
        return Column.of([_text(value) for value in chunks.to_pylist()])
    if encoded.null_count:  # a column of the type null
        return Column([""], np.zeros(len(chunks), np.intp))
    if pa.types.is_string(chunks.type) or pa.types.is_large_string(chunks.type):
        texts = [text or "" for text in encoded.dictionary.to_numpy(zero_copy_only=False).tolist()]
    else:
        texts = [_text(value) for value in encoded.dictionary.to_pylist()]
    return Column.coded(texts, encoded.indices.to_numpy().astype(np.intp))
