"""OpenDocument spreadsheets. calamine gives the values; the XML tells what those leave out."""

import zipfile
from collections.abc import Iterator
from functools import partial
from typing import IO, Any

from defusedxml import ElementTree

from ...errors import InputError
from ...words import quote
from ..access import archive_names, reading
from .calamine import MOST_CELLS, sheet_values
from .format import Document, Format, Grid, ReadOptions
from .sheets import Area, Place, Sheet, as_grid, cell_name

TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
LIBREOFFICE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
LAST_LINE, LAST_COLUMN = 2**24, 2**14


def _open(file: IO[bytes], options: ReadOptions) -> Document:
    with reading("workbook"), zipfile.ZipFile(file) as archive:
        tables = ElementTree.fromstring(archive.read("content.xml")).iter(f"{TABLE}table")
        sheets = {table.attrib[f"{TABLE}name"]: _surveyed(table) for table in tables}

    def read(name: str) -> Grid:
        sheets[name].lines = sheet_values(file, name)
        return as_grid(sheets[name], options)

    return Document({name: partial(read, name) for name in sheets})


def _runs(elements: Any, repeats: str, first: int, last: int) -> Iterator[tuple[range, Any]]:
    """Each element with the lines or columns that it stands for: equal neighbours are written once."""
    for element in elements:
        run = range(first, min(first + int(element.get(f"{TABLE}{repeats}", 1)), last + 1))
        first = run.stop
        if run:
            yield run, element


def _is_hidden(element: Any) -> bool:
    return element.get(f"{TABLE}visibility", "visible") != "visible"


def _surveyed(table: Any) -> Sheet:
    """All but the values. Every sheet is measured before calamine opens the file, since it then loads them all."""
    sheet, last_line, last_column = Sheet(), 1, 0
    declared = _runs(table.iter(f"{TABLE}table-column"), "number-columns-repeated", 0, LAST_COLUMN)
    sheet.hidden_columns = [columns for columns, element in declared if _is_hidden(element)]
    for lines, row in _runs(table.iter(f"{TABLE}table-row"), "number-rows-repeated", 1, LAST_LINE):
        if _is_hidden(row):
            sheet.hidden_lines.append(lines)
        for columns, cell in _runs(row, "number-columns-repeated", 0, LAST_COLUMN):
            if not (len(cell) or cell.get(f"{OFFICE}value-type") or cell.get(f"{TABLE}formula")):
                continue
            last_line, last_column = lines[-1], max(last_column, columns[-1])
            if last_line * (last_column + 1) > MOST_CELLS:
                raise InputError(
                    f"Sheet {quote(table.get(f'{TABLE}name'))} reaches as far as {cell_name(last_line, last_column)}.",
                    cure="Delete the far cells, or save it as .xlsx.",
                )
            for place in ((line, column) for line in lines for column in columns):
                _survey_cell(cell, place, sheet)
    return sheet


def _survey_cell(cell: Any, place: Place, sheet: Sheet) -> None:
    shown, formula = "".join(cell.itertext()), cell.get(f"{TABLE}formula")
    if cell.get(f"{LIBREOFFICE}value-type") == "error":
        sheet.errors[place] = shown or "#VALUE!"
    elif formula and not len(cell) and not any(key.startswith(OFFICE) and key.endswith("value") for key in cell.attrib):
        sheet.uncalculated[place] = formula.partition("=")[2]
    height, width = (int(cell.get(f"{TABLE}number-{side}-spanned", 1)) for side in ("rows", "columns"))
    if height > 1 or width > 1:
        line, column = place
        sheet.merged.append(Area(range(line, line + height), range(column, column + width)))


ODS = Format(lambda file: "content.xml" in archive_names(file), _open)
