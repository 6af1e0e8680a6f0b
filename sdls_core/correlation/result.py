"""What `calibrate` returns, and the facts about it that the page and the report both show."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..arrays import Array
from ..messages import Kind, Message
from ..solver import Info, Status
from ..words import NO_TYPESETTING, apart, count, html_summary, pair
from .matrix import on_correlation_scale

ROWS_IN_NOTEBOOK = 5
AT_BOUND = 1e-5  # how close a cell is to its bound, as a correlation, when the bound is what holds it
# Shares of the largest eigenvalue: the smallest is zero to rounding, and an inverse would lose half its digits.
SINGULAR, ILL_CONDITIONED = 1e-13, 1e-7


@dataclass(frozen=True, eq=False)
class Calibration:
    matrix: Any = field(repr=False)  # a DataFrame if the input was one, else an array
    distance: float  # Frobenius, over the known cells
    notes: list[str]
    info: Info = field(repr=False)
    # For the command, the pages and the report:
    messages: list[Message] = field(repr=False)  # `notes`, as data
    before: Array = field(repr=False)  # what was repaired: symmetric, with NaN for an unknown cell
    labels: pd.Index = field(repr=False)
    limits: tuple[Array, Array] | None = field(repr=False)

    @cached_property
    def changes(self) -> pd.DataFrame:
        """Each pair that moved, largest change first; then the unknown cells, whose `before` is NaN."""
        return changes(self)

    @cached_property
    def summary(self) -> str:
        """The verdict in one sentence."""
        after = np.asarray(self.matrix)
        moves = np.nan_to_num(np.abs(after - self.before))
        i, j = sorted(np.unravel_index(moves.argmax(), moves.shape))
        unknown = int(np.triu(np.isnan(self.before), 1).sum())
        filled = f"{count(unknown, 'unknown pair')} filled in and " if unknown else ""
        if not moves[i, j]:
            return f"The matrix is {'now' if unknown else 'already'} valid, with {filled}nothing changed."
        solved = self.info.status is Status.SOLVED
        kind = "the nearest valid matrix" if solved else "a valid matrix, but not the nearest"
        old, new = apart(self.before[i, j], after[i, j])
        verdict = (
            f"This is {kind}, with {filled}no entry moved by more than {moves[i, j]:.3g} "
            f"({pair(self.labels[i], self.labels[j])}, from {old} to {new})."
        )
        if any(message.kind is Kind.WARNING for message in self.messages):
            return f"The input does not look like correlations. {verdict}"
        return verdict

    def _repr_html_(self) -> str:
        table = changes(self, ROWS_IN_NOTEBOOK).to_html(index=False, classes=NO_TYPESETTING)
        return html_summary(self.summary, [f"Distance from the input: {self.distance:.4g}", *self.notes]) + table


def changes(result: Calibration, most: int | None = None, only: Array | None = None) -> pd.DataFrame:
    """The table of changes, or only its first rows, or only the cells marked in a matrix."""
    before, after = result.before, np.asarray(result.matrix)
    rows, columns = np.nonzero(np.triu(after != before if only is None else only))
    order = _smallest_first(-np.abs(after[rows, columns] - before[rows, columns]), most)
    rows, columns = rows[order], columns[order]
    names = result.labels.to_flat_index()
    old, new = before[rows, columns], after[rows, columns]
    return pd.DataFrame(
        {"row": names[rows], "column": names[columns], "before": old, "after": new, "change": new - old}
    )


def _smallest_first(values: Array, most: int | None) -> Array:
    """The positions of the `most` smallest, without sorting the millions of others. NaN comes last."""
    chosen = np.arange(len(values))
    if most is not None and most < len(values):
        chosen = np.sort(np.argpartition(values, most)[:most])
    return chosen[np.argsort(values[chosen], kind="stable")]


class MarkedCells(NamedTuple):
    """Boolean matrices."""

    moved: Array
    changed_sign: Array
    unknown: Array
    locked: Array
    at_bound: Array


def marked_cells(result: Calibration) -> MarkedCells:
    before, after = result.before, np.asarray(result.matrix)
    unknown = np.isnan(before)
    locked = at_bound = np.zeros(after.shape, dtype=bool)
    if result.limits is not None:
        low, high = result.limits
        near = AT_BOUND * np.sqrt(np.outer(after.diagonal(), after.diagonal()))
        locked = low == high
        at_bound = ~locked & ((after - low <= near) | (high - after <= near))
    return MarkedCells((after != before) & ~unknown, before * after < 0, unknown, locked, at_bound)


def result_eigenvalues(result: Calibration) -> Array:
    return np.linalg.eigvalsh(on_correlation_scale(np.asarray(result.matrix)))


def conditioning(eigenvalues: Array) -> str:
    smallest, largest = eigenvalues[0], eigenvalues[-1]
    if smallest <= SINGULAR * largest:
        return "The result is singular: it has no inverse."
    text = f"The eigenvalues run from {smallest:.2g} to {largest:.3g}, a condition number of {largest / smallest:.2g}."
    if smallest < ILL_CONDITIONED * largest:
        text += " That suits simulation, but to invert it, raise the smallest eigenvalue to about 0.001."
    return text
