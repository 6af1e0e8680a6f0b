"""Makes openpyxl put a new workbook together in memory.

Left alone, it streams each sheet to a temporary file, and a full disk then ends in tracebacks from its finalisers.
It has no option for this, so both functions use parts of openpyxl 3.1 that are not public.
"""

import io
from collections.abc import Iterable
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from openpyxl.worksheet._writer import WorksheetWriter
from openpyxl.writer.excel import ExcelWriter


def fill(sheet: Any, rows: Iterable[list[Any]]) -> None:
    """Write and close a write-only sheet. Its panes and column widths must already be set."""
    sheet._writer = WorksheetWriter(sheet, io.BytesIO())
    sheet._writer.write_top()
    try:
        for row in rows:
            sheet.append(row)
    finally:
        sheet.close()


class _Packer(ExcelWriter):
    def write_worksheet(self, sheet: Any) -> None:
        sheet._drawing, sheet._rels = None, sheet._writer._rels
        self._archive.writestr(sheet.path.lstrip("/"), sheet._writer.read())
        self.manifest.append(sheet)


def packed(book: Any) -> bytes:
    """The .xlsx file of a workbook whose sheets were all written by `fill`."""
    file = io.BytesIO()
    _Packer(book, ZipFile(file, "w", ZIP_DEFLATED)).save()
    return file.getvalue()
