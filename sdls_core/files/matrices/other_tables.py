"""Files that hold other things than a correlation matrix: weights, locks, bounds, or a plain array."""

import math
from typing import Any

import numpy as np
import pandas as pd

from ...arrays import Array
from ...correlation import is_positional, real_values
from ...errors import InputError
from ..grids.cells import number
from ..grids.format import ReadOptions
from ..grids.rows import Row
from .locate import locate
from .read import Reader
from .table import Found, Table

FLAGS = {"true": "1", "false": "0", "yes": "1", "no": "0", "x": "1"}


def read_rule(source: Any, labels: pd.Index, max_order: int) -> pd.DataFrame | pd.Series:
    """A matrix, a list of pairs or one number for each variable, meant for a matrix with these labels."""
    return RuleReader(labels, max_order).read(source)


def read_array(source: Any, max_order: int) -> Array:
    """Any table of numbers, square or not."""
    return ArrayReader(ReadOptions(max_order=max_order)).read(source).to_numpy()


class RuleReader(Reader):
    """Here a blank or a zero means just that, so nothing is mirrored or filled in."""

    def __init__(self, labels: pd.Index, max_order: int) -> None:
        super().__init__(ReadOptions(diagonal=True, max_order=max_order))
        self.labels = labels

    def from_array(self, array: Any) -> Found:
        values = real_values(array, "The array")
        is_vector = values.size == max(values.shape, default=0)
        return Found(values.ravel(), None) if is_vector else super().from_array(array)

    def from_rows(self, rows: list[Row]) -> Found:
        rows = self._with_flags_as_numbers(rows)
        if self._is_sparse_grid(rows):
            values = np.full((len(self.labels), len(self.labels)), np.nan)
            for row in rows:
                values[row.line - 1, : len(row)] = row.values
            return Found(values, None)
        try:
            return super().from_rows(rows)
        except InputError:
            table = locate(rows, [])
            if len(table.rows) == 1:
                return Found(table.values().ravel(), table.column_labels)
            if len(table.columns) == 1:
                return Found(table.values().ravel(), table.row_labels)
            raise

    def finished(self, found: Found) -> Any:
        values, labels = found
        return pd.Series(values, labels) if values.ndim == 1 else pd.DataFrame(values, labels, labels)

    def _with_flags_as_numbers(self, rows: list[Row]) -> list[Row]:
        names = set(map(str, self.labels))

        def converted(cell: str) -> str:
            return cell if cell in names else FLAGS.get(cell.lower(), cell)

        return [row.with_cells(list(map(converted, row.cells))) for row in rows]

    def _is_sparse_grid(self, rows: list[Row]) -> bool:
        """An unlabelled grid may have whole rows blank, so only its line numbers tell where a cell belongs."""
        n = len(self.labels)
        if not is_positional(self.labels) and any(not math.isnan(number(str(label))) for label in self.labels):
            return False  # its numbers could be labels
        fits = all(not row.words and row.line <= n and len(row) <= n for row in rows)
        return fits and any(row.numbers < len(row) for row in rows)


class ArrayReader(Reader):
    def from_array(self, array: Any) -> Found:
        values = real_values(array, "The array")
        if values.ndim > 2:
            raise InputError(f"The array has shape {values.shape}.", cure="Give a vector or a matrix.")
        return Found(np.atleast_2d(values), None)

    def from_rows(self, rows: list[Row]) -> Found:
        only_numbers = rows and not any(row.words for row in rows)  # then 1, 2, 3 in the first row is no header
        table = Table.of(None, rows, label_column=None, first=0) if only_numbers else locate(rows, [])
        return Found(table.values(), None)

    def finished(self, found: Found) -> Any:
        return pd.DataFrame(found.values)
