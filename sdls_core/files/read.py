"""`read_matrix`: the one reader behind the library, the command line and the app."""

import hashlib
from collections.abc import Callable
from dataclasses import asdict, dataclass, field
from functools import partial
from pathlib import Path
from typing import IO, Any

import numpy as np
import pandas as pd

from ..arrays import Array
from ..correlation.matrix import real_values, require_unique
from ..errors import InputError
from ..words import count, listing, quote
from . import binary, triangles, workbook
from .access import MAX_ORDER, archive_names, file_name, opened, peek, require_order
from .align import OBSERVATIONS, FlawedMatrix, align
from .cells import Row
from .console import reassemble
from .layouts import correlate, names_first, read_observations, read_pairs, without_statistics
from .locate import locate
from .text import Dialect, read_text

Found = tuple[Array, list[str] | None]  # values and labels
CHOICES: dict[str, tuple[Any, ...]] = {
    "layout": ("matrix", "pairs", "observations"),
    "triangle": ("lower", "upper", "average"),
    "diagonal": (True, False),
    "decimal": (".", ","),
}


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
    return Reader(sheet, layout, triangle, diagonal, delimiter, decimal, encoding).read(source)


@dataclass
class Reader:
    sheet: str | int | None = None
    layout: str | None = None
    triangle: str | None = None
    diagonal: bool | None = None
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    most: int = MAX_ORDER
    notes: list[str] = field(default_factory=list)
    dialect: Dialect | None = None
    sheets: list[str] = field(default_factory=list)  # known even if reading fails, so that another can be offered

    def read(self, source: Any) -> pd.DataFrame:
        for name, allowed in CHOICES.items():
            if getattr(self, name) not in (None, *allowed):
                raise InputError(f"{name} is {getattr(self, name)!r}. Choose from {listing(map(repr, allowed))}.")
        if self.delimiter is not None and (len(str(self.delimiter)) != 1 or str(self.delimiter) in '"\r\n'):
            raise InputError(f"delimiter is {self.delimiter!r}. Give one character, such as ';'.")
        with opened(source) as file:
            values, labels = self._contents(file)
            file.seek(0)
            checksum = hashlib.sha256()
            while chunk := file.read(1 << 20):
                checksum.update(chunk)
        require_order(len(values), self.most)
        require_unique(labels or [], "The file")
        if labels and "" in labels:
            raise InputError(f"Variable number {labels.index('') + 1} has no label. Label all of them, or none.")
        frame = self._frame(values, labels)
        frame.attrs = {"notes": self.notes, "name": file_name(source), "sha256": checksum.hexdigest()}
        if self.dialect:
            frame.attrs["dialect"] = asdict(self.dialect) | {"suffix": Path(file_name(source)).suffix.lower()}
        return frame

    def _frame(self, values: Array, labels: list[str] | None) -> Any:
        values = triangles.mirrored(values, self.triangle, self.notes)
        triangles.fill_diagonal(values, self.notes)
        if unknown := int(np.isnan(values).sum() - np.isnan(values.diagonal()).sum()) // 2:
            self.notes.append(f"{count(unknown, 'pair is', 'pairs are')} empty, and read as unknown.")
        return pd.DataFrame(values, index=labels, columns=labels, copy=False)

    def _contents(self, file: IO[bytes]) -> Found:
        """The kind of file is told by its first bytes, since names lie."""
        head = peek(file, 8)
        if head.startswith(b"\x93NUMPY"):
            size = file.seek(0, 2)
            file.seek(0)
            return self._array(binary.read_npy(file, size, self.most))
        if head.startswith(b"MATLAB") and b"MAT-file" in peek(file, 20):
            arrays = binary.matlab_arrays(file, self.most)
            return self._first(list(arrays), "variable", lambda name: self._array(arrays[name]))
        if head.startswith(b"PK\x03\x04"):
            members = archive_names(file)
            if names := [member.removesuffix(".npy") for member in members if member.endswith(".npy")]:
                return self._first(
                    names, "array", lambda name: self._array(binary.read_npz_member(file, name, self.most))
                )
            if not any(member.startswith("xl/") and member.endswith(".xml") for member in members):
                raise InputError("This zip file is not an .xlsx workbook. Save the matrix as .xlsx or CSV.")
            read_sheet = partial(workbook.read_sheet, file, decimal=self.decimal, most=self.most)
            return self._first(workbook.sheet_names(file), "sheet", lambda name: self._table(read_sheet(name)))
        if head.startswith(b"\xd0\xcf\x11\xe0"):
            raise InputError("This is an old .xls workbook, or one with a password. Save it as plain .xlsx or CSV.")
        rows, self.dialect = read_text(file, self.encoding, self.delimiter, self.decimal, self.most, self.notes)
        return self._table(rows)

    def _first(self, names: list[str], kind: str, read: Callable[[str], Found]) -> Found:
        """The chosen sheet or array, or else the first that holds a matrix."""
        self.sheets, failures, lone = names, [], None
        for name in workbook.choose_sheets(names, self.sheet):
            self.notes = [f"Read {kind} {quote(name)} of {listing(map(quote, names))}."] if len(names) > 1 else []
            try:
                found = read(name)
            except InputError as error:
                failures.append(f"In {kind} {quote(name)}: {error}")
                if isinstance(error, FlawedMatrix):  # another sheet must not stand in for it
                    raise InputError(failures[-1]) from None
                continue
            if len(found[0]) > 1:
                return found
            lone = lone or (found, self.notes)  # a cover sheet with one number on it is hardly the matrix
        if lone and not failures:
            self.notes = lone[1]
            return lone[0]
        failures.sort(key=lambda failure: "No table" in failure)
        raise InputError(failures[0] if failures else f"The file has no {kind} of numbers. Save the matrix in it.")

    def _array(self, array: Any) -> Found:
        values = np.array(real_values(array, "The array"))
        if values.ndim == 2 and self.layout == "observations":
            return correlate(values, None, self.most, self.notes), None
        if values.ndim != 2 or values.shape[0] != values.shape[1] or not values.size:
            raise InputError(f"The array has shape {values.shape}, but a matrix is square. {OBSERVATIONS}")
        return values, None

    def _table(self, rows: list[Row]) -> Found:
        dialect = self.dialect or Dialect()
        rows = without_statistics(rows, self.notes)
        rows = rows if dialect.delimiter == " " else names_first(rows, self.notes)
        if self.layout in (None, "pairs") and (
            pairs := read_pairs(rows, self.layout == "pairs", self.most, self.notes)
        ):
            values, names, dialect.pairs = pairs
            return values, names
        table = locate(reassemble(rows) if dialect.delimiter == " " else rows, self.notes)
        if self.layout == "observations":
            return read_observations(table, self.most, self.notes)
        dialect.row_labels, dialect.column_labels = table.row_labels is not None, table.column_labels is not None
        dialect.corner = table.corner
        values, labels = align(table, self.most, self.notes)
        slid = triangles.slide_right(values) if dialect.delimiter == " " or not labels else values
        if slid is not values:
            self.notes.append("Read lines that grow shorter as an upper triangle.")
        if labels is None:
            dialect.row_labels = dialect.column_labels = False
            slid = triangles.with_diagonal(slid, self.diagonal, self.notes)
        return slid, labels
