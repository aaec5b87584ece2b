"""The command line: parse, call the library, print."""

import gc
import io
import sys

from rankings.cli import analyse, edit, forecast, load, show
from rankings.cli.group import rankings_command

for _module in (load, show, analyse, forecast, edit):
    for _command in _module.COMMANDS:
        rankings_command.add_command(_command)


def main() -> None:
    gc.set_threshold(100_000)  # imports and long files make many objects, and hardly any cycles
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    rankings_command(prog_name="rankings")
