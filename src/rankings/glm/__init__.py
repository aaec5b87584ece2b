"""Jeffreys-penalized binomial regression. It knows nothing of teams."""

from rankings.glm.regression import fit, path
from rankings.glm.result import Result

__all__ = ["Result", "fit", "path"]
