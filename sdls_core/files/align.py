"""A located table to a square matrix: read its numbers, and match its rows with its columns."""

import os
import re

import numpy as np

from ..arrays import Array
from ..correlation.matrix import positions, require_unique
from ..errors import InputError
from ..words import cell, listing, quote, sentence
from .access import require_order
from .locate import Table, bare_key, counts_up
from .text import SPARE_COLUMNS

STATISTIC = re.compile(
    r"m|n|sd|se|α|alpha|means?|median|min|max|avg|average|std(ev|dev)?|standarddeviation|var(iance)?|vol(atility)?"
    r"|cent(er|re)|nobs|obs|count|total|sum|weights?|(expected)?returns?|ave|cr"
)
OBSERVATIONS = 'If it is a table of observations, their pairwise correlations can be computed: layout="observations".'


class FlawedMatrix(InputError):
    """A matrix was found, but something in it is wrong."""


def _not_a_number(table: Table, at: int, column: int) -> FlawedMatrix:
    row, square = table.rows[at], len(table.rows) == len(table.columns)
    down = table.row_labels or (table.column_labels if square else None)
    across = table.column_labels or (table.row_labels if square else None)
    name = across[column] if across else column + 1
    where = f"{cell(down[at], name)} (line {row.line})" if down else f"line {row.line}, column {quote(name)}"
    return FlawedMatrix(
        f"{sentence(where)} holds {quote(row[table.columns[column]])}, which is not a number. "
        "Correct it, or leave it empty if it is unknown."
    )


def block(table: Table, rows: list[int] | None = None, columns: list[int] | None = None) -> Array:
    """The numbers at the given rows and columns of the table, by default all. Any other text there is an error."""
    rows = list(range(len(table.rows))) if rows is None else rows
    columns = list(range(len(table.columns))) if columns is None else columns
    places = np.array(table.columns, dtype=int)[columns]
    wanted = dict(zip(places.tolist(), columns))
    values = np.full((len(rows), len(columns)), np.nan)
    for out, at in zip(values, rows):
        row = table.rows[at]
        if bad := [place for place in row.words if place in wanted]:
            raise _not_a_number(table, at, wanted[bad[0]])
        inside = places < len(row.values)
        out[inside] = row.values[places[inside]]
    return values


def filled_columns(table: Table) -> Array:
    filled = np.zeros(max(table.columns, default=0) + max(map(len, table.rows)) + 1, dtype=bool)
    for row in table.rows:
        filled[: len(row.values)] |= np.isfinite(row.values)
    return filled[table.columns]


def _partners(rows: list[str], columns: list[str]) -> list[int | None]:
    """For each column its row: by label, or else by what is left once punctuation or a shared prefix is gone."""
    found = positions(columns, rows)
    prefix = os.path.commonprefix(columns[: max(len(rows), 2)])
    for cut in (0, len(prefix), len(re.sub(r"[^\W_]*$", "", prefix))):
        if None in found:
            loose = positions([bare_key(label[cut:]) for label in columns], [bare_key(label) for label in rows])
            found = [exact if exact is not None or near in found else near for exact, near in zip(found, loose)]
    return found


def _is_statistic(label: str, values: Array, unit_diagonal: bool) -> bool:
    return (
        bool(STATISTIC.fullmatch(bare_key(label)))
        or not np.isfinite(values).any()
        or (unit_diagonal and np.nanmax(np.abs(values)) > 1)
    )


def _by_label(table: Table, rows: list[str], columns: list[str], notes: list[str]) -> tuple[Array, list[str]]:
    require_unique([label for label in rows if label], "The first column")
    require_unique([label for label in columns if label], "The header")
    partners = _partners(rows, columns)
    pairs = [(row, column) for column, row in enumerate(partners) if row is not None and columns[column]]
    down, across = [row for row, _ in pairs], [column for _, column in pairs]
    odd_rows, odd_columns = sorted(set(range(len(rows))) - set(down)), sorted(set(range(len(columns))) - set(across))
    if len(rows) == len(columns) > 1 and (rows[:-1] == columns[1:] or rows[1:] == columns[:-1]):
        lower = rows[:-1] == columns[1:]  # a triangle without its diagonal: one label is missing on each side
        values = block(table)
        if np.isnan(values[np.triu_indices(len(rows), 1) if lower else np.tril_indices(len(rows), -1)]).all():
            padded = np.pad(values, ((1, 0), (0, 1)) if lower else ((0, 1), (1, 0)), constant_values=np.nan)
            return padded, columns + rows[-1:] if lower else rows + columns[-1:]
    values = block(table, down, across)
    unit = bool(pairs) and not (np.abs(values.diagonal() - 1) > 0).any() and not (np.abs(values) > 1).any()

    def beside(column: int) -> Array:
        place = table.columns[column]
        return np.array([row.values[place] if place < len(row.values) else np.nan for row in table.rows])

    stray_rows = [rows[at] for at in odd_rows if not _is_statistic(rows[at], table.rows[at].values, unit)]
    stray_columns = [columns[at] for at in odd_columns if not _is_statistic(columns[at], beside(at), unit)]
    for place in (table.columns[at] for at in odd_columns if not columns[at] and "" in stray_columns):
        row = next(row for row in table.rows if row[place])
        raise FlawedMatrix(
            f"Line {row.line} has {quote(row[place])} in a column that has no label. "
            "Look for an extra separator, or a decimal comma without quotes."
        )
    if stray_rows or stray_columns or not pairs:
        sides = (
            ("no column for row", [rows[at] for at in odd_rows]),
            ("no row for column", [columns[at] for at in odd_columns]),
        )
        missing = " and ".join(f"{what} {listing(map(quote, labels))}" for what, labels in sides if labels)
        problem = f"The labels disagree: there is {missing}. Give rows and columns the same labels."
        raise FlawedMatrix(problem) if pairs else InputError(f"{problem} {OBSERVATIONS}")
    if ignored := [rows[at] for at in odd_rows] + [columns[at] for at in odd_columns]:
        notes.append(f"Ignored {listing(map(quote, ignored))}: not part of the matrix.")
    if down != sorted(down):
        notes.append("Put the rows in the order of the columns.")
    if inexact := [f"{quote(rows[i])} with {quote(columns[j])}" for i, j in pairs if rows[i] != columns[j]]:
        notes.append(f"Matched {listing(inexact, most=3)}.")
    renamed = None in positions([columns[at] for at in across], rows)  # then the rows have the original names
    return values, [rows[i] if renamed else columns[j] for i, j in pairs]


def _numbered(table: Table, rows: list[str], columns: list[str], notes: list[str]) -> tuple[Array, list[str]] | None:
    """Journals head the columns 1, 2, 3, often after means and deviations and without the last one."""
    numbers = [at for at, label in enumerate(columns) if re.fullmatch(r"\(?\d+[.)]?|[VX]\d+|\[,\d+\]", label)]
    if not numbers or not counts_up([columns[at].lstrip("VX") for at in numbers]):
        return None
    variables = [at for at, label in enumerate(rows) if at < len(numbers) or not STATISTIC.fullmatch(bare_key(label))]
    if len(variables) - len(numbers) not in (0, 1):
        return None
    values = np.pad(
        block(table, variables, numbers), ((0, 0), (0, len(variables) - len(numbers))), constant_values=np.nan
    )
    names = [rows[at] for at in variables]
    if all(re.match(rf"\(?{at}[.):]?\s*\D", name) for at, name in enumerate(names, 1)):
        names = [re.sub(r"^\(?\d+[.):]?\s*", "", name) for name in names]
    ignored = [label for at, label in enumerate(columns) if at not in numbers] + rows[len(variables) :]
    notes.append(
        "Matched the numbered columns with the rows"
        + (f", ignoring {listing(map(quote, ignored))}." if ignored else ".")
    )
    return values, names


def align(table: Table, most: int, notes: list[str]) -> tuple[Array, list[str] | None]:
    filled, names = filled_columns(table), table.column_labels
    wordy = {place for row in table.rows for place in row.words}
    keep = [at for at, place in enumerate(table.columns) if filled[at] or (names[at] if names else place in wordy)]
    if not names and len(table.columns) == len(table.rows):
        keep = list(range(len(table.columns)))
    table.columns = [table.columns[at] for at in keep]
    table.column_labels = names and [names[at] for at in keep]
    rows, columns = table.row_labels, table.column_labels
    height, width = len(table.rows), len(table.columns)
    if min(height, width) > most + SPARE_COLUMNS:
        require_order(min(height, width), most)
    if rows and columns and height <= width + SPARE_COLUMNS:
        if counts_up(rows) and height == width and not (set(rows) & set(columns)):  # row numbers, not names
            positional = columns[0].startswith(("[,", "V1")) and counts_up([label.lstrip("V") for label in columns])
            rows, columns = None, None if positional else columns
        elif not (set(rows) & set(columns)) and (found := _numbered(table, rows, columns, notes)):
            return found
        else:
            return _by_label(table, rows, columns, notes)
    labels = columns or rows
    if labels and not rows and height == width - 1:  # a triangle without its diagonal has one row fewer
        values = block(table)
        if np.isnan(values[np.triu_indices(height, 1, width)]).all():
            return np.pad(values, ((1, 0), (0, 0)), constant_values=np.nan), labels
    if not columns and height == width + 1 and not table.rows[0].numbers:
        return np.pad(block(table), ((0, 0), (0, 1)), constant_values=np.nan), labels
    if height != width:
        usual = sorted(map(len, table.rows))[height // 2]
        odd = [row for row in table.rows if len(row) != usual]
        clue = (
            f"Line {odd[0].line} has {len(odd[0])} cells where most have {usual}. " if 0 < len(odd) < height / 2 else ""
        )
        raise InputError(
            f"The table has {height:,} rows and {width:,} columns of numbers, but a matrix is square. "
            f"{clue}{OBSERVATIONS}"
        )
    return block(table), labels
