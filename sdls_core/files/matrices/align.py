"""A located table to a square matrix: match its rows with its columns."""

import os
import re
from dataclasses import replace

import numpy as np

from ...arrays import Array
from ...correlation import positions, require_unique
from ...errors import InputError
from ...messages import Kind, Message
from ...words import listing, quote
from ..access import SPARE_COLUMNS, require_order
from .table import IF_OBSERVATIONS, FlawedMatrix, Found, Table, bare_key, counts_up

MOST_MATCHES_NAMED = 3
_STATISTIC = re.compile(
    r"m|n|sd|se|α|alpha|means?|median|min|max|avg|average|std(ev|dev)?|standarddeviation|var(iance)?|vol(atility)?"
    r"|cent(er|re)|nobs|obs|count|total|sum|weights?|(expected)?returns?|ave|cr"
)
_COLUMN_NUMBER = re.compile(r"\(?\d+[.)]?|[VX]\d+|\[,\d+\]")  # 1, (1), V1 or [,1]
_ROW_NUMBER = re.compile(r"^\(?\d+[.):]?\s*")


def align(table: Table, max_order: int, notes: list[Message]) -> Found:
    table = _without_empty_columns(table)
    rows, columns = table.row_labels, table.column_labels
    height, width = len(table.rows), len(table.columns)
    if min(height, width) > max_order + SPARE_COLUMNS:
        require_order(min(height, width), max_order)
    if not (rows and columns) or height > width + SPARE_COLUMNS:
        return _by_position(table, rows, columns)
    if set(rows).isdisjoint(columns):
        if counts_up(rows) and height == width:  # row numbers, not names
            return _by_position(table, None, None if _are_default_names(columns) else columns)
        if found := _by_number(table, rows, columns, notes):
            return found
    return _by_label(table, rows, columns, notes)


def _without_empty_columns(table: Table) -> Table:
    names = table.column_labels
    if not names and len(table.columns) == len(table.rows):
        return table
    filled = table.filled_columns()
    with_text = {place for row in table.rows for place in row.words}
    keep = [at for at, place in enumerate(table.columns) if filled[at] or (names[at] if names else place in with_text)]
    return replace(
        table, columns=[table.columns[at] for at in keep], column_labels=names and [names[at] for at in keep]
    )


def _are_default_names(columns: list[str]) -> bool:
    """R's names for columns that have none."""
    return columns[0].startswith(("[,", "V1")) and counts_up([label.lstrip("V") for label in columns])


def padded(values: Array, top: int = 0, bottom: int = 0, left: int = 0, right: int = 0) -> Array:
    return np.pad(values, ((top, bottom), (left, right)), constant_values=np.nan)


def _by_position(table: Table, rows: list[str] | None, columns: list[str] | None) -> Found:
    """With labels on one side at most, the n-th row belongs to the n-th column."""
    height, width = len(table.rows), len(table.columns)
    if height == width:
        return Found(table.values(), columns or rows)
    # A triangle without its diagonal lacks a row or a column.
    if columns and not rows and height == width - 1:
        values = table.values()
        if np.isnan(values[np.triu_indices(height, 1, width)]).all():
            return Found(padded(values, top=1), columns)
    if not columns and height == width + 1 and not table.rows[0].numbers:
        return Found(padded(table.values(), right=1), rows)
    text = f"The table has {height:,} rows and {width:,} columns of numbers, but a matrix is square."
    usual = sorted(map(len, table.rows))[height // 2]
    odd = [row for row in table.rows if len(row) != usual]
    if 0 < len(odd) < height / 2:
        text += f" Line {odd[0].line} has {len(odd[0])} cells where most have {usual}."
    raise InputError(text, cure=IF_OBSERVATIONS)


def _by_number(table: Table, rows: list[str], columns: list[str], notes: list[Message]) -> Found | None:
    """Journals head the columns 1, 2, 3, often after means and deviations and without the last one."""
    numbered = [at for at, label in enumerate(columns) if _COLUMN_NUMBER.fullmatch(label)]
    if not numbered or not counts_up([columns[at].lstrip("VX") for at in numbered]):
        return None
    variables = [at for at, label in enumerate(rows) if at < len(numbered) or not _names_a_statistic(label)]
    columns_left_out = len(variables) - len(numbered)
    if columns_left_out not in (0, 1):
        return None
    values = padded(table.values(variables, numbered), right=columns_left_out)
    names = [rows[at] for at in variables]
    if all(re.match(rf"\(?{at}[.):]?\s*\D", name) for at, name in enumerate(names, 1)):
        names = [_ROW_NUMBER.sub("", name) for name in names]
    text = "Matched the numbered columns with the rows"
    if ignored := [label for at, label in enumerate(columns) if at not in numbered] + rows[len(variables) :]:
        text += f", ignoring {listing(map(quote, ignored))}"
    notes.append(Message(Kind.ASSUMED, f"{text}."))
    return Found(values, names)


def _by_label(table: Table, rows: list[str], columns: list[str], notes: list[Message]) -> Found:
    require_unique([label for label in rows if label], "The first column")
    require_unique([label for label in columns if label], "The header")
    if triangle := _triangle_without_diagonal(table, rows, columns):
        return triangle
    pairs = [
        (row, column) for column, row in enumerate(_partners(rows, columns)) if row is not None and columns[column]
    ]
    down, across = [row for row, _ in pairs], [column for _, column in pairs]
    values = table.values(down, across)
    lone_rows = sorted(set(range(len(rows))) - set(down))
    lone_columns = sorted(set(range(len(columns))) - set(across))
    _require_statistics(table, values, lone_rows, lone_columns)

    if ignored := [rows[at] for at in lone_rows] + [columns[at] for at in lone_columns]:
        notes.append(Message(Kind.LEFT_OUT, f"Ignored {listing(map(quote, ignored))}: not part of the matrix."))
    if down != sorted(down):
        notes.append(Message(Kind.ASSUMED, "Put the rows in the order of the columns."))
    if inexact := [f"{quote(rows[i])} with {quote(columns[j])}" for i, j in pairs if rows[i] != columns[j]]:
        notes.append(Message(Kind.ASSUMED, f"Matched {listing(inexact, MOST_MATCHES_NAMED)}."))
    names = [columns[at] for at in across]
    if None in positions(names, rows):  # a program renamed the columns, so the rows have the original names
        names = [rows[at] for at in down]
    return Found(values, names)


def _triangle_without_diagonal(table: Table, rows: list[str], columns: list[str]) -> Found | None:
    """Then one label is missing on each side."""
    if len(rows) != len(columns) or len(rows) < 2:
        return None
    if rows[:-1] == columns[1:]:
        values = table.values()
        if np.isnan(values[np.triu_indices(len(rows), 1)]).all():
            return Found(padded(values, top=1, right=1), [*columns, rows[-1]])
    elif rows[1:] == columns[:-1]:
        values = table.values()
        if np.isnan(values[np.tril_indices(len(rows), -1)]).all():
            return Found(padded(values, bottom=1, left=1), [*rows, columns[-1]])
    return None


def _partners(rows: list[str], columns: list[str]) -> list[int | None]:
    """For each column its row: by label, or else by what is left once punctuation or a shared prefix is gone."""
    found = positions(columns, rows)
    prefix = os.path.commonprefix(columns[: max(len(rows), 2)])
    whole_words = re.sub(r"[^\W_]*$", "", prefix)
    for cut in (0, len(prefix), len(whole_words)):
        if None not in found:
            break
        loose = positions([bare_key(label[cut:]) for label in columns], list(map(bare_key, rows)))
        found = [near if exact is None and near not in found else exact for exact, near in zip(found, loose)]
    return found


def _names_a_statistic(label: str) -> bool:
    return bool(_STATISTIC.fullmatch(bare_key(label)))


def _require_statistics(table: Table, matched: Array, lone_rows: list[int], lone_columns: list[int]) -> None:
    """A row or column without a partner may be left out only if it is plainly no variable."""
    rows, columns = table.row_labels or [], table.column_labels or []
    holds_correlations = not (np.abs(matched.diagonal() - 1) > 0).any() and not (np.abs(matched) > 1).any()

    def is_variable(label: str, values: Array) -> bool:
        if _names_a_statistic(label) or not np.isfinite(values).any():
            return False
        return not (matched.size and holds_correlations and np.nanmax(np.abs(values)) > 1)

    stray_rows = [at for at in lone_rows if is_variable(rows[at], table.rows[at].values)]
    stray_columns = [at for at in lone_columns if is_variable(columns[at], table.column_values(at))]
    if unlabelled := [table.columns[at] for at in stray_columns if not columns[at]]:
        row = next(row for row in table.rows if row[unlabelled[0]])
        raise FlawedMatrix(
            f"Line {row.line} has {quote(row[unlabelled[0]])} in a column that has no label.",
            cure="Look for an extra separator, or a decimal comma without quotes.",
        )
    if matched.size and not stray_rows and not stray_columns:
        return
    missing = []
    if lone_rows:
        missing.append(f"no column for row {listing(quote(rows[at]) for at in lone_rows)}")
    if lone_columns:
        missing.append(f"no row for column {listing(quote(columns[at]) for at in lone_columns)}")
    text, cure = f"The labels disagree: there is {' and '.join(missing)}.", "Give rows and columns the same labels."
    if matched.size:
        raise FlawedMatrix(text, cure=cure)
    raise InputError(text, cure=(f"{cure} ", *IF_OBSERVATIONS))
