"""The options that several commands share."""

import functools
from collections.abc import Callable
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import Any

import click

from rankings.core.errors import RankingsError
from rankings.core.read_options import DATE_ORDERS
from rankings.core.seasons import parse_day
from rankings.core.settings import OPTIONS
from rankings.core.units import SCALES
from rankings.library.database import Database
from rankings.library.output_file import spared
from rankings.report.document import FORMATS

Function = Callable[..., Any]


def spare_the_database(context: click.Context, _: click.Parameter, out: Path | None) -> Path | None:
    """A callback for an option that names a file to write."""
    return spared(context.obj.path, out)


def _together(*decorators: Callable[[Function], Function]) -> Callable[[Function], Function]:
    def decorate(function: Function) -> Function:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return decorate


def day_option(name: str, help: str) -> Callable[[Function], Function]:
    def parsed(_context: click.Context, _option: click.Parameter, typed: str | None) -> date | None:
        return None if typed is None else parse_day(typed)

    return click.option(name, metavar="DATE", callback=parsed, help=help)


before_option = day_option("--before", "Use only the games before this day.")
league_option = click.option("--league", metavar="NAME", help="Default: the one last updated.")
format_option = click.option(
    "--format", "form", type=click.Choice(FORMATS), default="table", help="Default: table."
)
scale_option = click.option(
    "--scale", type=click.Choice(list(SCALES)), help="Default: the one that the season remembers."
)
top_option = click.option(
    "--top", type=click.IntRange(1), metavar="N", help="Print only the first N rows."
)


season_options = _together(
    league_option,
    click.option("--season", metavar="NAME", help="Default: the one last updated."),
    before_option,
)


def reads_season(function: Function) -> Function:
    """Adds --league, --season and --before, and passes the stored season as first argument."""

    @season_options
    @click.pass_obj
    @functools.wraps(function)
    def with_season(
        db: Database, /, league: str | None, season: str | None, before: date | None, **rest: Any
    ) -> None:
        function(db._stored(league, season, before), **rest)

    return with_season


def _number_or_word(_: click.Context, __: click.Parameter, typed: str | None) -> Any:
    for kind in (int, float):
        with suppress(ValueError):
            return kind(typed or "")
    return typed


def _if_any(_: click.Context, __: click.Parameter, typed: tuple[str, ...]) -> Any:
    return typed or None


def _model_option(name: str) -> Callable[[Function], Function]:
    option, flag = OPTIONS[name], name.replace("_", "-")
    text, choices, metavar = (option.metadata[key] for key in ("help", "choices", "metavar"))
    if not choices and not metavar:
        return click.option(f"--{flag}/--no-{flag}", default=None, help=text)
    if isinstance(option.default, tuple):
        return click.option(
            f"--{flag}", multiple=True, metavar=metavar, help=text, callback=_if_any
        )
    kind: Any = float if isinstance(option.default, float) else str
    return click.option(
        f"--{flag}",
        type=click.Choice(choices) if choices else kind,
        metavar=metavar or None,
        callback=_number_or_word if metavar.startswith(("N|", "DAYS|")) else None,
        help=text if option.default is None else f"{text} Default: {option.default}.",
    )


model_options = _together(*map(_model_option, OPTIONS))


def _meanings(_: click.Context, __: click.Parameter, pairs: tuple[str, ...]) -> dict[str, str]:
    columns = {}
    for typed in pairs:
        meaning, equals, header = typed.partition("=")
        if not equals:
            raise RankingsError(f"Write --column as MEANING=HEADER, such as home={typed}.")
        columns[meaning.strip().lower().replace("-", "_")] = header
    return columns


file_options = _together(
    click.option(
        "--column",
        "columns",
        multiple=True,
        callback=_meanings,
        metavar="MEANING=HEADER",
        help="Say what a column holds, as in home=Gastgeber. Repeatable.",
    ),
    click.option(
        "--where",
        multiple=True,
        metavar="COLUMN=VALUE",
        help="Take only such rows; COLUMN!=VALUE leaves them out. Repeatable.",
    ),
    click.option("--no-header", is_flag=True, help="The first row is a game, too."),
    click.option("--date-order", type=click.Choice(DATE_ORDERS), help="Day, month or year first."),
    click.option("--encoding", metavar="NAME", help="The file's encoding, such as cp1251."),
    click.option("--sheet", metavar="NAME", help="The sheet of a workbook."),
    click.option("--skip-bad-rows", is_flag=True, help="Go on past bad rows, and count them."),
)
