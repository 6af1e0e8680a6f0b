"""Text files to rows."""

import io
import itertools
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import IO

from ...errors import InputError
from ...messages import Kind, Message, option
from ...words import count, listing, quote
from ..access import SPARE_COLUMNS, require_order
from .cells import is_number
from .dialect import SEPARATORS, Dialect, detect_decimal_mark, detect_delimiter, split_lines
from .encodings import STRAY_BYTE, Guess, declared_encoding, guess_encoding, mended
from .foreign import require_readable
from .format import Document, Format, Grid, ReadOptions
from .literals import has_literal, literal_rows
from .rows import Row, joined
from .ruled import has_rules, ruled_rows
from .stata import has_stata_rule, stata_rows
from .text_output import DELIMITERS, write_text

MOST_LINES = 10_000_000
LONGEST_CELL = 200  # characters, on average over a line
# The dialect is told from the head of the file, and mostly from a smaller sample of that.
HEAD_LINES, HEAD_CHARACTERS = 200, 300_000
SAMPLE_LINES, SAMPLE_CHARACTERS, SAMPLE_CORNER = 60, 600, 20
MOSTLY = 0.8
# Printed forms that no delimiter splits: how each is recognised from the head, what makes rows of it, and the delimiter
# that it is most like.
PRINTED_FORMS = ((has_literal, literal_rows, " "), (has_stata_rule, stata_rows, " "), (has_rules, ruled_rows, ","))
_END_COMMENT = re.compile(r"(?<=\d)[ \t]+(?:;|//|[#!%][ \t])[ \t]*[^\W\d][^\r\n;]*(?=[\r\n]*\Z)")
_EXCEL_HINT = re.compile(r'"?sep=(.)"?\s*')
_COMMENT = re.compile(r"\s*# ")
_BINARY = re.compile("[\0-\x08]")
# A cell exported as ="0.5" to keep Excel from reformatting it, with or without CSV's own quotes around that.
_TEXT_FORMULA = re.compile(r"""(?<![^,;\t| ])(?:=("(?:[^"]|"")*")|"="("[^"]*")"")(?![^,;\t| \r\n])""")
ESCAPED_RETURN = "_x000D_"  # Excel's escape, which other programs pass on


def _plain(line: str) -> str:
    line = line.removesuffix("\x1a")  # the end-of-file mark of old Windows programs
    if "=" in line:
        line = _TEXT_FORMULA.sub(lambda cell: cell[1] or cell[2], line)
    return line.replace(ESCAPED_RETURN, "") if "_" in line else line


def _lines(stream: io.TextIOWrapper, max_order: int) -> Iterator[str]:
    longest = LONGEST_CELL * (max_order + SPARE_COLUMNS)
    while line := stream.readline(longest):
        if len(line) == longest:
            raise InputError(f"A line is longer than {longest:,} characters, the limit for {max_order:,} variables.")
        yield _plain(line)


def _head(lines: Iterator[str]) -> list[str]:
    head: list[str] = []
    for line in lines:
        head.append(line if head else line.lstrip("\ufeff"))
        if sum(map(len, head)) > HEAD_CHARACTERS or len(head) >= HEAD_LINES:
            break
    if any(map(_BINARY.search, head)):
        raise InputError(
            "This is not text, nor any other kind of file that SDLS reads.", cure="Save the matrix as CSV or .xlsx."
        )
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
            require_order(row.numbers, max_order)
        if not row.is_blank:
            rows.append(row)
        if len(rows) > MOST_LINES:
            raise InputError(f"The file has more than {MOST_LINES:,} lines.", cure="Save it as a square table.")
    return rows


def _in_percent(rows: list[Row]) -> bool:
    figures = [cell for row in rows[:SAMPLE_CORNER] for cell in row.cells[:SAMPLE_CORNER] if is_number(cell)]
    return sum(cell.endswith("%") for cell in figures) > len(figures) / 2


def _decode(file: IO[bytes], guess: Guess, options: ReadOptions) -> Grid:
    file.seek(0)
    try:
        stream = io.TextIOWrapper(
            file, guess.encoding, "surrogateescape" if guess.has_stray_bytes else None, newline=""
        )
    except LookupError:
        cure = 'Try "utf-8", "cp1252" or "utf-16".'
        raise InputError(f"The encoding {quote(guess.encoding)} is unknown.", cure=cure) from None
    try:
        grid = _grid(_lines(stream, options.max_order), guess.encoding, options)
    finally:
        stream.detach()  # or it would close the caller's file
    if guess.has_stray_bytes:
        _mend(grid)
    elif guess.script:
        text = f"The text is not UTF-8, so its encoding was guessed to be {guess.encoding} ({guess.script})."
        grid.notes.insert(0, Message(Kind.ASSUMED, text, ("If the labels look wrong, set ", option("encoding"), ".")))
    return grid


def _grid(lines: Iterator[str], encoding: str, options: ReadOptions) -> Grid:
    head, delimiter = _head(lines), options.delimiter
    if head and (hint := _EXCEL_HINT.fullmatch(head[0])):
        delimiter, head[0] = delimiter or hint[1], "\n"
    require_readable(head, has_delimiter=delimiter is not None)
    for recognises, to_rows, like in PRINTED_FORMS:
        if recognises(head):
            return Grid(to_rows([*head, *lines]), dialect=Dialect(encoding=encoding, delimiter=like))
    notes, every_line = [], itertools.chain(head, lines)
    if _has_end_comments(head) and delimiter in (None, " "):
        head, every_line = list(map(_uncommented, head)), itertools.chain(map(_uncommented, every_line))
        notes.append(Message(Kind.LEFT_OUT, "Left out the comments at the ends of lines."))
    dialect = _dialect(head, encoding, delimiter, options.decimal)
    rows = _rows(every_line, dialect, options.max_order)
    dialect.percent = _in_percent(rows)
    return Grid(rows, notes=_notes(dialect) + notes, dialect=dialect)


def _uncommented(line: str) -> str:
    return _END_COMMENT.sub("", line)


def _has_end_comments(head: list[str]) -> bool:
    """After numbers that only white space separates, as NONMEM's and Matlab's files have them."""
    cut = [_uncommented(line) for line in head if any(mark in line for mark in ";/#!%") and _END_COMMENT.search(line)]
    return any(len(line.split()) > 1 for line in cut) and all(all(map(is_number, line.split()[1:])) for line in cut)


def _mend(grid: Grid) -> None:
    spoilt = [at for at, row in enumerate(grid.rows) if not row.text.isascii() and STRAY_BYTE.search(row.text)]
    clean = {word for row in grid.rows for word in row.words.values() if not STRAY_BYTE.search(word)}
    for at in spoilt:
        row = grid.rows[at]
        grid.rows[at] = row.with_cells([mended(cell, clean) if STRAY_BYTE.search(cell) else cell for cell in row.cells])
    lines = listing(str(grid.rows[at].line) for at in spoilt)
    text = (
        f"The text was read as UTF-8, but {count(len(spoilt), 'line')} had stray bytes of another encoding ({lines}). "
        "Those words were spelt as they are elsewhere in the file, or else read as cp1252."
    )
    grid.notes.insert(0, Message(Kind.ASSUMED, text, ("If the labels look wrong, set ", option("encoding"), ".")))


def _notes(dialect: Dialect) -> list[Message]:
    notes = []
    if dialect.delimiter != ",":
        separators = SEPARATORS.get(dialect.delimiter) or quote(dialect.delimiter)
        notes.append(Message(Kind.ASSUMED, f"Cells are separated by {separators}."))
    if dialect.decimal == ",":
        notes.append(Message(Kind.ASSUMED, "Read decimal commas."))
    return notes


def _read(file: IO[bytes], options: ReadOptions) -> Grid:
    encoding = options.encoding or declared_encoding(file)
    try:
        return _decode(file, Guess(encoding), options)
    except UnicodeError:
        if not options.encoding and encoding in ("utf-8", "utf-8-sig"):
            with suppress(UnicodeError):
                return _decode(file, guess_encoding(file, encoding), options)
    raise InputError(
        f"The file is not valid {encoding} text.", cure=("Save it as UTF-8, or set ", option("encoding"), ".")
    )


TEXT = Format(
    recognises=lambda file: True,
    open=lambda file, options: Document({"": lambda: _read(file, options)}),
    suffixes=tuple(DELIMITERS),
    write=write_text,
)
