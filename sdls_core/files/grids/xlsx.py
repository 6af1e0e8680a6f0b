"""Excel workbooks. A kept reader gives the values; the sheet's XML tells what those leave out."""

import io
import re
import warnings
import zipfile
from contextlib import closing
from functools import partial
from typing import IO, Any

from defusedxml import ElementTree

from ...errors import InputError
from ..access import is_zip, reading
from .calamine import MOST_CELLS, sheet_values
from .format import Document, Format, Grid, ReadOptions
from .sheets import Area, Formula, Place, Sheet, as_grid, judge_formulas, place_of
from .xlsx_output import write_workbook
from .xlsx_package import TRUE, Calculation, Package, SheetPart, is_workbook, local_name

LAST_LINE, LAST_COLUMN = 1_048_576, 16_384
MOST_GAPS = 30_000_000  # blank cells walked past; a few cells far to the right in every row would take minutes
BYTES_A_CELL = 10  # at the least
_REFERENCE = re.compile(rb"""\sr\s*=\s*["']([^"'\d]*)(\d*)""")
_WORTH_A_CLOSE_LOOK = re.compile(rb"""f>|<f[ /]|:f[ /]|["']e["']|hidden|mergeCell""")


def _open(file: IO[bytes], options: ReadOptions) -> Document:
    if not is_workbook(file):
        raise InputError("This zip file is not an .xlsx or .ods workbook.", cure="Save the matrix as .xlsx or CSV.")
    with reading("workbook"), zipfile.ZipFile(file) as archive:
        package = Package(archive)
        if (usual := package.under_usual_names()) is not None:
            file, package = usual, Package(zipfile.ZipFile(usual))
        sheets, calculation = sorted(package.sheets(), key=lambda part: part.is_hidden), package.calculation()
    return Document({part.name: partial(_read_sheet, file, calculation, part, options) for part in sheets})


def _read_sheet(file: IO[bytes], calculation: Calculation, part: SheetPart, options: ReadOptions) -> Grid:
    with reading("workbook"), zipfile.ZipFile(file) as archive:
        xml = archive.read(part.path)
    read_values = sheet_values if _is_compact(xml) else _scattered_values
    sheet = Sheet(read_values(file, part.name), is_hidden=part.is_hidden)
    if _WORTH_A_CLOSE_LOOK.search(xml):
        with reading("workbook"):
            formulas = _look_closely(xml, sheet)
        judge_formulas(formulas, sheet, calculation.never_calculated, calculation.is_stale)
    return as_grid(sheet, options)


def _is_compact(xml: bytes) -> bool:
    """Whether the cells surely lie within a rectangle that calamine can hold."""
    references = _REFERENCE.findall(xml)
    if not references:
        return False
    letters, digits = map(set, zip(*references))
    try:
        columns = max(place_of(f"{column.decode() or 'A'}1")[1] for column in letters) + 1
        lines = max(map(int, digits))
    except ValueError:
        return False
    return letters != {b""} and lines * columns <= MOST_CELLS + len(xml) / BYTES_A_CELL


def _scattered_values(file: IO[bytes], name: str) -> dict[int, list[Any]]:
    """openpyxl is slow, but goes a row at a time."""
    from openpyxl import load_workbook
    from openpyxl.utils.escape import unescape

    file.seek(0)
    lines, gaps = {}, 0
    with (
        reading("workbook"),
        warnings.catch_warnings(action="ignore"),
        closing(load_workbook(file, read_only=True, data_only=True, keep_links=False)) as book,
    ):
        sheet = book[name]
        sheet.reset_dimensions()  # the size that a sheet declares is often wrong, and may be huge
        for line, cells in enumerate(sheet.iter_rows(values_only=True), 1):
            blanks = cells.count(None)
            gaps += blanks
            if line > LAST_LINE or gaps > MOST_GAPS:
                raise InputError("The sheet spreads over too many cells.", cure="Copy the table to a new sheet.")
            if blanks < len(cells):
                lines[line] = [unescape(cell) if isinstance(cell, str) else cell for cell in cells]
    return lines


def _look_closely(xml: bytes, sheet: Sheet) -> dict[Place, Formula]:
    """Add the errors, and the merged and hidden cells. Returns the formulas."""
    formulas: dict[Place, Formula] = {}
    line = 0
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        match local_name(element.tag):
            case "row":
                line = int(element.get("r", line + 1))
                if element.get("hidden") in TRUE:
                    sheet.hidden_lines.append(range(line, line + 1))
                _look_at_cells(element, line, sheet, formulas)
                element.clear()
            case "col" if element.get("hidden") in TRUE:
                sheet.hidden_columns.append(
                    range(int(element.get("min")) - 1, min(int(element.get("max")), LAST_COLUMN))
                )
            case "mergeCell":
                first, _, last = element.get("ref").partition(":")
                sheet.merged.append(Area.between(place_of(first), place_of(last or first)))
    return formulas


def _look_at_cells(row: Any, line: int, sheet: Sheet, formulas: dict[Place, Formula]) -> None:
    column = -1
    for cell in row.iterfind("{*}c"):
        column = place_of(cell.get("r"))[1] if cell.get("r") else column + 1
        parts = {local_name(part.tag): part.text or "" for part in cell}
        if cell.get("t") == "e":
            sheet.errors[line, column] = parts.get("v") or "#VALUE!"
        elif "f" in parts:
            is_text = cell.get("t") in ("str", "inlineStr") and len(parts) > 1  # which may be empty
            formulas[line, column] = Formula(parts["f"], parts.get("v") or ("" if is_text else None))


XLSX = Format(is_zip, _open, (".xlsx",), write_workbook)
