"""One table for each date or other key, with nothing between them."""

import itertools

import numpy as np

from ...grids.console import reassemble, with_whole_header
from ...grids.rows import Row
from ..evidence import is_surely_matrix
from ..headers import table_by_labels
from ..headers.by_content import is_prose
from ..pairs import PairColumns
from ..tidy.levels import filled_forward
from ..vocabulary import bare_key
from .region import Region

LEAST_ROWS_A_COLUMN = 1.5  # one matrix has about one row for each column, and two have about two
MOST_DISTINCT_PAIRS = 2 / 3  # as a share of the rows: one list has 1, and two lists have a half


def repeated(rows: list[Row], is_printed: bool) -> list[Region]:
    """Several matrices under one header, or under none, with nothing between them."""
    data = [row for row in rows if row.numbers]
    if not data or len(data) < LEAST_ROWS_A_COLUMN * max(row.numbers for row in data):
        return [Region(rows)]
    whole = with_whole_header(reassemble(rows)) if is_printed else rows
    table = table_by_labels(whole)
    if table is None or table.header is None or table.label_column is None:
        return _equal_squares(whole) or [Region(rows)]
    side, names = table.label_column, [bare_key(name) for name in table.column_labels or () if name]
    above = whole[: whole.index(table.header) + 1]
    body = [row for row in whole[len(above) :] if bare_key(row[side]) in names]
    labels = [bare_key(row[side]) for row in body]
    size = len(set(labels))
    if len(set(names)) < len(names) or len(body) < 2 * size - 1 or size < 2:
        return [Region(rows)]
    if side and body[0][side - 1]:
        return _by_key(above, body, filled_forward(row[side - 1] for row in body), side - 1)
    if labels != labels[:size] * (len(body) // size):
        return [Region(rows)]
    return [Region(above + body[top : top + size]) for top in range(0, len(body), size)]


def _by_key(above: list[Row], body: list[Row], keys: list[str], column: int) -> list[Region]:
    """The key's column is blanked, as the key is now the table's name."""
    groups: dict[str, list[Row]] = {}
    for key, row in zip(keys, body):
        cells = row.cells + [""] * row.trailing_blanks
        cells[column] = ""
        groups.setdefault(key, []).append(row.with_cells(cells))
    return [Region(above + group, key) for key, group in groups.items()]


def _equal_squares(rows: list[Row]) -> list[Region]:
    data = [row for row in rows if not is_prose(row)]
    size = max((row.numbers for row in data), default=0)
    if size < 2 or len(data) % size or any(row.numbers != size for row in data):
        return []
    squares = [data[top : top + size] for top in range(0, len(data), size)]
    if not all(
        is_surely_matrix(np.array([row.values[np.isfinite(row.values)] for row in square])) for square in squares
    ):
        return []
    above = rows[: rows.index(data[0])]
    return [Region(above + square) for square in squares]


def cut_at_repeated_header(rows: list[Row]) -> list[list[Row]]:
    first = next(at for at, row in enumerate(rows) if row.numbers > 0 and len(row) - row.start >= 3)
    if not first or len(rows[first - 1]) - rows[first - 1].start < 3:
        return [rows]
    starts = [at for at in range(first, len(rows)) if rows[at].text == rows[first - 1].text]
    starts = [at - 1 if is_prose(rows[at - 1]) and len(rows[at - 1]) < 3 else at for at in starts]  # with its title
    return [rows[start:stop] for start, stop in itertools.pairwise([0, *starts, len(rows)])]


def pairs_by_key(rows: list[Row], columns: PairColumns) -> list[Region]:
    """If every pair comes again and again, a column of dates or the like may tell the matrices apart."""
    others = [
        at for at in range(min(map(len, rows[-1:]))) if at not in (columns.names, columns.names + 1, columns.value)
    ]
    if not others:
        return [Region(rows)]
    body = [row for row in rows if np.isfinite(row.values[columns.value : columns.value + 1]).any()]
    pairs = [(row[columns.names], row[columns.names + 1]) for row in body]
    if not body or len(set(pairs)) > MOST_DISTINCT_PAIRS * len(pairs):
        return [Region(rows)]
    for column in others:
        keys = filled_forward(row[column] for row in body)
        if len(set(zip(keys, pairs))) == len(pairs) and len(set(keys)) <= len(pairs) / 2:
            return _by_key(rows[: rows.index(body[0])], body, keys, column)
    return [Region(rows)]
