"""Tables printed by R, pandas or NumPy, where only white space separates the cells."""

import math
import re

from .cells import Row, is_missing, number

_WORD = re.compile(r'"((?:[^"\\]|["\\]"|\\)*+)"|(\S+)')


def split_words(line: str) -> list[str]:
    line = re.sub(r"^\s*(##|#>) ", "", line).strip()  # knitr's prefix
    if re.fullmatch(r"\[[-+.\de\s\[na]+\]+", line):  # a row of a NumPy array
        line = line.strip("[]")
    if '"' not in line:
        return line.split()
    return [re.sub(r'["\\]"', '"', quoted) or bare for quoted, bare in _WORD.findall(line)]


def _whole_label(row: Row) -> Row:
    """A label of several words arrives as several cells."""
    if len(row) < 3 or 1 not in row.words:
        return row
    cells = row.cells
    words = int(bool(re.fullmatch(r"\d+\.|\(\d+\)", cells[0])))
    while words < len(cells) and math.isnan(number(cells[words], row.decimal)) and not is_missing(cells[words]):
        words += 1
    is_label = words > 1 and not re.match(r"[-−+]?\d*[.,]\d", cells[words - 1])  # else it is a mistyped number
    if not is_label or words == len(cells) or len(row.words) > words:
        return row
    return Row(row.line, [" ".join(cells[:words]), *cells[words:]], row.decimal)


def _whole_header(rows: list[Row]) -> list[Row]:
    """If a line spells out the row labels below it, it is their header, wherever its spaces fall."""
    for top, header in enumerate(rows[:10]):
        labels = [row[0] for row in rows[top + 1 :] if row.numbers and 0 in row.words]
        spelt = " ".join(header.cells)
        while len(" ".join(labels)) > len(spelt):
            labels.pop()
        if len(labels) > 1 and spelt == " ".join(labels):
            return [*rows[:top], Row(header.line, labels, header.decimal), *rows[top + 1 :]]
    return rows


def _unwrapped(rows: list[Row]) -> list[Row]:
    """A wide matrix is printed as several blocks of columns, each with a header and the row labels again."""
    for top, header in enumerate(rows[:5]):
        labels = [row[0] for row in rows[top + 1 :]]
        height = next((at for at in range(3, len(labels) - 1) if labels[at : at + 2] == labels[:2]), 0)
        if height and not header.numbers and not rows[top + height].numbers:
            blocks = [rows[at : at + height] for at in range(top, len(rows) - height + 1, height)]
            if all([row[0] for row in block[1:]] == labels[: height - 1] for block in blocks):
                names = [cell for block in blocks for cell in block[0].cells if cell not in ("", "\\")]
                body = [[line[0][0], *(cell for row in line for cell in row.cells[1:])] for line in zip(*blocks)]
                return [Row(old.line, cells, old.decimal) for old, cells in zip(blocks[0], [names, *body[1:]])]
    return rows


def reassemble(rows: list[Row]) -> list[Row]:
    # A header may end in numbers as a row does, but these count up from 1.
    joined = [
        row if row.text.endswith("1\x1f2\x1f3") or "\x1f1\x1f2\x1f3\x1f" in row.text else _whole_label(row)
        for row in rows
    ]
    return _whole_header(_unwrapped(joined))
