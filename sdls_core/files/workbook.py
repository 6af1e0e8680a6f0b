"""Excel workbooks, in and out."""

import datetime
import warnings
from collections.abc import Iterator
from contextlib import closing
from typing import IO, Any

import numpy as np
import pandas as pd

from ..arrays import Array
from ..errors import InputError
from ..words import listing, quote
from .access import reading, require_order
from .cells import Row, guard, number
from .text import SPARE_COLUMNS, decimal_mark

LAST_ROW = 1_048_576
MOST_GAPS = 30_000_000  # blank cells walked past; a few cells far to the right in every row would take minutes


def _open(file: IO[bytes], values: bool) -> Any:
    from openpyxl import load_workbook

    file.seek(0)
    with reading("workbook"), warnings.catch_warnings(action="ignore"):
        return closing(load_workbook(file, read_only=True, data_only=values, keep_links=False))


def sheet_names(file: IO[bytes]) -> list[str]:
    """Visible sheets first."""
    with _open(file, values=True) as book:
        return [sheet.title for sheet in sorted(book.worksheets, key=lambda sheet: sheet.sheet_state != "visible")]


def _walk(file: IO[bytes], name: str, values: bool, most: int) -> Iterator[tuple[int, list[Any]]]:
    with _open(file, values) as book, reading("workbook"):
        sheet, gaps = book[name], 0
        sheet.reset_dimensions()  # the size that a sheet declares is often wrong, and may be huge
        for line, cells in enumerate(sheet.iter_rows(values_only=True), 1):
            gaps += cells.count(None)
            if line > LAST_ROW or gaps > MOST_GAPS:
                raise InputError(f"Sheet {quote(name)} spreads over too many cells. Copy the table to a new sheet.")
            if cells.count(None) < len(cells):
                if len(cells) > most + SPARE_COLUMNS and any(
                    cell is not None for cell in cells[most + SPARE_COLUMNS :]
                ):
                    require_order(len(cells) - 1, most)
                yield line, list(cells[: most + SPARE_COLUMNS])


def _text(value: Any, decimal: str) -> str:
    if isinstance(value, datetime.datetime):
        return value.isoformat(sep=" ").removesuffix(" 00:00:00")
    if isinstance(value, float):
        return repr(value).removesuffix(".0").replace(".", decimal)
    if isinstance(value, str) and value.startswith("'"):
        return guard(value)  # in a workbook the apostrophe is part of the label, so it must outlast `unguard`
    return "" if value is None else str(value).upper() if isinstance(value, bool) else str(value)


def read_sheet(file: IO[bytes], name: str, decimal: str | None, most: int) -> list[Row]:
    lines = dict(_walk(file, name, True, most))
    # A formula that was never calculated looks like an empty cell, and would pass for an unknown one.
    if (
        sum(len(cells) - cells.count(None) for cells in lines.values())
        < len(lines) * max(map(len, lines.values()), default=0) - 1
        or not lines
    ):
        for line, formulas in _walk(file, name, False, most):
            stored = lines.get(line, [])
            for column, formula in enumerate(formulas):
                if (
                    formula is not None
                    and (column >= len(stored) or stored[column] is None)
                    and '""' not in str(formula)
                ):
                    lines[line] = stored = stored + [None] * (column + 1 - len(stored))
                    stored[column] = f"{formula} (never calculated: save the workbook in Excel)"
    texts = [cell.strip() for cells in list(lines.values())[:60] for cell in cells[:60] if isinstance(cell, str)]
    decimal = decimal or decimal_mark([text for text in texts if not np.isnan([number(text), number(text, ",")]).all()])
    rows = (Row(line, [_text(cell, decimal) for cell in lines[line]], decimal) for line in sorted(lines))
    return [row for row in rows if row.text.strip()]


def choose_sheets(names: list[str], sheet: str | int | None) -> list[str]:
    if sheet is None or sheet in names:
        return names if sheet is None else [str(sheet)]
    if isinstance(sheet, int) and 0 <= sheet < len(names):
        return [names[sheet]]
    raise InputError(f"The file has no {quote(sheet)}. Choose one of {listing(map(quote, names), most=12)}.")


def write_workbook(file: IO[bytes], frame: pd.DataFrame, corner: str | None, changed: Array | None) -> None:
    """`corner` is the text above the row labels, or None to write no labels."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.styles import Font, PatternFill

    for label in filter(ILLEGAL_CHARACTERS_RE.search, map(str, frame.columns)):
        raise InputError(f"The label {quote(label)} has a control character, which Excel forbids. Rename it.")
    book, bold, marked = Workbook(write_only=True), Font(bold=True), PatternFill("solid", fgColor="FFE3B3")
    sheet = book.create_sheet("Matrix")

    def label_cell(label: Any) -> Any:
        cell = WriteOnlyCell(sheet, str(label))
        cell.data_type, cell.font = "s", bold  # or "=A1" would become a formula
        return cell

    def number_cell(value: float, mark: bool) -> Any:
        if value != value:
            return None
        cell = WriteOnlyCell(sheet, repr(value))
        cell.data_type = "n"  # given a float, openpyxl writes 16 digits, and the 17th can matter
        if mark:
            cell.fill = marked
        return cell

    if labelled := corner is not None:
        sheet.freeze_panes = "B2"
        sheet.column_dimensions["A"].width = min(max(len(str(label)) for label in frame.index) + 2, 50)
        sheet.append([corner or None, *map(label_cell, frame.columns)])
    marks = np.zeros(frame.shape, dtype=bool) if changed is None else changed
    for label, values, row_marks in zip(frame.index, frame.to_numpy(), marks):
        sheet.append([label_cell(label)] * labelled + list(map(number_cell, values.tolist(), row_marks)))
    book.save(file)
