"""Find the table among the rows of a file: its header, its labels, and what is only a title or a note."""

import math
import re

from ...messages import Kind, Message
from ...words import count, listing, quote
from ..grids.cells import is_missing, number
from ..grids.rows import Row
from .by_content import is_prose, table_by_content
from .table import NUMERIC_CORNER, Table, bare_key, counts_up

SEARCH_DEPTH = 60  # rows in which a header is looked for
# A header is not looked for below this many rows that each have more numbers than a title would.
MOST_DATA_ROWS_ABOVE, MOST_NUMBERS_IN_TITLE = 8, 3
MOST_LINES_NAMED, QUOTED_CELLS, QUOTED_CHARACTERS = 4, 9, 30


def locate(rows: list[Row], notes: list[Message]) -> Table:
    table = _table_by_labels(rows) or table_by_content(rows)
    if table.header and table.header.numbers >= len(table.columns):
        notes.append(Message(Kind.ASSUMED, f"Read the numbers on line {table.header.line} as labels."))
    used = {table.header, *table.rows}
    if skipped := [row for row in rows if row not in used]:
        lines = listing(map(_line_in_brief, skipped), MOST_LINES_NAMED)
        notes.append(Message(Kind.LEFT_OUT, f"Skipped {count(len(skipped), 'line')} outside the table: {lines}."))
    return table


def _line_in_brief(row: Row) -> str:
    text = " ".join(filter(None, row.cells[:QUOTED_CELLS]))
    return f"{row.line} ({quote(text[:QUOTED_CHARACTERS])})"


def _table_by_labels(rows: list[Row]) -> Table | None:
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


def _labelled_both_ways(rows: list[Row], top: int, side: int) -> Table | None:
    """The table whose header is row `top`, if the labels there come again down column `side`."""
    header = rows[top]
    below = rows[top + 1 : top + 2 * len(header) + SEARCH_DEPTH]
    corner, names = header[side], [name for name in header.cells[side + 1 :] if name]
    keys = [bare_key(row[side]) for row in below]
    down, across = set(keys) - {""}, set(map(bare_key, names))
    cornerless = bare_key(corner) in down - across and len(header) < max(map(len, below))
    if cornerless:
        across.add(bare_key(corner))
    elif not math.isnan(number(corner, header.decimal)):
        return None

    matched = [at for at, key in enumerate(keys) if key in across]
    if len(matched) < min(2, len(below)) or len(down & across) < min(len(across), len(down)) / 2:
        return None
    if _are_row_numbers([below[at] for at in matched], side):
        return None
    if not cornerless and _could_be_entries([number(name, header.decimal) for name in names], corner, below, side):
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


def _could_be_entries(labels: list[float], corner: str, below: list[Row], side: int) -> bool:
    """A symmetric matrix's first row is also its first column, so if its corner is no number they look like labels.

    Numbers pass for labels if they are whole, rising, or beyond any correlation, and the diagonal below is filled.
    """
    if not labels or any(map(math.isnan, labels)) or corner == NUMERIC_CORNER:
        return False
    corner_is_damaged_number = re.match(r"[\d#]", corner)  # such as 1x or #DIV/0!
    if len(set(labels)) < len(labels) or corner_is_damaged_number:
        return True
    if max(map(abs, labels)) > 1 or labels == [0, 1]:
        return False
    whole = all(label.is_integer() for label in labels)
    rising = labels == sorted(labels) and labels[0] > 0
    no_diagonal = all(is_missing(row[side + 1 + at]) for at, row in enumerate(below[: len(labels)]))
    return no_diagonal or not (whole or rising)
