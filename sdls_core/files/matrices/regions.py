"""Cut a sheet into regions that each hold one table: side by side, one below another, or one for each date.

A cut is made only where a new table plainly starts. An empty line or column within a table does not cut it.
"""

import itertools
from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from ..grids.console import reassemble, with_whole_header
from ..grids.rows import Row
from .by_content import is_prose
from .evidence import is_surely_matrix
from .levels import filled_forward
from .locate import table_by_labels
from .names import bare_key
from .pairs import PairColumns, pair_columns

HEADER_ROWS = 3  # above a table's first numbers, among which its header is expected


@dataclass
class Region:
    rows: list[Row]  # with their cells where they were
    key: str = ""  # the date or the like that picked these rows out of a longer table

    @property
    def position(self) -> tuple[int, int]:
        return self.rows[0].line, min(row.start for row in self.rows)


def regions(rows: list[Row], is_printed: bool) -> list[Region]:
    panels = [rows] if is_printed else side_by_side(rows)
    found = []
    for panel in panels:
        columns = pair_columns(panel)
        if columns and columns.names_recur:
            found += [region for piece in _cut_at_repeated_header(panel) for region in _pairs_by_key(piece, columns)]
            continue
        pieces = _stacked(reassemble(panel) if is_printed else panel)
        for piece in pieces:
            if is_printed and len(pieces) == 1:
                parts = [panel]  # it may yet be a short list of pairs, whose names must stay apart
            else:
                parts = [piece] if is_printed or len(pieces) == 1 else side_by_side(piece)
            found += [region for part in parts for region in _repeated(part, is_printed)]
    return found


# Side by side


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
    cuts, start = [], 0
    for before, column in itertools.pairwise(used):
        if not numbers[start:column].any():
            continue
        if column > before + 1:
            stop = next(
                (one + 1 for one, other in itertools.pairwise(used) if one >= column and other > one + 1), width
            )
            starts_anew = not _continues_across(rows, range(start, column), range(column, stop), numbers)
        else:
            starts_anew = (
                words[column] > numbers[column] and numbers[column + 1 :].any() and _repeats_labels(rows, start, column)
            )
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
    return bool(body) and width <= height + 1 and np.count_nonzero(numbers[left.start : left.stop]) < height


# One below another


@dataclass
class Piece:
    rows: list[Row] = field(default_factory=list)
    data: list[Row] = field(default_factory=list)
    awaited: Counter[str] = field(default_factory=Counter)  # the header's labels that no row has had yet
    seen: set[str] = field(default_factory=set)

    def add(self, text: list[Row], row: Row) -> None:
        if not self.data:
            headers = [above for above in text[-HEADER_ROWS:] if len(above.words) > 1] or ([] if row.words else [row])
            self.awaited = Counter(bare_key(word) for header in headers for word in header.cells if word)
            self.awaited.subtract(_row_key(above) for above in text[-1:] if len(above.words) == 1)  # a triangle's tip
        self.rows += [*text, row]
        self.data.append(row)
        if key := _row_key(row):
            self.awaited[key] -= 1
            self.seen.add(key)

    def awaits(self, row: Row) -> bool:
        return self.awaited[_row_key(row)] > 0 and (row.numbers > 0 or len(row.words) == 1) and len(self.data) > 0

    def is_complete(self) -> bool:
        return len(self.data) >= max(row.numbers for row in self.data)

    def is_triangle_that_goes_on(self, row: Row) -> bool:
        return all(earlier.numbers == at for at, earlier in enumerate([*self.data, row], 1))


def _row_key(row: Row) -> str:
    """Of the last word before the row's numbers."""
    column = row.start
    if column not in row.words:
        return ""
    while column + 1 in row.words and row.numbers:
        column += 1
    return bare_key(row.words[column])


def _is_data(rows: list[Row], at: int) -> bool:
    """A title may hold a number. The tip of a triangle holds just one too, but next to a row with two."""
    if is_prose(rows[at]):
        return False
    neighbours = rows[max(at - 1, 0) : at] + rows[at + 1 : at + 2]
    return rows[at].numbers > 1 or any(row.numbers == 2 and not is_prose(row) for row in neighbours)


def _stacked(rows: list[Row]) -> list[list[Row]]:
    gaps = [below.line - above.line for above, below in itertools.pairwise(rows)]
    usual_gap = min(gaps, default=1)
    data = [at for at in range(len(rows)) if _is_data(rows, at)]
    if not data or (data[-1] - data[0] == len(data) - 1 and set(gaps[data[0] : data[-1]]) <= {usual_gap}):
        return [rows]  # one unbroken run of numbers
    pieces, text = [Piece()], list[Row]()
    for at, row in enumerate(rows):
        piece = pieces[-1]
        if not piece.awaits(row):
            if not _is_data(rows, at):
                text.append(row)
                continue
            is_after_break = bool(text) or (at > 0 and gaps[at - 1] > usual_gap)
            if piece.data and is_after_break and _starts_anew(piece, text, rows[at : at + 2]):
                footnotes = _footnotes(piece, text, usual_gap)
                piece.rows += text[:footnotes]
                text = text[footnotes:]
                pieces.append(Piece())
        pieces[-1].add(text, row)
        text = []
    pieces[-1].rows += text
    return [piece.rows for piece in pieces]


def _starts_anew(piece: Piece, text: list[Row], following: list[Row]) -> bool:
    row = following[0]
    if _row_key(row) in piece.seen:
        return True
    if piece.is_triangle_that_goes_on(row):
        return False
    if any(len(above.words) > 1 for above in text):  # a header
        return True
    return (
        piece.is_complete()
        and len(following) > 1
        and following[1].numbers > 1
        and not any(piece.awaited[key] == 0 for key in piece.seen)
    )


def _footnotes(piece: Piece, text: list[Row], usual_gap: int) -> int:
    """How many of the lines between two tables belong to the first: those before an empty line, if none precedes them."""
    lines = [piece.rows[-1].line, *(row.line for row in text)]
    return next((at for at, (above, below) in enumerate(itertools.pairwise(lines)) if below - above > usual_gap), 0)


# One for each date


def _repeated(rows: list[Row], is_printed: bool) -> list[Region]:
    """Several matrices under one header, or under none, with nothing between them."""
    data = [row for row in rows if row.numbers]
    if not data or len(data) < 1.5 * max(row.numbers for row in data):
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


# Lists of pairs


def _cut_at_repeated_header(rows: list[Row]) -> list[list[Row]]:
    first = next(at for at, row in enumerate(rows) if row.numbers > 0 and len(row) - row.start >= 3)
    if not first or len(rows[first - 1]) - rows[first - 1].start < 3:
        return [rows]
    starts = [at for at in range(first, len(rows)) if rows[at].text == rows[first - 1].text]
    starts = [at - 1 if is_prose(rows[at - 1]) and len(rows[at - 1]) < 3 else at for at in starts]  # with its title
    return [rows[start:stop] for start, stop in itertools.pairwise([0, *starts, len(rows)])]


def _pairs_by_key(rows: list[Row], columns: PairColumns) -> list[Region]:
    """If every pair comes again and again, a column of dates or the like may tell the matrices apart."""
    others = [
        at for at in range(min(map(len, rows[-1:]))) if at not in (columns.names, columns.names + 1, columns.value)
    ]
    if not others:
        return [Region(rows)]
    body = [row for row in rows if np.isfinite(row.values[columns.value : columns.value + 1]).any()]
    pairs = [(row[columns.names], row[columns.names + 1]) for row in body]
    if not body or len(set(pairs)) > len(pairs) * 2 / 3:
        return [Region(rows)]
    for column in others:
        keys = filled_forward(row[column] for row in body)
        if len(set(zip(keys, pairs))) == len(pairs) and len(set(keys)) <= len(pairs) / 2:
            return _by_key(rows[: rows.index(body[0])], body, keys, column)
    return [Region(rows)]
