"""One region of a sheet, or one array, to a labelled matrix."""

from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ...correlation import real_values, require_unique, uninformative
from ...correlation.meaning import attach_meaning
from ...errors import InputError
from ...messages import option
from ...words import count, listing, pair, quote
from ..access import require_order
from ..grids.console import reassemble, with_whole_header
from ..grids.rows import Row
from ..lists.table import heads, heads_rules
from . import observations, triangles
from .align import align
from .damage import note_misfits, require_aligned
from .exports import names_first
from .levels import Levels, as_one_level
from .locate import locate, table_by_labels
from .pairs import pair_columns, read_pairs
from .reading import IF_OBSERVATIONS, FlawedMatrix, Found, NoNumbers, Reading

MOST_PAIRS_NAMED = 4


def from_array(array: Any, reading: Reading) -> Found:
    values = np.array(real_values(array, "The array"))
    if values.ndim == 2 and reading.options.layout == "observations":
        return observations.from_array(values, reading)
    if values.ndim != 2 or values.shape[0] != values.shape[1] or not values.size:
        raise InputError(f"The array has shape {values.shape}, but a matrix is square.", cure=IF_OBSERVATIONS)
    return Found(values, None)


def from_rows(rows: list[Row], reading: Reading) -> Found:
    layout, dialect = reading.options.layout, reading.dialect
    rows = _without_lists(rows, reading)
    if layout == "observations":
        rows = _as_typed(rows, reading)
        observations.require_calculated(rows, reading)
        return observations.from_table(locate(rows, reading), reading)
    rows, levels = as_one_level(rows)
    if not reading.is_printed:
        rows = names_first(rows, reading)
    columns = None if layout == "matrix" else pair_columns(rows, insist=layout == "pairs")
    if columns and (layout == "pairs" or columns.names_recur or not table_by_labels(rows)):
        return read_pairs(rows, columns, reading)

    table = locate(_as_typed(rows, reading), reading)
    found = triangles.slid_right(align(table, reading), reading)
    if reading.holds_correlations:
        require_aligned(found, reading)
    if found.labels is None:
        found = triangles.with_diagonal(found, reading)
    dialect.row_labels = found.labels is not None and table.row_labels is not None
    dialect.column_labels = found.labels is not None and table.column_labels is not None
    dialect.corner = table.corner
    return _with_levels(found, levels)


def _without_lists(rows: list[Row], reading: Reading) -> list[Row]:
    """Rules look like a list of pairs, and the groups below a matrix like more of its rows."""
    with_numbers = [at for at, row in enumerate(rows) if row.numbers]
    if any(map(heads_rules, rows[: min(with_numbers, default=len(rows))])):
        raise NoNumbers("This is a table of rules, and no matrix.", cure=("Give it as ", option("rules"), "."))
    for at in range(max(with_numbers, default=-1) + 1, len(rows)):
        if heads(rows[at], "label", "group"):
            if not with_numbers:
                raise NoNumbers(
                    "This is a table of groups, and no matrix.", cure=("Give it as ", option("groups"), ".")
                )
            reading.leave_out(f"Left out the table of groups from line {rows[at].line} on.")
            return rows[:at]
    return rows


def _as_typed(rows: list[Row], reading: Reading) -> list[Row]:
    return with_whole_header(reassemble(rows)) if reading.is_printed else rows


def _with_levels(found: Found, levels: Levels) -> Found:
    if found.labels and all(label in levels for label in found.labels):
        return replace(found, labels=[levels[label] for label in found.labels])
    return found


def checked_labels(found: Found, reading: Reading) -> pd.Index | None:
    require_order(len(found.values), reading.options.max_order)
    labels = found.labels
    if labels is None:
        return None
    for label in labels:
        reading.require_sound(label)
    require_unique(labels, "The file")
    if "" in labels:
        raise FlawedMatrix(f"Variable number {labels.index('') + 1} has no label.", cure="Label all of them, or none.")
    return pd.Index(labels)  # of two levels, if the labels are pairs


def as_frame(found: Found, reading: Reading) -> pd.DataFrame:
    """With its other triangle and its diagonal filled in."""
    labels = checked_labels(found, reading)
    whole = replace(found, values=triangles.mirrored(found.values, reading.options.triangle, reading.notes, labels))
    triangles.fill_diagonal(whole, reading)
    frame = pd.DataFrame(whole.values, index=labels, columns=labels, copy=False)
    note_misfits(whole, reading)
    attach_meaning(frame, replace(reading.meaning, counts=found.counts))
    if reading.options.drop_empty:
        frame = _without_empty_variables(frame, reading)
    _note_unknown(frame, reading)
    return frame


def _without_empty_variables(frame: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    empty: list[Hashable] = frame.columns[uninformative(frame.to_numpy()).either].tolist()
    if len(empty) == len(frame):
        raise FlawedMatrix(
            "Every variable is constant or wholly unknown, so none would be left.", cure="Check the file."
        )
    if empty:
        reading.leave_out(f"Dropped {listing(map(quote, empty))}: constant, or wholly unknown.")
    return frame.drop(index=empty, columns=empty)


def _note_unknown(frame: pd.DataFrame, reading: Reading) -> None:
    values = frame.to_numpy()
    if not np.isnan(values.sum()) or not len(unknown := np.argwhere(np.triu(np.isnan(values), 1))):
        return
    named = listing((pair(*frame.columns[cell]) for cell in unknown[:MOST_PAIRS_NAMED]), total=len(unknown))
    reading.assume(f"{count(len(unknown), 'pair is', 'pairs are')} empty, and read as unknown: {named}.")
