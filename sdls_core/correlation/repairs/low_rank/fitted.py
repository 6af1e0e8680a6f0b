"""What the repairs by rank and by factors share: the best of several local searches for the loadings."""

from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ....arrays import Array
from ....messages import Kind, Message, option
from ....solver import Status
from ..linalg.spectrum import rounding_level
from ..route import ALLOWANCE, Case, Repair, Solver, Stopped
from .loadings import Fit, Loadings, Misfit

# Small matrices have more local minima that matter, and can afford more starts: up to MOST_STARTS, or this many rows.
MOST_STARTS, ROWS_IN_ALL_STARTS = 30, 500
FEWEST_STARTS, OFTEN_ENOUGH = 12, 5  # they end sooner once so many have been tried, and so many have found the best
SAME_MINIMUM = 1e-7  # a relative difference in value
WEAKEST_START = 0.01  # an eigenvalue: a column that starts at zero would stay there
JITTER = 1e-3  # and so would a row, or a start that shares a symmetry of the matrix
SHAKES = (0.3, 1.0)  # later starts take turns: the first with this much noise added to each row
EXACT_FIT = 1e-6  # a root mean square error
PROVED = Message(Kind.FINDING, "This is proved to be the best such matrix.")


class Best(NamedTuple):
    search: Loadings
    starts: int
    is_proved: bool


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
        if np.abs(values[:-k]).max(initial=0) < rounding_level(n) and values[0] > -rounding_level(n):
            yield vectors[:, -k:] * np.sqrt(np.maximum(values[-k:], 0))  # it has that rank already
        leading = vectors[:, -k:] * np.sqrt(np.maximum(values[-k:], WEAKEST_START))
        noise = np.random.default_rng(0)
        for start in range(int(np.clip(ROWS_IN_ALL_STARTS // n, 1, MOST_STARTS))):
            size = SHAKES[start % len(SHAKES)] if start else JITTER
            yield leading + size / np.sqrt(k) * noise.normal(size=(n, k))

    def _best_of_several(self) -> Best:
        misfit, best, times_found = Misfit(self.task), None, 0
        for tried, L in enumerate(self._starts(), 1):
            search = self.search(misfit, L)
            if (info := self.loop.run(search, keep_best=False)).status is Status.STOPPED:
                raise Stopped(None, info)
            point = search.point
            gain = np.inf if best is None else best.point.value - point.value
            alike = SAME_MINIMUM * point.value + point.noise
            if gain > alike:
                best, times_found = search, 0
                if 2 * point.value < (EXACT_FIT * len(L)) ** 2 or self.is_proved_best(misfit, point.state.L):
                    return Best(search, tried, is_proved=True)
            times_found += gain >= -alike
            if times_found >= OFTEN_ENOUGH and tried >= FEWEST_STARTS:
                break
        assert best is not None
        return Best(best, tried, is_proved=False)

    def repair(self) -> Repair:
        best, tried, proved = self._best_of_several()
        best.count, best.can_be_stopped = 0, False
        info = self.loop.run(best, keep_best=False, most=0) if tried > 1 else self.loop.info  # so it ends on the answer
        self.fit = replace(best.point.state, L=_on_principal_axes(best.point.state.L))
        note = PROVED if proved else _best_found(tried, settled=info.status is Status.SOLVED)
        return Repair(self.fit.matrix(), self.claim(), self.task, solver=self, notes=[note], loadings=self.fit.L)

    def at(self, clearance: float, eps: float = np.inf) -> Array:
        """Rounding needs room, which a step toward the identity gives."""
        X = (1 - min(clearance / (1 - self.task.least + ALLOWANCE), 1)) * self.fit.matrix()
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
