"""Chess games in PGN. Only the tags are read."""

import re
from collections.abc import Iterator

import numpy as np

from rankings.core.errors import RankingsError
from rankings.ingest import limits
from rankings.ingest.formats.source import Source
from rankings.ingest.sheet import Column, LazyColumns, Sheet

_START = re.compile(r'(?m)^\s{0,9}\[(?:Event|White|Black|Result|Site|Date) +"[^\n]*"[ \t]*\]')
# The second way is for programs that leave quotation marks inside a value unescaped.
_VALUE = r'(?:[^"\\\n]*+(?:\\.[^"\\\n]*+)*+(?="[ \t]*\])|[^\n]{0,500}?(?="[ \t]*\]))'
_TAG = re.compile(rf'\[[ \t]*(\w++)[ \t]*"({_VALUE})"[ \t]*\]')
_TAGS = re.compile(rf'(?:\[[ \t]*\w++[ \t]*"{_VALUE}"[ \t]*\]\s*+)++')
# Moves and comments, up to a bracket that stands outside a comment.
_MOVES = re.compile(r"(?:[^\[{;%]++|\{[^}]*+\}|;[^\n]*+|(?<![^\n])%[^\n]*+|%)*+")
_SWALLOWED_GAME = re.compile(r'\n\[White "[^\n]*\n\[Black "')
_ESCAPE = re.compile(r'\\(["\\])')
_CHARACTERS_PROBED = 20_000  # a comment may stand before the first game


def recognises(source: Source) -> bool:
    head = source.head[:_CHARACTERS_PROBED]
    return bool(_START.search(head)) and not re.match(r"\s*<", head)


def read(source: Source) -> list[Sheet]:
    text, encoding, notes = source.decoded
    if "\n" not in text:
        text = text.replace("\r", "\n")
    games, lines = [], []
    shared: dict[str, str] = {}  # most names and values recur, and are held once
    for line, tags in _games(text, source.name):
        games.append({shared.setdefault(k, k): shared.setdefault(v, v) for k, v in tags.items()})
        lines.append(line)
    limits.refuse_past(limits.ROWS, len(games), source.name, "games")
    header = list(dict.fromkeys(tag for game in games for tag in game))
    limits.refuse_past(limits.COLUMNS, len(header), source.name, "different tags")
    longest = max(map(len, shared), default=0)
    limits.refuse_past(limits.FIELD_CHARACTERS, longest, source.name, "characters in a tag")

    def column(index: int) -> Column:
        raw = Column.of([game.get(header[index], "") for game in games])
        return Column.coded([_ESCAPE.sub(r"\1", value) for value in raw.values], raw.codes)

    columns = LazyColumns(len(header), column)
    numbers = np.array(lines, dtype=np.intp)
    return [Sheet(source.name, f"PGN, {encoding}", columns, numbers, header=header, notes=notes)]


def _games(text: str, name: str) -> Iterator[tuple[int, dict[str, str]]]:
    line, counted, position = 1, 0, 0
    while True:
        moves = _MOVES.match(text, position)
        start = moves.end() if moves else position
        if _SWALLOWED_GAME.search(text, position, start) or text.startswith("{", start):
            line += text.count("\n", counted, max(text.find("{", position), counted))
            raise RankingsError(
                f"{name}, line {line}: a comment opens with {{ and is not closed before the next "
                "game. Close it or remove it."
            )
        if start == len(text):
            return
        line += text.count("\n", counted, start)
        counted = start
        if block := _TAGS.match(text, start):
            pairs = _TAG.findall(text, start, block.end())
            tags = dict(pairs)
            if len(tags) == len(pairs):
                yield line, tags
            else:
                yield from _games_without_moves(block[0], line)
            position = block.end()
        elif re.match(r'\[\w+ +"', text[start : start + 80]):
            raise RankingsError(f'{name}, line {line}: a tag is not closed. End it with "].')
        else:
            position = start + 1


def _games_without_moves(block: str, line: int) -> Iterator[tuple[int, dict[str, str]]]:
    """Where nothing stands between two games, a tag that comes again starts the next."""
    tags: dict[str, str] = {}
    counted = 0
    for tag in _TAG.finditer(block):
        if tag[1] in tags and tag[1] in {next(iter(tags)), "White"} and "White" in tags:
            yield line, tags
            line += block.count("\n", counted, tag.start())
            tags, counted = {}, tag.start()
        tags[tag[1]] = tag[2]
    yield line, tags
