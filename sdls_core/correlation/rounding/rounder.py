"""An answer that is still valid once rounded: choose which way cells round, and raise the floor until that passes."""

from typing import NamedTuple

import numpy as np

from ...arrays import Array, first_true
from ...errors import ImpossibleOption
from ...messages import Kind, Message
from ...words import count, pair, quote
from ..repairs import Solver, rounding_level
from ..units import Units
from .up_or_down import cells_to_turn

MOST_DECIMALS = 17  # enough for any correlation to read back exactly
LARGEST_EXPONENT = 308  # of a double
LARGEST_WHOLE = 9e15  # about 2⁵³: every double beyond it is a whole number
VARIANCE_SLACK = 1e-3
FEWEST_USEFUL_DECIMALS = 2  # with fewer, a matrix that is past its allowance is rounded beyond recognition

# Rounding to the nearer number adds up to a quarter of n last digits to the distance. Once n digits are this share of
# the distance, each cell's way is chosen.
WORTH_CHOOSING, LEAST_DISTANCE = 0.04, 1e-4  # nobody minds what is added to a smaller distance than that

# The search for a floor. Each trial is a solve, so small matrices can afford more of them.
TRIALS, TRIALS_IF_SMALL, SMALL_ORDER = 12, 40, 60
OVERSHOOT, OVERSHOOT_GROWTH = 1.05, 0.15  # the floor rises by this times the shortfall, and more with each trial
FIRST_LEAST_RISE = 0.05  # of the last digit; it doubles with each trial
BISECTIONS = 6  # later trials are scattered from LOWEST_SHARE of the ceiling up to it, by the golden ratio
LOWEST_SHARE, SCATTERED_SHARE, GOLDEN_RATIO = 0.3, 0.7, 0.618
DIGITS_BEYOND, TIGHTEST_EPS = 1e3, 1e-10  # a trial is solved to three digits more than are written


def _rounded(values: Array, decimals: int) -> Array:
    # A number with more than 15 digits to keep is written in full anyway, and scaling it would change it.
    fits = np.abs(values) < LARGEST_WHOLE / 10.0**decimals
    return np.where(fits, np.round(values, decimals), values) + 0.0  # adding zero turns −0 into 0


def _grid_limits(limits: tuple[Array, Array], decimals: int) -> tuple[Array, Array]:
    """The bounds moved inward to numbers that can be written."""
    low, high = (_rounded(limit, decimals) for limit in limits)
    step = 10.0**-decimals
    low = np.where(low < limits[0], low + step, low)
    high = np.where(high > limits[1], high - step, high)
    return _rounded(low, decimals), _rounded(high, decimals)


def _changes_too_much(variances: Array, decimals: int) -> Array:
    return np.abs(_rounded(variances, decimals) - variances) > VARIANCE_SLACK * variances


def written_variances(variances: Array, decimals: int | None, notes: list[Message]) -> Array:
    """The variances as the answer will hold them: rounded like every other entry, if that hardly changes them."""
    if decimals is None or _changes_too_much(variances, decimals).any():
        return variances
    if (_rounded(variances, decimals) != variances).any():
        notes.append(Message(Kind.CHANGED, f"The variances were rounded too, none by more than {VARIANCE_SLACK:.1%}."))
    return _rounded(variances, decimals)


def _unwritable(units: Units, decimals: int) -> tuple[str, list[int]] | None:
    """Something that must stay exact but has more decimals than that, and the variables that it concerns."""
    if variable := first_true(_changes_too_much(units.diagonal, decimals)):
        (i,) = variable
        return f"The variance of {quote(units.labels[i])}, {float(units.diagonal[i])!r},", [i]
    if units.limits is not None and (cell := first_true(np.greater(*_grid_limits(units.limits, decimals)))):
        i, j = cell
        low, high = (float(limit[i, j]) for limit in units.limits)
        span = f"{low!r} to {high!r}" if low < high else repr(low)
        return f"{pair(units.labels[i], units.labels[j])}, held at {span},", [i, j]
    return None


def require_writable(units: Units, decimals: int) -> None:
    problem = _unwritable(units, decimals)
    if problem is None:
        return
    subject, variables = problem
    needed = decimals + 1
    while needed < LARGEST_EXPONENT and _unwritable(units, needed):
        needed += 1
    cure = f"{needed} decimals are needed" if needed <= MOST_DECIMALS else f"It needs {needed}: leave decimals out"
    raise ImpossibleOption(
        f"{subject} cannot be kept with {count(decimals, 'decimal')}.",
        units.labels[variables].tolist(),
        cure=f"{cure}, or round it first.",
    )


class Rounded(NamedTuple):
    matrix: Array
    excess: float  # how much further from the input it lies than the unrounded answer


class Rounder:
    def __init__(self, units: Units, answer: Array, solver: Solver, floor: float) -> None:
        """`answer` is the unrounded one. A rounded matrix passes if its eigenvalues are above `floor`."""
        self.units, self.answer, self.solver, self.floor = units, answer, solver, floor
        self.distance, self.n = units.distance(answer), len(answer)

    def round(self, decimals: int, notes: list[Message]) -> Array:
        found = self._acceptable(decimals)
        if found is None:
            needed = next((more for more in range(decimals + 1, MOST_DECIMALS + 1) if self._acceptable(more)), None)
            raise ImpossibleOption(
                f"No valid matrix near this one was found that can be written with {count(decimals, 'decimal')}.",
                cure=f"{needed} decimals are needed." if needed else "Leave decimals out.",
            )
        allowance = self._allowance(decimals)
        if found.excess > allowance:
            needed = decimals + int(np.ceil(np.log10(found.excess / allowance)))
            text = (
                f"Staying valid at {count(decimals, 'decimal')} added {found.excess:.2g} to the distance, more than "
                f"the usual limit of {allowance:.2g}."
            )
            notes.append(Message(Kind.CAVEAT, text, f"About {needed} decimals are needed to stay within it."))
        return found.matrix

    def _allowance(self, decimals: int) -> float:
        """What rounding may add to the distance without a note."""
        return self.n * 10.0**-decimals + self.n * rounding_level(self.n)

    def _acceptable(self, decimals: int) -> Rounded | None:
        found = self._search(decimals)
        if found is None or found.excess <= self._allowance(decimals):
            return found
        return found if decimals >= FEWEST_USEFUL_DECIMALS or self.units.is_covariance else None

    def _written(self, M: Array, decimals: int) -> tuple[Rounded, float]:
        """M rounded, and how far its smallest eigenvalue falls short; 0 if it passes."""
        rounded = self._on_grid(M, decimals)
        shortfall = self._shortfall(rounded)
        if shortfall and self.n * 10.0**-decimals > WORTH_CHOOSING * max(self.distance, LEAST_DISTANCE):
            chosen = self._chosen(M, rounded, decimals)
            if (less := self._shortfall(chosen)) < shortfall:
                rounded, shortfall = chosen, less
        return Rounded(rounded, self.units.distance(rounded) - self.distance), shortfall

    def _on_grid(self, M: Array, decimals: int) -> Array:
        M = _rounded(M, decimals)
        return M if self.units.limits is None else np.clip(M, *_grid_limits(self.units.limits, decimals))

    def _chosen(self, M: Array, nearer: Array, decimals: int) -> Array:
        """M with each cell at one of its two neighbours on the grid."""
        other = self._on_grid(nearer + np.sign(M - nearer) * 10.0**-decimals, decimals)
        X, near, far = (self.units.correlations(each) for each in (M, nearer, other))
        live = self.units.live
        digit = 10.0**-decimals / np.median(self.units.diagonal[live])  # of a typical cell, as a correlation
        turned = np.zeros(M.shape, dtype=bool)
        turned[np.ix_(live, live)] = cells_to_turn(X, near - X, far - near, digit)
        return np.where(turned, other, nearer)

    def _shortfall(self, M: Array) -> float:
        if self.units.clears(M, self.floor):
            return 0.0
        return max(self.floor - self._smallest_eigenvalue(M), rounding_level(self.n))

    def _smallest_eigenvalue(self, M: Array) -> float:
        return np.linalg.eigvalsh(self.units.correlations(M))[0]

    def _search(self, decimals: int) -> Rounded | None:
        """The nearest rounded matrix found that passes.

        The clearance rises until one passes or the rules forbid more. Passing is partly luck, so the remaining trials
        look about below that ceiling.
        """
        rounded, shortfall = self._written(self.answer, decimals)
        if not shortfall:
            return rounded
        digit, least = 10.0**-decimals, self.solver.task.least
        highest = 1 - least  # which gives the identity
        clearance = too_low = max(self._smallest_eigenvalue(self.answer) - least, 0.0)
        best: Rounded | None = None
        ceiling: float | None = None
        for trial in range(TRIALS_IF_SMALL if self.n <= SMALL_ORDER else TRIALS):
            if ceiling is None:
                clearance = min(clearance + self._rise(trial, shortfall, digit), highest)
            elif trial < BISECTIONS:
                clearance = (too_low + ceiling) / 2
            else:
                clearance = ceiling * (LOWEST_SHARE + SCATTERED_SHARE * (GOLDEN_RATIO * trial % 1))
            X = self.solver.at(clearance, eps=max(digit / DIGITS_BEYOND, TIGHTEST_EPS))
            if X is None:
                ceiling = clearance
                continue
            rounded, shortfall = self._written(self.units.restore(X), decimals)
            if shortfall:
                too_low = clearance
                if clearance == highest:
                    ceiling = highest
            elif best is None or rounded.excess < best.excess:
                best, ceiling = rounded, clearance
                if best.excess <= self._allowance(decimals):
                    break
        return best

    def _rise(self, trial: int, shortfall: float, digit: float) -> float:
        # An exactly singular rounding falls short by nothing, yet needs part of a digit to change at all.
        least_rise = FIRST_LEAST_RISE * 2**trial * digit / self.units.diagonal.max()
        return max((OVERSHOOT + OVERSHOOT_GROWTH * trial) * shortfall, least_rise)
