"""Formats that we know and do not read, each with a way out."""

import re
from typing import NoReturn

from rankings.core.errors import RankingsError
from rankings.ingest.formats.source import Source

_UNPACK = "Unpack it and give the file inside."
_BINARY = {
    rb"%PDF-": "a PDF. Copy its table into a spreadsheet and save that as CSV.",
    rb"SQLite format 3\x00": "an SQLite database. Export the table of games as CSV.",
    rb"(?s).{8}DUCK.\x00": "a DuckDB database. Export the table of games as CSV or Parquet.",
    rb"RD[XAB][23]\n|[XB]\n\x00\x00\x00[\x02\x03]": "R data. In R, save it with write.csv().",
    rb"<stata_dta>|[\x71-\x73][\x01\x02]\x01\x00": "a Stata file. Use Stata's export delimited.",
    rb"\$FL[23]@": "an SPSS file. Save it as CSV.",
    rb"\x00{12}\xc2\xea\x81\x60": "a SAS file. Export it as CSV.",
    rb"\x80[\x02-\x05]": "a Python pickle, which is unsafe to open. Save it with to_csv().",
    rb"\x93NUMPY|\x89HDF|MATLAB \d": "a NumPy, HDF5 or MATLAB file. Save the table as CSV.",
    rb"(?s)\x89PNG|\xff\xd8\xff|GIF8[79]a|RIFF.{4}WEBP|II\*\x00|MM\x00\*|.{4}ftyp(?:hei|avif)": (
        "an image. Type the results into a spreadsheet and save that as CSV."
    ),
    rb"7z\xbc\xaf": f"a 7z archive. {_UNPACK}",
    rb"Rar!\x1a": f"a RAR archive. {_UNPACK}",
    rb"\x28\xb5\x2f\xfd": f"compressed with Zstandard. {_UNPACK}",
    rb"(?s).{257}ustar(?:\x00|  \x00)": f"a tar archive. {_UNPACK}",
    rb"PK\x03\x04": f"a zip file inside another. {_UNPACK}",
    rb"Obj\x01|ORC[\x00-\x08]|FEA1": "an Avro, ORC or old Feather file. Save it as Parquet or CSV.",
    rb"\{\\rtf": "a rich text document (RTF). Save its table as CSV.",
}
_AS_ROWS = "Write a row for each game under the header"
_TEXT = {
    r"(?i)\A\s*<(?:!doctype|!--|\?xml|(?:html|head|body|table|div|meta)\b|\w+[^<>,;\n]*>\s*<)": (
        "a web page or XML. Use the raw CSV, JSON or xlsx file."
    ),
    r"(?m)^001 [ \d]{3}\d [ a-zA-Z].{60}": (
        "a FIDE tournament report (TRF). Export the games from the pairing program as PGN. "
        f"Or: {_AS_ROWS.lower()} white,black,result."
    ),
    r"(?m)\A(?:\s*#.*\n)*\s*=+ ?\w[^,;\t\n]*$|^\[(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun) \w{3}/\d+\]": (
        "in OpenFootball's football.txt format. Use the same season from football.json. "
        f"Or: {_AS_ROWS.lower()} date,home,away,score."
    ),
    r"\A(?:#.*\n|---\s*\n|[\w-]+:(?: .*|\r)?\n|\r?\n){0,50}+ *- +\w+: .*\n +\w+:\s|\A%YAML": (
        "YAML. Convert it to JSON or CSV."
    ),
    r"\ABEGIN:VCALENDAR": f"a calendar (iCalendar). {_AS_ROWS} date,home,away,score.",
    r"\Aversion https://git-lfs": "a Git LFS pointer. Download the file that it stands for.",
    r"(?m)^(?:CREATE TABLE|INSERT INTO) \S+.*\(": "an SQL dump. Export the table of games as CSV.",
}
_LOOKED_AT = 20_000


def binary_kind(source: Source) -> str | None:
    return next((kind for mark, kind in _BINARY.items() if re.match(mark, source.content)), None)


def text_kind(source: Source) -> str | None:
    head = source.head[:_LOOKED_AT]
    return next((kind for mark, kind in _TEXT.items() if re.search(mark, head)), None)


def refuse(source: Source) -> NoReturn:
    raise RankingsError(f"{source.name} is {binary_kind(source) or text_kind(source)}")
