"""Jeffreys-penalized binomial regression. It knows nothing of teams."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from rankings.glm.regression import fit, path
    from rankings.glm.result import Result

__all__ = ["Result", "fit", "path"]


def __getattr__(name: str) -> Any:
    """These are imported on first use, because they need pandas and the solver does not."""
    if name in __all__:
        return getattr(import_module("rankings.glm.regression"), name)
    raise AttributeError(f"module 'rankings.glm' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
