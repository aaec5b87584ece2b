"""Sparse Cholesky factorization and selected inversion, in dense blocks called fronts.

See Liu, "The multifrontal method for sparse matrix solution", SIAM Review 34 (1992).
"""

from dataclasses import dataclass, field

import numpy as np
from scipy import sparse
from scipy.linalg import blas, lapack

from rankings.core.arrays import Floats, Ints
from rankings.glm.linalg.factor import BYTES_PER_DENSE_ENTRY, Factor, Pattern, cholesky
from rankings.glm.linalg.front import Front
from rankings.glm.linalg.memory import require_memory

# What a front costs besides its arithmetic, as the flops that would take as long.
_COST_PER_BORDER_ENTRY = 60.0  # passing it to the parent and back
_COST_PER_ENTRY = 20.0  # copying
_COST_PER_FRONT = 3e6  # Python's overhead
# Memory is checked while planning, so that a hopeless plan stops early: first at a border this
# wide, then whenever the widest has grown by this factor.
_WIDTH_KNOWN_TO_FIT = 2000
_RECHECK_GROWTH = 1.2
# The solver holds up to four factors: the current point, two trials, the step's metric.
_BYTES_PER_FACTOR_ENTRY = 4 * 8
_BYTES_PER_BORDER_ENTRY = 5  # a place in the parent for half of them, and a flag for each


@dataclass
class _Block:
    """Columns eliminated together, and the later columns that they touch."""

    own: list[int]
    border: Ints
    children: list["_Block"] = field(default_factory=list)


def front_cost(own: int, border: int) -> float:
    """Time to factor and invert a front, in flops: arithmetic, copying, and Python's overhead."""
    arithmetic = own**3 + 4 * own * own * border + 3 * own * border * border
    passing = _COST_PER_BORDER_ENTRY * border * border
    copying = _COST_PER_ENTRY * (own + border) ** 2
    return arithmetic + passing + copying + _COST_PER_FRONT


def _minimum_degree_positions(pattern: Pattern) -> Ints:
    from scipy.sparse.linalg import spilu

    # SciPy offers its ordering only with a factorization; one that drops every entry is cheap.
    values = np.where(pattern.rows == pattern.columns, 1.0, 1e-9)
    shape = pattern.size, pattern.size
    index = pattern.rows.astype(np.int32), pattern.columns.astype(np.int32)
    incomplete = spilu(
        sparse.csc_array((values, index), shape=shape),
        drop_tol=0.5,
        fill_factor=1,
        permc_spec="MMD_AT_PLUS_A",
        diag_pivot_thresh=0.0,
        options={"SymmetricMode": True},
    )
    return np.asarray(incomplete.perm_c, dtype=np.intp)


def _blocks(size: int, rows: Ints, columns: Ints) -> list[_Block]:
    """The elimination tree, children first, each merged into its parent where that is faster."""
    below = sparse.csc_array((np.ones(len(rows), dtype=bool), (rows, columns)), shape=(size, size))
    waiting: dict[int, list[_Block]] = {}
    roots, widest = [], _WIDTH_KNOWN_TO_FIT
    for column in range(size):
        children = waiting.pop(column, [])
        touched = below.indices[below.indptr[column] : below.indptr[column + 1]]
        border = np.sort(np.concatenate([touched, *(child.border for child in children)]))
        block = _Block([column], border[1:][border[1:] != border[:-1]])
        width = len(block.border)
        if width > _RECHECK_GROWTH * widest:
            widest = width
            require_memory(BYTES_PER_DENSE_ENTRY * width**2)
        _adopt(block, children)
        if width:
            waiting.setdefault(int(block.border[0]), []).append(block)
        else:
            roots.append(block)
    return _children_first(roots)


def _adopt(block: _Block, children: list[_Block]) -> None:
    """Merges each child into `block` if one front is faster than two, or else hangs it below."""
    width = len(block.border)
    for child in sorted(children, key=lambda child: -len(child.border)):
        apart = front_cost(len(child.own), len(child.border)) + front_cost(len(block.own), width)
        if front_cost(len(child.own) + len(block.own), width) <= apart:
            block.own = child.own + block.own
            block.children += child.children
        else:
            block.children.append(child)


def _children_first(roots: list[_Block]) -> list[_Block]:
    parents_first = []
    while roots:
        parents_first.append(roots.pop())
        roots += parents_first[-1].children
    return parents_first[::-1]


class MultifrontalPlan:
    def __init__(self, pattern: Pattern) -> None:
        def lower_triangle(position: Ints) -> tuple[Ints, Ints]:
            ends = position[pattern.rows], position[pattern.columns]
            return np.maximum(*ends), np.minimum(*ends)

        by_degree = _minimum_degree_positions(pattern)
        blocks = _blocks(pattern.size, *lower_triangle(by_degree))
        regroup = np.argsort(np.concatenate([block.own for block in blocks]))
        self.position = regroup[by_degree]
        self.order = np.argsort(self.position)
        self.entry_count = len(pattern.rows)

        rows, columns = lower_triangle(self.position)
        by_column = np.argsort(columns, kind="stable")
        first_entry = np.searchsorted(columns[by_column], np.arange(pattern.size + 1))
        number = {id(block): index for index, block in enumerate(blocks)}
        self.fronts: list[Front] = []
        stop = 0
        for block in blocks:
            start, stop = stop, stop + len(block.own)
            border = np.sort(regroup[block.border])
            members = np.concatenate([np.arange(start, stop), border])
            children: list[tuple[int, Ints]] = [
                (child, np.searchsorted(members, self.fronts[child].border))
                for child in (number[id(child)] for child in block.children)
            ]
            entries = by_column[first_entry[start] : first_entry[stop]]
            self.fronts.append(
                Front(
                    start=start,
                    stop=stop,
                    border=border,
                    children=children,
                    entries=entries,
                    rows=np.searchsorted(members, rows[entries]),
                    columns=columns[entries] - start,
                )
            )

        shapes = [(len(block.own), len(block.border)) for block in blocks]
        self.cost = sum(front_cost(*shape) for shape in shapes)
        self.factor_entries = sum(own * (own + border) for own, border in shapes)
        largest_front = max(own + border for own, border in shapes)
        self.bytes_needed = _BYTES_PER_FACTOR_ENTRY * (self.factor_entries + largest_front**2)
        self.bytes_needed += _BYTES_PER_BORDER_ENTRY * sum(border**2 for _, border in shapes)

    def factor(self, values: Floats) -> Factor:
        return MultifrontalFactor(self, values)


class MultifrontalFactor(Factor):
    """Only the lower triangles of square blocks mean anything."""

    def __init__(self, plan: MultifrontalPlan, values: Floats) -> None:
        self._plan = plan
        self._panels: list[tuple[Floats, Floats]] = []
        self.log_determinant = 0.0
        updates: dict[int, Floats] = {}
        for index, front in enumerate(plan.fronts):
            flat = np.zeros(front.length)
            flat[front.places] = values[front.entries]
            for child, places in front.child_places:
                np.add.at(flat, places, updates.pop(child))
            corner, panel, rest = front.blocks(flat)
            # The copies are kept, and let `flat` go.
            lower, log_determinant = cholesky(corner.copy(order="F"))
            self.log_determinant += log_determinant
            if len(panel):
                panel = blas.dtrsm(1.0, lower, panel, side=1, lower=1, trans_a=1)
                rest = blas.dsyrk(-1.0, panel, 1.0, rest, lower=1, overwrite_c=1)
                updates[index] = rest.T[front.triangle]
            self._panels.append((lower, panel if len(panel) else np.empty(panel.shape)))

    def forward(self, right: Floats) -> Floats:
        result = right[self._plan.order]
        for front, (lower, panel) in zip(self._plan.fronts, self._panels, strict=True):
            own = slice(front.start, front.stop)
            result[own] = solved = blas.dtrsm(1.0, lower, result[own], lower=1)
            if len(panel):
                result[front.border] -= blas.dgemm(1.0, panel, solved)
        return result

    def backward(self, right: Floats) -> Floats:
        result = right.astype(np.float64)
        for front, (lower, panel) in zip(self._plan.fronts[::-1], self._panels[::-1], strict=True):
            own = slice(front.start, front.stop)
            if len(panel):
                result[own] -= blas.dgemm(1.0, panel, result[front.border], trans_a=1)
            result[own] = blas.dtrsm(1.0, lower, result[own], lower=1, trans_a=1)
        return result[self._plan.position]

    def solve(self, right: Floats) -> Floats:
        if right.ndim > 1:
            return super().solve(right)
        # The same two sweeps, by routines that are several times faster for one vector.
        result = right[self._plan.order]
        steps = list(zip(self._plan.fronts, self._panels, strict=True))
        for front, (lower, panel) in steps:
            own = slice(front.start, front.stop)
            result[own] = blas.dtrsv(lower, result[own], lower=1)
            if len(panel):
                result[front.border] -= blas.dgemv(1.0, panel, result[own])
        for front, (lower, panel) in reversed(steps):
            own = slice(front.start, front.stop)
            if len(panel):
                result[own] -= blas.dgemv(1.0, panel, result[front.border], trans=1)
            result[own] = blas.dtrsv(lower, result[own], lower=1, trans=1)
        return result[self._plan.position]

    def inverse_entries(self) -> Floats:
        """Takahashi's recurrence: a front's inverse follows from the inverse on its border."""
        entries = np.empty(self._plan.entry_count)
        on_border: dict[int, Floats] = {}
        for index in reversed(range(len(self._panels))):
            front, (lower, panel) = self._plan.fronts[index], self._panels[index]
            flat = np.empty(front.length)
            corner, across, known = front.blocks(flat)
            corner[:] = lower
            lapack.dpotri(corner, lower=True, overwrite_c=True)
            if len(panel):
                known.T[front.triangle] = on_border.pop(index)
                ratios = blas.dtrsm(1.0, lower, panel, side=1, lower=1)
                blas.dsymm(-1.0, known, ratios, 0.0, across, lower=1, overwrite_c=1)
                blas.dgemm(-1.0, ratios, across, 1.0, corner, trans_a=1, overwrite_c=1)
            entries[front.entries] = flat[front.places]
            for child, places in front.child_places:
                on_border[child] = flat[places]
        return entries
