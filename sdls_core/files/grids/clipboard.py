"""Cells that were typed, or copied from a spreadsheet."""

import numpy as np

from ...arrays import Array
from ...errors import InputError
from .cells import is_missing, is_number, number
from .dialect import detect_decimal_mark

SAMPLE_CELLS = 1000  # from which the decimal mark is told


def pasted_numbers(text: str) -> Array | None:
    """A block of them, with NaN for an empty cell. None if any cell holds words."""
    lines = text.replace("\r\n", "\n").removesuffix("\n").split("\n")
    rows = [[cell.strip() for cell in line.split("\t")] for line in lines]
    filled = [cell for row in rows for cell in row if not is_missing(cell)]
    if not all(map(is_number, filled[:SAMPLE_CELLS])):
        return None
    try:
        decimal = detect_decimal_mark(filled[:SAMPLE_CELLS])
    except InputError as error:
        raise InputError(error.message.text, cure="Write it without a separator, or with a point.") from None
    block = np.full((len(rows), max(map(len, rows))), np.nan)
    for out, row in zip(block, rows):
        out[: len(row)] = [number(cell, decimal) for cell in row]
    return block if np.isfinite(block).sum() == len(filled) else None
