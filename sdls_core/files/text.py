"""Text files to rows: the encoding, the separator and the decimal mark."""

import codecs
import csv
import io
import itertools
import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import IO

from ..errors import InputError
from ..words import quote
from .access import peek, require_order
from .cells import Row, joined, number
from .console import split_words

SEPARATORS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", " ": "spaces"}
SPARE_COLUMNS = 50  # labels, means and notes beside a matrix
MOST_LINES = 10_000_000
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


@dataclass
class Dialect:
    """How a file was written, so that the answer can be written the same way."""

    suffix: str = ""
    delimiter: str = ","
    decimal: str = "."
    encoding: str = "utf-8"
    newline: str = "\n"
    quoted: bool = False  # every label in quotes, as R writes them
    percent: bool = False
    row_labels: bool = True
    column_labels: bool = True
    corner: str | None = ""  # None: the header has no cell above the row labels
    pairs: list[str] | None = None  # the header of a list of pairs, which may be empty


def _encodings(head: bytes) -> list[str]:
    if marked := [name for mark, name in _MARKS.items() if head.startswith(mark)]:
        return marked[:1]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 > 4 * min(even, odd):
        return ["utf-16-le" if odd > even else "utf-16-be"]
    return ["utf-8", "cp1252", "latin-1"]


def _split(lines: Iterable[str], delimiter: str) -> Iterator[tuple[int, list[str]]]:
    if delimiter == " ":
        yield from enumerate(map(split_words, lines), 1)
        return
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            yield reader.line_num, cells
    except csv.Error as error:
        raise InputError(f"Line {reader.line_num} cannot be split into cells ({error}). Check its quotes.") from None


def _split_quickly(lines: Iterator[str], delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """As `_split`, but what follows a line's last quote stays in one piece, since it needs no parser."""
    for at, line in enumerate(lines, 1):
        if '"' in line and line.count('"') % 2:  # a cell that spans lines: the rest needs the full parser
            yield from ((at - 1 + more, cells) for more, cells in _split(itertools.chain([line], lines), delimiter))
            return
        cut = line.find(delimiter, line.rfind('"')) if '"' in line else -1
        if cut >= 0:
            yield at, [*next(_split([line[:cut]], delimiter))[1], joined(line[cut + 1 :].rstrip("\r\n"), delimiter)]
        elif '"' in line:
            yield at, next(_split([line], delimiter))[1]
        else:
            yield at, [joined(line.rstrip("\r\n"), delimiter)]


def _is_number(cell: str) -> bool:
    return not (math.isnan(number(cell.strip(), ".")) and math.isnan(number(cell.strip(), ",")))


def _sample_cells(sample: list[str], delimiter: str) -> list[list[str]]:
    return [cells for _, cells in _split(sample, delimiter)]


def _delimiter(sample: list[str]) -> str:
    """The separator that turns the most cells into numbers, and the fewest into several numbers stuck together."""
    scores, runs = {}, {}
    for delimiter in SEPARATORS:
        cells = [cell.strip() for row in _sample_cells(sample, delimiter) if len(row) > 1 for cell in row]
        odd = [cell for cell in cells if not _is_number(cell)]
        stuck = [cell for cell in odd if re.search(r"\d[;\t|][-−]?[\d.]", cell)]
        scores[delimiter] = len(cells) - len(odd) - 2 * len(stuck)
        runs[delimiter] = sum(len(cell.split()) > 1 and all(map(_is_number, cell.split()[-2:])) for cell in odd)
    best = max("\t;,|", key=lambda delimiter: scores[delimiter])
    if scores[" "] > scores[best] and (scores[best] <= 0 or runs[best] >= len(sample) / 4):
        return " "
    return best if scores[best] > 0 else max(",\t;|", key="".join(sample).count)


def decimal_mark(cells: list[str], default: str | None = None) -> str:
    """Whichever mark more cells need. "1,234" can be read both ways, so it has no vote."""
    readings = [(cell, number(cell, "."), number(cell, ",")) for cell in cells if "," in cell or "." in cell]
    points = sum(math.isnan(comma) and not math.isnan(point) for _, point, comma in readings)
    commas = sum(math.isnan(point) and not math.isnan(comma) for _, point, comma in readings)
    doubtful = [cell for cell, point, comma in readings if abs(point - comma) > 0 and "," in cell]
    if not points and not commas and doubtful and default is None:
        raise InputError(
            f'{quote(doubtful[0])} could have a decimal comma or a thousands separator. Say which: decimal="," or ".".'
        )
    return "," if commas > points else "."


def _rows(lines: Iterator[str], dialect: Dialect, delimiter: str | None, decimal: str | None, most: int) -> list[Row]:
    head: list[str] = []
    for line in lines:
        head.append(line)
        if sum(map(len, head)) > 300_000 or len(head) >= 200:
            break
    if any(re.search("[\0-\x08]", line) for line in head):
        raise InputError("This is not a text, .xlsx, .npy or .mat file. Save the matrix as CSV or .xlsx.")
    head[:1] = [line.lstrip("\ufeff") for line in head[:1]]
    if head and (hint := re.fullmatch(r'"?sep=(.)"?\s*', head[0])):
        delimiter, head[0] = delimiter or hint[1], "\n"
    sample = [line[:600] for line in head if line.strip() and not re.match(r"\s*# ", line)][:60]
    dialect.delimiter = delimiter or _delimiter(sample)
    cells = [cell.strip() for row in _sample_cells(sample, dialect.delimiter) for cell in row]
    dialect.decimal = decimal or decimal_mark(cells, "." if dialect.delimiter == "," else None)
    dialect.newline = next((line[len(line.rstrip("\r\n")) :] for line in head if line.endswith(("\r", "\n"))), "\n")
    rows = []
    split = _split if dialect.delimiter == " " else _split_quickly
    for at, cells in split(itertools.chain(head, lines), dialect.delimiter):
        row = Row(at, cells, dialect.decimal)
        if len(row.text) > most and len(row) > most:
            require_order(max(len(row) - row.start - 1, row.numbers), most)
        if row.text and not row.text.isspace():
            rows.append(row)
        if len(rows) > MOST_LINES:
            raise InputError(f"The file has more than {MOST_LINES:,} lines. Save it as a square table.")
    dialect.quoted = sum(line.startswith('"') for line in sample) > 0.8 * len(sample)
    figures = [cell for row in rows[:20] for cell in row.cells[:20] if _is_number(cell)]
    dialect.percent = sum(cell.endswith("%") for cell in figures) > len(figures) / 2
    return rows


def _lines(stream: io.TextIOWrapper, most: int) -> Iterator[str]:
    longest = 200 * (most + SPARE_COLUMNS)
    while line := stream.readline(longest):
        if len(line) == longest:
            raise InputError(f"A line is longer than {longest:,} characters, the limit for {most:,} variables.")
        yield line.removesuffix("\x1a")  # the end-of-file mark of old Windows programs


def read_text(
    file: IO[bytes], encoding: str | None, delimiter: str | None, decimal: str | None, most: int, notes: list[str]
) -> tuple[list[Row], Dialect]:
    for name in [encoding] if encoding else _encodings(peek(file, 4096)):
        file.seek(0)
        try:
            stream = io.TextIOWrapper(file, name, newline="")
        except LookupError:
            raise InputError(f'The encoding {quote(name)} is unknown. Try "utf-8", "cp1252" or "utf-16".') from None
        dialect = Dialect(encoding=name)
        try:
            rows = _rows(_lines(stream, most), dialect, delimiter, decimal, most)
            break
        except UnicodeError:
            continue
        finally:
            stream.detach()
    else:
        raise InputError(f"The file is not valid {name} text. Save it as UTF-8, or name another encoding.")
    if name in ("cp1252", "latin-1") and not encoding:
        notes.append(f"The text is not UTF-8, so it was read as {name} (Western European); set the encoding if not.")
    if dialect.delimiter != ",":
        notes.append(f"Cells are separated by {SEPARATORS.get(dialect.delimiter) or quote(dialect.delimiter)}.")
    if dialect.decimal == ",":
        notes.append("Read decimal commas.")
    return rows, dialect
