"""An answer that is still valid once rounded: raise the floor until the rounded matrix passes."""

from collections.abc import Callable

import numpy as np

from ..arrays import Array
from ..errors import ConvergenceError, ImpossibleOption
from ..words import count, pair, quote
from .nearest import Nearest
from .spectrum import rounding_level
from .task import Conflict
from .units import Units

MOST_DECIMALS = 17
VARIANCE_SLACK = 1e-3


def _rounded(values: Array, decimals: int) -> Array:
    # A number with more than 15 digits to keep is written in full anyway, and scaling it would change it.
    return np.where(np.abs(values) < 9e15 / 10.0**decimals, np.round(values, decimals), values) + 0.0


def _grid_limits(limits: tuple[Array, Array], decimals: int) -> tuple[Array, Array]:
    """The bounds moved inward to numbers that can be written."""
    low, high = (_rounded(limit, decimals) for limit in limits)
    step = 10.0**-decimals
    return _rounded(low + step * (low < limits[0]), decimals), _rounded(high - step * (high > limits[1]), decimals)


def _spoilt(variances: Array, decimals: int) -> Array:
    return np.abs(_rounded(variances, decimals) - variances) > VARIANCE_SLACK * variances


def written_variances(variances: Array, decimals: int | None, notes: list[str]) -> Array:
    """The variances as the answer will hold them: rounded like every other entry, if that hardly changes them."""
    if decimals is None or _spoilt(variances, decimals).any():
        return variances
    if (_rounded(variances, decimals) != variances).any():
        notes.append(f"The variances were rounded too, none by more than {VARIANCE_SLACK:.1%}.")
    return _rounded(variances, decimals)


def _unwritable(units: Units, decimals: int) -> tuple[str, list[int]] | None:
    """Something that must stay exact but has more decimals than that."""
    for i in np.flatnonzero(_spoilt(units.diagonal, decimals)):
        return f"The variance of {quote(units.labels[i])}, {float(units.diagonal[i])!r},", [int(i)]
    if units.limits is not None:
        low, high = units.limits
        for i, j in np.argwhere(np.greater(*_grid_limits(units.limits, decimals))):
            span = f"{float(low[i, j])!r}" + (f" to {float(high[i, j])!r}" if low[i, j] < high[i, j] else "")
            return f"{pair(units.labels[i], units.labels[j])}, held at {span},", [i, j]
    return None


def require_writable(units: Units, decimals: int) -> None:
    if problem := _unwritable(units, decimals):
        needed = next(more for more in range(decimals + 1, 309) if more == 308 or not _unwritable(units, more))
        cure = f"{needed} decimals are needed" if needed <= MOST_DECIMALS else f"It needs {needed}: leave decimals out"
        raise ImpossibleOption(
            f"{problem[0]} cannot be kept with {count(decimals, 'decimal')}. {cure}, or round it first.",
            units.labels[problem[1]].tolist(),
        )


class Rounder:
    def __init__(self, units: Units, answer: Array, solver: Callable[[], Nearest], need: float) -> None:
        """`answer` is the unrounded one. A rounded matrix passes if its eigenvalues are above `need`."""
        self.units, self.answer, self.solver, self.need = units, answer, solver, need
        self.distance, self.n = units.distance(answer), len(answer)

    def _write(self, M: Array, decimals: int) -> tuple[Array, float]:
        """M rounded, and how far its smallest eigenvalue falls short; 0 if it passes."""
        M = _rounded(M, decimals)
        if self.units.limits is not None:
            M = np.clip(M, *_grid_limits(self.units.limits, decimals))
        if self.units.clears(M, self.need):
            return M, 0.0
        return M, max(self.need - np.linalg.eigvalsh(self.units.correlations(M))[0], rounding_level(self.n))

    def search(self, decimals: int) -> tuple[Array | None, float]:
        """The nearest rounded matrix found that passes, and how much further it lies than the unrounded answer."""
        M, shortfall = self._write(self.answer, decimals)
        if not shortfall:
            return M, self.units.distance(M) - self.distance
        step, nearest = 10.0**-decimals, self.solver()
        room = 1 - nearest.task.least
        cushion = max(np.linalg.eigvalsh(self.units.correlations(self.answer))[0] - nearest.task.least, 0.0)
        best, excess, failed, ceiling = None, np.inf, cushion, np.inf
        for trial in range(40 if self.n <= 60 else 12):
            if ceiling == np.inf:
                # An exactly singular rounding falls short by nothing, yet needs part of a step to change at all.
                least_rise = 0.05 * 2**trial * step / self.units.diagonal.max()
                cushion = min(cushion + max((1.05 + 0.15 * trial) * shortfall, least_rise), room)
            else:  # passing is partly luck, so look about between a floor that failed and one that is too high
                cushion = (failed + ceiling) / 2 if trial < 6 else ceiling * (0.3 + 0.7 * (0.618 * trial % 1))
            try:
                X = nearest.at(cushion, eps=max(step / 1e3, 1e-10))
            except (Conflict, ConvergenceError):
                ceiling = cushion
                continue
            M, shortfall = self._write(self.units.restore(X), decimals)
            if shortfall:
                failed = cushion
                ceiling = min(ceiling, room) if cushion == room else ceiling
            elif (extra := self.units.distance(M) - self.distance) < excess:
                best, excess, ceiling = M, extra, cushion
                if excess <= self.allowance(decimals):
                    break
        return best, excess

    def allowance(self, decimals: int) -> float:
        return self.n * 10.0**-decimals + self.n * rounding_level(self.n)

    def _enough(self, decimals: int, M: Array | None, excess: float) -> bool:
        """Past the allowance a matrix is still worth having, with a note, unless it is rounded beyond recognition."""
        return M is not None and (decimals >= 2 or excess <= self.allowance(decimals) or self.units.outer is not None)

    def round(self, decimals: int, notes: list[str]) -> Array:
        M, excess = self.search(decimals)
        if M is None or not self._enough(decimals, M, excess):
            needed = next((d for d in range(decimals + 1, MOST_DECIMALS + 1) if self._enough(d, *self.search(d))), None)
            raise ImpossibleOption(
                f"No valid matrix near this one was found that can be written with {count(decimals, 'decimal')}. "
                + (f"{needed} decimals are needed." if needed else "Leave decimals out.")
            )
        if excess > self.allowance(decimals):
            more = decimals + int(np.ceil(np.log10(excess / self.allowance(decimals))))
            notes.append(
                f"Staying valid at {count(decimals, 'decimal')} added {excess:.2g} to the distance, more than the "
                f"usual limit of {self.allowance(decimals):.2g}. About {more} decimals are needed to stay within it."
            )
        return M
