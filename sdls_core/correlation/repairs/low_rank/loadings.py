"""Limited-memory BFGS on the rows of L, each kept at length 1, so that LLᵀ is a correlation matrix of low rank.

For a factor model the rows have one more column, which is left out of the product: it holds the root of each variable's
own variance. The distance is not convex in L, so a search finds a local minimum.
"""

from dataclasses import dataclass

import numpy as np

from ....arrays import ROUNDING, SUM_ROUNDING, TINY, Array, norm
from ....solver import Point, Search, Status, Step, TwoLoop, line_search, secant_pair
from ..task import Task

# The least curvature that is assumed, as shares of the weakest column's squared length and of the mean one.
LEAST_OF_WEAKEST, LEAST_OF_MEAN = 0.01, 1e-3
LEAST_IN_SINGLE = 1e-20  # of any curvature: products of smaller numbers would underflow
LONGEST_TURN = 0.5  # of a typical row in one step, in radians
MEMORY = 10  # pairs: they cost more than the gradient does, and twice as many save few steps
EARLY_STEPS, REFRESH_EVERY = 20, 5  # after the early ones, L turns too slowly to need new curvatures at each step


@dataclass(frozen=True)
class Fit:
    L: Array
    multipliers: Array  # of the rows' lengths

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


def _single(M: Array) -> Array:
    return M.astype(np.float32)


class Curvatures(TwoLoop):
    """Knows the Hessian's main features, which spread over several orders.

    Along principal axes, a change of column j that leaves L's span has the curvature |Lⱼ|² + the row's multiplier. The
    two nearly cancel in a weak column. A change within the span has no such relief. All of this only
    chooses a direction, so it is held in single precision.
    """

    def __init__(self, shape: tuple[int, ...], k: int, misfit: Misfit) -> None:
        super().__init__(np.ones(np.prod(shape)), MEMORY)
        self.rows_shape, self.k = shape, k
        self.row_weights = np.ones((shape[0], 1)) if misfit.W is None else misfit.W.mean(axis=1, keepdims=True)

    def move_to(self, fit: Fit) -> None:
        sizes, axes = np.linalg.eigh(fit.L.T @ fit.L)
        sizes = np.maximum(sizes, 0)
        least = LEAST_OF_WEAKEST * sizes[0] + LEAST_OF_MEAN * sizes.mean() + LEAST_IN_SINGLE
        self.axes = _single(axes)
        self.span = _single(fit.L @ axes / np.sqrt(sizes + ROUNDING * sizes.sum() + TINY))
        self.across = _single(np.maximum(self.row_weights * sizes + fit.multipliers[:, None], 0) + least)
        self.within = _single(np.add.outer(sizes, sizes) + least)
        self.own = _single(np.maximum(fit.multipliers[:, None], 0) + sizes[0] + least)

    def learn(self, before: Point, after: Point) -> None:
        if (pair := secant_pair(before, after)) and pair[2] > LEAST_IN_SINGLE:
            step, change, curvature = pair
            self.pairs.append((_single(step), _single(change), curvature))

    def first_guess(self, v: Array) -> Array:
        rows = v.reshape(self.rows_shape)
        turned = rows[:, : self.k] @ self.axes
        inside = self.span.T @ turned
        outside = (turned - self.span @ inside) / self.across
        step = outside + self.span @ (inside / self.within - self.span.T @ outside)
        return np.hstack([step @ self.axes.T, rows[:, self.k :] / self.own]).ravel() / 2


class Loadings(Search):
    name = "lbfgs (loadings)"
    stage = "half the weighted squared distance"
    follows_pars = False

    def __init__(self, misfit: Misfit, rows: Array, k: int, length: float, eps: float) -> None:
        """L is the first k columns of `rows`, after these are brought to the given `length`."""
        self.misfit, self.shape, self.k, self.length = misfit, rows.shape, k, length
        self.tolerance, self.count, self.steps = eps * np.sqrt(len(rows)), 0, 0
        self.inverse = Curvatures(rows.shape, k, misfit)
        self.point = self.evaluate((rows / np.linalg.norm(rows, axis=1, keepdims=True)).ravel())

    def evaluate(self, y: Array) -> Point:
        self.count += 1
        rows = y.reshape(self.shape)
        lengths = np.linalg.norm(rows, axis=1, keepdims=True)
        units, gradient = rows / lengths, np.zeros(self.shape)
        L = self.length * units[:, : self.k]
        value, gradient[:, : self.k] = self.misfit.at(L)
        outward = np.einsum("ij,ij->i", gradient, units)
        gradient -= units * outward[:, None]  # a row's length changes nothing
        noise = SUM_ROUNDING * (self.misfit.size + value)
        return Point(y, value, (self.length * gradient / lengths).ravel(), norm(gradient), noise, Fit(L, -outward / 2))

    def _step(self) -> Step | None:
        direction = -self.inverse.apply(_single(self.point.gradient)).astype(float)
        direction *= min(LONGEST_TURN * norm(self.point.y) / (norm(direction) + TINY), 1)
        return line_search(self.evaluate, self.point, direction)

    def advance(self) -> bool:
        if self.steps < EARLY_STEPS or self.steps % REFRESH_EVERY == 0:
            self.inverse.move_to(self.point.state)
        self.steps += 1
        if (step := self._step()) is None:  # what was learnt may be to blame
            self.inverse.pairs.clear()
            step = self._step()
        if step is None:
            return False
        self.inverse.learn(self.point, step.point)
        self.point = step.point
        return True

    def verdict(self) -> Status | None:
        return Status.SOLVED if self.point.residual <= self.tolerance else None

    def shown_value(self, point: Point) -> float:
        return self.misfit.typical * max(point.value, 0)

    def primal(self, point: Point) -> Array:
        return point.state.matrix().ravel()

    def evaluations(self) -> int:
        return self.count
