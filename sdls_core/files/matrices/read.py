"""`read_matrix`: the one reader behind the library, the command line and the app."""

from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from ...correlation import real_values, require_unique
from ...errors import InputError, located
from ...messages import Kind, Message, as_strings
from ...words import count, listing, quote
from ..access import checksum, file_name, opened, require_order, suffix_of
from ..grids.console import reassemble
from ..grids.dialect import Dialect
from ..grids.format import Document, Grid, ReadOptions
from ..grids.formats import format_of
from ..grids.rows import Row
from . import triangles
from .align import align
from .exports import names_first, without_statistics
from .locate import locate
from .observations import correlate, read_observations
from .pairs import pair_columns, read_pairs
from .table import IF_OBSERVATIONS, FlawedMatrix, Found, NoNumbers

MOST_SHEETS_NAMED = 12


def read_matrix(
    source: Any,
    *,
    sheet: str | int | None = None,
    layout: str | None = None,
    triangle: str | None = None,
    diagonal: bool | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> pd.DataFrame:
    """A labelled square DataFrame from a path or binary file of text, `.xlsx`, `.npy`, `.npz` or `.mat`.

    An unknown cell is NaN. `frame.attrs["notes"]` lists what was assumed, and each option overrides one assumption.

    sheet: a worksheet, or an array in a `.mat` or `.npz` file, by name or position.
    layout: "matrix", "pairs", or "observations" to compute pairwise correlations.
    triangle: use the "lower" or the "upper" one, or their "average".
    diagonal: whether an unlabelled triangle includes its diagonal.
    delimiter, decimal, encoding: of a text file. The delimiter " " means any run of white space.
    """
    return Reader(ReadOptions(sheet, layout, triangle, diagonal, delimiter, decimal, encoding)).read(source)


class Reader:
    """Reads one file. Afterwards it holds the notes as data and, even if reading failed, the names of the sheets."""

    def __init__(self, options: ReadOptions) -> None:
        self.options = options
        self.notes: list[Message] = []
        self.sheets: list[str] = []
        self.dialect: Dialect | None = None

    def read(self, source: Any) -> pd.DataFrame:
        with opened(source) as file:
            values, labels = self._from_document(format_of(file).open(file, self.options))
            sha256 = checksum(file)
        require_order(len(values), self.options.max_order)
        require_unique(labels or [], "The file")
        if labels and "" in labels:
            raise InputError(
                f"Variable number {labels.index('') + 1} has no label.", cure="Label all of them, or none."
            )
        frame = self.finished(Found(values, labels))
        frame.attrs = {"notes": as_strings(self.notes), "name": file_name(source), "sha256": sha256}
        if self.dialect:
            frame.attrs["dialect"] = asdict(self.dialect) | {"suffix": suffix_of(source)}
        return frame

    def _from_document(self, document: Document) -> Found:
        """From the chosen sheet, or else from the first that holds a matrix."""
        if list(document.sheets) == [""]:
            return self._from_grid(document.sheets[""]())
        self.sheets = list(document.sheets)
        failures: list[InputError] = []
        single_numbers: list[tuple[Found, list[Message]]] = []  # a cover sheet with one number is hardly the matrix
        for name in self._chosen_sheets():
            self.notes = []
            if len(self.sheets) > 1:
                text = f"Read {document.noun} {quote(name)} of {listing(map(quote, self.sheets))}."
                self.notes.append(Message(Kind.ASSUMED, text))
            try:
                with located(f"In {document.noun} {quote(name)}: "):
                    found = self._from_grid(document.sheets[name]())
            except FlawedMatrix:
                raise
            except InputError as failure:
                failures.append(failure)
                continue
            if len(found.values) > 1:
                return found
            single_numbers.append((found, self.notes))
        if failures:
            raise min(failures, key=lambda failure: isinstance(failure, NoNumbers))  # any other says more
        if not single_numbers:
            raise NoNumbers(f"The file has no {document.noun} of numbers.", cure="Save the matrix in it.")
        found, self.notes = single_numbers[0]
        return found

    def _chosen_sheets(self) -> list[str]:
        sheet = self.options.sheet
        if sheet is None:
            return self.sheets
        if sheet in self.sheets:
            return [str(sheet)]
        if isinstance(sheet, int) and 0 <= sheet < len(self.sheets):
            return [self.sheets[sheet]]
        choices = listing(map(quote, self.sheets), MOST_SHEETS_NAMED)
        raise InputError(f"The file has no {quote(sheet)}.", cure=f"Choose one of {choices}.")

    def _from_grid(self, grid: Grid) -> Found:
        self.notes += grid.notes
        self.dialect = grid.dialect
        return self.from_rows(grid.rows) if grid.array is None else self.from_array(grid.array)

    # Readers of other kinds of table replace the three steps below.

    def from_array(self, array: Any) -> Found:
        values = np.array(real_values(array, "The array"))
        if values.ndim == 2 and self.options.layout == "observations":
            return correlate(values, None, self.options.max_order, self.notes)
        if values.ndim != 2 or values.shape[0] != values.shape[1] or not values.size:
            raise InputError(f"The array has shape {values.shape}, but a matrix is square.", cure=IF_OBSERVATIONS)
        return Found(values, None)

    def from_rows(self, rows: list[Row]) -> Found:
        layout, max_order, notes = self.options.layout, self.options.max_order, self.notes
        dialect = self.dialect or Dialect()
        printed = dialect.delimiter == " "
        rows = without_statistics(rows, notes)
        if not printed:
            rows = names_first(rows, notes)
        if layout in (None, "pairs") and (columns := pair_columns(rows, insist=layout == "pairs")):
            found, dialect.pairs = read_pairs(rows, columns, max_order, notes)
            return found
        table = locate(reassemble(rows) if printed else rows, notes)
        if layout == "observations":
            return read_observations(table, max_order, notes)
        values, labels = align(table, max_order, notes)
        if printed or not labels:
            values = triangles.slid_right(values, notes)
        if labels is None:
            values = triangles.with_diagonal(values, self.options.diagonal, notes)
        dialect.row_labels = labels is not None and table.row_labels is not None
        dialect.column_labels = labels is not None and table.column_labels is not None
        dialect.corner = table.corner
        return Found(values, labels)

    def finished(self, found: Found) -> Any:
        values = triangles.mirrored(found.values, self.options.triangle, self.notes)
        triangles.fill_diagonal(values, self.notes)
        if unknown := int(np.isnan(values).sum() - np.isnan(values.diagonal()).sum()) // 2:
            self.notes.append(
                Message(Kind.ASSUMED, f"{count(unknown, 'pair is', 'pairs are')} empty, and read as unknown.")
            )
        return pd.DataFrame(values, index=found.labels, columns=found.labels, copy=False)
