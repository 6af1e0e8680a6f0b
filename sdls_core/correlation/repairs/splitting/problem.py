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
from ..degeneracy.exposing import MOST_RESTATED, TIGHT, Room
from ..degeneracy.faces import locked_cliques, without
from ..linalg.spectrum import exceeds, rounding_level
from ..task import Conflict, Floor, Task
from .polyhedron import Polyhedron

SHARE_OF_SCALING = 0.6  # see `_scales_from_weights`
RIDGE = 1e-3  # makes that fit unique
LEAST_CHANGE = 1e-8
TIGHTER = 1e-11  # more than the error of a cap, and too little to matter to any floor


class Tight(NamedTuple):
    """Combinations V of the variables, with the most that their standard deviations E can be."""

    V: Array
    E: Array
    variables: Array
    # What the rules imply for the covariances of Vᵀx/E. None for a locked block, where E is exact.
    implied: Polyhedron | None = None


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
            yield Tight(V[:, small], np.sqrt(values[small]), members)


def tight_in(room: Room, floor: Floor) -> Tight:
    """The rules themselves barely reach the auxiliary variables, so those are told what the rules imply for them.

    Every rule is restated for them. If the rules are too many, a budget must do: the variances sum to at most 1. It
    errs on the tight side, as a loose one would have to hand its whole multiplier back to the rules.
    """
    aim = floor.matrix(len(room.U))
    above = room.above(aim)
    E = np.sqrt((above - min(TIGHTER, above / 10)) / room.shares)
    variables = room.variables
    if len(variables) + len(room.inside) > MOST_RESTATED:
        return Tight(room.U, E, variables, Polyhedron(np.eye(len(E))[None], np.ones(1)))

    V = np.zeros((len(aim), len(variables)))
    V[variables] = np.linalg.qr(room.U[variables], mode="complete")[0]  # the tight directions, then all the others
    E = np.pad(np.minimum(E, 1), (0, len(variables) - len(E)), constant_values=1)
    return Tight(V, E, variables, _restated(room, V * E, aim))


def _restated(room: Room, L: Array, aim: Array) -> Polyhedron:
    """The diagonal and the rules among the room's variables, as conditions on the A with X − aim = L·A·Lᵀ there."""
    variables, inside = room.variables, room.inside
    locks, bounds = inside[room.signs[inside] == 0], inside[room.signs[inside] != 0]
    i, j = np.hstack([[variables, variables], room.cells[:, locks], room.cells[:, bounds]])
    limits = np.concatenate([np.ones(len(variables)), room.limits[locks], room.limits[bounds]]) - aim[i, j]
    equalities = len(variables) + len(locks)
    signs = np.concatenate([np.ones(equalities), room.signs[bounds]])
    halves = (signs[:, None] * L[i])[:, :, None] * L[j][:, None, :] / 2
    return Polyhedron(halves + halves.transpose(0, 2, 1), signs * limits, equalities)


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
        """The same multiplier, with what acts on the `implied` blocks handed to the variables they are made of."""
        if not self.implied:
            return S
        F, places = np.eye(len(self)), (place for place in self.tight if place.implied is not None)
        for (own, _), place in zip(self.implied, places, strict=True):
            F[own] = 0
            F[own, : self.n] = (place.V / place.E).T
        return F.T @ S @ F

    def scaled_basis(self, scale: Array) -> Array | None:
        return None if self.basis is None else np.linalg.qr(scale[:, None] * self.basis)[0]

    def is_refuted_by(self, S: Array) -> bool:
        """A multiplier has ⟨S, X − aim⟩ ≥ 0 for every valid X. If no X within the limits does, none is valid."""
        most_favourable = np.clip(np.sign(S), self.low, self.high)
        most = np.vdot(S, most_favourable) - np.vdot(S, self.aim)
        return bool(most < 0 and most < -rounding_level(len(S)) * np.abs(S).sum())
