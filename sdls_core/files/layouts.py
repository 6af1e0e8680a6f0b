"""Tables that are not laid out as a square: lists of pairs, SAS and SPSS files, and observations."""

import math
import re

import numpy as np
import pandas as pd

from ..arrays import Array
from ..correlation.matrix import label_key, require_unique
from ..errors import InputError
from ..words import count, listing, pair, quote
from .access import require_order
from .align import block, filled_columns
from .cells import Row, is_missing, number, unguard
from .locate import Table

VALUE_NAME = re.compile(r"r|rho|cor.*|cov.*|value|pearson.*|estimate|weight", re.IGNORECASE)
COEFFICIENT = ("pearson correlation", "correlation coefficient")


def without_statistics(rows: list[Row], notes: list[str]) -> list[Row]:
    """SAS and SPSS mix rows of means, counts and significances in with the matrix."""
    for top, header in enumerate(rows[:20]):
        names = [cell.upper() for cell in header.cells[:5]]
        for kind, name in (("_TYPE_", "_NAME_"), ("ROWTYPE_", "VARNAME_")):
            if kind in names and name in names:
                at, label = names.index(kind), names.index(name)
                wanted = "CORR" if any(row[at].upper() == "CORR" for row in rows) else "COV"
                notes.append(f"Read the {wanted} rows of a SAS or SPSS matrix file.")
                kept = [header, *(row for row in rows[top:] if row[at].upper() == wanted)]
                return [Row(row.line, [row[label], *row.cells[max(at, label) + 1 :]], row.decimal) for row in kept]
        at = next((at for at, cell in enumerate(names) if cell.lower() in COEFFICIENT), 0)
        if at and top and any(row[at].lower() == "n" or row[at].startswith("Sig") for row in rows[top : top + 3]):
            notes.append("Read the coefficients of an SPSS output table.")
            kept = [rows[top - 1], *(row for row in rows[top:] if row[at].lower() in COEFFICIENT)]
            return [Row(row.line, [row[at - 1], *row.cells[at + 1 :]], row.decimal) for row in kept]
    return rows


def names_first(rows: list[Row], notes: list[str]) -> list[Row]:
    """Move the columns of names to the front if they stand among or after the numbers."""
    sample = [row for row in rows[:30] if row.numbers and len(row.words) <= 2]
    named = [at for at in (sample[-1].words if sample else ()) if all(at in row.words for row in sample[1:])]
    left = min((row.start for row in sample), default=0)
    numbers = [row[left] for row in sample[1:]]
    if len(sample) < 3 or not named or named == list(range(left, left + len(named))) or all(map(str.isdigit, numbers)):
        return rows
    if len({tuple(row[at] for at in named) for row in sample}) < len(sample):  # names do not repeat
        return rows
    notes.append(f"Took the names from column {listing(str(at + 1) for at in named)}.")
    rest = ([cell for at, cell in enumerate(row.cells) if at >= left and at not in named] for row in rows)
    return [Row(row.line, [row[at] for at in named] + cells, row.decimal) for row, cells in zip(rows, rest)]


def _pair_columns(rows: list[Row], forced: bool) -> tuple[int, int] | None:
    """The first of two columns of labels, and the column of values, if the rows look like a list of pairs."""
    sample = [row for row in rows[:500] if row.numbers]
    if not sample or max(map(len, sample)) > 12 + min(row.start for row in sample):
        return None
    left = sorted(row.start for row in sample)[len(sample) // 2]
    header = next((row for row in reversed(rows[:20]) if row.line < sample[0].line and len(row) >= left + 3), None)
    for first in (left, left + 1):
        body = [row for row in sample if len(row) > first + 2]
        names = [(row[first], row[first + 1]) for row in body]
        ones, others = {one for one, _ in names}, {other for _, other in names}
        narrow = first == left and all(len(row) == left + 3 for row in body)
        worded = sum(first in row.words and first + 1 in row.words for row in body) > len(sample) / 2
        named = [at for at in range(first + 2, len(header or ())) if header and VALUE_NAME.fullmatch(header[at])]
        # Whole numbers are labels only if the table could be neither a 3×3 matrix nor observations.
        counted = narrow and all(name.isdigit() for name in ones | others) and len(set(names)) == len(names)
        counted = counted and bool(named or (len(body) > 3 and ones & others and len(ones | others) < len(body)))
        if body and (worded and (narrow or named or ones & others) or counted or (named and narrow and ones & others)):
            return first, named[0] if named else first + 2
    return (left, left + 2) if forced else None


def read_pairs(rows: list[Row], forced: bool, most: int, notes: list[str]) -> tuple[Array, list[str], list[str]] | None:
    """The matrix, its labels in order of appearance, and the header; None if this is not a list of pairs."""
    if not (columns := _pair_columns(rows, forced)):
        if forced:
            raise InputError("No list of pairs was found. Give three columns: a name, another name and a number.")
        return None
    (first, last), header = columns, []
    names = {row[at] for row in rows[:1000] if row.numbers for at in (first, first + 1)}
    places: dict[str, int] = {}
    entries: list[tuple[int, int, float, int]] = []
    for row in rows:
        cells = row.cells + [""] * (last + 1)
        one, other, text = unguard(cells[first]), unguard(cells[first + 1]), cells[last]
        value = number(text, row.decimal)
        if math.isnan(value) and not (one and other):
            continue  # a title or a note
        if math.isnan(value) and not entries and not is_missing(text) and not {one, other} & names:
            header = [one, other, text]
            continue
        if not one or not other or (math.isnan(value) and not is_missing(text)):
            raise InputError(
                f"Line {row.line} gives {quote(text)} for {quote(one)} and {quote(other)}. "
                "Give two names and a number, or leave the number out if it is unknown."
            )
        entries.append((places.setdefault(one, len(places)), places.setdefault(other, len(places)), value, row.line))
        require_order(len(places), most)
    labels, index = _merge_spellings(list(places), entries, notes)
    if not labels or (len(labels) > 2000 and len(entries) < 2 * len(labels)):
        raise InputError(
            f"The list names {len(labels):,} variables but gives only {len(entries):,} of their "
            f"{len(labels) * (len(labels) - 1) // 2:,} pairs. Check that its first two columns are the names."
        )
    values = np.full((len(labels),) * 2, np.nan)
    for i, j, value, line in ((index[i], index[j], value, line) for i, j, value, line in entries if value == value):
        if abs(values[i, j] - value) > 1e-9 * abs(value):
            raise InputError(
                f"{pair(labels[i], labels[j])} is given twice, as {values[i, j]:g} and, on line {line}, as {value:g}. "
                "Keep one of them."
            )
        values[i, j] = values[j, i] = value
    notes.append(f"Read a list of {count(len(entries), 'pair')}.")
    return values, labels, header


def _merge_spellings(
    names: list[str], entries: list[tuple[int, int, float, int]], notes: list[str]
) -> tuple[list[str], list[int]]:
    """Names that differ only in case or spaces are one variable, unless the list pairs them with each other."""
    keys = [label_key(name) for name in names]
    distinct = {keys[i] for i, j, _, _ in entries if i != j and keys[i] == keys[j]}
    first: dict[str, int] = {}
    owner = [at if key in distinct else first.setdefault(key, at) for at, key in enumerate(keys)]
    if merged := [f"{quote(names[at])} with {quote(names[to])}" for at, to in enumerate(owner) if at != to]:
        notes.append(f"Matched {listing(merged, most=3)}.")
    kept = {at: place for place, at in enumerate(sorted(set(owner)))}
    return [names[at] for at in kept], [kept[at] for at in owner]


def correlate(observations: Array, labels: list[str] | None, most: int, notes: list[str]) -> Array:
    require_order(observations.shape[1], most)
    require_unique(labels or [], "The header")
    if len(observations) < 3 or np.abs(np.nan_to_num(observations)).max(initial=0) > 1e100:
        raise InputError(f"Correlations need at least 3 rows of ordinary numbers; the table has {len(observations)}.")
    notes.append(f"Computed pairwise Pearson correlations from {count(len(observations), 'row')} of observations.")
    return pd.DataFrame(observations).corr(min_periods=3).to_numpy(copy=True)


def read_observations(table: Table, most: int, notes: list[str]) -> tuple[Array, list[str] | None]:
    numeric, names = filled_columns(table), table.column_labels
    if names and not numeric.all():
        notes.append(f"Ignored {listing(quote(name) for name, used in zip(names, numeric) if not used)}: no numbers.")
    columns = np.flatnonzero(numeric).tolist()
    labels = names and [names[at] for at in columns]
    return correlate(block(table, columns=columns), labels, most, notes), labels
