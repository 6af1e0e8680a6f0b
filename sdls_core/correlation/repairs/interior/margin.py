"""The Slater margin: the largest t for which some X within the limits has no eigenvalue below least + t.

If it is positive, that X is a start for the repair. If not, the multiplier proves it.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from ....arrays import Array
from ....solver import Info, Loop, Point
from ..degeneracy.faces import Face
from ..linalg.spectrum import rounding_level
from ..proof import REFUTED, Multiplier
from ..task import Task
from .path import CentralPath, Objective, State
from .terms import Linear, Rows, Semidefinite, Term
from .unknowns import Unknowns

INSET = 0.25  # a start lies this share of a cell's range inside its bounds
LEAST_DROP = 0.1  # t starts at least this far below what the start allows
FINEST_GAP = 1e-12
MOST_ITERATIONS = 50  # twice what it needs


class Centre(NamedTuple):
    """A matrix strictly within the bounds, and how far its eigenvalues on the face are above the task's least."""

    X: Array
    margin: float
    S: Array | None = None  # the multiplier, if it took a search
    info: Info | None = None

    @property
    def multiplier(self) -> Multiplier:
        return Multiplier(np.zeros_like(self.X) if self.S is None else self.S)


def inside_bounds(unknowns: Unknowns, wanted: Array) -> Array:
    """The v nearest to this matrix that lies well within its bounds."""
    low, high = np.maximum(unknowns.low, -1), np.minimum(unknowns.high, 1)
    inset = INSET * np.minimum(high - low, 1 / unknowns.n)
    return np.append(np.clip(wanted[unknowns.rows, unknowns.columns], low + inset, high - inset), 0.0)


def margin_at(unknowns: Unknowns, v: Array) -> float:
    on_face = unknowns.basis.T @ unknowns.matrix(v) @ unknowns.basis
    return float(np.linalg.eigvalsh(on_face)[0] - unknowns.task.least)


class LargestMargin(CentralPath):
    """It ends when t is half of what it can be, or is certain to be negative.

    On a face, the equations may leave the start outside its bounds. So there t is a margin for the bounds too.
    """

    stage = "room that the rules leave"

    def __init__(self, task: Task, face: Face | None, variables: Array) -> None:
        """The task concerns only these variables."""
        self.order, self.block = len(task), np.ix_(variables, variables)
        guesses = (task.C[self.block], np.eye(len(variables)))
        unknowns = Unknowns(task.among(variables), None if face is None else _among(face, variables))
        v = max((unknowns.onto_face(inside_bounds(unknowns, M)) for M in guesses), key=partial(margin_at, unknowns))
        widths = np.minimum(unknowns.high - unknowns.low, 1)
        rows = Rows.between(unknowns.low, unknowns.high, 0.0 if face is None else -widths)
        v[-1] = margin_at(unknowns, v)
        if face is not None:
            v[-1] = np.min(np.minimum(v[:-1] - unknowns.low, unknowns.high - v[:-1]) / widths, initial=v[-1])
        drop = LEAST_DROP + abs(v[-1])
        v[-1] -= drop
        Z, mu = unknowns.matrix(v) - (task.least + v[-1]) * np.eye(unknowns.n), 2 * drop / unknowns.n
        bounds: list[Term] = [Linear.centred(rows, v, mu)] if len(rows.cells) else []
        zeros = np.zeros_like(v)
        start = State(unknowns, v, Semidefinite.centred(unknowns, Z, mu, lowering=1.0), bounds, zeros)
        super().__init__(Objective(zeros, zeros, -unknowns.level), start)

    def value(self, state: State) -> float:
        return float(state.v[-1])

    def residual(self, state: State, gradient: Array) -> float:
        """The most that t can still rise."""
        return state.gap + float(np.abs(self.unknowns.along_face(gradient)) @ (1 + np.abs(state.v)))

    def reach(self, point: Point[State]) -> None:
        self.point, self.tolerance = point, max(point.value, REFUTED - point.value / 2, FINEST_GAP)

    def widened(self, M: Array, diagonal: float) -> Array:
        whole = diagonal * np.eye(self.order)
        whole[self.block] = M
        return whole

    def primal(self, point: Point[State]) -> Array:
        return self.widened(point.state.X, 1.0).ravel()


def _among(face: Face, variables: Array) -> Face:
    """Its null vectors involve no other variables."""
    shares, vectors = np.linalg.eigh(face.basis[variables] @ face.basis[variables].T)
    return Face(vectors[:, shares > 0.5], face.exposing[np.ix_(variables, variables)])


def find_centre(task: Task, face: Face | None, loop: Loop) -> Centre:
    """A variable without limits needs no search: it is best left uncorrelated."""
    search = LargestMargin(task, face, np.flatnonzero(task.limited.any(axis=1)))
    info = loop.run(search, keep_best=False, most=MOST_ITERATIONS)
    state = search.point.state
    is_on_face = np.abs(search.unknowns.off_face(state.v)).max(initial=0) < rounding_level(len(task))
    margin = search.point.value if is_on_face else -np.inf
    return Centre(search.widened(state.X, 1.0), margin, search.widened(state.cone.S, 0.0), info)
