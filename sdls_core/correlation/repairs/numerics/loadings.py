"""Limited-memory BFGS on the rows of L, each kept at length 1, so that LLᵀ is a correlation matrix of low rank.

For a factor model the rows have one more column, which is left out of the product: it holds the root of each variable's
own variance. The distance is not convex in L, so a search finds a local minimum.
"""

from dataclasses import dataclass

import numpy as np

from ....arrays import SUM_ROUNDING, TINY, Array, norm
from ....solver import Point, Search, Status, TwoLoop, line_search, secant_pair
from .task import Task

LEAST_CURVATURE = 0.03  # of a column, as a share of the mean: one that is nearly zero has little of its own


@dataclass(frozen=True)
class Fit:
    L: Array

    def matrix(self) -> Array:
        X = self.L @ self.L.T
        np.fill_diagonal(X, 1)
        return np.clip(X, -1, 1, out=X)

    def spectra(self) -> list[Array]:
        return [np.linalg.eigvalsh(self.matrix())]


class Misfit:
    """½ Σ wᵢⱼ((LLᵀ)ᵢⱼ − Cᵢⱼ)² off the diagonal, for weights whose mean is 1. Unknown cells have none."""

    def __init__(self, task: Task) -> None:
        self.C = task.C - np.eye(len(task))
        self.W, self.typical = None, 1.0
        if task.weights is not None or task.unknown is not None:
            W = task.cell_weights() * (1 - np.eye(len(task)))
            if task.unknown is not None:
                W[task.unknown] = 0
            self.typical = float(W.mean()) or 1.0
            self.W = W / self.typical
        self.size = norm(self.C if self.W is None else self.C * np.sqrt(self.W)) ** 2

    def residuals(self, L: Array) -> Array:
        """W∘(LLᵀ − C)."""
        R = L @ L.T - self.C
        np.fill_diagonal(R, 0)
        return R if self.W is None else R * self.W

    def at(self, L: Array) -> tuple[float, Array]:
        """The value and its gradient."""
        if self.W is not None:
            change = L @ L.T - self.C
            R = self.W * change
            return float(np.vdot(R, change)) / 2, 2 * R @ L
        gram, CL, lengths = L.T @ L, self.C @ L, np.einsum("ij,ij->i", L, L)  # so no n × n matrix is formed
        value = (np.vdot(gram, gram) - lengths @ lengths + self.size) / 2 - np.vdot(L, CL)
        return float(value), 2 * (L @ gram - lengths[:, None] * L - CL)


class Loadings(Search):
    name = "lbfgs (loadings)"
    stage = "half the weighted squared distance"
    follows_pars = False

    def __init__(self, misfit: Misfit, rows: Array, k: int, length: float, eps: float) -> None:
        """L is the first k columns of `rows`, after these are brought to the given `length`."""
        self.misfit, self.shape, self.k, self.length = misfit, rows.shape, k, length
        self.tolerance, self.count = eps * np.sqrt(len(rows)), 0
        rows = rows / np.linalg.norm(rows, axis=1, keepdims=True)
        # Along principal axes each column's curvature is about its squared length, and they hardly interact.
        sizes, axes = np.linalg.eigh(rows[:, :k].T @ rows[:, :k])
        rows[:, :k] = rows[:, :k] @ axes
        columns = np.append(sizes, [sizes.min()] * (rows.shape[1] - k)) + LEAST_CURVATURE * sizes.mean() + TINY
        by_row = np.ones(len(rows)) if misfit.W is None else misfit.W.mean(axis=1) + LEAST_CURVATURE
        self.metric = 4 * np.outer(by_row, columns).ravel()
        self.inverse = TwoLoop(self.metric)
        self.point = self.evaluate(rows.ravel())

    def evaluate(self, y: Array) -> Point:
        self.count += 1
        rows = y.reshape(self.shape)
        lengths = np.linalg.norm(rows, axis=1, keepdims=True)
        units, gradient = rows / lengths, np.zeros(self.shape)
        L = self.length * units[:, : self.k]
        value, gradient[:, : self.k] = self.misfit.at(L)
        gradient -= units * np.einsum("ij,ij->i", gradient, units)[:, None]  # a row's length changes nothing
        noise = SUM_ROUNDING * (self.misfit.size + value)
        return Point(y, value, (self.length * gradient / lengths).ravel(), norm(gradient), noise, Fit(L))

    def advance(self) -> bool:
        step = line_search(self.evaluate, self.point, -self.inverse.apply(self.point.gradient))
        if step is None:  # what was learnt may be to blame
            self.inverse = TwoLoop(self.metric)
            step = line_search(self.evaluate, self.point, -self.point.gradient / self.metric)
        if step is None:
            return False
        if pair := secant_pair(self.point, step.point):
            self.inverse.pairs.append(pair)
        self.point = step.point
        return True

    def verdict(self) -> Status | None:
        return Status.SOLVED if self.point.residual <= self.tolerance else None

    def shown_value(self, point: Point) -> float:
        return self.misfit.typical * max(point.value, 0)

    def primal(self, point: Point) -> Array:
        return point.projection.matrix().ravel()

    def evaluations(self) -> int:
        return self.count
