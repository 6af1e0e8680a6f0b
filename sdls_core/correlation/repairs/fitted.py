"""What the repairs by rank and by factors share: the best of several local searches for the loadings."""

from abc import abstractmethod
from collections.abc import Iterator

import numpy as np

from ...arrays import Array
from ...messages import Kind, Message, option
from ...solver import Status
from .numerics.loadings import Fit, Loadings, Misfit
from .route import MARGIN, Case, Repair, Solver, Stopped

# Small matrices have more local minima that matter, and can afford more starts: up to MOST_STARTS, or this many rows.
MOST_STARTS, ROWS_IN_ALL_STARTS = 30, 600
WEAKEST_START = 0.01  # an eigenvalue: a column that starts at zero would stay there
JITTER = 1e-3  # and so would a row, or a start that shares a symmetry of the matrix
SHAKES = (0.3, 1.0)  # later starts take turns: the first with this much noise added to each row
EXACT_FIT = 1e-6  # a root mean square error
PROVED = Message(Kind.FINDING, "This is proved to be the best such matrix.")


class Fitted(Solver):
    fit: Fit

    @abstractmethod
    def search(self, misfit: Misfit, L: Array) -> Loadings:
        """From these loadings."""

    @abstractmethod
    def is_proved_best(self, misfit: Misfit, L: Array) -> bool: ...

    @abstractmethod
    def claim(self) -> Case: ...

    def _starts(self) -> Iterator[Array]:
        """The leading eigenvectors first. The noise is seeded, so the same input always gives the same answer."""
        n, k = len(self.task), min(self.task.goal.k, len(self.task))
        values, vectors = np.linalg.eigh(self.task.C)
        leading = vectors[:, -k:] * np.sqrt(np.maximum(values[-k:], WEAKEST_START))
        noise = np.random.default_rng(0)
        for start in range(int(np.clip(ROWS_IN_ALL_STARTS // n, 1, MOST_STARTS))):
            size = SHAKES[start % len(SHAKES)] if start else JITTER
            yield leading + size / np.sqrt(k) * noise.normal(size=(n, k))

    def repair(self) -> Repair:
        misfit, n = Misfit(self.task), len(self.task)
        best, proved, tried = None, False, 0
        for L in self._starts():
            search, tried = self.search(misfit, L), tried + 1
            if (info := self.loop.run(search, keep_best=False)).status is Status.STOPPED:
                raise Stopped(None, info)
            if best is None or search.point.value < best.point.value - search.point.noise - search.tolerance**2:
                best = search
                if proved := 2 * best.point.value < (EXACT_FIT * n) ** 2 or self.is_proved_best(
                    misfit, best.point.projection.L
                ):
                    break
        assert best is not None
        if best is not search:  # so that the history ends on the answer
            best.count, best.can_be_stopped = 0, False
            info = self.loop.run(best, keep_best=False, most=0)
        self.fit = Fit(_on_principal_axes(best.point.projection.L))
        note = PROVED if proved else _best_found(tried, settled=info.status is Status.SOLVED)
        return Repair(self.fit.matrix(), self.claim(), self.task, solver=self, notes=[note], loadings=self.fit.L)

    def at(self, clearance: float, margin: float = MARGIN, eps: float = np.inf) -> Array:
        """Rounding needs room, which a step toward the identity gives."""
        X = (1 - min(clearance / (1 - self.task.least + margin), 1)) * self.fit.matrix()
        np.fill_diagonal(X, 1)
        return X


def _best_found(tried: int, settled: bool) -> Message:
    starts = "1 start" if tried == 1 else f"{tried} starts"
    text = f"This is the best such matrix found, from {starts}. It is not proved best, as the problem is not convex."
    if settled:
        return Message(Kind.CAVEAT, text)
    return Message(Kind.CAVEAT, f"{text} The search had not yet settled.", ("Raise ", option("maxit"), " to go on."))


def _on_principal_axes(L: Array) -> Array:
    """The same LLᵀ, with the strongest factor first and each one mostly positive."""
    L = L @ np.linalg.eigh(L.T @ L)[1][:, ::-1]
    return L * np.where(L.sum(axis=0) < 0, -1, 1)
