"""Lets long work report its progress without knowing whether, or how, it is shown."""

from collections.abc import Iterable, Sequence
from contextvars import ContextVar
from typing import Any, Protocol, TypeVar

T = TypeVar("T")


class Display(Protocol):
    def __call__(self, items: Sequence[Any], label: str) -> Iterable[Any]: ...
    def announce(self, label: str, seconds: float) -> None: ...


display: ContextVar[Display | None] = ContextVar("display", default=None)


def track(items: Sequence[T], label: str) -> Iterable[T]:
    show = display.get()
    return show(items, label) if show else items


def announce(label: str, seconds: float) -> None:
    """Before work whose cost can be reckoned. `label` is that of its `track`, if it has one."""
    if show := display.get():
        show.announce(label, seconds)
