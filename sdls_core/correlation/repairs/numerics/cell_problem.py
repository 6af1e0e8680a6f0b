"""A task with cell weights or bounds, as arrays for its two solvers, and with auxiliary variables where room is tight.

Say the rules leave the combination vᵀx of the variables only a tiny variance E². The cone's multiplier then has to grow
to about 1/E in that one direction, and solvers crawl. So the combination becomes a variable of its own, a = vᵀx/E.
It has an ordinary variance, its cells with the other variables have no weight, and [v; −E] is a null vector of the
larger matrix. The answer is the same, and scaling each variable now reaches the direction that needs it.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ....arrays import Array
from .face import locked_cliques, without
from .room import LEAST_EIGENVALUE, TIGHT, Room
from .spectrum import exceeds, rounding_level
from .task import Conflict, Floor, Task

SHARE_OF_SCALING = 0.6  # see `_scales_from_weights`
RIDGE = 1e-3  # makes that fit unique
LEAST_CHANGE = 1e-8
TIGHTER = 1e-11  # more than the error of a cap, and too little to matter to any floor


class Tight(NamedTuple):
    """Combinations V of the variables, with the most that their standard deviations E can be."""

    V: Array
    E: Array
    variables: Array
    is_locked_block: bool  # then E is exact; otherwise only Σ variance/E² ≤ 1 is known


def tight_in_blocks(task: Task, floor: Floor) -> Iterator[Tight]:
    """The directions in which locked blocks are nearly singular. Raises `Conflict`."""
    n, room = len(task), None
    for members in locked_cliques(task):
        room = task.impose(task.C) - floor.matrix(n) if room is None else room
        block, level = room[np.ix_(members, members)], rounding_level(len(members))
        if exceeds(block, TIGHT):
            continue
        values, vectors = np.linalg.eigh(block)
        V = np.zeros((n, len(members)))
        V[members] = vectors
        if values[0] < -rounding_level(n):
            raise Conflict(np.abs(V[:, 0]))
        if (small := (values > level) & (values < TIGHT)).any():
            yield Tight(V[:, small], np.sqrt(values[small]), members, is_locked_block=True)


def tight_in(room: Room, floor: Floor) -> Tight:
    """The budget errs on the tight side. A loose one would have to hand its whole multiplier back to the rules."""
    above = room.above(floor.matrix(len(room.U)))
    E = np.sqrt((above - min(TIGHTER, above / 10)) / room.shares)
    return Tight(room.U, E, np.flatnonzero(room.blame > LEAST_EIGENVALUE), is_locked_block=False)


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
        self.task, self.floor, self.n = task, floor, len(task)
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
        self.budgets: list[Array] = []  # sets of auxiliary variables whose variances sum to at most 1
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
            if each.is_locked_block:
                self._lock(own, own, np.eye(len(own)))
                self._lock(each.variables, own, each.V[each.variables] * each.E)
            else:
                self.budgets.append(own)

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

    def scaled_basis(self, scale: Array) -> Array | None:
        return None if self.basis is None else np.linalg.qr(scale[:, None] * self.basis)[0]

    def is_refuted_by(self, S: Array) -> bool:
        """A multiplier has ⟨S, X − aim⟩ ≥ 0 for every valid X. If no X within the limits does, none is valid."""
        most_favourable = np.clip(np.sign(S), self.low, self.high)
        most = np.vdot(S, most_favourable) - np.vdot(S, self.aim)
        return bool(most < 0 and most < -rounding_level(len(S)) * np.abs(S).sum())
