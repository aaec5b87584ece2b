"""The command line: parse, call the library, print."""

import gc
import io
import sys

from rankings.cli import ahead, analyse, edit, inspect, load
from rankings.cli.common import rankings_command

for _command in (
    *load.COMMANDS,
    *inspect.COMMANDS,
    *analyse.COMMANDS,
    *ahead.COMMANDS,
    *edit.COMMANDS,
):
    rankings_command.add_command(_command)


def main() -> None:
    gc.set_threshold(100_000)  # imports and long files make many objects, and hardly any cycles
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    rankings_command(prog_name="rankings")
