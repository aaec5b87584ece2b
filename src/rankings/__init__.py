"""Rankings from game results: Bradley-Terry with the Jeffreys penalty, always finite.

The public interface is the names in `__all__` here and in `rankings.glm`. Every other module
is internal, and may change in any release.
"""

from importlib import import_module
from types import ModuleType

from rankings.api import fit, read_games, strengths
from rankings.core.errors import ConvergenceError, RankingsError
from rankings.core.ranking import Ranking
from rankings.core.version import __version__ as __version__

__all__ = ["ConvergenceError", "Ranking", "RankingsError", "fit", "read_games", "strengths"]


def __getattr__(name: str) -> ModuleType:
    if name == "glm":  # imported on first use, because it needs SciPy
        return import_module("rankings.glm")
    raise AttributeError(f"module 'rankings' has no attribute {name!r}")
