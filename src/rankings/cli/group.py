"""The top command: its options, and how every failure becomes a message."""

import sys
from pathlib import Path
from typing import Any

import click

from rankings.cli.terminal import ProgressBar, safe
from rankings.core import progress
from rankings.core.errors import RankingsError
from rankings.core.version import __version__
from rankings.library.database import Database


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
    context.obj = Database(db.expanduser(), config, offline)
    progress.display.set(ProgressBar(has_bar=sys.stderr.isatty()))
