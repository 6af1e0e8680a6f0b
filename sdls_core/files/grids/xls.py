"""Workbooks of Excel 97 to 2003. xlrd reads them, as it also tells which cells are errors and which are hidden."""

import io
from functools import partial
from typing import IO, Any

from ...errors import InputError
from ..access import peek, reading
from .format import Document, Format, Grid, ReadOptions
from .sheets import Area, Sheet, as_grid

COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
ENCRYPTED_PART = "EncryptedPackage".encode("utf-16-le")  # an .xlsx with a password is a compound file too


def _open(file: IO[bytes], options: ReadOptions) -> Document:
    import xlrd

    content = file.read()
    if ENCRYPTED_PART in content:
        raise InputError("This workbook has a password.", cure="Save a copy without one.")
    with reading("workbook"):
        book = xlrd.open_workbook(file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    visible_first = sorted(book.sheets(), key=lambda sheet: bool(sheet.visibility))
    return Document({sheet.name: partial(_read_sheet, sheet, book.datemode, options) for sheet in visible_first})


def _value(cell: Any, datemode: int) -> Any:
    import xlrd

    match cell.ctype:
        case xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, datemode)
        case xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
        case xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
    return cell.value


def _read_sheet(source: Any, datemode: int, options: ReadOptions) -> Grid:
    with reading("workbook"):
        sheet = Sheet(
            lines={line: [_value(cell, datemode) for cell in row] for line, row in enumerate(source.get_rows(), 1)},
            merged=[Area(range(top + 1, end + 1), range(left, right)) for top, end, left, right in source.merged_cells],
            hidden_lines=[range(at + 1, at + 2) for at, row in source.rowinfo_map.items() if row.hidden],
            hidden_columns=[range(at, at + 1) for at, column in source.colinfo_map.items() if column.hidden],
            is_hidden=bool(source.visibility),
        )
    return as_grid(sheet, options)


XLS = Format(lambda file: peek(file, len(COMPOUND_FILE)) == COMPOUND_FILE, _open)
