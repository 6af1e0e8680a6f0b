"""Files that hold other things than a correlation matrix: weights, locks, bounds, or a plain array."""

import math
from typing import Any

import numpy as np
import pandas as pd

from ..arrays import Array
from ..correlation.matrix import is_positional, real_values
from ..errors import InputError
from .align import block
from .cells import Row, number
from .locate import Table, locate
from .read import Found, Reader

FLAGS = {"true": "1", "false": "0", "yes": "1", "no": "0", "x": "1"}


class RuleReader(Reader):
    """Here a blank or a zero means just that, so nothing is mirrored or filled in."""

    def __init__(self, labels: pd.Index, most: int) -> None:
        super().__init__(most=most, diagonal=True)
        self.labels = labels

    def _frame(self, values: Array, labels: list[str] | None) -> Any:
        return pd.Series(values, index=labels) if values.ndim == 1 else pd.DataFrame(values, labels, labels)

    def _array(self, array: Any) -> Found:
        values = real_values(array, "The array")
        return (values.ravel(), None) if values.size == max(values.shape, default=0) else super()._array(array)

    def _table(self, rows: list[Row]) -> Found:
        names = set(map(str, self.labels))
        rows = [
            Row(row.line, [cell if cell in names else FLAGS.get(cell.lower(), cell) for cell in row.cells], row.decimal)
            for row in rows
        ]
        if self._is_sparse_grid(rows):
            values = np.full((len(self.labels),) * 2, np.nan)
            for row in rows:
                values[row.line - 1, : len(row)] = row.values
            return values, None
        try:
            return super()._table(rows)
        except InputError:
            table = locate(rows, [])
            if 1 not in (len(table.rows), len(table.columns)):
                raise
        values = block(table)
        return values.ravel(), table.column_labels if len(values) == 1 else table.row_labels

    def _is_sparse_grid(self, rows: list[Row]) -> bool:
        """An unlabelled grid may have whole rows blank, so only its line numbers tell where a cell belongs."""
        n = len(self.labels)
        numeric_names = not is_positional(self.labels) and any(not math.isnan(number(str(x))) for x in self.labels)
        fits = all(not row.words and row.line <= n and len(row) <= n for row in rows)
        return fits and not numeric_names and any(row.numbers < len(row) for row in rows)


def read_rule(source: Any, labels: pd.Index, most: int) -> pd.DataFrame | pd.Series:
    """A matrix, a list of pairs or one number for each variable, meant for a matrix with these labels."""
    return RuleReader(labels, most).read(source)


class ArrayReader(Reader):
    """Any table of numbers, square or not."""

    def _frame(self, values: Array, labels: list[str] | None) -> Any:
        return pd.DataFrame(values)

    def _array(self, array: Any) -> Found:
        values = real_values(array, "The array")
        if values.ndim > 2:
            raise InputError(f"The array has shape {values.shape}. Give a vector or a matrix.")
        return np.atleast_2d(values), None

    def _table(self, rows: list[Row]) -> Found:
        if rows and not any(row.words for row in rows):  # then 1, 2, 3 in the first row is data, not a header
            return block(Table(None, rows, list(range(max(map(len, rows)))), None, None, "")), None
        return block(locate(rows, [])), None


def read_array(source: Any, most: int) -> Array:
    return ArrayReader(most=most).read(source).to_numpy()
