"""A task as the arrays that splitting works on, extended by any auxiliary variables."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ....arrays import Array
from ..degeneracy.faces import without
from ..degeneracy.floor import Floor
from ..task import Task
from .auxiliary import Tight
from .polyhedron import Polyhedron

SHARE_OF_SCALING = 0.6  # see `_scales_from_weights`
RIDGE = 1e-3  # makes that fit unique
LEAST_CHANGE = 1e-8


def _scales_from_weights(W: Array) -> tuple[Array, float]:
    """Fit Wᵢⱼ ≈ typical·(dᵢdⱼ)² by least squares in the logarithms. Gives most of the way to d, and the typical weight.

    All the way would even out the objective, but make the rules on lightly weighted variables hard to enforce.
    """
    given = (W > 0).astype(float)
    logs, counts = np.log(np.where(W > 0, W, 1)).sum(axis=1), given.sum(axis=1)
    mean = logs.sum() / max(counts.sum(), 1)
    shares = np.linalg.solve(given + np.diag(counts + RIDGE), logs - counts * mean)
    shares = SHARE_OF_SCALING * (shares - shares.mean())
    return np.exp(shares / 2), float(np.exp(mean - 2 * (shares @ counts) / max(counts.sum(), 1)))


class CellProblem:
    """Minimise Σ W∘(X − C)² with low ≤ X ≤ high, and X − aim semidefinite on the span of `basis`.

    The task's n variables come first. The diagonal's limits are in `low` and `high` too.
    """

    def __init__(self, task: Task, floor: Floor, tight: Sequence[Tight] = ()) -> None:
        self.task, self.floor, self.n, self.tight = task, floor, len(task), tuple(tight)
        self.free = ~task.locked
        np.fill_diagonal(self.free, False)
        W = np.where(self.free, task.cell_weights(), 0)
        self.scales: Array
        self.scales, self.typical = (np.ones(self.n), 1.0) if task.weights is None else _scales_from_weights(W)
        self.C, self.W, self.aim, self.basis = task.C, W / self.typical, floor.matrix(self.n), floor.basis
        least_weight = self.W.min(where=self.W > 0, initial=np.inf)
        self.least_weight = least_weight if least_weight < np.inf else 1.0  # stands in for zeros in measuring errors
        self.low, self.high = (limit.copy() for limit in task.box)
        for limit in (self.low, self.high):
            np.fill_diagonal(limit, 1)
        self.E = np.zeros(0)
        self.implied: list[tuple[slice, Polyhedron]] = []  # for blocks of auxiliary variables
        if tight:
            self._extend(tight)

    def __len__(self) -> int:
        return len(self.C)

    def _extend(self, tight: Sequence[Tight]) -> None:
        V, self.E = np.hstack([each.V for each in tight]), np.concatenate([each.E for each in tight])
        added = (0, len(self.E))
        self.C, self.W, self.aim, self.free = (np.pad(M, added) for M in (self.C, self.W, self.aim, self.free))
        self.low, self.high = (
            np.pad(self.low, added, constant_values=-np.inf),
            np.pad(self.high, added, constant_values=np.inf),
        )
        self.scales = np.concatenate([self.scales, np.square(V).T @ self.scales[: self.n]])

        null = np.vstack([V, -np.diag(self.E)])
        whole = np.eye(len(self))
        if self.basis is not None:
            whole = np.hstack([np.pad(self.basis, (added, (0, 0))), whole[:, self.n :]])
        self.basis = without(whole, null)

        first = self.n
        for each in tight:
            own = np.arange(first, first + len(each.E))
            first += len(own)
            if each.implied is None:
                self._lock(own, own, np.eye(len(own)))
                self._lock(each.variables, own, each.V[each.variables] * each.E)
            else:
                self.implied.append((slice(own[0], first), each.implied))

    def _lock(self, rows: Array, columns: Array, values: Array) -> None:
        for M in (self.C, self.low, self.high):
            M[np.ix_(rows, columns)], M[np.ix_(columns, rows)] = values, values.T

    @cached_property
    def clipped(self) -> Array:
        """How far clipping the spectrum would move each cell: a guess at the size of the repair."""
        values, vectors = np.linalg.eigh(
            np.clip(self.C, self.low, self.high)[: self.n, : self.n] - self.aim[: self.n, : self.n]
        )
        return np.abs((vectors * np.minimum(values, 0)) @ vectors.T) + LEAST_CHANGE

    def folded(self, S: Array) -> Array:
        """The same multiplier, with what acts on auxiliary variables handed to the variables they are made of."""
        if not self.tight:
            return S
        F = np.vstack([np.eye(self.n), *((place.V / place.E).T for place in self.tight)])
        return F.T @ S @ F

    def is_out_of_reach(self, S: Array) -> bool:
        """Whether this multiplier suggests that no matrix within the limits clears the floor. The proof decides."""
        S, own = self.folded(S), np.s_[: self.n, : self.n]
        return bool(np.vdot(S, np.clip(np.sign(S), self.low[own], self.high[own]) - self.aim[own]) < 0)
