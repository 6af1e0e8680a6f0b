"""Tables printed by R or pandas, where only white space separates the cells."""

import math
import re

from .cells import is_missing, number
from .rows import Row, joined

TITLE_LINES = 10  # that may stand above a header
_WORD = re.compile(r'"((?:[^"\\]|["\\]"|\\)*+)"|(\S+)')  # in quotes, or bare
_ESCAPED_QUOTE = re.compile(r'["\\]"')
_KNITR_PREFIX = re.compile(r"^\s*(##|#>) ")
_ROW_NUMBER = re.compile(r"\d+\.|\(\d+\)")
_MISTYPED_NUMBER = re.compile(r"[-−+]?\d*[.,]\d")
_COLUMN_NUMBERS = re.compile(joined("1 2 3$| 1 2 3 ", " "))


def split_words(line: str) -> list[str]:
    line = _KNITR_PREFIX.sub("", line).strip()
    if '"' not in line:
        return line.split()
    return [_ESCAPED_QUOTE.sub('"', quoted) or bare for quoted, bare in _WORD.findall(line)]


def reassemble(rows: list[Row]) -> list[Row]:
    """Undo what printing did to the rows: labels split at their spaces, and columns wrapped into blocks."""
    return _unwrapped([_with_whole_label(row) for row in rows])


def _with_whole_label(row: Row) -> Row:
    """A label of several words arrives as several cells."""
    if len(row) < 3 or 1 not in row.words:
        return row
    if _COLUMN_NUMBERS.search(row.text):  # a header may end in numbers as a row does, but these count up
        return row
    cells = row.cells
    length = 1 if _ROW_NUMBER.fullmatch(cells[0]) else 0
    while length < len(cells) and math.isnan(number(cells[length], row.decimal)) and not is_missing(cells[length]):
        length += 1
    is_label = 1 < length < len(cells) and not _MISTYPED_NUMBER.match(cells[length - 1])
    if not is_label or len(row.words) > length:
        return row
    return row.with_cells([" ".join(cells[:length]), *cells[length:]])


def with_whole_header(rows: list[Row]) -> list[Row]:
    """If a line spells out the row labels below it, it is their header, wherever its spaces fall."""
    for top, header in enumerate(rows[:TITLE_LINES]):
        labels = [row[0] for row in rows[top + 1 :] if row.numbers and 0 in row.words]
        spelt = " ".join(header.cells)
        while len(" ".join(labels)) > len(spelt):
            labels.pop()
        if len(labels) > 1 and spelt == " ".join(labels):
            return [*rows[:top], header.with_cells(labels), *rows[top + 1 :]]
    return rows


def _unwrapped(rows: list[Row]) -> list[Row]:
    """A wide matrix is printed as several blocks of columns, each with a header and the row labels again."""
    for top in range(min(len(rows), TITLE_LINES)):
        if blocks := _blocks(rows[top:]):
            headers, *lines = zip(*blocks)
            names = [cell for header in headers for cell in header.cells if cell not in ("", "\\")]
            whole = [headers[0].with_cells(names)]
            for pieces in lines:
                figures = [cell for piece in pieces for cell in piece.cells[1:]]
                whole.append(pieces[0].with_cells([pieces[0][0], *figures]))
            return [*rows[:top], *whole, *rows[top + len(blocks) * len(whole) :]]
    return rows


def _blocks(rows: list[Row]) -> list[list[Row]]:
    """The blocks, if the first row heads one and its labels come again under each further header."""
    labels = [row[0] for row in rows[1:]]
    # The second block starts where the first two labels come again. A block has a header and two rows at least.
    height = next((at for at in range(3, len(labels) - 1) if labels[at : at + 2] == labels[:2]), 0)
    if not height or rows[0].numbers or rows[height].numbers:
        return []
    blocks = [rows[at : at + height] for at in range(0, len(rows) - height + 1, height)]
    same_rows = all([row[0] for row in block[1:]] == labels[: height - 1] for block in blocks)
    other_columns = len({block[0].text for block in blocks}) == len(blocks)  # or else these are several matrices
    is_narrow = all(row.numbers < height - 1 for row in blocks[0])
    return blocks if same_rows and other_columns and is_narrow else []
