"""A line of a table, as text and as numbers."""

import re
from contextlib import suppress
from functools import cached_property

import numpy as np

from ...arrays import Array
from .cells import is_missing, number

_JOINT = "\x1f"  # ASCII's own separator of cells; it counts as white space
_LEADING_BLANKS = re.compile(r"\s+")
LONG_LINE = 1000  # characters, from which Arrow parses faster than NumPy
LABEL_CELLS, LABEL_CHARACTERS = 2, 500  # at the start of a line, where labels are expected
FEW_CELLS = 3  # that are quicker to look up one by one than by splitting the line


def joined(text: str, delimiter: str) -> str:
    """Several unquoted cells, in the form in which `Row` takes them as one."""
    return text.replace(delimiter, _JOINT)


class Row:
    """Its cells are kept as one string, since a hundred million small ones would fill memory."""

    def __init__(self, line: int, cells: list[str], decimal: str = ".") -> None:
        """`line` counts from 1. `decimal` is the decimal mark in the cells' text."""
        self.line, self.decimal = line, decimal
        whole = _JOINT.join(cells)
        self.text = whole.rstrip(_JOINT + " ")
        self.trailing_blanks = whole.count(_JOINT, len(self.text))  # cells that were written, but are empty

    def with_cells(self, cells: list[str]) -> "Row":
        return Row(self.line, cells, self.decimal)

    @property
    def cells(self) -> list[str]:
        return [cell.strip() for cell in self.text.split(_JOINT)]

    def __getitem__(self, column: int) -> str:
        """A cell's text, which is empty beyond the end."""
        cells = self.text[:LABEL_CHARACTERS].split(_JOINT, column + 1)  # spares copying the rest of a long line
        if len(cells) <= column + 1:
            cells = self.text.split(_JOINT, column + 1)
        return cells[column].strip() if column < len(cells) else ""

    def __len__(self) -> int:
        return len(self.values)

    @property
    def is_blank(self) -> bool:
        return not self.text or self.text.isspace()

    @property
    def is_unknown(self) -> bool:
        """Whether it has only marks such as NA. Dashes alone may be a rule, so they do not count."""
        return not self.numbers and not self.words and any(map(str.isalpha, self.text))

    @property
    def start(self) -> int:
        """The first column that is not blank."""
        blank = _LEADING_BLANKS.match(self.text)
        return blank[0].count(_JOINT) if blank else 0

    @property
    def written(self) -> int:
        """How many cells a line of text had, the empty ones at its end included."""
        return len(self) + self.trailing_blanks

    @cached_property
    def values(self) -> Array:
        """Each cell's number, or NaN."""
        *labels, rest = self.text.split(_JOINT, LABEL_CELLS)
        plain = _plain_numbers(rest, self.decimal)
        if plain is None:
            return np.array([number(cell, self.decimal) for cell in self.cells])
        values = np.concatenate([[number(cell.strip(), self.decimal) for cell in labels], plain])
        values[np.isinf(values)] = np.nan
        return values

    @cached_property
    def words(self) -> dict[int, str]:
        """The cells that are neither numbers nor marks of a missing value, by column."""
        gaps = np.flatnonzero(np.isnan(self.values)).tolist()
        cells = self.cells if len(gaps) > FEW_CELLS else self
        return {at: cells[at] for at in gaps if not is_missing(cells[at])}

    @cached_property
    def numbers(self) -> int:
        """How many cells hold one."""
        return int(np.isfinite(self.values).sum())


def _plain_numbers(text: str, decimal: str) -> Array | None:
    """The cells' values if each is blank or a plain number, as nearly all of a large file's are; else None."""
    if not text.isascii() or "_" in text:  # `float` would accept other scripts' digits, and 1_0
        return None
    if decimal == ",":
        if "." in text:
            return None
        text = text.replace(",", ".")
    try:
        if len(text) >= LONG_LINE:
            return _parse_with_arrow(text)
        return np.array([cell or "nan" for cell in text.split(_JOINT)], dtype=float)
    except ValueError:
        return None


def _parse_with_arrow(text: str) -> Array:
    """Arrow's parser is as exact as `float`, and makes no Python object for each cell."""
    import pyarrow as pa
    import pyarrow.compute as pc

    # Building the array from its buffers takes half the time of Arrow's own split.
    letters = np.frombuffer(text.encode() + _JOINT.encode(), np.uint8)
    ends = np.flatnonzero(letters == ord(_JOINT))
    offsets = np.append(0, ends - np.arange(len(ends))).astype(np.int32)
    content = text.encode().replace(_JOINT.encode(), b"")
    cells = pa.StringArray.from_buffers(len(ends), pa.py_buffer(offsets), pa.py_buffer(content))
    with suppress(ValueError):
        return cells.cast(pa.float64()).to_numpy()
    cells = pc.ascii_trim_whitespace(cells)
    return pc.if_else(pc.equal(cells, ""), "nan", cells).cast(pa.float64()).to_numpy()
