"""Results go to standard output; notes and progress to standard error."""

import shutil
import sys
import textwrap
import time
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

import click

from rankings.core.text import visible
from rankings.report.document import Document, render

if TYPE_CHECKING:
    from rich.progress import Progress

_SECONDS_BEFORE_BAR = 0.3
_SECONDS_BEFORE_ESTIMATE = 2  # of a loop that announced nothing; its pace so far then gives one
_SECONDS_WORTH_SAYING = 10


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
    """Says how long slow work will take, also in a log. On a terminal, a bar appears once a loop
    has run for a moment. Work within a loop gets neither."""

    def __init__(self, has_bar: bool = True) -> None:
        self._has_bar, self._busy = has_bar, False
        self._announced: set[str] = set()

    def announce(self, label: str, seconds: float) -> None:
        if not self._busy:
            self._say_how_long(label, seconds)

    def _say_how_long(self, label: str, seconds: float) -> None:
        if seconds > _SECONDS_WORTH_SAYING and label not in self._announced:
            self._announced.add(label)
            say(f"{label}: this may take about {_rounded(seconds)}.")

    def __call__(self, items: Sequence[Any], label: str) -> Iterable[Any]:
        return items if self._busy else self._watched(items, label)

    def _watched(self, items: Sequence[Any], label: str) -> Iterator[Any]:
        self._busy, start, bar = True, time.monotonic(), None
        try:
            for done, item in enumerate(items):
                taken = time.monotonic() - start
                if done and taken > _SECONDS_BEFORE_ESTIMATE:
                    self._say_how_long(label, taken * len(items) / done)
                if bar is None and self._has_bar and taken > _SECONDS_BEFORE_BAR:
                    bar = _started_bar(label, len(items))
                if bar:
                    bar.update(bar.task_ids[0], completed=done)
                yield item
        finally:
            self._busy = False
            if bar:
                bar.stop()


def _started_bar(label: str, total: int) -> "Progress":
    from rich.console import Console
    from rich.progress import Progress

    bar = Progress(console=Console(stderr=True), transient=True)
    bar.add_task(label, total=total)
    bar.start()
    return bar


def _rounded(seconds: float) -> str:
    if seconds < 90:
        return f"{round(seconds, -1):.0f} seconds"
    return f"{seconds / 60:.0f} minutes" if seconds < 2 * 3600 else f"{seconds / 3600:.0f} hours"
