"""Common constraints, as rows of A and entries of b."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from ..arrays import Array, Matrix
from ..cones import Cone, parts
from ..errors import InputError


class TemplateValues(NamedTuple):
    trace: float = 1
    entry: int = 1  # counted from 1
    value: float = 0


class Constraint(NamedTuple):
    positions: Any  # in x
    coefficients: Any
    total: float


class Template(NamedTuple):
    rows: Callable[[Cone, TemplateValues], Iterator[Constraint]]
    asks_for: tuple[str, ...] = ()  # fields of `TemplateValues`
    needs_matrix: bool = True


def _matrices(K: Cone) -> Iterator[Array]:
    """For each semidefinite block, the position in x of each cell."""
    for part in parts(K):
        if part.kind.is_matrix:
            yield np.arange(part.entries.start, part.entries.stop).reshape(part.size, part.size).T


def _unit_diagonal(K: Cone, values: TemplateValues) -> Iterator[Constraint]:
    for cells in _matrices(K):
        for position in cells.diagonal():
            yield Constraint([position], [1.0], 1)


def _fixed_trace(K: Cone, values: TemplateValues) -> Iterator[Constraint]:
    for cells in _matrices(K):
        yield Constraint(cells.diagonal(), np.ones(len(cells)), values.trace)


def _sum_to_one(K: Cone, values: TemplateValues) -> Iterator[Constraint]:
    yield Constraint(np.arange(K.size), np.ones(K.size), 1)


def _fixed_entry(K: Cone, values: TemplateValues) -> Iterator[Constraint]:
    if not 1 <= values.entry <= K.size:
        raise InputError(
            f"x has entries 1 to {K.size}, so entry {values.entry} cannot be fixed.", cure="Choose another."
        )
    yield Constraint([values.entry - 1], [1.0], values.value)


def _toeplitz(K: Cone, values: TemplateValues) -> Iterator[Constraint]:
    for cells in _matrices(K):
        for i, j in zip(*np.triu_indices(len(cells) - 1)):
            yield Constraint([cells[i, j], cells[i + 1, j + 1]], [1.0, -1.0], 0)


TEMPLATES = {
    "Unit diagonal": Template(_unit_diagonal),
    "Fixed trace": Template(_fixed_trace, asks_for=("trace",)),
    "Sum to one": Template(_sum_to_one, needs_matrix=False),
    "Fix an entry": Template(_fixed_entry, asks_for=("entry", "value"), needs_matrix=False),
    "Toeplitz": Template(_toeplitz),
}


def from_templates(names: list[str], K: Cone, values: TemplateValues | None = None) -> tuple[Matrix, Array]:
    rows: list[Constraint] = []
    for name in names:
        if TEMPLATES[name].needs_matrix and not K.s:
            cure = "Add one, or drop this constraint."
            raise InputError(f"{name} applies to semidefinite blocks, and K has none.", cure=cure)
        rows += TEMPLATES[name].rows(K, values or TemplateValues())
    if not rows:
        return sparse.csr_array((0, K.size)), np.zeros(0)
    positions, coefficients, b = zip(*rows)
    starts = np.cumsum([0, *map(len, positions)])
    A = sparse.csr_array((np.concatenate(coefficients), np.concatenate(positions), starts), shape=(len(b), K.size))
    return A, np.array(b, dtype=float)
