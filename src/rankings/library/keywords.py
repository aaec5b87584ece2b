"""The keywords of the public functions, as the options that the rest of the code takes."""

import functools
import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import fields
from datetime import date
from os import PathLike
from typing import Any, Literal, ParamSpec, TypeVar

from rankings.core.errors import RankingsError
from rankings.core.read_options import DATE_ORDERS, ReadOptions, conditions
from rankings.core.seasons import parse_day
from rankings.core.settings import OPTIONS
from rankings.core.text import suggestion

Day = str | date
FilePath = str | PathLike[str]
Where = str | Sequence[str] | Mapping[str, object]
Link = Literal["logit", "probit", "cloglog", "loglog", "cauchit"]
Draws = Literal["half", "davidson"]
Interval = Literal["wald", "quasi", "profile"]
Method = Literal["quasi-newton", "repeated-ml"]
Scale = Literal["ability", "elo"]
Sides = Literal["home-away", "white-black", "auto"]
Auto = Literal["auto"]
Off = Literal["none"]

Keywords = ParamSpec("Keywords")
Returned = TypeVar("Returned")


def explains_unknown_keywords(
    function: Callable[Keywords, Returned],
) -> Callable[Keywords, Returned]:
    """A mistyped option raises RankingsError with a cure, as it does on the command line."""
    known = inspect.signature(function).parameters.keys()

    @functools.wraps(function)
    def checked(*arguments: Keywords.args, **keywords: Keywords.kwargs) -> Returned:
        for name in sorted(keywords.keys() - known):
            if function.__name__ == "fit" and name in {f.name for f in fields(ReadOptions)}:
                raise RankingsError(f"Give {name} to read_games, and its result to fit.")
            raise RankingsError(f"There is no setting {name!r}.{suggestion(name, known)}")
        return function(*arguments, **keywords)

    return checked


def model_options(keywords: Mapping[str, Any]) -> dict[str, Any]:
    """The model options among a function's keywords, without those left at None."""
    return {name: keywords[name] for name in OPTIONS if keywords[name] is not None}


def read_options(keywords: Mapping[str, Any]) -> ReadOptions:
    """The file options among a function's keywords."""
    date_order = keywords["date_order"]
    if date_order not in (None, *DATE_ORDERS):
        raise RankingsError(f"date_order must be dmy, mdy or ymd, not {date_order!r}.")
    columns = keywords["columns"] or {}
    return ReadOptions(
        columns={meaning: str(header) for meaning, header in columns.items()},
        aliases=keywords.get("aliases") or {},
        date_order=date_order,
        encoding=keywords["encoding"],
        sheet=keywords["sheet"],
        skip_bad_rows=keywords["skip_bad_rows"],
        where=conditions(keywords["where"] or ()),
        no_header=keywords["no_header"],
    )


def day_or_none(typed: Day | None) -> date | None:
    return None if typed is None else parse_day(typed)


def text_or_none(name: str | int | None) -> str | None:
    """A season may be given as a number."""
    return None if name is None else str(name)


def as_list(source: object) -> list[object]:
    if source is None:
        return []
    return list(source) if isinstance(source, list | tuple) else [source]
