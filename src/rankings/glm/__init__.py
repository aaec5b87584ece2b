"""Jeffreys-penalized binomial regression. It knows nothing of teams."""

from rankings.glm.regression import Result, fit

__all__ = ["Result", "fit"]
