"""Find the table among the rows of a file: its header, its labels, and what is only a title or a note."""

import math
import re
from dataclasses import dataclass

import numpy as np

from ..correlation.matrix import label_key
from ..errors import InputError
from ..words import count, listing, quote
from .cells import Row, is_missing, number, unguard

SEARCH_DEPTH = 60  # rows in which a header is looked for
NUMERIC_CORNER = "label"  # written above labels that could be mistaken for correlations


@dataclass
class Table:
    header: Row | None
    rows: list[Row]
    columns: list[int]  # positions within each row
    row_labels: list[str] | None
    column_labels: list[str] | None
    corner: str | None  # None: the header has no cell above the row labels


def bare_key(label: str) -> str:
    """A label reduced to what survives R's and SAS's renaming: "US Large" and "US.Large", "X10" and "10"."""
    return re.sub(r"^x(?=\d)", "", re.sub(r"[\W_]", "", label_key(label))) or label


def counts_up(labels: list[str]) -> bool:
    """Whether these are 1, 2, 3 or 0, 1, 2, however bracketed."""
    digits = [label.strip("[](),.") for label in labels]
    return any(digits == [str(first + at) for at in range(len(labels))] for first in (0, 1))


def _is_remark(row: Row) -> bool:
    return bool(re.match(r"[\s\x1f]*(#[ \x1f](?![\d(])|>|//)", row.text))


def _is_prose(row: Row) -> bool:
    return not row.numbers or len(row.words) > row.numbers + 1 or _is_remark(row)


def _table(header: Row | None, body: list[Row], side: int | None, first: int, short: bool = False) -> Table:
    """`side` is the column of row labels, and `first` that of the first number."""
    names = [""] * short + header.cells if header else []
    columns = list(range(first, max(len(names), *map(len, body))))
    across = [unguard(name) for name in (names[first:] + [""] * len(columns))[: len(columns)]] if header else None
    down = None if side is None else [unguard(row[side]) for row in body]
    return Table(
        header, body, columns, down, across, None if short else header[side] if header and side is not None else ""
    )


def _could_be_entries(labels: list[float], corner: str, below: list[Row], side: int) -> bool:
    """A symmetric matrix's first row is also its first column, so if its corner is no number they look like labels.

    Numbers pass for labels if they are whole, rising, or beyond any correlation, and the diagonal below is filled.
    """
    if not labels or any(map(math.isnan, labels)) or corner == NUMERIC_CORNER:
        return False
    whole = all(label.is_integer() for label in labels)
    rising = labels == sorted(labels) and labels[0] > 0
    if len(set(labels)) < len(labels) or corner[:1].isdigit() or corner.startswith("#"):
        return True
    if max(map(abs, labels)) > 1:
        return False
    no_diagonal = all(is_missing(row[side + 1 + at]) for at, row in enumerate(below[: len(labels)]))
    return labels != [0, 1] and (no_diagonal or not (whole or rising))


def _labelled_both_ways(rows: list[Row], top: int, side: int) -> Table | None:
    """The table whose header is row `top`, if the labels there come again down column `side`."""
    header = rows[top]
    below = rows[top + 1 : top + 2 * len(header) + SEARCH_DEPTH]
    keys = [bare_key(row[side]) for row in below]
    corner, names = header[side], header.cells[side + 1 :]
    known, wanted = set(keys) - {""}, {bare_key(name) for name in names if name}
    short = bare_key(corner) in known - wanted and len(header) < max(map(len, below))  # as R writes it
    if short:
        wanted.add(bare_key(corner))
    elif not math.isnan(number(corner, header.decimal)):
        return None
    hits = [at for at, key in enumerate(keys) if key in wanted]
    if len(hits) < min(2, len(below)) or 2 * len(known & wanted) < min(len(wanted), len(known)):
        return None
    if sum(side + 1 in below[at].words for at in hits) > len(hits) / 2 and counts_up([below[at][side] for at in hits]):
        return None  # these are row numbers, and the names stand beside them
    if not short and _could_be_entries([number(name, header.decimal) for name in names if name], corner, below, side):
        return None
    stop = hits[-1] + 1
    while stop < len(below) and below[stop].numbers >= max(len(hits) - 1, 2) and not _is_prose(below[stop]):
        stop += 1
    return _table(
        header, [row for row, key in zip(below[:stop], keys) if row.numbers or key in wanted], side, side + 1, short
    )


def _data_rows(rows: list[Row]) -> tuple[int, int]:
    """The first row of numbers and the one after the last. Titles and notes may hold a number too."""
    data = [at for at, row in enumerate(rows) if not _is_prose(row)]
    if not data:
        clue = f": line {rows[-1].line} reads {quote(' '.join(rows[-1].cells))}" if rows else ""
        raise InputError(f"No table of numbers was found{clue}. Save the matrix with one row on each line.")
    labelled = sum(rows[at].start in rows[at].words for at in data) > len(data) / 2
    fewest = max(max(rows[at].numbers for at in data) - 1, 2)

    def stray(at: int, neighbour: int) -> bool:
        row = rows[at]
        if row.start not in row.words or row.numbers >= fewest:
            return False
        if labelled:  # a triangle's end row has one number too, but its neighbour has two
            return row.numbers == 1 and (rows[neighbour].numbers > 2 or abs(at - neighbour) > 1)
        return not re.match(r"[-+.]?\d", row[row.start])

    for end, inward in ((0, 1), (-1, -2)):
        while len(data) > 1 and stray(data[end], data[inward]):
            del data[end]
    return data[0], data[-1] + 1


def _is_numeric_header(first: Row, rest: list[Row], left: int) -> bool:
    """Whether the first row of numbers is really a header, such as 0, 1, 2 or a list of maturities."""
    cells = [cell for cell in first.cells if cell]
    if not rest or len(set(cells)) < max(len(cells), 2):
        return False
    if any(left in row.words or left + 1 in row.words for row in rest[:2]):  # the rows below have names
        return first.numbers > 1 and counts_up(cells[-first.numbers :])
    if len(rest) != len(cells) or max(map(len, rest)) - left != len(cells):
        return counts_up(cells) and len(cells) > 2 and (len(rest) >= len(cells) or len(rest[0]) < len(first))
    size = min(len(rest), 20)
    block = np.array([np.append(row.values[left:][:size], [np.nan] * size)[:size] for row in rest[:size]])
    return counts_up(cells) or (block.diagonal() == 1).all() or np.array_equal(block, block.T)


def _label_column(body: list[Row], left: int, header: Row | None) -> int | None:
    """Names, row numbers, or row numbers and then names may come before the numbers."""
    right, side = max(map(len, body)), None
    spare = right - left > len(body) or (header is not None and (len(header) < right or not header[left]))
    for column in (left, left + 1):
        named = sum(column in row.words for row in body) > len(body) / 2
        counted = column == left and spare and len(body) > 1 and counts_up([row[left] for row in body])
        if not (named or counted):
            break
        side = column
    return side


def _by_content(rows: list[Row]) -> Table:
    """Without matching labels, the numbers are the table and the text next to them its labels."""
    start, stop = _data_rows(rows)
    left = min(row.start for row in rows[min(start + 1, stop - 1) : stop])
    header = None
    if _is_numeric_header(rows[start], rows[start + 1 : stop], left):
        header, start = rows[start], start + 1
    body = [row for row in rows[start:stop] if not _is_remark(row)]
    left, right = min(row.start for row in body), max(map(len, body))
    side = _label_column(
        body, left, header or (rows[start - 1] if start and len(rows[start - 1]) >= right - 1 else None)
    )
    first = left if side is None else side + 1

    def ends_triangle(row: Row, neighbour: Row) -> bool:
        """A row with no number may be the tip of a triangle whose diagonal is blank or dashed."""
        if row.numbers or neighbour.numbers != 1 or max(row.words, default=-1) >= first:
            return False
        return len(row) > first or (side is not None and np.nanmax(neighbour.values) != 1)

    if header is None and start and ends_triangle(rows[start - 1], body[0]):
        body, start = [rows[start - 1], *body], start - 1
    elif stop < len(rows) and ends_triangle(rows[stop], body[-1]) and body[0].numbers > 1:
        body = [*body, rows[stop]]
    if header is None and start and not _is_remark(above := rows[start - 1]):
        header = above if sum(map(bool, above.cells)) >= right - first > (side is not None) else None
    if header is None:
        return _table(None, body, side, first)
    short = side is not None and bool(header[side]) and len(header) - side == len(body) == right - first
    return _table(header, body, side, min(first, header.start) if side is None else first, short)


def locate(rows: list[Row], notes: list[str]) -> Table:
    candidates = (
        _labelled_both_ways(rows, top, side)
        for top in range(min(len(rows) - 1, SEARCH_DEPTH))
        if sum(row.numbers > 3 for row in rows[:top]) < 8
        for side in sorted({row.start + shift for row in rows[top + 1 : top + 3] for shift in (0, 1)})
    )
    table = next(filter(None, candidates), None) or _by_content(rows)
    if table.header and table.header.numbers >= len(table.columns):
        notes.append(f"Read the numbers on line {table.header.line} as labels.")
    used = {table.header, *table.rows}
    if skipped := [row for row in rows if row not in used]:
        lines = [f"{row.line} ({quote(' '.join(filter(None, row.cells[:9]))[:30])})" for row in skipped]
        notes.append(f"Skipped {count(len(skipped), 'line')} outside the table: {listing(lines, most=4)}.")
    return table
