"""How to read a file, where it does not say so itself."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

DATE_ORDERS = ("dmy", "mdy", "ymd")


@dataclass(frozen=True)
class ReadOptions:
    columns: Mapping[str, str] = field(default_factory=dict)  # meaning → header
    aliases: Mapping[str, str] = field(default_factory=dict)  # spelling → team
    date_order: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    season: str | None = None
    skip_bad_rows: bool = False
    where: tuple[str, ...] = ()  # as typed: COLUMN=VALUE or COLUMN!=VALUE
    no_header: bool = False
    adjust: tuple[str, ...] = ()  # the values to read beside the results

    def overlaid(self, other: "ReadOptions") -> "ReadOptions":
        """With whatever `other` says in place of, or added to, what this one says."""
        return ReadOptions(
            columns={**self.columns, **other.columns},
            aliases={**self.aliases, **other.aliases},
            date_order=other.date_order or self.date_order,
            encoding=other.encoding or self.encoding,
            sheet=other.sheet or self.sheet,
            season=other.season or self.season,
            skip_bad_rows=other.skip_bad_rows or self.skip_bad_rows,
            where=self.where + other.where,
            no_header=other.no_header or self.no_header,
            adjust=other.adjust or self.adjust,
        )


def conditions(where: str | Sequence[str] | Mapping[str, object]) -> tuple[str, ...]:
    """From Python, also one condition alone, or columns with their values."""
    if isinstance(where, str):
        return (where,)
    if isinstance(where, Mapping):
        return tuple(
            f"{column}={value}"
            for column, values in where.items()
            for value in (values if isinstance(values, list | tuple | set) else [values])
        )
    return tuple(map(str, where))


def offline_by_default() -> bool:
    return os.environ.get("RANKINGS_OFFLINE", "").lower() not in {"", "0", "false", "no", "off"}
