"""Results go to standard output; notes and progress to standard error."""

import shutil
import sys
import textwrap
import time
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import click

from rankings.core.text import visible
from rankings.report.document import Document, render

_SECONDS_BEFORE_BAR = 0.3


def width() -> int:
    return shutil.get_terminal_size().columns


def safe(text: str) -> str:
    return "\n".join(map(visible, text.split("\n")))


def say(*notes: str) -> None:
    """A log gets each note on one line; a terminal gets it wrapped between words."""
    for note in notes:
        lines = safe(note).split("\n")
        if sys.stderr.isatty():
            wrapper = textwrap.TextWrapper(width(), break_long_words=False, break_on_hyphens=False)
            lines = [wrapper.fill(line) for line in lines]
        click.echo("\n".join(lines), err=True)


def emit(document: Document, form: str) -> None:
    say(*document.notes)
    click.echo(render(document, form, width()), nl=False)


class ProgressBar:
    """Appears once a loop has run for a moment. A loop within another gets none."""

    def __init__(self) -> None:
        self._busy = False

    def __call__(self, items: Sequence[Any], label: str) -> Iterable[Any]:
        return items if self._busy else self._watched(items, label)

    def _watched(self, items: Sequence[Any], label: str) -> Iterator[Any]:
        self._busy, start = True, time.monotonic()
        try:
            for done, item in enumerate(items):
                if time.monotonic() - start > _SECONDS_BEFORE_BAR:
                    from rich.console import Console
                    from rich.progress import Progress

                    with Progress(console=Console(stderr=True), transient=True) as bar:
                        task = bar.add_task(label, total=len(items), completed=done)
                        for later in items[done:]:
                            yield later
                            bar.advance(task)
                    return
                yield item
        finally:
            self._busy = False
