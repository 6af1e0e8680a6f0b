"""The repair as the solvers see it: on the correlation scale, without labels."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Array
from .spectrum import exceeds


class Conflict(Exception):
    """The rules cannot all hold. `blame` scores each variable's part in that."""

    def __init__(self, blame: Array) -> None:
        self.blame = blame


@dataclass(frozen=True)
class Task:
    """Minimise Σ wᵢⱼ(Xᵢⱼ − Cᵢⱼ)² over correlation matrices with low ≤ X ≤ high and no eigenvalue below `least`."""

    C: Array  # symmetric, with a unit diagonal and no NaN
    weights: Array | None = None  # a vector w stands for wᵢwⱼ
    limits: tuple[Array, Array] | None = None  # (low, high); infinite on the diagonal
    least: float = 0.0

    def __len__(self) -> int:
        return len(self.C)

    @cached_property
    def box(self) -> tuple[Array, Array]:
        return self.limits or (np.broadcast_to(-np.inf, self.C.shape), np.broadcast_to(np.inf, self.C.shape))

    @cached_property
    def locked(self) -> Array:
        return self.box[0] == self.box[1]

    @cached_property
    def bounded(self) -> bool:
        return self.limits is not None and bool(
            ((np.isfinite(self.box[0]) | np.isfinite(self.box[1])) & ~self.locked).any()
        )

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

    def among(self, variables: Array) -> "Task":
        """Only the rules on these variables, with nothing to be near to."""
        block = np.ix_(variables, variables)
        return Task(np.eye(len(variables)), None, (self.box[0][block], self.box[1][block]), self.least)


@dataclass(frozen=True)
class Floor:
    """The solvers look for X = `aim` + Z with Z semidefinite, and on the span of `basis` if there is one.

    Making the rules exact afterwards lowers the eigenvalues a little, so X need only clear `need`.
    """

    aim: Array | float  # a number stands for that multiple of the identity
    need: Array | float
    basis: Array | None = None

    def matrix(self, order: int) -> Array:
        return self.aim if isinstance(self.aim, np.ndarray) else self.aim * np.eye(order)

    def cleared_by(self, X: Array) -> bool:
        return exceeds(X - self.need) if isinstance(self.need, np.ndarray) else exceeds(X, self.need)

    def scaled_basis(self, scale: Array) -> Array | None:
        return None if self.basis is None else np.linalg.qr(scale[:, None] * self.basis)[0]


def symmetric_from(values: Array, cells: tuple[Array, ...], base: Array) -> Array:
    """Write the values into `base` at the given cells and their mirrors."""
    rows, columns = cells
    base.put(rows * len(base) + columns, values)
    base.put(columns * len(base) + rows, values)
    return base
