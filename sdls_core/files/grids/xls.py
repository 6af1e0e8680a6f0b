"""Workbooks of Excel 97 to 2003. xlrd reads them, as it also tells which cells are errors and which are hidden."""

import io
import struct
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from typing import IO, Any

from ...errors import InputError
from ..access import peek, reading
from .format import Document, Format, Grid, ReadOptions
from .sheets import Area, Formula, Place, Sheet, as_grid, judge_formulas

COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
BOF, FORMULA, RECALC_ID, WRITE_ACCESS = 0x0809, 0x0006, 0x01C1, 0x005C  # kinds of record
WORKSHEET, EMPTY_TEXT, NO_NUMBER = b"\x10\x00", 3, b"\xff\xff"
ENCRYPTED_PART = "EncryptedPackage".encode("utf-16-le")  # an .xlsx with a password is a compound file too


def _open(file: IO[bytes], options: ReadOptions) -> Document:
    import xlrd

    content = file.read()
    if ENCRYPTED_PART in content:
        raise InputError("This workbook has a password.", cure="Save a copy without one.")
    with reading("workbook"):
        book = xlrd.open_workbook(file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
        sheets = sorted(zip(book.sheets(), _formulas(content)), key=lambda each: bool(each[0].visibility))
    return Document({each[0].name: partial(_read_sheet, *each, book.datemode, options) for each in sheets})


def _records(content: bytes) -> Iterator[tuple[int, bytes]]:
    """Each record's kind and data ([MS-XLS] 2.1.4)."""
    from xlrd.compdoc import CompDoc

    document = CompDoc(content, logfile=io.StringIO())
    stream, at = document.get_named_stream("Workbook") or document.get_named_stream("Book") or b"", 0
    while at + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, at)
        yield kind, stream[at + 4 : at + 4 + size]
        at += 4 + size


def _formulas(content: bytes) -> list[dict[Place, Formula]]:
    """For each worksheet, what is stored for its formulas. xlrd does not tell them from other cells.

    xlwt stores an empty text, as Excel does for a formula that gives "". So it counts as no value only in a file that
    neither Excel nor LibreOffice has saved.
    """
    sheets: list[dict[Place, Formula]] = []
    was_calculated = False
    for kind, data in _records(content):
        was_calculated |= kind == RECALC_ID or (kind == WRITE_ACCESS and data[3:7] == b"Calc")
        if kind == BOF and data[2:4] == WORKSHEET:
            sheets.append({})
        elif kind == FORMULA and sheets:
            (row, column), result = struct.unpack_from("<HH", data), data[6:14]
            stored: str | None = "0" if result == bytes(8) else "a value"
            if result[0] == EMPTY_TEXT and result[6:] == NO_NUMBER:
                stored = "" if was_calculated else None
            sheets[-1][row + 1, column] = Formula("", stored)
    return sheets


def _value(cell: Any, datemode: int) -> Any:
    import xlrd

    match cell.ctype:
        case xlrd.XL_CELL_DATE:
            with suppress(OverflowError, ValueError):  # a number that no date is, in a date's format
                return xlrd.xldate_as_datetime(cell.value, datemode)
        case xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
        case xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
    return cell.value


def _read_sheet(source: Any, formulas: dict[Place, Formula], datemode: int, options: ReadOptions) -> Grid:
    with reading("workbook"):
        sheet = Sheet(
            lines={line: [_value(cell, datemode) for cell in row] for line, row in enumerate(source.get_rows(), 1)},
            merged=[Area(range(top + 1, end + 1), range(left, right)) for top, end, left, right in source.merged_cells],
            hidden_lines=[range(at + 1, at + 2) for at, row in source.rowinfo_map.items() if row.hidden],
            hidden_columns=[range(at, at + 1) for at, column in source.colinfo_map.items() if column.hidden],
            is_hidden=bool(source.visibility),
        )
    judge_formulas(formulas, sheet, never_calculated=False)
    return as_grid(sheet, options)


XLS = Format(lambda file: peek(file, len(COMPOUND_FILE)) == COMPOUND_FILE, _open)
