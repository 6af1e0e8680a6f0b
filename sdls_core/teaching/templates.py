"""Common constraints, as rows of A and entries of b."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import sparse

from ..arrays import Array, Matrix
from ..cones.cone import Cone, Part, parts
from ..correlation.matrix import square, symmetric
from ..correlation.options import check_limits
from ..correlation.units import Units
from ..errors import InputError
from ..solver.problem import Problem

Constraint = tuple[Array, Array, float]  # positions in x, their coefficients, and the right-hand side
TEMPLATES = ("Unit diagonal", "Fixed trace", "Sum to one", "Fix an entry", "Toeplitz")


def _cells(part: Part) -> Array:
    return np.arange(part.entries.start, part.entries.stop).reshape(part.size, part.size).T


def _rows(name: str, K: Cone, trace: float, entry: int, value: float) -> Iterator[Constraint]:
    blocks = [_cells(part) for part in parts(K) if part.field == "s"]
    if name == "Sum to one":
        yield np.arange(K.size), np.ones(K.size), 1
    elif name == "Fix an entry":
        if not 0 <= entry < K.size:
            raise InputError(f"x has entries 0 to {K.size - 1}, so entry {entry} cannot be fixed. Choose another.")
        yield np.array([entry]), np.ones(1), value
    elif not blocks:
        raise InputError(f"{name} applies to semidefinite blocks, and K has none. Add one, or drop this constraint.")
    for cells in blocks:
        if name == "Unit diagonal":
            yield from ((np.array([at]), np.ones(1), 1) for at in cells.diagonal())
        elif name == "Fixed trace":
            yield cells.diagonal(), np.ones(len(cells)), trace
        elif name == "Toeplitz":
            for i, j in zip(*np.triu_indices(len(cells) - 1)):
                yield np.array([cells[i, j], cells[i + 1, j + 1]]), np.array([1.0, -1.0]), 0


def stack(rows: list[Constraint], size: int) -> tuple[Matrix, Array]:
    if not rows:
        return sparse.csr_array((0, size)), np.zeros(0)
    positions, coefficients, b = zip(*rows)
    starts = np.cumsum([0, *map(len, positions)])
    A = sparse.csr_array((np.concatenate(coefficients), np.concatenate(positions), starts), shape=(len(b), size))
    return A, np.array(b, dtype=float)


def from_templates(
    names: list[str], K: Cone, trace: float = 1, entry: int = 0, value: float = 0
) -> tuple[Matrix, Array]:
    return stack([row for name in names for row in _rows(name, K, trace, entry, value)], K.size)


def correlation_problem(matrix: Any, fixed: Any, covariance: bool) -> Problem:
    """The unit diagonal and the locks of a repair, as a general problem. Weights and bounds have no such form."""
    values, labels = square(matrix)
    values = symmetric(values, labels, [])
    task, _ = Units(
        values, labels, check_limits(values, labels, fixed, None, None), values.diagonal() if covariance else None
    ).task(None, 0)
    n = len(task)
    rows, columns = np.nonzero(np.triu(task.locked) | np.eye(n, dtype=bool))
    A = sparse.csr_array((np.ones(len(rows)), rows * n + columns, np.arange(len(rows) + 1)), shape=(len(rows), n * n))
    return Problem(A, task.impose(task.C)[rows, columns], task.C.ravel(), Cone(s=[n]))
