"""A located table to a square matrix: match its rows with its columns."""

import re
from dataclasses import replace

import numpy as np

from ...arrays import Array
from ...correlation import label_key, positions, require_unique
from ...errors import InputError
from ...words import count, listing, quote
from ..access import SPARE_COLUMNS, require_order
from .evidence import is_surely_matrix, looks_like_matrix, require_evidence
from .names import bare_key, counts_up, names_a_statistic, names_a_total, partners
from .reading import IF_OBSERVATIONS, FlawedMatrix, Found, Reading, lines_in_brief
from .table import Choice, Table

Match = tuple[int, int]  # a row and its column
MOST_MATCHES_NAMED = 3
MOST_SPARE_LINES = 6  # rows or columns of means and the like, beside a matrix that is labelled on one side only
_COLUMN_NUMBER = re.compile(r"\(?\d+[.)]?|[VX]\d+|\[,\d+\]")  # 1, (1), V1 or [,1]
_ROW_NUMBER = re.compile(r"^\(?\d+[.):]?\s*")


def align(table: Table, reading: Reading) -> Found:
    table = _without_empty_columns(table)
    rows, columns = table.row_labels, table.column_labels
    height, width = len(table.rows), len(table.columns)
    if min(height, width) > reading.options.max_order + SPARE_COLUMNS:
        require_order(min(height, width), reading.options.max_order)
    if rows and counts_up(rows) and not columns:
        reading.assume("Took the first column for the rows' numbers.")
    if not (rows and columns) or height > width + SPARE_COLUMNS:
        return _by_position(table, rows, columns, reading)
    if set(rows).isdisjoint(columns):
        if counts_up(rows) and height == width:
            reading.leave_out("Ignored the first column: it only numbers the rows.")
            return _by_position(table, None, None if _are_default_names(columns) else columns, reading)
        if found := _by_number(table, rows, columns, reading):
            return found
    return _by_label(table, rows, columns, reading)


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


def _by_position(table: Table, rows: list[str] | None, columns: list[str] | None, reading: Reading) -> Found:
    """With labels on one side at most, the n-th row belongs to the n-th column."""
    down, across = _square_within(table, rows, columns, reading)
    labels, chosen = (columns, across) if columns else (rows, down)
    names = labels and [labels[at] for at in chosen if at is not None]
    require_evidence(table.numbers(down, across), reading, is_labelled=bool(labels))
    return table.matrix(reading, down, across, names)


def _square_within(
    table: Table, rows: list[str] | None, columns: list[str] | None, reading: Reading
) -> tuple[Choice, Choice]:
    height, width = len(table.rows), len(table.columns)
    down, across = list(range(height)), list(range(width))
    if height == width:
        return down, across
    if abs(height - width) > MOST_SPARE_LINES:
        raise _not_square(table, reading)
    V = table.numbers()
    has_numbers = np.isfinite(V).any(axis=0)
    if has_numbers.sum() == height and looks_like_matrix(V[:, has_numbers]):
        empty = np.flatnonzero(~has_numbers).tolist()
        is_bare_triangle = columns and empty == [width - 1] and np.isnan(V[np.triu_indices(height, 1, width)]).all()
        if not is_bare_triangle or (V.diagonal() == 1).all():
            for at in empty:
                for row in table.rows:
                    reading.require_sound(row[table.columns[at]])
            names = listing(
                quote(columns[at]) if columns and columns[at] else str(table.columns[at] + 1) for at in empty
            )
            reading.leave_out(f"Ignored column {names}: no numbers.")
            return down, np.flatnonzero(has_numbers).tolist()
    # A triangle without its diagonal lacks a row or a column.
    if columns and not rows and height == width - 1 and np.isnan(V[np.triu_indices(height, 1, width)]).all():
        return [None, *down], across
    if not columns and height == width + 1 and not table.rows[0].numbers:
        return down, [*across, None]
    # Means and volatilities may stand beside the matrix, if labels say how many variables there are.
    if height > width and (kept := _matrix_among(V, rows, is_counted=bool(columns))):
        spare = [row for at, row in enumerate(table.rows) if at not in kept]
        reading.leave_out(f"Ignored {count(len(spare), 'line')} of numbers beside the matrix: {lines_in_brief(spare)}.")
        return kept, across
    if width > height and (kept := _matrix_among(V.T, columns, is_counted=bool(rows))):
        spare_columns = [
            quote(columns[at]) if columns else str(table.columns[at] + 1) for at in across if at not in kept
        ]
        reading.leave_out(f"Ignored column {listing(spare_columns)}: not part of the matrix.")
        return down, kept
    raise _not_square(table, reading)


def _matrix_among(V: Array, labels: list[str] | None, is_counted: bool) -> range | None:
    """The one run of rows that is plainly a matrix, provided that the others are plainly no variables."""
    height, size = V.shape
    runs = [range(top, top + size) for top in range(height - size + 1) if is_surely_matrix(V[top : top + size])]
    if len(runs) != 1 or (np.isfinite(V).sum(axis=1)[np.setdiff1d(range(height), runs[0])] <= size / 2).any():
        return None  # a line with a stray number or two is damage, and no statistic
    if labels:
        return runs[0] if all(names_a_statistic(labels[at]) for at in range(height) if at not in runs[0]) else None
    return runs[0] if is_counted else None


def _not_square(table: Table, reading: Reading) -> InputError:
    height, width = len(table.rows), len(table.columns)
    text = f"The table has {count(height, 'row')} and {count(width, 'column')} of numbers, but a matrix is square."
    usual = sorted(map(len, table.rows))[height // 2]
    odd = [row for row in table.rows if len(row) != usual]
    if 0 < len(odd) < height / 2:
        text += f" Line {odd[0].line} has {len(odd[0])} cells where most have {usual}."
    size = min(height, width)
    starts_as_matrix = size > 1 and (table.numbers(range(size), range(size)).diagonal() == 1).mean() > 0.5
    return (FlawedMatrix if starts_as_matrix else InputError)(text, cure=IF_OBSERVATIONS)


def _by_number(table: Table, rows: list[str], columns: list[str], reading: Reading) -> Found | None:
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
        require_evidence(table.numbers(variables, across), reading, is_labelled=True)
    text = "Matched the numbered columns with the rows"
    ignored = [label for at, label in enumerate(columns) if at not in numbered]
    ignored += [label for at, label in enumerate(rows) if at not in variables]
    reading.assume(f"{text}, ignoring {listing(map(quote, ignored))}." if ignored else f"{text}.")
    return table.matrix(reading, variables, across, names)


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


def _by_label(table: Table, rows: list[str], columns: list[str], reading: Reading) -> Found:
    if triangle := _triangle_without_diagonal(table, rows, columns, reading):
        return triangle
    pairs = [(row, column) for column, row in enumerate(partners(rows, columns)) if row is not None and columns[column]]
    pairs = _without_totals(table, pairs, columns, reading)
    down, across = [row for row, _ in pairs], [column for _, column in pairs]
    lone_rows = sorted(set(range(len(rows))) - set(down))
    lone_columns = sorted(set(range(len(columns))) - set(across))
    if len(pairs) < min(len(rows), len(columns)) / 2 and not (
        pairs and _all_statistics(table, lone_rows, lone_columns)
    ):
        raise InputError(
            _disagreement(table, lone_rows, lone_columns),
            cure=("Give rows and columns the same labels. ", *IF_OBSERVATIONS),
        )
    for labels, side in ((rows, "The first column"), (columns, "The header")):
        try:
            require_unique([label for label in labels if label], side)
        except InputError as error:
            raise FlawedMatrix(error.message.text, cure=error.message.cure) from None

    names = [columns[at] for at in across]
    if None in positions(names, rows):
        names = _originals([rows[at] for at in down], names)
        if any(bare_key(rows[i]) != bare_key(columns[j]) for i, j in pairs):  # the labels only resemble each other
            require_evidence(table.numbers(down, across), reading, is_labelled=True)
    found = table.matrix(reading, down, across, names)
    _require_statistics(table, found.values, lone_rows, lone_columns, reading)

    ignored = [quote(rows[at]) if rows[at] else f"line {table.rows[at].line}" for at in lone_rows]
    ignored += [quote(columns[at]) if columns[at] else f"column {table.columns[at] + 1}" for at in lone_columns]
    if ignored:
        reading.leave_out(f"Ignored {listing(ignored)}: not part of the matrix.")
    if down != sorted(down):
        reading.assume("Put the rows in the order of the columns.")
    if inexact := [f"{quote(rows[i])} with {quote(columns[j])}" for i, j in pairs if rows[i] != columns[j]]:
        reading.assume(f"Matched {listing(inexact, MOST_MATCHES_NAMED)}.")
    return found


def _without_totals(table: Table, pairs: list[Match], columns: list[str], reading: Reading) -> list[Match]:
    """A pivot table has totals on both sides. In a covariance matrix they cannot be told from a variable."""
    for end in (-1, 0) if len(pairs) > 2 else ():
        row, column = pairs[end]
        if not names_a_total(columns[column]):
            continue
        others = [each for each in pairs if each != (row, column)]
        down, across = zip(*others)
        rest, totals = table.numbers(down, across), table.numbers([row], across)[0]
        sums = np.nansum(rest, axis=0)
        if not any(np.allclose(totals, each, rtol=0.01, atol=0.01) for each in (sums, sums / len(rest))):
            continue
        if (rest.diagonal() == 1).all() and table.numbers([row], [column])[0, 0] != 1:
            return others
        text = f"{quote(columns[column])} adds up the other rows, but was read as a variable."
        reading.assume(text, "If it is only a total, delete its row and its column.")
    return pairs


def _originals(rows: list[str], columns: list[str]) -> list[str]:
    """Of labels that were renamed on one side, those of the other: without an added affix, and not abbreviated."""
    for whole, part in ((columns, rows), (rows, columns)):
        longer_and_shorter = [(label_key(one), label_key(other)) for one, other in zip(whole, part)]
        affixes = {tuple(one.split(other, 1)) if other and other in one else None for one, other in longer_and_shorter}
        if len(affixes) == 1 and None not in affixes and len(part) > 1:
            return part
    return columns if sum(map(len, map(bare_key, columns))) > sum(map(len, map(bare_key, rows))) else rows


def _triangle_without_diagonal(table: Table, rows: list[str], columns: list[str], reading: Reading) -> Found | None:
    """Then one label is missing on each side."""
    if len(rows) != len(columns) or len(rows) < 2:
        return None
    every = range(len(rows))
    if rows[:-1] == columns[1:] and np.isnan(table.numbers()[np.triu_indices(len(rows), 1)]).all():
        return table.matrix(reading, [None, *every], [*every, None], [*columns, rows[-1]])
    if rows[1:] == columns[:-1] and np.isnan(table.numbers()[np.tril_indices(len(rows), -1)]).all():
        return table.matrix(reading, [*every, None], [None, *every], [*rows, columns[-1]])
    return None


def _all_statistics(table: Table, lone_rows: list[int], lone_columns: list[int]) -> bool:
    rows, columns = table.row_labels or [], table.column_labels or []
    return all(map(names_a_statistic, [rows[at] for at in lone_rows] + [columns[at] for at in lone_columns]))


def _require_statistics(
    table: Table, matched: Array, lone_rows: list[int], lone_columns: list[int], reading: Reading
) -> None:
    """A row or column without a partner may be left out only if it is plainly no variable."""
    if not lone_rows and not lone_columns:
        return
    rows, columns = table.row_labels or [], table.column_labels or []
    holds_correlations = not (np.abs(matched.diagonal() - 1) > 0).any() and not (np.abs(matched) > 1).any()

    def is_variable(label: str, values: Array) -> bool:
        if names_a_statistic(label) or not np.isfinite(values).any():
            return False
        return not (holds_correlations and np.nanmax(np.abs(values)) > 1)

    stray_rows = [at for at in lone_rows if is_variable(rows[at], table.rows[at].values)]
    stray_columns = [at for at in lone_columns if is_variable(columns[at], table.numbers(columns=[at]))]
    if not stray_columns:  # then a row with no label at all has no column that it could belong to
        stray_rows = [at for at in stray_rows if rows[at]]
    for at in lone_columns:
        filled = [row for row in table.rows if np.isfinite(row.values[table.columns[at] : table.columns[at] + 1]).any()]
        if not columns[at] and filled and (at in stray_columns or len(filled) < len(matched) / 2):
            raise FlawedMatrix(
                f"Line {filled[0].line} has {quote(filled[0][table.columns[at]])} in a column that has no label.",
                cure="Look for an extra separator, or a decimal comma without quotes.",
            )
    if stray_rows or stray_columns:
        raise FlawedMatrix(_disagreement(table, lone_rows, lone_columns), cure="Give rows and columns the same labels.")


def _disagreement(table: Table, lone_rows: list[int], lone_columns: list[int]) -> str:
    rows, columns, missing = table.row_labels or [], table.column_labels or [], []
    if lone_rows:
        missing.append(f"no column for row {listing(quote(rows[at]) for at in lone_rows)}")
    if lone_columns:
        missing.append(f"no row for column {listing(quote(columns[at]) for at in lone_columns)}")
    return f"The labels disagree: there is {' and '.join(missing)}."
