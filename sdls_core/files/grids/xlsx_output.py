"""A matrix as an Excel workbook, with the cells that changed marked."""

import itertools
import math
import re
from typing import IO, Any

import numpy as np

from ...errors import InputError
from ...words import quote
from .format import Output
from .sheets import cell_name

MARK_COLOUR = "FFE3B3"
UNSEEN_CHANGE = 1e-12  # relative; what is lost in Excel's display of a cell should not light it up
WIDEST_LABELS, PADDING = 50, 2  # characters
_LIKE_AN_ESCAPE = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)")  # Excel would decode it, unless its underscore is escaped


def write_workbook(file: IO[bytes], output: Output) -> None:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.styles import Font, PatternFill

    values = output.values
    levels = [level for level in (output.groups, output.labels) if level]
    for label in itertools.chain(*levels):
        if ILLEGAL_CHARACTERS_RE.search(label):
            raise InputError(
                f"The label {quote(label)} has a control character, which Excel forbids.", cure="Rename it."
            )
    book, bold, mark = Workbook(write_only=True), Font(bold=True), PatternFill("solid", fgColor=MARK_COLOUR)
    sheet = book.create_sheet("Matrix")

    def label_cell(label: str) -> Any:
        cell = WriteOnlyCell(sheet, _LIKE_AN_ESCAPE.sub("_x005F_", label))
        cell.data_type = "s"  # or "=A1" would become a formula
        cell.font = bold
        return cell

    def number_cell(value: float, changed: bool) -> Any:
        if math.isnan(value):
            return None
        cell = WriteOnlyCell(sheet, repr(value))
        cell.data_type = "n"  # given a float, openpyxl writes 16 digits, and the 17th can matter
        if changed:
            cell.fill = mark
        return cell

    if levels:
        sheet.freeze_panes = cell_name(len(levels) + 1, len(levels))
    for letter, level in zip("AB", levels):
        sheet.column_dimensions[letter].width = min(max(map(len, level)) + PADDING, WIDEST_LABELS)
    corner = [None, None] if output.groups else [output.corner or None]
    for level in levels:
        sheet.append([*corner, *map(label_cell, level)])
    changed = np.zeros(values.shape, dtype=bool)
    if output.original is not None:
        changed = ~np.isclose(values, output.original, rtol=UNSEEN_CHANGE, atol=0)
    for at, row in enumerate(values):
        cells = list(map(number_cell, row.tolist(), changed[at]))
        sheet.append([*(label_cell(level[at]) for level in levels), *cells])
    book.save(file)
