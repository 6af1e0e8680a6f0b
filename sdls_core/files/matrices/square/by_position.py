"""A table that is labelled on one side at most."""

import math

import numpy as np

from ....arrays import Array
from ....errors import InputError
from ....words import count, listing, quote
from ..evidence import is_surely_matrix, looks_like_matrix, require_evidence
from ..headers.table import Choice, Table
from ..state import IF_OBSERVATIONS, FlawedMatrix, Found, Reading, Unrecognised, lines_in_brief
from ..vocabulary import names_a_statistic

MOST_SPARE_LINES = 6  # rows or columns of means and the like, beside a matrix that is labelled on one side only


def by_position(table: Table, rows: list[str] | None, columns: list[str] | None, reading: Reading) -> Found:
    """With labels on one side at most, the n-th row belongs to the n-th column."""
    down, across = _square_within(table, rows, columns, reading)
    labels, chosen = (columns, across) if columns else (rows, down)
    names = labels and [labels[at] for at in chosen if at is not None]
    require_evidence(table.numbers(down, across), reading, is_labelled=bool(labels))
    return table.matrix(reading, down, across, names)


def _square_within(
    table: Table, rows: list[str] | None, columns: list[str] | None, reading: Reading
) -> tuple[Choice, Choice]:
    height, width = len(table.rows), len(table.columns)
    down, across = list(range(height)), list(range(width))
    if height == width:
        return down, across
    if abs(height - width) > MOST_SPARE_LINES:
        raise _not_square(table, reading)
    V = table.numbers()
    has_numbers = np.isfinite(V).any(axis=0)
    if has_numbers.sum() == height and looks_like_matrix(V[:, has_numbers]):
        empty = np.flatnonzero(~has_numbers).tolist()
        is_bare_triangle = columns and empty == [width - 1] and np.isnan(V[np.triu_indices(height, 1, width)]).all()
        if not is_bare_triangle or (V.diagonal() == 1).all():
            for at in empty:
                for row in table.rows:
                    reading.require_sound(row[table.columns[at]])
            names = listing(
                quote(columns[at]) if columns and columns[at] else str(table.columns[at] + 1) for at in empty
            )
            reading.leave_out(f"Ignored column {names}: no numbers.")
            return down, np.flatnonzero(has_numbers).tolist()
    # A triangle without its diagonal lacks a row or a column.
    if columns and not rows and height == width - 1 and np.isnan(V[np.triu_indices(height, 1, width)]).all():
        return [None, *down], across
    if not columns and height == width + 1 and not table.rows[0].numbers:
        return down, [*across, None]
    # Means and volatilities may stand beside the matrix, if labels say how many variables there are.
    if height > width and (kept := _matrix_among(V, rows, is_counted=bool(columns))):
        spare = [row for at, row in enumerate(table.rows) if at not in kept]
        reading.leave_out(f"Ignored {count(len(spare), 'line')} of numbers beside the matrix: {lines_in_brief(spare)}.")
        return kept, across
    if width > height and (kept := _matrix_among(V.T, columns, is_counted=bool(rows))):
        spare_columns = [
            quote(columns[at]) if columns else str(table.columns[at] + 1) for at in across if at not in kept
        ]
        reading.leave_out(f"Ignored column {listing(spare_columns)}: not part of the matrix.")
        return down, kept
    raise _not_square(table, reading)


def _matrix_among(V: Array, labels: list[str] | None, is_counted: bool) -> range | None:
    """The one run of rows that is plainly a matrix, provided that the others are plainly no variables."""
    height, size = V.shape
    runs = [range(top, top + size) for top in range(height - size + 1) if is_surely_matrix(V[top : top + size])]
    if len(runs) != 1 or (np.isfinite(V).sum(axis=1)[np.setdiff1d(range(height), runs[0])] <= size / 2).any():
        return None  # a line with a stray number or two is damage, and no statistic
    if labels:
        return runs[0] if all(names_a_statistic(labels[at]) for at in range(height) if at not in runs[0]) else None
    return runs[0] if is_counted else None


def _not_square(table: Table, reading: Reading) -> InputError:
    height, width = len(table.rows), len(table.columns)
    text = f"The table has {count(height, 'row')} and {count(width, 'column')} of numbers, but a matrix is square."
    lengths = [row.written if reading.is_text else len(row) for row in table.rows]
    usual, size = sorted(lengths)[height // 2], min(height, width)
    odd = [(row, length) for row, length in zip(table.rows, lengths) if length != usual]
    starts_as_matrix = size > 1 and (table.numbers(range(size), range(size)).diagonal() == 1).mean() > 0.5
    if 0 < len(odd) < height / 2 and (starts_as_matrix or abs(height - width) <= MOST_SPARE_LINES):
        text += f" Line {odd[0][0].line} has {odd[0][1]} cells where most have {usual}."
    total = sum(map(len, table.rows))
    if odd and not any(row.words for row in table.rows) and math.isqrt(8 * total + 1) ** 2 == 8 * total + 1:
        text += f" Its {total:,} numbers could be a triangle that is wrapped over lines, but they do not show which."
    if starts_as_matrix:
        return FlawedMatrix(text, cure="Give each variable one row and one column.")
    return Unrecognised(text, IF_OBSERVATIONS)
