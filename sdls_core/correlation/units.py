"""Between the caller's matrix and the correlation scale, on which all repairs happen."""

import numpy as np
import pandas as pd

from ..arrays import Array
from ..errors import ImpossibleOption, InputError
from ..words import pair, quote
from .spectrum import exceeds
from .task import Task


class Units:
    """Knows what the answer must keep exactly, in the caller's units: the diagonal, the locks and the bounds."""

    def __init__(self, C: Array, labels: pd.Index, limits: tuple[Array, Array] | None, variances: Array | None) -> None:
        """Without `variances`, C is a correlation matrix."""
        self.C, self.labels, self.limits = C, labels, limits
        self.diagonal = np.ones(len(C)) if variances is None else variances
        for i in np.flatnonzero(~(self.diagonal >= 0))[:1]:
            raise InputError(f"The variance of {quote(labels[i])} is {self.diagonal[i]:g}. Give one of 0 or more.")
        self.live = np.flatnonzero(self.diagonal)  # a variable with no variance has no correlations
        spread = np.sqrt(self.diagonal)
        self.outer = None if variances is None else np.outer(spread[self.live], spread[self.live])
        if limits is not None:
            reach = np.outer(spread, spread)
            for i, j in np.argwhere((limits[0] > reach * (1 + 1e-14)) | (limits[1] < -reach * (1 + 1e-14)))[:1]:
                value = limits[0][i, j] if limits[0][i, j] > 0 else limits[1][i, j]
                raise ImpossibleOption(
                    f"{pair(labels[i], labels[j])} is held at {value:g} or beyond, but can only lie between "
                    f"{-reach[i, j] + 0:g} and {reach[i, j]:g}. Unlock or relax it.",
                    labels[[i, j]].tolist(),
                )

    def _live(self, M: Array) -> Array:
        return M if len(self.live) == len(M) else M[np.ix_(*[self.live] * M.ndim)]

    def correlations(self, M: Array) -> Array:
        """M on the correlation scale, with a unit diagonal; M itself if it already is."""
        if self.outer is None and (M.diagonal() == 1).all():
            return M
        R = M.copy() if self.outer is None else self._live(M) / self.outer
        np.fill_diagonal(R, 1)
        return R

    def task(self, weights: Array | None, least: float) -> tuple[Task, Array | None]:
        """The task, and which of its cells are unknown, if any."""
        R, unknown, limits = self.correlations(self.C), None, None
        if np.isnan(R.sum()):
            R, unknown = np.nan_to_num(R), np.isnan(R)
        if self.limits is not None:
            low, high = (self._live(limit) / (1 if self.outer is None else self.outer) for limit in self.limits)
            pinned = (low >= 1) | (high <= -1)  # such a bound is a lock at ±1
            low, high = (np.where(pinned, np.where(low >= 1, 1, -1), limit) for limit in (low, high))
            free = low < high  # and a bound that every correlation obeys is none
            low[free & (low <= -1)], high[free & (high >= 1)] = -np.inf, np.inf
            limits = (low, high) if np.isfinite(low).any() or np.isfinite(high).any() else None
        return Task(R, None if weights is None else self._live(weights), limits, least), unknown

    def restore(self, X: Array) -> Array:
        """A correlation-scale answer in the caller's units, with the rules exact. May overwrite X."""
        if self.outer is not None:
            given = self._live(self.C)
            live = np.where(given / self.outer == X, given, X * self.outer)
            X = np.zeros_like(self.C)
            X[np.ix_(self.live, self.live)] = live
        if self.limits is not None:
            np.clip(X, *self.limits, out=X)
        np.fill_diagonal(X, self.diagonal)
        return X

    def clears(self, M: Array, floor: float) -> bool:
        """Whether M's correlations have no eigenvalue at or below the floor, and M itself factorises if it should."""
        return exceeds(self.correlations(M), floor) and (floor < 0 or self.outer is None or exceeds(self._live(M)))

    def distance(self, M: Array) -> float:
        change = (M - self.C).ravel()
        total = change @ change
        return float(np.sqrt(np.nansum(change**2) if np.isnan(total) else total))
