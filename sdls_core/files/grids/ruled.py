"""Tables that a console draws with rules and bars, as Spark, Polars, DuckDB and SQL shells do."""

import re

from ...errors import InputError
from .rows import Row

_BAR = re.compile("[|│┆┃║]")
_RULE = re.compile(r"\s*(?=.*[+┌┬┐├┼┤╞╪╡└┴┘╔╠╚╒╘╭╰┏┡])[-+=|:\u2500-\u257f]{5,}\s*")
_TYPE = re.compile(r"---|[fiu](8|16|32|64)|str|date|cat|double|float|varchar|u?int\d*|decimal.*|datetime.*")
_CUT_SHORT = re.compile(r"only showing top|[|│┆]\s*(…|\.\.\.|·)\s*[|│┆]")


def has_rules(head: list[str]) -> bool:
    return any(map(_RULE.fullmatch, head)) and sum(bool(_BAR.search(line)) for line in head) > 1


def ruled_rows(lines: list[str]) -> list[Row]:
    """Rules are no lines of the table, so they leave no gaps between its rows."""
    rows, line = [], 0
    for number, text in enumerate(lines, 1):
        if _CUT_SHORT.search(text):
            raise InputError(f"Line {number} shows that part of the table was not printed.", cure="Save it as CSV.")
        cells = [cell.strip() for cell in _BAR.split(text.strip())]
        if len(cells) > 2 and not cells[0] and not cells[-1]:  # the frame
            cells = cells[1:-1]
        if not (_RULE.fullmatch(text) or all(map(_TYPE.fullmatch, cells))):
            line += 1
            rows.append(Row(line, cells))
    return [row for row in rows if not row.is_blank]
