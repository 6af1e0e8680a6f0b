"""The repair as the solvers see it: on the correlation scale, without labels."""

from dataclasses import dataclass
from enum import StrEnum, auto
from functools import cached_property
from typing import Any

import numpy as np

from ...arrays import Array
from .linalg.spectrum import rounding_level

DEFAULT_CLEARANCE = 1e-8  # far above rounding, far below any meaningful digit
TOUCHING = 1e-9  # how far below the floor an eigenvalue may lie when the rules leave no room at all


class RepairKind(StrEnum):
    SQUARES = auto()
    TOTAL = auto()
    WORST = auto()
    SHRINK = auto()
    RANK = auto()
    FACTORS = auto()


@dataclass(frozen=True, eq=False)
class Goal:
    """What makes one valid matrix better than another."""

    kind: RepairKind = RepairKind.SQUARES
    k: int = 0  # the rank, or the number of factors
    target: Array | None = None  # to shrink to
    slopes: Array | None = None  # for the end of a range: ⟨slopes, X⟩ takes the place of the squares


@dataclass(frozen=True)
class DualStart:
    """Where the smooth dual stood: a multiplier for each of these cells, given by flat position."""

    cells: Array
    y: Array
    sketch: Array  # C times a fixed vector of signs, from which the size of a change of C can be told


@dataclass(frozen=True)
class SplittingStart:
    """Where splitting stood, on the correlation scale."""

    above: Array  # X − floor: semidefinite
    multiplier: Array  # the cone's, S: semidefinite, for weights whose typical size is 1
    scaling: Array  # each variable's D², as a multiple of what its weights suggest


@dataclass(frozen=True)
class NewtonPath:
    """The iterations of a small plain repair, made ahead with those of others."""

    level: float  # the floor
    tolerance: float
    iterates: list[list[Any]]  # y, the dual value, its gradient, the residual, and the eigenvalues and vectors

    @property
    def starts_invalid(self) -> bool:
        """Whether C itself plainly has a negative eigenvalue."""
        return bool(self.iterates) and self.iterates[0][4][0] + self.level < -TOUCHING

    @property
    def is_solved(self) -> bool:
        return bool(self.iterates) and self.iterates[-1][3] <= self.tolerance


Start = DualStart | SplittingStart | NewtonPath


@dataclass(frozen=True)
class Task:
    """Among correlation matrices with low ≤ X ≤ high and no eigenvalue below `least`, find the best by the `goal`."""

    C: Array  # symmetric, with a unit diagonal and no NaN
    weights: Array | None = None  # a vector w stands for wᵢwⱼ
    limits: tuple[Array, Array] | None = None  # (low, high); infinite on the diagonal
    min_eigenvalue: float | None = None  # as the caller gave it
    unknown: Array | None = None  # marks the cells, if any, whose zero in C stands for no value
    start: Start | None = None  # from a similar task on the same variables. It changes only the effort.
    goal: Goal = Goal()

    def __len__(self) -> int:
        return len(self.C)

    @property
    def least(self) -> float:
        return self.min_eigenvalue or 0.0

    @property
    def is_pure(self) -> bool:
        """Whether the very nearest matrix was asked for, singular as it is."""
        return self.min_eigenvalue == 0

    @property
    def clearance(self) -> float:
        """How far above `least` a repair keeps its eigenvalues, so that the answer passes Cholesky."""
        if self.min_eigenvalue is None:
            return DEFAULT_CLEARANCE
        return 0.0 if self.is_pure else rounding_level(len(self))

    @cached_property
    def box(self) -> tuple[Array, Array]:
        """The limits, infinite where there are none."""
        return self.limits or (np.broadcast_to(-np.inf, self.C.shape), np.broadcast_to(np.inf, self.C.shape))

    @cached_property
    def locked(self) -> Array:
        return self.box[0] == self.box[1]

    @property
    def limited(self) -> Array:
        return np.isfinite(self.box[0]) | np.isfinite(self.box[1])

    @cached_property
    def bounded(self) -> bool:
        """Whether any cell has a limit that is not a lock."""
        return self.limits is not None and bool((self.limited & ~self.locked).any())

    @property
    def separable(self) -> bool:
        """Whether the weights are only a change of scale for each variable."""
        return self.weights is None or (self.weights.ndim == 1 and bool(self.weights.all()))

    def cell_weights(self) -> Array:
        if self.weights is None:
            return np.ones_like(self.C)
        return np.outer(self.weights, self.weights) if self.weights.ndim == 1 else self.weights

    def impose(self, X: Array) -> Array:
        """X with the diagonal, the locks and the bounds made exact."""
        X = np.clip(X, *self.box)
        np.fill_diagonal(X, 1)
        return X

    def without_start(self) -> "Task":
        """A copy to keep. It holds nothing that was cached either."""
        return Task(self.C, self.weights, self.limits, self.min_eigenvalue, self.unknown, None, self.goal)

    def mildest(self) -> Array:
        """X − least·I for the X whose every cell is as close to zero as its limits allow."""
        identity = np.eye(len(self))
        return self.impose(identity) - self.least * identity

    def shrinks_between(self) -> tuple[Array, Array]:
        """The matrix and its target, which agree in the locked cells."""
        assert self.goal.target is not None
        return self.impose(self.C), self.impose(self.goal.target)

    def among(self, variables: Array) -> "Task":
        """Only the rules on these variables, with nothing to be near to."""
        block = np.ix_(variables, variables)
        return Task(np.eye(len(variables)), None, (self.box[0][block], self.box[1][block]), self.min_eigenvalue)


def symmetric_from(values: Array, cells: tuple[Array, ...], base: Array) -> Array:
    """Write the values into `base` at the given cells and their mirrors."""
    rows, columns = cells
    base.put(rows * len(base) + columns, values)
    base.put(columns * len(base) + rows, values)
    return base
