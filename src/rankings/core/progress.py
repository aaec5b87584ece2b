"""Lets long loops report progress without knowing whether, or how, it is shown."""

from collections.abc import Callable, Iterable, Sequence
from contextvars import ContextVar
from typing import Any, TypeVar

T = TypeVar("T")

display: ContextVar[Callable[[Sequence[Any], str], Iterable[Any]] | None] = ContextVar(
    "display", default=None
)


def track(items: Sequence[T], label: str) -> Iterable[T]:
    show = display.get()
    return show(items, label) if show else items
