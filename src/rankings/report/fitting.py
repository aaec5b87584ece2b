"""Makes a table fit a terminal, by shortening names and dropping the least useful columns."""

from collections.abc import Collection, Iterable, Sequence
from itertools import count

from rankings.core.text import visible

GUTTER = 2
_COMFORTABLE_NAME = 24  # a column is dropped before names get shorter than this
_SHORTEST_NAME = 10  # a date is never cut

Row = Sequence[str] | str  # a string is a heading within the table


def cell_width(text: str) -> int:
    if text.isascii():
        return len(text)
    from rich.cells import cell_len

    return cell_len(text)


def column_widths(header: Sequence[str], rows: Sequence[Row]) -> list[int]:
    cells = [header, *(row for row in rows if not isinstance(row, str))]
    return [max(cell_width(visible(c)) for c in column) for column in zip(*cells, strict=True)]


def fitted_widths(
    widths: Sequence[int], names: Collection[int], expendable: Iterable[int], room: int
) -> dict[int, int]:
    """The columns that stay, with their widths. Only those in `names` get narrower."""
    kept = dict(enumerate(widths))

    def capped(longest: int) -> dict[int, int]:
        return {i: min(width, longest) if i in names else width for i, width in kept.items()}

    def fits(longest: int) -> bool:
        return sum(capped(longest).values()) + GUTTER * (len(kept) - 1) <= room

    for column in expendable:
        if not fits(_COMFORTABLE_NAME):
            del kept[column]
    lengths = range(max(widths), _SHORTEST_NAME, -1)
    return capped(next(filter(fits, lengths), _SHORTEST_NAME))


def shortened(names: Iterable[str], width: int) -> dict[str, str]:
    """Each name within `width`. Names that differ still differ."""
    distinct = list(dict.fromkeys(names))
    short = {name: name for name in distinct if cell_width(name) <= width}
    alike: dict[str, list[str]] = {}
    for name in distinct:
        if name not in short:
            alike.setdefault(_cut(name, width, tail=0), []).append(name)
    taken = set(short)
    for group in alike.values():
        short |= zip(group, _told_apart(group, width, taken), strict=True)
        taken.update(short[name] for name in group)
    return short


def _told_apart(names: list[str], width: int, taken: set[str]) -> list[str]:
    """By their beginnings, else by their endings too, else by numbers."""
    for tail in (0, *range(width // 3, width - 1)):
        cuts = [_cut(name, width, tail) for name in names]
        if len(set(cuts) - taken) == len(names):
            return cuts
    numbered = (_cut(names[0], width - len(str(n)), tail=0) + str(n) for n in count(1))
    unused = (cut for cut in numbered if cut not in taken)
    return [next(unused) for _ in names]


def _cut(name: str, width: int, tail: int) -> str:
    """The beginning, an ellipsis, and the last `tail` cells."""
    return _beginning(name, width - 1 - tail) + "…" + _beginning(name[::-1], tail)[::-1]


def _beginning(text: str, width: int) -> str:
    while cell_width(text) > width:
        text = text[:-1]
    return text
