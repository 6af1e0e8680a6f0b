"""A table whose header's labels come again down its side."""

import math
import re

from ...grids.cells import is_missing, number
from ...grids.rows import Row
from ..vocabulary import bare_key, counts_up
from .by_content import is_prose
from .table import NUMERIC_CORNER, Table

SEARCH_DEPTH = 60  # rows in which a header is looked for
# A header is not looked for below this many rows that each have more numbers than a title would.
MOST_DATA_ROWS_ABOVE, MOST_NUMBERS_IN_TITLE = 8, 3
_SIGNED_OR_FRACTION = re.compile(r"-[\d.,]+|\d*[.,]\d+")


def table_by_labels(rows: list[Row]) -> Table | None:
    """The first table whose header's labels come again down its side."""
    data_rows = 0
    for top, row in enumerate(rows[:-1][:SEARCH_DEPTH]):
        starts = {below.start for below in rows[top + 1 : top + 3]}
        for side in sorted(starts | {start + 1 for start in starts}):  # the labels may follow row numbers
            if table := _labelled_both_ways(rows, top, side):
                return table
        if row.numbers > MOST_NUMBERS_IN_TITLE:
            data_rows += 1
        if data_rows == MOST_DATA_ROWS_ABOVE:
            break
    return None


def _key(cell: str) -> str:
    """Punctuation counts in a number: 9, −9 and .9 are not one label."""
    return cell if _SIGNED_OR_FRACTION.fullmatch(cell) else bare_key(cell)


def _labelled_both_ways(rows: list[Row], top: int, side: int) -> Table | None:
    """The table whose header is row `top`, if the labels there come again down column `side`."""
    header = rows[top]
    if header.is_unknown and len(set(header.cells)) == 1:  # a variable of which nothing is known
        return None
    below = rows[top + 1 : top + 2 * len(header) + SEARCH_DEPTH]
    corner, names = header[side], [name for name in header.cells[side + 1 :] if name]
    keys = [_key(row[side]) for row in below]
    down, across = set(keys) - {""}, set(map(_key, names))
    cornerless = _key(corner) in down - across and len(header) < max(map(len, below))
    if cornerless:
        across.add(_key(corner))
    elif not math.isnan(number(corner, header.decimal)):
        return None

    matched = [at for at, key in enumerate(keys) if key in across]
    if len(matched) < min(2, len(below)) or len(down & across) < min(len(across), len(down)) / 2:
        return None
    if _are_row_numbers([below[at] for at in matched], side):
        return None
    if _are_entries(header, side, cornerless, below):
        return None

    stop = matched[-1] + 1
    full_row = max(len(matched) - 1, 2)  # a further row with this many numbers belongs to the table too
    while stop < len(below) and below[stop].numbers >= full_row and not is_prose(below[stop]):
        stop += 1
    body = [row for row, key in zip(below[:stop], keys) if row.numbers or key in across]
    return Table.of(header, body, side, side + 1, cornerless)


def _are_row_numbers(rows: list[Row], side: int) -> bool:
    """Whether the column only counts the rows, and the names stand beside it."""
    return sum(side + 1 in row.words for row in rows) > len(rows) / 2 and counts_up([row[side] for row in rows])


def _are_entries(header: Row, side: int, cornerless: bool, below: list[Row]) -> bool:
    """A symmetric matrix's first row is also its first column, so its numbers may look like labels on both sides.

    They pass for labels if they are whole, rising, or beyond any correlation, and the diagonal below is filled.
    """
    corner = "" if cornerless else header[side]
    labels = [number(name, header.decimal) for name in header.cells[side if cornerless else side + 1 :] if name]
    if any(map(math.isnan, labels)) or corner == NUMERIC_CORNER:
        return False
    corner_is_damaged_number = re.match(r"[\d#]", corner)  # such as 1x or #DIV/0!
    if len(set(labels)) < max(len(labels), min(len(below), 2)) or corner_is_damaged_number or header.start < side:
        return True
    whole = all(label.is_integer() for label in labels)
    rising = labels == sorted(labels) and labels[0] > 0
    if cornerless:  # then only the labels themselves tell it from a row that has lost a cell
        return not (whole or rising) or sum(len(row) > len(header) for row in below[: len(labels)]) < len(labels)
    if max(map(abs, labels)) > 1 or labels == [0, 1]:
        return False
    no_diagonal = all(is_missing(row[side + 1 + at]) for at, row in enumerate(below[: len(labels)]))
    return no_diagonal or not (whole or rising)
