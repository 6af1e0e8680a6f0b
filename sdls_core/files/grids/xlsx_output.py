"""A new Excel workbook: matrices with the cells that changed marked, and plain tables."""

import itertools
import math
import re
from typing import IO, Any

import numpy as np
import pandas as pd

from ...arrays import Array
from ...errors import InputError
from ...words import label_text, quote
from .format import Output
from .sheets import cell_name, column_name

MARK_COLOUR, STRESS_COLOUR = "FFE3B3", "CFE4F7"
LEGEND = "On each matrix's sheet, blue cells were changed by the rules, and orange cells were moved by the repair."
UNSEEN_CHANGE = 1e-12  # relative; what is lost in Excel's display of a cell should not light it up
WIDEST_LABELS, PADDING = 50, 2  # characters
LONGEST_TITLE = 31  # of a sheet, in Excel. It counts UTF-16 units, of which an emoji takes two.
_NOT_IN_TITLE = re.compile(r"[\\/?*:\[\]\x00-\x1f]")
_LIKE_AN_ESCAPE = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)")  # Excel would decode it, unless its underscore is escaped


def differs(values: Array, original: Array | None) -> Array:
    if original is None:
        return np.zeros(values.shape, dtype=bool)
    return ~np.isclose(values, original, rtol=UNSEEN_CHANGE, atol=0)


def _cut(text: str, units: int) -> str:
    return text.encode("utf-16-le", "replace")[: 2 * units].decode("utf-16-le", "ignore")


def write_workbook(file: IO[bytes], output: Output) -> None:
    book = Book()
    book.add_matrix("Matrix", output)
    book.save(file)


class Book:
    def __init__(self) -> None:
        import openpyxl  # slow, and often not needed

        from . import xlsx_memory

        self.openpyxl, self.memory = openpyxl, xlsx_memory
        self.book = openpyxl.Workbook(write_only=True)
        self.bold = openpyxl.styles.Font(bold=True)
        self.fills = [None, *(openpyxl.styles.PatternFill("solid", fgColor=c) for c in (STRESS_COLOUR, MARK_COLOUR))]

    def save(self, file: IO[bytes]) -> None:
        file.write(self.memory.packed(self.book))

    def _sheet(self, title: str) -> Any:
        """Under the nearest title that Excel allows."""
        taken = {name.casefold() for name in self.book.sheetnames} | {"history"}
        title = _NOT_IN_TITLE.sub("_", title)
        endings = itertools.chain([""], (f" ({number})" for number in itertools.count(2)))
        titles = ((_cut(title, LONGEST_TITLE - len(ending)).strip("' ") or "Matrix") + ending for ending in endings)
        return self.book.create_sheet(next(each for each in titles if each.casefold() not in taken))

    def _text(self, sheet: Any, text: str, bold: bool = True) -> Any:
        cell = self.openpyxl.cell.WriteOnlyCell(sheet, _LIKE_AN_ESCAPE.sub("_x005F_", text))
        cell.data_type = "s"  # or "=A1" would become a formula
        if bold:
            cell.font = self.bold
        return cell

    def _number(self, sheet: Any, value: float, mark: int = 0) -> Any:
        if math.isnan(value):
            return None
        cell = self.openpyxl.cell.WriteOnlyCell(sheet, repr(value))
        cell.data_type = "n"  # given a float, openpyxl writes 16 digits, and the 17th can matter
        if mark:
            cell.fill = self.fills[mark]
        return cell

    def add_matrix(self, title: str, output: Output, stressed: Array | None = None) -> None:
        values = output.values
        levels = [level for level in (output.groups, output.labels) if level]
        for label in itertools.chain(*levels):
            if self.openpyxl.cell.cell.ILLEGAL_CHARACTERS_RE.search(label):
                text = f"The label {quote(label)} has a control character, which Excel forbids."
                raise InputError(text, cure="Rename it.")
        sheet = self._sheet(title)
        if levels:
            sheet.freeze_panes = cell_name(len(levels) + 1, len(levels))
        for letter, level in zip("AB", levels):
            sheet.column_dimensions[letter].width = min(max(map(len, level)) + PADDING, WIDEST_LABELS)
        corner = [None, None] if output.groups else [output.corner or None]
        heading = [[*corner, *(self._text(sheet, label) for label in level)] for level in levels]
        moved = differs(values, output.original if stressed is None else stressed)
        marks = np.where(moved, 2, differs(values, output.original))

        def row(at: int) -> list[Any]:
            cells = [self._number(sheet, value, mark) for value, mark in zip(values[at].tolist(), marks[at].tolist())]
            return [*(self._text(sheet, level[at]) for level in levels), *cells]

        self.memory.fill(sheet, itertools.chain(heading, map(row, range(len(values)))))

    def add_table(self, title: str, table: pd.DataFrame, footnote: str = "") -> None:
        sheet = self._sheet(title)
        sheet.freeze_panes = "A2"
        for at, (name, column) in enumerate(table.items()):
            widest = max(len(text) for text in [name, *column] if isinstance(text, str))
            sheet.column_dimensions[column_name(at)].width = min(widest + PADDING, WIDEST_LABELS)
        heading = [self._text(sheet, str(name)) for name in table.columns]
        body = ([self._any(sheet, value) for value in row] for row in table.itertuples(index=False))
        foot = [[], [self._text(sheet, footnote, bold=False)]] if footnote else []
        self.memory.fill(sheet, itertools.chain([heading], body, foot))

    def _any(self, sheet: Any, value: Any) -> Any:
        if value is None or value is pd.NA or value == "":
            return None
        if isinstance(value, int | float | np.number):
            return self._number(sheet, float(value))
        return self._text(sheet, self.openpyxl.cell.cell.ILLEGAL_CHARACTERS_RE.sub(" ", label_text(value)), bold=False)
