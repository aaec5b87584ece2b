"""Team names: one team for all spellings that differ only in case, spacing or Unicode form."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np

from rankings.core.aliases import Aliases
from rankings.core.arrays import Ints
from rankings.core.text import name_key, tidy
from rankings.ingest import limits
from rankings.ingest.sheet import Column

# An export guards a name like =1+1 with an apostrophe, as spreadsheets do.
_GUARD = re.compile(r"^'(?=[=+\-@＝＋－＠])")
_PARTNERS = re.compile(r"\s*[/&+]\s*")


def _pairs_in_one_order(names: list[str]) -> dict[str, str]:
    """One spelling for each doubles pair's name: Ashby/Brill and Brill/Ashby are one side."""
    spellings: dict[tuple[str, ...], list[str]] = {}
    for name in names:
        if ("/" in name or "&" in name or "+" in name) and len(two := _PARTNERS.split(name)) == 2:
            spellings.setdefault(tuple(sorted(map(name_key, two))), []).append(name)
    return {name: min(group) for group in spellings.values() for name in group}


class Roster:
    """`codes` holds, for each column, each row's place in `teams`; −1 for an empty cell."""

    def __init__(self, columns: Sequence[Column], aliases: Mapping[str, str], where: str) -> None:
        self._aliases = Aliases(aliases)
        uses: Counter[str] = Counter()
        for column in columns:
            counts = np.bincount(column.codes, minlength=len(column.values)).tolist()
            for value, count in zip(column.values, counts, strict=True):
                uses[value] += count
        limits.refuse_past(limits.TEAMS, len(uses), where, "teams")

        in_order = _pairs_in_one_order(list(uses))
        # The commonest spelling is shown, so that the order of rows does not matter.
        shown: dict[str, str] = {}
        key_of = {}
        for cell in sorted(sorted(uses), key=uses.__getitem__, reverse=True):
            name = tidy(_GUARD.sub("", in_order.get(cell, cell)))
            if aliases:
                name = self._aliases.meant(name)
            key_of[cell] = key = name_key(name)
            shown.setdefault(key, name)
        shown.pop("", None)
        self.teams = tuple(sorted(shown.values()))
        self._code = {key: code for code, key in enumerate(sorted(shown, key=shown.__getitem__))}
        code_of = {cell: self._code.get(key, -1) for cell, key in key_of.items()}
        self.codes: list[Ints] = [column.map(code_of.__getitem__, np.intp) for column in columns]

    def find(self, cell: str) -> int:
        return self._code.get(name_key(self._aliases.meant(cell)), -1)
