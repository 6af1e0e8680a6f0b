"""What all workbooks share: a sheet's values, and what else about it could mislead, made into rows of cells."""

import datetime
import itertools
import re
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ...errors import InputError
from ...messages import Kind, Message
from ...words import listing, quote, sentence
from ..access import require_order
from .cells import FLAGS, guard, is_number
from .dialect import detect_decimal_mark
from .format import Grid, ReadOptions
from .rows import Row

SAMPLE_CORNER = 60  # rows and columns from which the decimal mark of numbers stored as text is told
MOST_MERGED_CELLS = 5_000_000
Place = tuple[int, int]  # a line, counted from 1, and a column, counted from 0


def column_name(column: int) -> str:
    name = chr(ord("A") + column % 26)
    return column_name(column // 26 - 1) + name if column >= 26 else name


def cell_name(line: int, column: int) -> str:
    return f"{column_name(column)}{line}"


def place_of(name: str) -> Place:
    """The inverse of `cell_name`."""
    found = re.fullmatch(r"([A-Z]{1,3})(\d{1,7})", name)
    if not found:
        raise ValueError(f"{name!r} is not a cell")
    column = 0
    for letter in found[1]:
        column = 26 * column + ord(letter) - ord("A") + 1
    return int(found[2]), column - 1


class Area(NamedTuple):
    lines: range
    columns: range

    @classmethod
    def between(cls, first: Place, last: Place) -> "Area":
        return cls(range(first[0], last[0] + 1), range(first[1], last[1] + 1))

    @property
    def corner(self) -> Place:
        return self.lines.start, self.columns.start

    def __str__(self) -> str:
        return f"{cell_name(*self.corner)}:{cell_name(self.lines[-1], self.columns[-1])}"


@dataclass
class Sheet:
    lines: dict[int, list[Any]] = field(default_factory=dict)  # by line; an empty cell is None or ""
    errors: dict[Place, str] = field(default_factory=dict)  # such as #DIV/0!
    uncalculated: dict[Place, str] = field(default_factory=dict)  # the formulas
    stale: list[Place] = field(default_factory=list)  # formulas that may be out of date
    merged: list[Area] = field(default_factory=list)
    hidden_lines: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)
    is_hidden: bool = False
    notes: list[Message] = field(default_factory=list)

    def __getitem__(self, place: Place) -> Any:
        line, column = place
        cells = self.lines.get(line, [])
        return cells[column] if column < len(cells) else None

    def __setitem__(self, place: Place, value: Any) -> None:
        line, column = place
        cells = self.lines.setdefault(line, [])
        cells += [None] * (column + 1 - len(cells))
        cells[column] = value

    def used_columns(self) -> set[int]:
        return {at for cells in self.lines.values() for at, cell in enumerate(cells) if not _is_empty(cell)}

    def used_lines(self) -> set[int]:
        return {line for line, cells in self.lines.items() if not all(map(_is_empty, cells))}


def _is_empty(value: Any) -> bool:
    return value is None or value == ""


def as_grid(sheet: Sheet, options: ReadOptions) -> Grid:
    for place, error in sheet.errors.items():
        sheet[place] = error
    flaws = _stand_in_for_formulas(sheet)
    notes = [*sheet.notes, *_spread_merged_values(sheet), *_hidden_notes(sheet)]
    first_lines = itertools.islice(sheet.lines.values(), SAMPLE_CORNER)
    texts = [cell.strip() for cells in first_lines for cell in cells[:SAMPLE_CORNER] if isinstance(cell, str)]
    decimal = options.decimal or detect_decimal_mark(list(filter(is_number, texts)))
    rows = []
    for line in sorted(sheet.lines):
        row = Row(line, [_text(cell, decimal) for cell in sheet.lines[line]], decimal)
        if len(sheet.lines[line]) > options.max_order:
            require_order(row.numbers, options.max_order)
        if not row.is_blank:
            rows.append(row)
    return Grid(rows, notes=notes, flaws=flaws, stale=sheet.stale)


def _text(value: Any, decimal: str) -> str:
    match value:
        case float():
            return repr(value).removesuffix(".0").replace(".", decimal)
        case None:
            return ""
        case str():
            text = re.sub(r"\r\n?", "\n", value) if "\r" in value else value
            # In a workbook a leading apostrophe is part of the label, so it must outlast `unguard`.
            return guard(text) if text.startswith("'") else text
        case bool():
            return str(value).upper()
        case datetime.datetime():
            return value.isoformat(sep=" ").removesuffix(" 00:00:00")
    return str(value)


class Formula(NamedTuple):
    text: str
    stored: str | None  # None if nothing is


def judge_formulas(
    formulas: dict[Place, Formula], sheet: Sheet, never_calculated: bool, is_stale: bool = False
) -> None:
    """Libraries cannot calculate. openpyxl stores nothing for a formula, and XlsxWriter 0 unless given a value."""
    zeros = [place for place, formula in formulas.items() if formula.stored == "0"]
    some_have_values = any(formula.stored not in (None, "", "0") for formula in formulas.values())
    placeholders = (None, "", "0") if never_calculated and not some_have_values else (None,)
    sheet.uncalculated = {place: formula.text for place, formula in formulas.items() if formula.stored in placeholders}
    if is_stale:
        sheet.stale = [place for place in formulas if place not in sheet.uncalculated]
        return
    # LibreOffice saves those zeros again without calculating, and drops the mark.
    are_doubtful = some_have_values if never_calculated else len(zeros) > 1 and not some_have_values
    if zeros and are_doubtful:
        cells = listing(cell_name(*place) for place in zeros)
        text = f"The formulas in {cells} are stored as 0, as they would be if they were never calculated."
        sheet.notes.append(Message(Kind.WARNING, text, "To be sure, recalculate the workbook and save it."))


def _stand_in_for_formulas(sheet: Sheet) -> dict[str, Message]:
    """What is stored for such a formula, nothing or a zero, would pass for an unknown cell or a real value."""
    flaws = {}
    for place, formula in sheet.uncalculated.items():
        name = cell_name(*place)
        sheet[place] = stand_in = f"uncalculated formula in {name}"
        text = f"Cell {name} holds a formula ({quote('=' + formula)}) that was never calculated."
        if not formula:  # it shares the text of another cell's
            text = f"Cell {name} holds a formula that was never calculated."
        cure = "Open the workbook in Excel or LibreOffice, recalculate it and save it, or write values in its place."
        flaws[stand_in] = Message(Kind.BAD_INPUT, text, cure)
    return flaws


def _spread_merged_values(sheet: Sheet) -> list[Message]:
    """A file keeps only the first of merged cells, while a person sees its value in all. Text stays where it is."""
    given = [area for area in sheet.merged if not _is_empty(sheet[area.corner])]
    values = [area for area in given if _is_value(sheet[area.corner])]
    if not values:
        return []
    if sum(len(area.lines) * len(area.columns) for area in values) > MOST_MERGED_CELLS:
        raise InputError("The sheet has millions of merged cells.", cure="Copy the table to a new sheet.")
    # A line or column with nothing of its own, and under a merged label, only makes its neighbour larger.
    labels = [area for area in given if not _is_value(sheet[area.corner])]
    padding_lines = {line for area in labels for line in area.lines} - sheet.used_lines()
    padding_columns = {column for area in labels for column in area.columns} - sheet.used_columns()
    for area in values:
        for place in itertools.product(set(area.lines) - padding_lines, set(area.columns) - padding_columns):
            sheet[place] = sheet[area.corner]
    return [Message(Kind.ASSUMED, f"Gave merged cells their shared value: {listing(map(str, values))}.")]


def _is_value(content: Any) -> bool:
    if isinstance(content, str):
        return is_number(content.strip()) or content.strip().lower() in FLAGS
    return isinstance(content, int | float)


def _hidden_notes(sheet: Sheet) -> list[Message]:
    hidden = ["this sheet"] if sheet.is_hidden else []
    if sheet.hidden_lines:
        lines = sorted(sheet.used_lines().intersection(itertools.chain(*sheet.hidden_lines)))
        hidden += [f"row {line}" for line in lines]
    if sheet.hidden_columns:
        columns = sorted(sheet.used_columns().intersection(itertools.chain(*sheet.hidden_columns)))
        hidden += [f"column {column_name(column)}" for column in columns]
    if not hidden:
        return []
    verbs = "is hidden, but was" if len(hidden) == 1 else "are hidden, but were"
    return [
        Message(Kind.WARNING, sentence(f"{listing(hidden)} {verbs} read like the rest."), "Delete what is not meant.")
    ]
