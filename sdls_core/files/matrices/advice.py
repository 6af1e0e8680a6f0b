"""Other ways to read a file that gave no matrix. Each is tried, and is offered only if it makes sense."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ...errors import InputError
from ...messages import Option
from ..grids.format import ReadOptions
from .evidence import MOSTLY
from .pipeline import Attempt
from .state import Unrecognised

Read = Callable[[ReadOptions], list[Attempt]]


def advise(error: InputError, options: ReadOptions, read: Read) -> None:
    """Put the layouts that work in the place of the error's cure."""
    if not isinstance(error, Unrecognised) or options.layout is not None:
        return
    cure: list[str | Option] = []
    for layout, condition in error.layouts.items():
        if _makes_sense(replace(options, layout=layout), read):
            cure += [" " * bool(cure), f"{condition} use ", Option("layout", (layout,)), "."]
    if cure:
        error.message = replace(error.message, cure=tuple(cure))
        error.args = (str(error.message),)


def _makes_sense(options: ReadOptions, read: Read) -> bool:
    try:
        table = read(options)[0]
    except InputError:
        return False
    if table.frame is None or table.found is None or len(table.frame) < 2:
        return False
    return options.layout != "observations" or _are_observations(table)


def _are_observations(table: Attempt) -> bool:
    """The lines of a triangle, or of a matrix that is wrapped or stacked, can be read as observations too."""
    values = table.frame.to_numpy()
    if np.isnan(values).mean() > 0.5:
        return False
    rows = [row for row in table.region.rows if row.numbers] if table.region else []
    if not rows:
        return True
    lengths = np.array([row.written if table.reading.is_text else len(row) for row in rows])
    rises_each_line = (np.abs(np.diff(lengths)) == 1).mean() > 0.5
    is_ragged = table.reading.is_printed and len(set(lengths)) > 1
    have_ones = np.mean([(row.values == 1).sum() == 1 and (row.values % 1 > 0).any() for row in rows]) > MOSTLY
    return not (rises_each_line or is_ragged or have_ones)
