"""Excel workbooks to rows."""

import datetime
import warnings
from collections.abc import Iterator
from contextlib import closing
from functools import partial
from typing import IO, Any

from ...errors import InputError
from ...words import quote
from ..access import SPARE_COLUMNS, archive_names, is_zip, peek, reading, require_order
from .cells import guard, is_number
from .dialect import detect_decimal_mark
from .format import Document, Format, Grid, ReadOptions
from .rows import Row
from .workbook_output import write_workbook

LAST_ROW = 1_048_576  # of an Excel sheet
MOST_GAPS = 30_000_000  # blank cells walked past; a few cells far to the right in every row would take minutes
SAMPLE_CORNER = 60  # rows and columns from which the decimal mark of numbers stored as text is told
COMPOUND_FILE = b"\xd0\xcf\x11\xe0"

Lines = dict[int, list[Any]]


def _book(file: IO[bytes], formulas: bool = False) -> Any:
    from openpyxl import load_workbook

    file.seek(0)
    with reading("workbook"), warnings.catch_warnings(action="ignore"):
        return closing(load_workbook(file, read_only=True, data_only=not formulas, keep_links=False))


def _walk(file: IO[bytes], name: str, max_order: int, formulas: bool = False) -> Iterator[tuple[int, list[Any]]]:
    widest, gaps = max_order + SPARE_COLUMNS, 0
    with _book(file, formulas) as book, reading("workbook"):
        sheet = book[name]
        sheet.reset_dimensions()  # the size that a sheet declares is often wrong, and may be huge
        for line, cells in enumerate(sheet.iter_rows(values_only=True), 1):
            gaps += cells.count(None)
            if line > LAST_ROW or gaps > MOST_GAPS:
                raise InputError(
                    f"Sheet {quote(name)} spreads over too many cells.", cure="Copy the table to a new sheet."
                )
            if any(cell is not None for cell in cells[widest:]):
                require_order(len(cells) - 1, max_order)
            if cells.count(None) < len(cells):
                yield line, list(cells[:widest])


def _has_gaps(lines: Lines) -> bool:
    """Apart from one, which is the corner."""
    filled = sum(len(cells) - cells.count(None) for cells in lines.values())
    return not lines or filled < len(lines) * max(map(len, lines.values())) - 1


def _mark_uncalculated(lines: Lines, formulas: Iterator[tuple[int, list[Any]]]) -> None:
    """A formula that was never calculated looks like an empty cell, and would pass for an unknown one."""
    for line, row in formulas:
        for column, formula in enumerate(row):
            stored = lines.get(line, [])
            has_value = column < len(stored) and stored[column] is not None
            if formula is not None and not has_value and '""' not in str(formula):
                lines[line] = stored + [None] * (column + 1 - len(stored))
                lines[line][column] = f"{formula} (never calculated: save the workbook in Excel)"


def _text(value: Any, decimal: str) -> str:
    match value:
        case None:
            return ""
        case float():
            return repr(value).removesuffix(".0").replace(".", decimal)
        case bool():
            return str(value).upper()
        case datetime.datetime():
            return value.isoformat(sep=" ").removesuffix(" 00:00:00")
        case str() if value.startswith("'"):
            return guard(value)  # in a workbook the apostrophe is part of the label, so it must outlast `unguard`
    return str(value)


def _read_sheet(file: IO[bytes], name: str, options: ReadOptions) -> Grid:
    lines = dict(_walk(file, name, options.max_order))
    if _has_gaps(lines):
        _mark_uncalculated(lines, _walk(file, name, options.max_order, formulas=True))
    sample = [cell for cells in list(lines.values())[:SAMPLE_CORNER] for cell in cells[:SAMPLE_CORNER]]
    texts = [cell.strip() for cell in sample if isinstance(cell, str)]
    decimal = options.decimal or detect_decimal_mark(list(filter(is_number, texts)))
    rows = (Row(line, [_text(cell, decimal) for cell in lines[line]], decimal) for line in sorted(lines))
    return Grid([row for row in rows if not row.is_blank])


def _open(file: IO[bytes], options: ReadOptions) -> Document:
    if not any(member.startswith("xl/") and member.endswith(".xml") for member in archive_names(file)):
        raise InputError("This zip file is not an .xlsx workbook.", cure="Save the matrix as .xlsx or CSV.")
    with _book(file) as book:
        visible_first = sorted(book.worksheets, key=lambda sheet: sheet.sheet_state != "visible")
    return Document({sheet.title: partial(_read_sheet, file, sheet.title, options) for sheet in visible_first})


def _refuse_old(file: IO[bytes], options: ReadOptions) -> Document:
    raise InputError("This is an old .xls workbook, or one with a password.", cure="Save it as plain .xlsx or CSV.")


WORKBOOK = Format(is_zip, _open, (".xlsx",), write_workbook)
OLD_WORKBOOK = Format(lambda file: peek(file, len(COMPOUND_FILE)) == COMPOUND_FILE, _refuse_old)
