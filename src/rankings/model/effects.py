"""Which covariates the games can tell apart from the abilities, the venue and each other."""

from typing import Any

import numpy as np

from rankings.core.arrays import Floats
from rankings.glm.design import SparseDesign

_MIMICKED = 1e-6  # what is left of a column, as a share of its length


def identifiable(matrix: Any, edges: Floats) -> dict[int, float]:
    """The rows of `edges` that no combination of the matrix's columns and earlier rows mimics,
    each with the share of its length that is left."""
    design = SparseDesign(matrix)
    information = design.factor(np.ones(matrix.shape[0]))
    kept: dict[int, float] = {}
    directions: list[Floats] = []
    for index, edge in enumerate(edges):
        rest = edge - matrix @ information.solve(design.transposed @ edge)
        for direction in directions:
            rest -= (direction @ rest) * direction
        length = float(np.linalg.norm(rest))
        if length > _MIMICKED * np.linalg.norm(edge):
            kept[index] = length / float(np.linalg.norm(edge))
            directions.append(rest / length)
    return kept
