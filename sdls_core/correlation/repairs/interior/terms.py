"""The inequalities, each kind with its multipliers: the cone, the bounds, and absolute values.

Each holds a pair from `cones/interior`, whose `base.py` explains the scaled moves u and v and their `aim`. A step of
the unknowns then changes the term's share of the Lagrangian's gradient by curvature·step + `gradient_change(aim)`.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from ....arrays import ROUNDING, Array
from ....cones import Move, NonnegativePair, ScaledMatrices
from .unknowns import Unknowns

ENTRIES_AT_ONCE = 20_000  # of the Newton matrix: so many stay in the processor's cache


@dataclass(frozen=True)
class Term(ABC):
    pair: ScaledMatrices | NonnegativePair

    @abstractmethod
    def gradient(self) -> Array: ...

    @abstractmethod
    def add_curvature(self, H: Array) -> None:
        """To the lower triangle."""

    @abstractmethod
    def gradient_change(self, aim: Array) -> Array: ...

    @abstractmethod
    def move(self, aim: Array, step: Array) -> Move: ...

    def moved(self, move: Move, length: float) -> Self:
        return replace(self, pair=self.pair.moved(move, length))


@dataclass(frozen=True)
class Semidefinite(Term):
    """Z = X − floor − lowering·t·I is semidefinite on the face. Its multiplier is S, and K = GGᵀ has KZK = S."""

    pair: ScaledMatrices
    unknowns: Unknowns
    lowering: float

    @classmethod
    def centred(cls, unknowns: Unknowns, Z: Array, mu: float, lowering: float = 0.0) -> Self:
        """With S = μ·Z⁻¹."""
        values, vectors = np.linalg.eigh(unknowns.basis.T @ Z @ unknowns.basis)
        G = unknowns.basis @ vectors * np.sqrt(np.sqrt(mu) / values)
        return cls(ScaledMatrices(G[None], np.full((1, len(values)), np.sqrt(mu))), unknowns, lowering)

    @cached_property
    def S(self) -> Array:
        (G,), (scaled,) = self.pair.G, self.pair.scaled
        return G * scaled @ G.T

    def _adjoint(self, S: Array) -> Array:
        return self.unknowns.of(-2 * S, self.lowering * np.trace(S))

    def gradient(self) -> Array:
        return self._adjoint(self.S)

    @cached_property
    def _whole_G(self) -> Array:
        """With columns off the face too. No step leaves the face, so they change none, but they keep H definite."""
        (G,) = self.pair.G
        return np.hstack([G, np.median(np.linalg.norm(G, axis=1)) * self.unknowns.null])

    def curvature_root(self) -> Array:
        """A with AᵀA equal to the curvature: a row for each entry of GᵀΔZG on or above the diagonal."""
        G, (a, b) = self._whole_G, np.triu_indices(self.unknowns.n)
        first, second = G[self.unknowns.rows], G[self.unknowns.columns]
        level = -self.lowering * (G.T @ G)[a, b] * (b < self.unknowns.basis.shape[1])
        root = np.vstack([first[:, a] * second[:, b] + first[:, b] * second[:, a], level])
        return (root * np.where(a == b, 1, np.sqrt(2))).T

    def add_curvature(self, H: Array) -> None:
        """2(KᵢₖKⱼₗ + KᵢₗKⱼₖ) for the cells (i, j) and (k, l)."""
        (G,), rows, columns = self.pair.G, self.unknowns.rows, self.unknowns.columns
        if self.lowering:
            H[-1] += self.lowering * self._adjoint(G @ (G.T @ G) @ G.T)
        K = self._whole_G @ self._whole_G.T
        first, second = 2 * K[:, rows], K[:, columns]
        height = max(ENTRIES_AT_ONCE // len(H), 1)
        for top in range(0, len(rows), height):
            end = min(top + height, len(rows))
            i, j = rows[top:end], columns[top:end]
            H[top:end, :end] += first[i, :end] * second[j, :end] + first[j, :end] * second[i, :end]

    def gradient_change(self, aim: Array) -> Array:
        (G,) = self.pair.G
        return self._adjoint(G @ aim[0] @ G.T)

    def move(self, aim: Array, step: Array) -> Move:
        (G,), change = self.pair.G, self.unknowns.change(step)
        np.fill_diagonal(change, -self.lowering * step[-1])
        v = (G.T @ change @ G)[None]
        return Move(aim - v, v)


class Rows(NamedTuple):
    """Inequalities sign·v[cell] + slope·t ≥ least."""

    cells: Array
    signs: Array
    slopes: Array
    least: Array

    @classmethod
    def between(cls, low: Array, high: Array, slopes: Array | float = 0.0) -> "Rows":
        """low − slope·t ≤ v ≤ high + slope·t, wherever those limits are finite."""
        least = np.concatenate([low, -high])
        (kept,) = np.nonzero(least > -np.inf)
        cells = kept % max(len(low), 1)
        return cls(cells, np.where(kept < len(low), 1.0, -1.0), np.broadcast_to(slopes, low.shape)[cells], least[kept])

    def times(self, v: Array) -> Array:
        return self.signs * v[self.cells] + self.slopes * v[-1]

    def transposed_times(self, multipliers: Array, size: int) -> Array:
        product = np.bincount(self.cells, self.signs * multipliers, size)
        product[-1] = self.slopes @ multipliers
        return product


@dataclass(frozen=True)
class Linear(Term):
    """The pair holds the rows' multipliers and their slacks."""

    pair: NonnegativePair
    rows: Rows
    size: int

    @classmethod
    def centred(cls, rows: Rows, v: Array, mu: float) -> Self:
        slacks = np.maximum(rows.times(v) - rows.least, ROUNDING)  # an earlier search may have come that close
        return cls(NonnegativePair(mu / slacks, slacks), rows, len(v))

    def gradient(self) -> Array:
        return -self.rows.transposed_times(self.pair.x, self.size)

    def add_curvature(self, H: Array) -> None:
        stiffness = self.pair.T**2
        H.flat[:: self.size + 1] += np.bincount(self.rows.cells, stiffness, self.size)
        H[-1] += self.rows.transposed_times(stiffness * self.rows.slopes, self.size)

    def gradient_change(self, aim: Array) -> Array:
        return -self.rows.transposed_times(self.pair.T * aim, self.size)

    def move(self, aim: Array, step: Array) -> Move:
        v = self.pair.T * self.rows.times(step)
        return Move(aim - v, v)


@dataclass(frozen=True)
class Absolute(Term):
    """The cost Σ w·|v − c| over some cells, as Σ w·(rise + fall) with v − c = rise − fall.

    The pair holds rise and fall, and their multipliers w − λ and w + λ, where λ is the slope of the cost.
    """

    pair: NonnegativePair
    cells: Array
    size: int

    @classmethod
    def centred(cls, weights: Array, change: Array, mu: float) -> Self:
        (cells,) = np.nonzero(weights)
        w, d = weights[cells], change[cells]
        smaller = (mu + mu**2 / (np.hypot(mu, w * d) + w * np.abs(d))) / (2 * w)  # so that the multipliers add up to 2w
        parts = smaller + np.maximum([d, -d], 0)
        return cls(NonnegativePair(parts, mu / parts), cells, len(weights))

    def _spread(self, values: Array) -> Array:
        return np.bincount(self.cells, values, self.size)

    def _slope_change(self, aim: Array, step: Array | float) -> Array:
        rise, fall = self.pair.T * aim
        return (step - rise + fall) / np.square(self.pair.T).sum(axis=0)

    def gradient(self) -> Array:
        return self._spread((self.pair.s[1] - self.pair.s[0]) / 2)

    def add_curvature(self, H: Array) -> None:
        H.flat[:: self.size + 1] += self._spread(1 / np.square(self.pair.T).sum(axis=0))

    def gradient_change(self, aim: Array) -> Array:
        return self._spread(self._slope_change(aim, 0.0))

    def move(self, aim: Array, step: Array) -> Move:
        change = self._slope_change(aim, step[self.cells])
        v = self.pair.T * [-change, change]
        return Move(aim - v, v)
