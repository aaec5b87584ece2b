"""Parquet and Feather, which store a table column by column."""

from collections.abc import Callable
from typing import Any

import numpy as np

from rankings.core.errors import RankingsError
from rankings.ingest import limits
from rankings.ingest.formats.frame import arrow_columns
from rankings.ingest.formats.source import Source
from rankings.ingest.sheet import Sheet


def recognises(source: Source) -> bool:
    return source.content.startswith((b"PAR1\x15", b"PARE")) and b"\0" in source.content


def recognises_feather(source: Source) -> bool:
    return source.content.startswith(b"ARROW1\0\0")


def read(source: Source) -> list[Sheet]:
    return _sheets(source, "Parquet", _parquet_table)


def read_feather(source: Source) -> list[Sheet]:
    return _sheets(source, "Feather", _feather_table)


def _sheets(source: Source, form: str, load: Callable[[Any, str], Any]) -> list[Sheet]:
    import pyarrow as pa

    try:
        table = load(pa.BufferReader(source.content), source.name)
        table.validate(full=True)
        header, columns = arrow_columns(table, source.name)
    except (pa.ArrowException, OSError, UnicodeError):
        raise RankingsError(
            f"{source.name} is a damaged or encrypted {form} file. Get it again, or save it as CSV."
        ) from None
    lines = np.arange(1, table.num_rows + 1)
    return [Sheet(source.name, form, columns, lines, header=header, unit="row")]


def _check_size(name: str, rows: int, columns: int, size: int) -> None:
    limits.refuse_past(limits.ROWS, rows, name, "rows")
    limits.refuse_past(limits.COLUMNS, columns, name, "columns")
    limits.refuse_past(limits.FILE_BYTES, size, name, "bytes when decompressed")


def _parquet_table(file: Any, name: str) -> Any:
    from pyarrow import parquet

    metadata = parquet.read_metadata(file)
    groups = [metadata.row_group(index) for index in range(metadata.num_row_groups)]
    rows = sum(group.num_rows for group in groups)
    size = sum(group.total_byte_size for group in groups)
    # A run of equal cells takes no room in the file, but each takes some in memory.
    size = max(size, rows * metadata.num_columns)
    _check_size(name, rows=rows, columns=metadata.num_columns, size=size)
    # Read as dictionaries, a long text that many rows share is held once.
    leaves = [metadata.schema.column(index) for index in range(metadata.num_columns)]
    texts = [leaf.path for leaf in leaves if leaf.physical_type == "BYTE_ARRAY"]
    plain = [path for path in texts if "." not in path]
    return parquet.ParquetFile(file, metadata=metadata, read_dictionary=plain).read()


def _feather_table(file: Any, name: str) -> Any:
    import pyarrow as pa

    reader = pa.ipc.open_file(file)
    batches, rows, size = [], 0, 0
    for index in range(reader.num_record_batches):
        batch = reader.get_batch(index)
        rows, size = rows + batch.num_rows, size + batch.nbytes
        _check_size(name, rows=rows, columns=batch.num_columns, size=size)
        batches.append(batch)
    return pa.Table.from_batches(batches, reader.schema)
