"""Correlations computed from a table of observations."""

import numpy as np
import pandas as pd

from ...arrays import LARGEST, Array
from ...correlation import require_unique
from ...errors import InputError
from ...messages import Kind, Message
from ...words import count, listing, quote
from ..access import require_order
from .table import Found, Table

FEWEST_ROWS = 3  # any two points correlate at ±1


def correlate(observations: Array, labels: list[str] | None, max_order: int, notes: list[Message]) -> Found:
    require_order(observations.shape[1], max_order)
    require_unique(labels or [], "The header")
    if len(observations) < FEWEST_ROWS or np.abs(np.nan_to_num(observations)).max(initial=0) > LARGEST:
        raise InputError(f"Correlations need at least 3 rows of ordinary numbers; the table has {len(observations)}.")
    rows = count(len(observations), "row")
    notes.append(Message(Kind.ASSUMED, f"Computed pairwise Pearson correlations from {rows} of observations."))
    return Found(pd.DataFrame(observations).corr(min_periods=FEWEST_ROWS).to_numpy(copy=True), labels)


def read_observations(table: Table, max_order: int, notes: list[Message]) -> Found:
    numeric, names = table.filled_columns(), table.column_labels
    if names and not numeric.all():
        empty = listing(quote(name) for name, used in zip(names, numeric) if not used)
        notes.append(Message(Kind.LEFT_OUT, f"Ignored {empty}: no numbers."))
    columns = np.flatnonzero(numeric).tolist()
    return correlate(table.values(columns=columns), names and [names[at] for at in columns], max_order, notes)
