"""A table whose columns are numbered, as in a journal."""

import re

import numpy as np

from ....words import listing, quote
from ...grids.cells import number
from ..evidence import require_evidence
from ..headers.table import Table
from ..state import FlawedMatrix, Found, Reading
from ..vocabulary import counts_up, names_a_statistic

_COLUMN_NUMBER = re.compile(r"\(?\d+[.)]?|[VX]\d+|\[,\d+\]")  # 1, (1), V1 or [,1]
_ROW_NUMBER = re.compile(r"^\(?\d+[.):]?\s*")


def by_number(table: Table, rows: list[str], columns: list[str], reading: Reading) -> Found | None:
    """Journals head the columns 1, 2, 3, often after means and deviations and without the last one."""
    numbered = [at for at, label in enumerate(columns) if _COLUMN_NUMBER.fullmatch(label)]
    if not numbered or not counts_up([columns[at].lstrip("VX") for at in numbered]):
        return None
    is_unbroken = numbered[-1] - numbered[0] == len(numbered) - 1
    has_unheaded_numbers = any(filled and not label for label, filled in zip(columns, table.filled_columns()))
    if not is_unbroken or (has_unheaded_numbers and not all(columns[: numbered[0]])) or _is_shifted(table, numbered):
        raise FlawedMatrix("The numbered header does not line up with the rows below it.", cure="Restore its cells.")
    variables = [at for at, label in enumerate(rows) if at < len(numbered) or not names_a_statistic(label)]
    if len(variables) - len(numbered) not in (0, 1):
        return None
    across = numbered if len(numbered) == len(variables) else [*numbered, None]
    names = [rows[at] for at in variables]
    if all(re.match(rf"\(?{at}[.):]?\s*\D", name) for at, name in enumerate(names, 1)):
        names = [_ROW_NUMBER.sub("", name) for name in names]
    else:
        _require_labels(table, rows)
        require_evidence(table.numbers(variables, across), reading, is_labelled=True)
    text = "Matched the numbered columns with the rows"
    ignored = [label for at, label in enumerate(columns) if at not in numbered]
    ignored += [label for at, label in enumerate(rows) if at not in variables]
    reading.assume(f"{text}, ignoring {listing(map(quote, ignored))}." if ignored else f"{text}.")
    return table.matrix(reading, variables, across, names)


def _require_labels(table: Table, labels: list[str]) -> None:
    """A number among labels that are words is the first cell of a row that has lost its label."""
    numeric = [at for at, label in enumerate(labels) if np.isfinite(number(label, table.rows[at].decimal))]
    if 0 < len(numeric) < len(labels) / 2:
        line, label = table.rows[numeric[0]].line, labels[numeric[0]]
        raise FlawedMatrix(f"Line {line} has {quote(label)} where the others have a label.", cure="Restore its label.")


def _is_shifted(table: Table, numbered: list[int]) -> bool:
    """Whether the rows reach beyond the numbered header, or a triangle's diagonal stands one column to the side."""
    header, first = table.header, table.columns[numbered[0]]
    overhangs = header is not None and any(len(row) > header.written for row in table.rows)
    if overhangs and len(numbered) >= len(table.rows) and table.corner is not None:
        return True
    rows = table.rows[: len(numbered)]
    tips = {len(row) - 1 - first - at for at, row in enumerate(rows)}  # 0 on the diagonal
    end_in_dashes = all(np.isnan(row.values[-1]) for row in rows)
    return len(rows) > 1 and (tips == {1} or (tips == {-1} and end_in_dashes))
