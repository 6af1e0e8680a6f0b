"""Tables one below another, with a title, a header or an empty line between them."""

import itertools
from collections import Counter
from dataclasses import dataclass, field

from ...grids.rows import Row
from ..headers.by_content import is_prose
from ..vocabulary import bare_key

HEADER_ROWS = 3  # above a table's first numbers, among which its header is expected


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


def stacked(rows: list[Row]) -> list[list[Row]]:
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
    """How many lines between two tables are the first's: those that follow it directly, up to an empty line."""
    lines = [piece.rows[-1].line, *(row.line for row in text)]
    return next((at for at, (above, below) in enumerate(itertools.pairwise(lines)) if below - above > usual_gap), 0)
