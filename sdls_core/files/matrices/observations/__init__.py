"""A table of observations: tell its variables from its ids and totals, and compute their correlations."""

from collections import Counter

import numpy as np

from ....arrays import Array
from ....words import listing, quote
from ..headers import Table
from ..state import Found, Reading
from .data import Observations
from .estimate import estimate
from .ids import without_ids
from .rows import require_calculated, require_whole_rows, without_summaries

__all__ = ["from_array", "from_table", "require_calculated"]


def from_array(values: Array, reading: Reading) -> Found:
    return estimate(Observations(values, None, list(range(1, len(values) + 1))), reading)


def from_table(table: Table, reading: Reading) -> Found:
    require_whole_rows(table, reading)
    names = table.column_labels
    rows = without_summaries(table, reading)
    numbers = np.isfinite(table.numbers(rows)).sum(axis=0)
    words = Counter(place for at in rows for place in table.rows[at].words)
    columns = [at for at, place in enumerate(table.columns) if numbers[at] > words[place]]
    ignored = [at for at in range(len(table.columns)) if at not in columns and (words[table.columns[at]] or names)]
    beside = [table.columns[at] for at in ignored] + ([] if table.label_column is None else [table.label_column])
    for row in table.rows if reading.flaws else ():
        for place in beside:
            reading.require_sound(row[place])
    if named := [
        quote(names[at]) if names else f"column {table.columns[at] + 1}" for at in ignored if not names or names[at]
    ]:
        reading.leave_out(f"Ignored {listing(named)}: no numbers.")
    row_names = table.row_labels and [table.row_labels[at] for at in rows]
    if row_names:
        column = quote(table.corner) if table.corner else "the first column"
        reading.leave_out(f"Took {column} for the names of the rows, and no variable.")
    elif ignored:  # the dates may stand elsewhere
        row_names = [table.rows[at][table.columns[ignored[0]]] for at in rows]
    labels = names and [names[at] for at in columns]
    data = Observations(table.values(reading, rows, columns), labels, [table.rows[at].line for at in rows], row_names)
    return estimate(without_ids(data, reading), reading)
