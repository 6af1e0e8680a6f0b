"""Observations as numbers: a column for each variable."""

from dataclasses import dataclass, replace

import numpy as np

from ....arrays import Array
from ....words import quote

FEWEST_ROWS = 3  # any two points correlate at ±1
FEWEST_FOR_A_PATTERN = 5  # rows; fewer could rise steadily, or add up, by chance


@dataclass
class Observations:
    values: Array
    labels: list[str] | None
    lines: list[int]
    row_names: list[str] | None = None
    times: Array | None = None  # from a column of numbers that are dates or count the rows

    def name(self, column: int) -> str:
        return quote(self.labels[column]) if self.labels else f"column {column + 1}"

    def without_columns(self, columns: list[int]) -> "Observations":
        labels = self.labels and [label for at, label in enumerate(self.labels) if at not in columns]
        return replace(self, values=np.delete(self.values, columns, axis=1), labels=labels)
