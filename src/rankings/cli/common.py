"""The top command, and the options that several commands share."""

import functools
import sys
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from pathlib import Path
from typing import Any

import click

from rankings.cli.terminal import ProgressBar, safe
from rankings.core import progress
from rankings.core.config import Config
from rankings.core.errors import RankingsError
from rankings.core.read_options import DATE_ORDERS, ReadOptions, offline_by_default
from rankings.core.seasons import parse_day
from rankings.core.settings import OPTIONS
from rankings.core.version import __version__
from rankings.library.season import open_season
from rankings.report.document import FORMATS

Function = Callable[..., Any]


@dataclass
class Environment:
    database: Path
    config_path: Path | None
    offline: bool

    @cached_property
    def config(self) -> Config:
        return Config(self.config_path)


def spare_the_database(context: click.Context, _: click.Parameter, out: Path | None) -> Path | None:
    """A callback for an option that names a file to write."""
    if out and out.resolve() == context.obj.database.resolve():
        raise RankingsError(f"{out} is the database. Name another file to write.")
    return out


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except RankingsError as error:
            raise click.ClickException(safe(str(error))) from None
        except MemoryError:
            raise click.ClickException(
                "Out of memory. Use less data or a larger machine."
            ) from None
        except BrokenPipeError:
            raise
        except OSError as error:
            raise click.ClickException(safe(f"The system refused: {error}.")) from None
        except UnicodeEncodeError:
            raise click.ClickException("An argument is not valid UTF-8. Type it again.") from None


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.option(
    "--db",
    type=click.Path(path_type=Path),
    default="rankings.db",
    envvar="RANKINGS_DB",
    show_envvar=True,
    show_default=True,
    help="The database.",
)
@click.option(
    "--config",
    type=click.Path(path_type=Path),
    metavar="FILE",
    envvar="RANKINGS_CONFIG",
    show_envvar=True,
    help="Your leagues and settings. Default: rankings.toml, if there is one.",
)
@click.option("--offline", is_flag=True, help="Never download.  [env var: RANKINGS_OFFLINE]")
@click.version_option(__version__, prog_name="rankings", message="%(prog)s %(version)s")
@click.pass_context
def rankings_command(context: click.Context, db: Path, config: Path | None, offline: bool) -> None:
    """Rankings from game results, with honest uncertainty.

    Start with: rankings update --season 2014-15
    """
    context.obj = Environment(db.expanduser(), config, offline or offline_by_default())
    progress.display.set(ProgressBar() if sys.stderr.isatty() else None)


def _together(*decorators: Callable[[Function], Function]) -> Callable[[Function], Function]:
    return lambda function: functools.reduce(lambda f, d: d(f), reversed(decorators), function)


def day_option(name: str, help: str) -> Callable[[Function], Function]:
    def parsed(_context: click.Context, _option: click.Parameter, typed: str | None) -> date | None:
        return None if typed is None else parse_day(typed)

    return click.option(name, metavar="DATE", callback=parsed, help=help)


before_option = day_option("--before", "Use only the games before this day.")
league_option = click.option("--league", metavar="NAME", help="Default: the one last updated.")
format_option = click.option(
    "--format", "form", type=click.Choice(FORMATS), default="table", help="Default: table."
)


def reads_season(function: Function) -> Function:
    """Adds --league, --season and --before, and passes the stored season as first argument."""

    @league_option
    @click.option("--season", metavar="NAME", help="Default: the one last updated.")
    @before_option
    @click.pass_obj
    @functools.wraps(function)
    def with_season(
        env: Environment,
        /,
        league: str | None,
        season: str | None,
        before: date | None,
        **rest: Any,
    ) -> None:
        with open_season(env.database, env.config, league, season, before) as stored:
            function(stored, **rest)

    return with_season


def _model_option(name: str) -> Callable[[Function], Function]:
    option, flag = OPTIONS[name], name.replace("_", "-")
    text, choices, metavar = (option.metadata[key] for key in ("help", "choices", "metavar"))
    if not choices and not metavar:
        return click.option(f"--{flag}/--no-{flag}", default=None, help=text)
    kind: Any = float if isinstance(option.default, float) else str
    return click.option(
        f"--{flag}",
        type=click.Choice(choices) if choices else kind,
        metavar=metavar or None,
        help=text if option.default is None else f"{text} Default: {option.default}.",
    )


model_options = _together(*map(_model_option, OPTIONS))


def model_flags(given: dict[str, Any]) -> dict[str, Any]:
    """The model options that were typed."""
    flags = {name: given[name] for name in OPTIONS if given[name] is not None}
    if flags.get("min_games", "").isdecimal():
        flags["min_games"] = int(flags["min_games"])
    return flags


file_options = _together(
    click.option(
        "--column",
        "columns",
        multiple=True,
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


def read_options(given: dict[str, Any]) -> ReadOptions:
    columns = {}
    for typed in given["columns"]:
        meaning, equals, header = typed.partition("=")
        if not equals:
            raise RankingsError(f"Write --column as MEANING=HEADER, such as home={typed}.")
        columns[meaning.strip().lower().replace("-", "_")] = header
    others = ("date_order", "encoding", "sheet", "skip_bad_rows", "where", "no_header")
    return ReadOptions(columns, **{name: given[name] for name in others})
