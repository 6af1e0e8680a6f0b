"""A table that was found among the rows of a file, and the ways in which finding one can fail."""

import re
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...correlation import label_key
from ...errors import InputError
from ...messages import Phrase, option
from ...words import cell, quote, sentence
from ..grids.cells import unguard
from ..grids.rows import Row

NUMERIC_CORNER = "label"  # written above labels that could be mistaken for correlations
IF_OBSERVATIONS: Phrase = (
    "If it is a table of observations, their pairwise correlations can be computed: use ",
    option("layout", "observations"),
    ".",
)


class NoNumbers(InputError):
    """There is no table of numbers at all, as on a cover sheet."""


class FlawedMatrix(InputError):
    """A matrix was found, but something in it is wrong. No other sheet may stand in for it."""


class Found(NamedTuple):
    values: Array
    labels: list[str] | None


@dataclass
class Table:
    header: Row | None
    rows: list[Row]
    columns: list[int]  # positions within each row
    row_labels: list[str] | None
    column_labels: list[str] | None
    corner: str | None  # None: the header has no cell above the row labels

    @classmethod
    def of(
        cls, header: Row | None, body: list[Row], label_column: int | None, first: int, cornerless: bool = False
    ) -> "Table":
        """`first` is the column of the first number. A `cornerless` header is one cell short, as R writes it."""
        names = header.cells if header else []
        corner: str | None = header[label_column] if header and label_column is not None else ""
        if cornerless:
            names, corner = ["", *names], None
        columns = list(range(first, max(len(names), *map(len, body))))
        across = [unguard(names[at]) if at < len(names) else "" for at in columns] if header else None
        down = None if label_column is None else [unguard(row[label_column]) for row in body]
        return cls(header, body, columns, down, across, corner)

    def values(self, rows: list[int] | None = None, columns: list[int] | None = None) -> Array:
        """The numbers at the given rows and columns of the table, by default all. Any other text there is an error."""
        rows = list(range(len(self.rows))) if rows is None else rows
        columns = list(range(len(self.columns))) if columns is None else columns
        places = np.array(self.columns, dtype=int)[columns]
        column_at = dict(zip(places.tolist(), columns))
        values = np.full((len(rows), len(columns)), np.nan)
        for out, at in zip(values, rows):
            row = self.rows[at]
            for place in row.words:
                if place in column_at:
                    raise self._not_a_number(at, column_at[place])
            inside = places < len(row)
            out[inside] = row.values[places[inside]]
        return values

    def column_values(self, column: int) -> Array:
        """With NaN for any text."""
        place = self.columns[column]
        return np.array([row.values[place] if place < len(row) else np.nan for row in self.rows])

    def filled_columns(self) -> Array:
        """Whether each column has a number."""
        filled = np.zeros(max([*self.columns, *map(len, self.rows)]) + 1, dtype=bool)
        for row in self.rows:
            filled[: len(row)] |= np.isfinite(row.values)
        return filled[self.columns]

    def where(self, at: int, column: int) -> str:
        """A cell's place in words. In a square table, the labels of one side serve for the other."""
        down, across = self.row_labels, self.column_labels
        if len(self.rows) == len(self.columns):
            down, across = down or across, across or down
        line, name = self.rows[at].line, across[column] if across else column + 1
        return f"{cell(down[at], name)} (line {line})" if down else f"line {line}, column {quote(name)}"

    def _not_a_number(self, at: int, column: int) -> FlawedMatrix:
        text = self.rows[at][self.columns[column]]
        return FlawedMatrix(
            f"{sentence(self.where(at, column))} holds {quote(text)}, which is not a number.",
            cure="Correct it, or leave it empty if it is unknown.",
        )


def bare_key(label: str) -> str:
    """A label reduced to what survives R's and SAS's renaming: "US Large" and "US.Large", "X10" and "10"."""
    letters_and_digits = re.sub(r"[\W_]", "", label_key(label))
    return re.sub(r"^x(?=\d)", "", letters_and_digits) or label


def counts_up(labels: list[str]) -> bool:
    """Whether these are 1, 2, 3 or 0, 1, 2, however bracketed."""
    digits = [label.strip("[](),.") for label in labels]
    return any(digits == [str(first + at) for at in range(len(labels))] for first in (0, 1))
