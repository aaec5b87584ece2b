"""From bytes to tables of cells, a file for each format. Nothing here knows what cells mean."""

from rankings.ingest.decode import decompressed
from rankings.ingest.formats import archive, delimited, json, parquet, pgn, refused, workbook
from rankings.ingest.formats.frame import frame_sheet
from rankings.ingest.formats.source import Format, Source
from rankings.ingest.sheet import Sheet

__all__ = ["frame_sheet", "read_sheets"]

# The first to recognise a file reads it, so those that look at bytes precede those that decode.
FORMATS = (
    Format(workbook.recognises, workbook.read),
    Format(parquet.recognises, parquet.read),
    Format(parquet.recognises_feather, parquet.read_feather),
    Format(refused.binary_kind, refused.refuse),
    Format(pgn.recognises, pgn.read),
    Format(json.recognises, json.read),
    Format(refused.text_kind, refused.refuse),
)


def read_sheets(content: bytes, name: str, encoding: str | None) -> list[Sheet]:
    """At least one sheet, the likeliest first, or RankingsError. The content tells the format."""
    content = decompressed(archive.unpacked(decompressed(content, name), name), name)
    source = Source(content, name, encoding)
    read = next((each.read for each in FORMATS if each.recognises(source)), delimited.read)
    return read(source)
