"""A table to a square matrix: match its rows with its columns."""

from dataclasses import replace

from ...access import SPARE_COLUMNS, require_order
from ..headers.table import Table
from ..state import Found, Reading
from ..vocabulary import counts_up
from .by_label import MOST_MATCHES_NAMED, by_label
from .by_number import by_number
from .by_position import by_position

__all__ = ["MOST_MATCHES_NAMED", "to_square"]


def to_square(table: Table, reading: Reading) -> Found:
    table = _without_empty_columns(table)
    rows, columns = table.row_labels, table.column_labels
    height, width = len(table.rows), len(table.columns)
    if min(height, width) > reading.options.max_order + SPARE_COLUMNS:
        require_order(min(height, width), reading.options.max_order)
    if rows and counts_up(rows) and not columns:
        reading.assume("Took the first column for the rows' numbers.")
    if not (rows and columns) or height > width + SPARE_COLUMNS:
        return by_position(table, rows, columns, reading)
    if set(rows).isdisjoint(columns):
        if counts_up(rows) and height == width:
            reading.leave_out("Ignored the first column: it only numbers the rows.")
            return by_position(table, None, None if _are_default_names(columns) else columns, reading)
        if found := by_number(table, rows, columns, reading):
            return found
    return by_label(table, rows, columns, reading)


def _without_empty_columns(table: Table) -> Table:
    names = table.column_labels
    if (names and all(names)) or (not names and len(table.columns) == len(table.rows)):
        return table
    filled = table.filled_columns()
    with_text = {place for row in table.rows for place in row.words}
    keep = [at for at, place in enumerate(table.columns) if filled[at] or (names and names[at]) or place in with_text]
    return replace(
        table, columns=[table.columns[at] for at in keep], column_labels=names and [names[at] for at in keep]
    )


def _are_default_names(columns: list[str]) -> bool:
    """R's names for columns that have none."""
    return columns[0].startswith(("[,", "V1")) and counts_up([label.lstrip("V") for label in columns])
