"""Rankings from game results: Bradley-Terry with the Jeffreys penalty, always finite.

The public interface is `open`, the names in `__all__`, and those in `rankings.glm`. Every other
module is internal, and may change in any release.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from rankings.core.errors import ConvergenceError, RankingsError
from rankings.core.ranking import Comparison, Ranking
from rankings.core.version import __version__ as __version__
from rankings.library.database import Database
from rankings.library.database import open as open
from rankings.library.functions import fit, read_games, strengths
from rankings.library.season import Season
from rankings.library.update_result import Update

if TYPE_CHECKING:
    from types import ModuleType

# Without `open`, so that `from rankings import *` leaves Python's own in place.
__all__ = [
    "Comparison",
    "ConvergenceError",
    "Database",
    "Ranking",
    "RankingsError",
    "Season",
    "Update",
    "fit",
    "read_games",
    "strengths",
]


def __getattr__(name: str) -> "ModuleType":
    if name == "glm":  # imported on first use, because it needs SciPy
        return import_module("rankings.glm")
    raise AttributeError(f"module 'rankings' has no attribute {name!r}")
