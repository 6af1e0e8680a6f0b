"""Tables side by side."""

import itertools

import numpy as np

from ...grids.rows import Row
from ..vocabulary import bare_key


def side_by_side(rows: list[Row]) -> list[list[Row]]:
    cuts = _column_cuts(rows)
    if not cuts:
        return [rows]
    panels = []
    for start, stop in itertools.pairwise([0, *cuts, max(map(len, rows))]):
        parts = (row.with_cells([""] * start + row.cells[start:stop]) for row in rows if len(row) > start)
        panels.append([row for row in parts if not row.is_blank])
    return [panel for panel in panels if panel]


def _column_cuts(rows: list[Row]) -> list[int]:
    width = max(map(len, rows), default=0)
    numbers, words = np.zeros((2, width), dtype=int)
    for row in rows:
        numbers[: len(row)] += np.isfinite(row.values)
    if not numbers.any():
        return []
    first = int(np.argmax(numbers > 0))
    if (numbers[first + 2 :] > len(rows) / 2).all():  # the usual case, which spares looking at the words
        return []
    for row in rows:
        words[list(row.words)] += 1
    used = np.flatnonzero(numbers + words).tolist()
    before_gaps = [column for column, following in itertools.pairwise(used) if following > column + 1]
    cuts, start = [], 0
    for before, column in itertools.pairwise(used):
        if not numbers[start:column].any():
            continue
        if column > before + 1:
            stop = next((last + 1 for last in before_gaps if last >= column), width)
            starts_anew = not _continues_across(rows, range(start, column), range(column, stop), numbers)
        else:
            holds_labels = bool(words[column] > numbers[column] and numbers[column + 1 :].any())
            starts_anew = holds_labels and _repeats_labels(rows, start, column)
        if starts_anew:
            cuts.append(column)
            start = column
    return cuts


def _labels_in(rows: list[Row], columns: range) -> set[str]:
    return {bare_key(word) for row in rows if row.numbers for at, word in row.words.items() if at in columns}


def _repeats_labels(rows: list[Row], start: int, column: int) -> bool:
    """Whether the column gives the same row labels again."""
    again = _labels_in(rows, range(column, column + 1))
    return len(again) > 1 and all(
        any(word == row.words[column] for at, word in row.words.items() if start <= at < column)
        for row in rows
        if row.numbers and column in row.words
    )


def _continues_across(rows: list[Row], left: range, right: range, numbers: np.ndarray) -> bool:
    """Whether the columns after a gap belong to the table before it."""

    def has_numbers(row: Row, columns: range) -> bool:
        return bool(np.isfinite(row.values[columns.start : columns.stop]).any())

    labelled = [row for row in rows if has_numbers(row, left) or row.numbers or len(row.words) == 1]
    labels = {bare_key(word) for row in labelled for at, word in row.words.items() if at in left}
    body = [row for row in rows if has_numbers(row, right)]
    if sum(right.start in row.words for row in body) > len(body) / 2 and len(body) > 1:
        return False  # it has row labels of its own
    headings = {bare_key(word) for row in rows for at, word in row.words.items() if at in right}
    headed = {
        bare_key(word)
        for row in rows
        if not row.numbers
        for at, word in row.words.items()
        if at in left and at > row.start
    }
    if body and headings & (labels - headed):  # a row that has no column on the left has one here
        return True
    height = sum(has_numbers(row, left) for row in rows)
    width = np.count_nonzero(numbers[left.start : right.stop])
    is_left_too_narrow = np.count_nonzero(numbers[left.start : left.stop]) < height
    return bool(body and is_left_too_narrow and width <= height + 1)
