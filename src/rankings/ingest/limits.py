"""Bounds on input, well above real use, so that a wrong file is refused quickly."""

from rankings.core.errors import RankingsError

FILE_BYTES = 256 * 2**20
ROWS = 10_000_000
COLUMNS = 5_000
SHEET_CELLS = 20_000_000  # a worksheet's rectangle is held whole, empty cells included
FIELD_CHARACTERS = 131_072  # the csv module's own
NAME_CHARACTERS = 200
NESTING = 32
TEAMS = 200_000


def refuse_past(limit: int, count: float, where: str, what: str) -> None:
    if count > limit:
        raise RankingsError(
            f"{where} has more than {limit:,} {what}, which is the limit. "
            "Check that it is the right file, or split it."
        )
