"""How to read a file, where it does not say so itself."""

import os
from collections.abc import Mapping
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

    def overlaid(self, other: "ReadOptions") -> "ReadOptions":
        """With whatever `other` says in place of, or added to, what this one says."""
        return ReadOptions(
            {**self.columns, **other.columns},
            {**self.aliases, **other.aliases},
            other.date_order or self.date_order,
            other.encoding or self.encoding,
            other.sheet or self.sheet,
            other.season or self.season,
            other.skip_bad_rows or self.skip_bad_rows,
        )


def offline_by_default() -> bool:
    return os.environ.get("RANKINGS_OFFLINE", "").lower() not in {"", "0", "false", "no", "off"}
