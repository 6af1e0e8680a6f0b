"""A DataFrame as pandas writes it to JSON, in any orientation that has labels."""

import json
import re
from collections.abc import Iterable
from typing import IO, Any

from ...errors import InputError
from ...messages import Kind, Message
from ..access import peek
from .format import Document, Format, Grid, ReadOptions
from .rows import Row

HEAD_BYTES = 200
_START = re.compile(rb'(\xef\xbb\xbf)?\s*(\[\s*)?\{\s*"')
_DATE = re.compile(r"\d{4}-\d\d|\d{8,}$")
Table = tuple[list[Any], list[Any] | None, list[list[Any]]]  # the column labels, the row labels, and the rows


def _is_cell(value: Any) -> bool:
    return not isinstance(value, dict | list)


def _are_records(values: Any) -> bool:
    return bool(values) and all(isinstance(each, dict) and all(map(_is_cell, each.values())) for each in values)


def _from_records(records: list[dict[str, Any]], index: list[Any] | None = None) -> Table:
    columns = list(dict.fromkeys(key for record in records for key in record))
    return columns, index, [[record.get(key) for key in columns] for record in records]


def _are_row_keys(keys: Iterable[str]) -> bool:
    """Dates and row numbers, unlike names and tenors."""
    keys = list(keys)
    return keys == list(map(str, range(len(keys)))) or all(map(_DATE.match, keys))


def _table(content: Any) -> Table | None:
    match content:
        case {"columns": list(columns), "data": list(rows)} if all(isinstance(row, list) for row in rows):
            return columns, content.get("index"), rows
        case {"schema": dict(), "data": list(records)} | list(records) if _are_records(records):
            return _from_records(records)
        case dict() if _are_records(content.values()):  # by column, as pandas writes it unless told otherwise
            index, _, by_column = _from_records(list(content.values()))
            if _are_row_keys(content) and not _are_row_keys(index):
                return index, list(content), by_column
            return list(content), index, [list(row) for row in zip(*by_column)]
    return None


def _text(value: Any) -> str:
    return "" if value is None else value if isinstance(value, str) else json.dumps(value)


def _grid(file: IO[bytes]) -> Grid:
    try:
        table = _table(json.loads(peek(file, -1)))
    except (ValueError, RecursionError):
        table = None
    if table is None:
        cure = "Save the matrix as CSV, or with pandas' to_json. A set-up opens with read_setup."
        raise InputError("This is JSON, but not a table with labels.", cure=cure)
    columns, index, rows = table
    lines = [columns, *rows] if index is None else [["", *columns], *([at, *row] for at, row in zip(index, rows))]
    made = (Row(line, list(map(_text, cells))) for line, cells in enumerate(lines, 1))
    return Grid([row for row in made if not row.is_blank], notes=[Message(Kind.ASSUMED, "Read a table in JSON.")])


def _open(file: IO[bytes], options: ReadOptions) -> Document:
    return Document({"": lambda: _grid(file)})


JSON = Format(lambda file: bool(_START.match(peek(file, HEAD_BYTES))), _open)
