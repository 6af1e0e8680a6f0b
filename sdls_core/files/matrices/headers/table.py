"""A table that was found among the rows of a file."""

import re
from collections.abc import Hashable, Sequence
from dataclasses import dataclass

import numpy as np

from ....arrays import Array
from ....words import cell, listing, quote, sentence
from ...grids.cells import SIGNIFICANCE_MARKS, number, unguard
from ...grids.rows import Row
from ..state import FlawedMatrix, Found, Reading

NUMERIC_CORNER = "label"  # written above labels that could be mistaken for correlations
Choice = Sequence[int | None]  # rows or columns of a table; None stands for an empty one
_IN_BRACKETS = re.compile(r"\((.*)\)|\[(.*)\]")


@dataclass
class Table:
    header: Row | None
    rows: list[Row]
    columns: list[int]  # positions within each row
    row_labels: list[str] | None
    column_labels: list[str] | None
    corner: str | None  # None: the header has no cell above the row labels
    label_column: int | None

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
        return cls(header, body, columns, down, across, corner, label_column)

    def numbers(self, rows: Choice | None = None, columns: Choice | None = None) -> Array:
        """Those at the given rows and columns, by default all, with NaN for any text."""
        rows = range(len(self.rows)) if rows is None else rows
        places = self._places(range(len(self.columns)) if columns is None else columns)
        start = places[0] if places and places[0] is not None else 0
        side_by_side = places == list(range(start, start + len(places)))  # as usual; a slice is then far quicker
        wanted = np.array([np.iinfo(int).max if place is None else place for place in places], dtype=int)
        values = np.full((len(rows), len(places)), np.nan)
        for out, at in zip(values, rows):
            if at is None:
                continue
            given = self.rows[at].values
            if side_by_side:
                given = given[start : start + len(places)]
                out[: len(given)] = given
            else:
                out[wanted < len(given)] = given[wanted[wanted < len(given)]]
        return values

    def _places(self, columns: Choice) -> list[int | None]:
        return [None if at is None else self.columns[at] for at in columns]

    def values(self, reading: Reading, rows: Choice | None = None, columns: Choice | None = None) -> Array:
        """As `numbers`, but any text is an error."""
        rows = range(len(self.rows)) if rows is None else rows
        columns = range(len(self.columns)) if columns is None else columns
        self._require_numbers(reading, rows, columns, excused=set())
        return self.numbers(rows, columns)

    def matrix(self, reading: Reading, rows: Choice, columns: Choice, labels: Sequence[Hashable] | None) -> Found:
        """The square that these rows and columns make."""
        values = self.numbers(rows, columns)
        reliabilities = self._reliabilities(values, rows, columns)
        self._require_numbers(reading, rows, columns, excused={(rows[at], columns[at]) for at in reliabilities})
        if reliabilities:
            values[list(reliabilities), list(reliabilities)] = 1
            examples = listing(map(quote, reliabilities.values()), most=3)
            reading.assume(
                f"Read the diagonal as 1: its numbers in brackets ({examples}) are reliabilities or the like."
            )
        found_rows = [None if at is None else self.rows[at] for at in rows]
        return Found(values, None if labels is None else list(labels), found_rows, self._places(columns))

    def _reliabilities(self, values: Array, rows: Choice, columns: Choice) -> dict[int, str]:
        """Journals put these on the diagonal, in brackets. No variance is negative, so these are no minus signs."""
        found = {}
        for at in np.flatnonzero(~(values.diagonal() >= 0)).tolist():
            row, column = rows[at], columns[at]
            if row is None or column is None:
                continue
            text = self.rows[row][self.columns[column]]
            inside = _IN_BRACKETS.fullmatch(text.rstrip(SIGNIFICANCE_MARKS))
            if inside and number((inside[1] or inside[2] or "").strip(), self.rows[row].decimal) >= 0:
                found[at] = text
        if found and (np.abs(values[~np.eye(len(values), dtype=bool)]) > 1).any():
            at = next(iter(found))
            row, column = rows[at], columns[at]
            assert row is not None and column is not None
            raise FlawedMatrix(
                f"{sentence(self.where(row, column))} holds {quote(found[at])}, but the table is not of correlations.",
                cure="Put the variances on the diagonal, without brackets.",
            )
        return found

    def _require_numbers(
        self, reading: Reading, rows: Choice, columns: Choice, excused: set[tuple[int | None, int | None]]
    ) -> None:
        column_at = {self.columns[at]: at for at in columns if at is not None}
        for at in rows:
            if at is None:
                continue
            for place, text in self.rows[at].words.items():
                if place in column_at and (at, column_at[place]) not in excused:
                    reading.require_sound(text)
                    raise FlawedMatrix(
                        f"{sentence(self.where(at, column_at[place]))} holds {quote(text)}, which is not a number.",
                        cure="Correct it, or leave it empty if it is unknown.",
                    )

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
