"""What the text of one cell means."""

import math
import re
from contextlib import suppress
from functools import cached_property, lru_cache

import numpy as np

from ..arrays import Array

MISSING = {"", "-", "--", "---", "–", "—", "−", ".", "?", "na", "n/a", "n.a.", "nan", "<na>", "#n/a", "null", "none"}
_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d{1,4})?", re.ASCII)
_GROUPED = {
    mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}([{groups}' ]\d{{3}})+([{mark}]\d*)?", re.ASCII)
    for mark, groups in ((".", ","), (",", "."))
}
_TYPOGRAPHY = str.maketrans(
    "−–—‐‑－\u00a0\u202f\u2009’d０１２３４５６７８９．％", "------   'e0123456789.%", "\u200b\u200e\u200f\ufeff"
)
_FORMULA = re.compile(r"'*\s*[=+\-@]")
_JOINT = "\x1f"


def is_missing(text: str) -> bool:
    return text.lower() in MISSING


@lru_cache(maxsize=4096)
def number(text: str, decimal: str = ".") -> float:
    """The value, or NaN if the text is not a number as people write one."""
    if len(text) > 400 or text[:1].isalpha():
        return math.nan
    if decimal == "." and _PLAIN.fullmatch(text):
        return value if math.isfinite(value := float(text)) else math.nan
    text = text.lower().translate(_TYPOGRAPHY).removeprefix("'").rstrip("*∗†‡ ").strip()
    if text.startswith("(") and text.endswith(")"):  # an accountant's minus
        text = "-" + text[1:-1]
    percent, text = text.endswith("%"), text.removesuffix("%").strip()
    text = re.sub(r"^([+-]) ", r"\1", "-" + text[:-1] if text.endswith("-") else text)
    if _GROUPED[decimal].fullmatch(text):
        text = re.sub(r"[^\d+\-" + decimal + "]", "", text)
    if decimal == ",":
        text = text.translate(str.maketrans(",.", ".,"))
    if not _PLAIN.fullmatch(text):
        return math.nan
    digits, _, exponent = text.partition("e")
    value = float(f"{digits}e{int(exponent or 0) - 2 * percent}")  # dividing by 100 would round twice
    return value if math.isfinite(value) else math.nan


def guard(label: str) -> str:
    """A leading apostrophe keeps a spreadsheet from running a label as a formula."""
    return "'" + label if _FORMULA.match(label) and not _PLAIN.fullmatch(label) else label


def unguard(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def joined(text: str, delimiter: str) -> str:
    """Several unquoted cells, in the form in which `Row` takes them as one."""
    return text.replace(delimiter, _JOINT)


def _plain_numbers(text: str) -> Array | None:
    """The cells' values if each is blank or a plain number, as nearly all of a large file's are; else None."""
    try:
        if len(text) < 1000:
            return np.array([cell or "nan" for cell in text.split(_JOINT)], dtype=float)
        import pyarrow as pa  # its parser is as exact as `float`, and makes no Python object for each cell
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
    except ValueError:
        return None


class Row:
    """A line of a table. Its cells are kept as one string, since a hundred million small ones would fill memory."""

    def __init__(self, line: int, cells: list[str], decimal: str = ".") -> None:
        self.line, self.decimal, self.text = line, decimal, _JOINT.join(cells).rstrip(_JOINT + " ")

    @property
    def cells(self) -> list[str]:
        return [cell.strip() for cell in self.text.split(_JOINT)]

    def __getitem__(self, column: int) -> str:
        cells = self.text[:500].split(_JOINT, column + 1)  # a label is near the start: spare copying the rest
        cells = cells if len(cells) > column + 1 else self.text.split(_JOINT, column + 1)
        return cells[column].strip() if column < len(cells) else ""

    def __len__(self) -> int:
        return len(self.values)

    @property
    def start(self) -> int:
        """The first column that is not blank."""
        return self.text.count(_JOINT, 0, len(self.text) - len(self.text.lstrip()))

    @cached_property
    def values(self) -> Array:
        """Each cell's number, or NaN."""
        *head, rest = self.text.split(_JOINT, 2)
        if rest.isascii() and "_" not in rest and (self.decimal == "." or "." not in rest):
            tail = _plain_numbers(rest.replace(",", ".") if self.decimal == "," else rest)
            if tail is not None:
                values = np.concatenate([[number(cell.strip(), self.decimal) for cell in head], tail])
                values[np.isinf(values)] = np.nan
                return values
        return np.array([number(cell, self.decimal) for cell in self.cells])

    @cached_property
    def words(self) -> dict[int, str]:
        """The cells that are neither numbers nor marks of a missing value, by column."""
        gaps = np.flatnonzero(np.isnan(self.values)).tolist()
        cells = self.cells if len(gaps) > 3 else self
        return {at: cells[at] for at in gaps if not is_missing(cells[at])}

    @property
    def numbers(self) -> int:
        return int(np.isfinite(self.values).sum())
