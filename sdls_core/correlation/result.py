"""What `calibrate` returns."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ..arrays import Array
from ..solver.info import Info, Status
from ..words import count, html_summary, pair


@dataclass(frozen=True, eq=False)
class Calibration:
    matrix: Any = field(repr=False)  # a DataFrame if the input was one, else an array
    distance: float  # Frobenius, over the known cells
    notes: list[str]
    info: Info = field(repr=False)
    _before: Array = field(repr=False)
    _labels: pd.Index = field(repr=False)
    _limits: tuple[Array, Array] | None = field(repr=False)

    @cached_property
    def changes(self) -> pd.DataFrame:
        """Each pair that moved, largest change first; then the unknown cells, whose `before` is NaN."""
        return changes(self)

    @cached_property
    def summary(self) -> str:
        """The verdict in one sentence."""
        after, labels = np.asarray(self.matrix), self._labels
        moves = np.nan_to_num(np.abs(after - self._before))
        i, j = sorted(np.unravel_index(moves.argmax(), moves.shape))
        unknown = int(np.triu(np.isnan(self._before), 1).sum())
        filled = f"{count(unknown, 'unknown pair')} filled in and " if unknown else ""
        if not moves[i, j]:
            return f"The matrix is {'now' if unknown else 'already'} valid, with {filled}nothing changed."
        kind = (
            "the nearest valid matrix" if self.info.status is Status.SOLVED else "a valid matrix, but not the nearest"
        )
        return (
            f"This is {kind}, with {filled}no entry moved by more than {moves[i, j]:.3g} "
            f"({pair(labels[i], labels[j])}, from {self._before[i, j]:.4g} to {after[i, j]:.4g})."
        )

    def _repr_html_(self) -> str:
        table = changes(self, most=5).to_html(index=False, classes="tex2jax_ignore mathjax_ignore")
        return html_summary(self.summary, [f"Distance from the input: {self.distance:.4g}", *self.notes]) + table


def changes(result: Calibration, most: int | None = None, only: Array | None = None) -> pd.DataFrame:
    """The table of changes, or only its first rows, or only the cells marked in a matrix."""
    before, after = result._before, np.asarray(result.matrix)
    rows, columns = np.nonzero(np.triu(after != before if only is None else only))
    change = after[rows, columns] - before[rows, columns]
    order = -np.abs(change)  # NaN sorts last
    some = np.arange(len(order)) if most is None or most >= len(order) else np.sort(np.argpartition(order, most)[:most])
    some = some[np.argsort(order[some], kind="stable")]
    rows, columns = rows[some], columns[some]
    names = result._labels.to_flat_index()
    table = {"row": names[rows], "column": names[columns], "before": before[rows, columns]}
    return pd.DataFrame(table | {"after": after[rows, columns], "change": change[some]})


def sign_changes(result: Calibration) -> Array:
    return result._before * np.asarray(result.matrix) < 0


def held_cells(result: Calibration) -> tuple[Array, Array]:
    """Which cells are locked, and which others ended on a bound."""
    after = np.asarray(result.matrix)
    if result._limits is None:
        return np.zeros(after.shape, dtype=bool), np.zeros(after.shape, dtype=bool)
    (low, high), near = result._limits, 1e-5 * np.sqrt(np.outer(after.diagonal(), after.diagonal()))
    return low == high, (low < high) & ((after - low <= near) | (high - after <= near))
