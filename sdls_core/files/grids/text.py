"""Text files to rows."""

import codecs
import io
import itertools
import re
from collections.abc import Iterator
from typing import IO

from ...errors import InputError
from ...messages import Kind, Message, option
from ...words import quote
from ..access import SPARE_COLUMNS, peek, require_order
from .cells import is_number
from .dialect import SEPARATORS, Dialect, detect_decimal_mark, detect_delimiter, split_lines
from .format import Document, Format, Grid, ReadOptions
from .rows import Row, joined
from .text_output import DELIMITERS, write_text

MOST_LINES = 10_000_000
LONGEST_CELL = 200  # characters, on average over a line
# The dialect is told from the head of the file, and mostly from a smaller sample of that.
HEAD_BYTES, HEAD_LINES, HEAD_CHARACTERS = 4096, 200, 300_000
SAMPLE_LINES, SAMPLE_CHARACTERS, SAMPLE_CORNER = 60, 600, 20
MOSTLY = 0.8
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_EXCEL_HINT = re.compile(r'"?sep=(.)"?\s*')
_COMMENT = re.compile(r"\s*# ")
_BINARY = re.compile("[\0-\x08]")


def _encodings(head: bytes) -> list[str]:
    for mark, name in _BYTE_ORDER_MARKS.items():
        if head.startswith(mark):
            return [name]
    # In UTF-16 every second byte of Latin text is zero.
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 > 4 * min(even, odd):
        return ["utf-16-le" if odd > even else "utf-16-be"]
    return ["utf-8", "cp1252", "latin-1"]


def _lines(stream: io.TextIOWrapper, max_order: int) -> Iterator[str]:
    longest = LONGEST_CELL * (max_order + SPARE_COLUMNS)
    while line := stream.readline(longest):
        if len(line) == longest:
            raise InputError(f"A line is longer than {longest:,} characters, the limit for {max_order:,} variables.")
        yield line.removesuffix("\x1a")  # the end-of-file mark of old Windows programs


def _head(lines: Iterator[str]) -> list[str]:
    head: list[str] = []
    for line in lines:
        head.append(line if head else line.lstrip("\ufeff"))
        if sum(map(len, head)) > HEAD_CHARACTERS or len(head) >= HEAD_LINES:
            break
    if any(map(_BINARY.search, head)):
        raise InputError("This is not a text, .xlsx, .npy or .mat file.", cure="Save the matrix as CSV or .xlsx.")
    return head


def _dialect(head: list[str], encoding: str, delimiter: str | None, decimal: str | None) -> Dialect:
    sample = [line[:SAMPLE_CHARACTERS] for line in head if line.strip() and not _COMMENT.match(line)][:SAMPLE_LINES]
    delimiter = delimiter or detect_delimiter(sample)
    cells = [cell.strip() for _, row in split_lines(sample, delimiter) for cell in row]
    endings = (line[len(line.rstrip("\r\n")) :] for line in head)
    return Dialect(
        encoding=encoding,
        delimiter=delimiter,
        decimal=decimal or detect_decimal_mark(cells, "." if delimiter == "," else None),
        newline=next(filter(None, endings), "\n"),
        quoted=sum(line.startswith('"') for line in sample) > MOSTLY * len(sample),
    )


def _split_quickly(lines: Iterator[str], delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """As `split_lines`, but what follows a line's last quote stays in one piece, since it needs no parser."""
    for at, line in enumerate(lines, 1):
        if '"' not in line:
            yield at, [joined(line.rstrip("\r\n"), delimiter)]
        elif line.count('"') % 2:  # a cell that spans lines: the rest of the file needs the full parser
            for further, cells in split_lines(itertools.chain([line], lines), delimiter):
                yield at - 1 + further, cells
        elif (cut := line.find(delimiter, line.rfind('"'))) >= 0:
            _, quoted = next(split_lines([line[:cut]], delimiter))
            yield at, [*quoted, joined(line[cut + 1 :].rstrip("\r\n"), delimiter)]
        else:
            _, cells = next(split_lines([line], delimiter))
            yield at, cells


def _rows(lines: Iterator[str], dialect: Dialect, max_order: int) -> list[Row]:
    rows = []
    split = split_lines if dialect.delimiter == " " else _split_quickly
    for at, cells in split(lines, dialect.delimiter):
        row = Row(at, cells, dialect.decimal)
        if len(row.text) > max_order and len(row) > max_order:  # the first test is the cheap one
            require_order(max(len(row) - row.start - 1, row.numbers), max_order)
        if not row.is_blank:
            rows.append(row)
        if len(rows) > MOST_LINES:
            raise InputError(f"The file has more than {MOST_LINES:,} lines.", cure="Save it as a square table.")
    return rows


def _in_percent(rows: list[Row]) -> bool:
    figures = [cell for row in rows[:SAMPLE_CORNER] for cell in row.cells[:SAMPLE_CORNER] if is_number(cell)]
    return sum(cell.endswith("%") for cell in figures) > len(figures) / 2


def _decode(file: IO[bytes], encoding: str, options: ReadOptions) -> Grid:
    file.seek(0)
    try:
        stream = io.TextIOWrapper(file, encoding, newline="")
    except LookupError:
        cure = 'Try "utf-8", "cp1252" or "utf-16".'
        raise InputError(f"The encoding {quote(encoding)} is unknown.", cure=cure) from None
    try:
        lines = _lines(stream, options.max_order)
        head, delimiter = _head(lines), options.delimiter
        if head and (hint := _EXCEL_HINT.fullmatch(head[0])):
            delimiter, head[0] = delimiter or hint[1], "\n"
        dialect = _dialect(head, encoding, delimiter, options.decimal)
        rows = _rows(itertools.chain(head, lines), dialect, options.max_order)
    finally:
        stream.detach()  # or it would close the caller's file
    dialect.percent = _in_percent(rows)
    return Grid(rows, notes=_notes(dialect, guessed_encoding=not options.encoding), dialect=dialect)


def _notes(dialect: Dialect, guessed_encoding: bool) -> list[Message]:
    notes = []
    if guessed_encoding and dialect.encoding in ("cp1252", "latin-1"):
        text = f"The text is not UTF-8, so it was read as {dialect.encoding} (Western European)."
        notes.append(Message(Kind.ASSUMED, text, ("If that is wrong, set ", option("encoding"), ".")))
    if dialect.delimiter != ",":
        separators = SEPARATORS.get(dialect.delimiter) or quote(dialect.delimiter)
        notes.append(Message(Kind.ASSUMED, f"Cells are separated by {separators}."))
    if dialect.decimal == ",":
        notes.append(Message(Kind.ASSUMED, "Read decimal commas."))
    return notes


def _read(file: IO[bytes], options: ReadOptions) -> Grid:
    for encoding in [options.encoding] if options.encoding else _encodings(peek(file, HEAD_BYTES)):
        try:
            return _decode(file, encoding, options)
        except UnicodeError:
            continue
    raise InputError(f"The file is not valid {encoding} text.", cure="Save it as UTF-8, or name another encoding.")


TEXT = Format(
    recognises=lambda file: True,
    open=lambda file, options: Document({"": lambda: _read(file, options)}),
    suffixes=tuple(DELIMITERS),
    write=write_text,
)
