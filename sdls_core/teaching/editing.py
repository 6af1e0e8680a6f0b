"""Support for building a problem by hand: carry data over to a changed K, and write the run out as a program."""

from itertools import groupby

import numpy as np
from scipy import sparse

from ..arrays import Array, Matrix
from ..cones.cone import Cone, Part, parts
from ..solver.pars import Pars
from ..solver.problem import Problem


def numbered_parts(K: Cone) -> dict[tuple[str, int], Part]:
    """The parts by their field and their number within it, counted from 1."""
    groups = groupby(parts(K), key=lambda part: part.field)
    return {(field, number): part for field, group in groups for number, part in enumerate(group, 1)}


def carry_over(old: Cone, new: Cone) -> Matrix:
    """M such that x @ M lays x out for the new cone: each part keeps its leading entries, or its leading square."""
    before, sources, targets = numbered_parts(old), [np.arange(0)], [np.arange(0)]
    for name, part in numbered_parts(new).items():
        if was := before.get(name):
            kept = np.arange(min(part.size, was.size))
            for places, each in ((sources, was), (targets, part)):
                places.append(
                    each.entries.start + (np.add.outer(each.size * kept, kept).ravel() if part.field == "s" else kept)
                )
    cells = np.concatenate(sources), np.concatenate(targets)
    return sparse.csr_array((np.ones(len(cells[0])), cells), shape=(old.size, new.size))


def _literal(values: Array) -> str:
    return repr(values.tolist())


def as_program(problem: Problem, pars: Pars) -> str:
    A, b, c, K = problem
    entries = sparse.coo_array(A)
    cone = {name: list(value) if isinstance(value, tuple) else value for name, value in vars(K).items() if value}
    settings = {name: getattr(pars, name) for name in ("method", "eps", "reg", "maxit", "scaling")}
    return f"""from scipy.sparse import csr_array

from sdls_core import sdls

rows = {_literal(entries.row)}
columns = {_literal(entries.col)}
values = {_literal(entries.data)}
A = csr_array((values, (rows, columns)), shape={tuple(map(int, A.shape))})
b = {_literal(b)}
c = {_literal(c)}
K = {cone}
pars = {settings}

x, y, info = sdls(A, b, c, K, pars)
print(x)
"""
