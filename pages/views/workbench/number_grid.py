"""An editable table of real or complex numbers, for the Workbench."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import streamlit as st

from sdls_core.arrays import LARGEST, Array
from sdls_core.cones import Cone
from sdls_core.errors import InputError
from sdls_core.words import quote

from .workspace import guarded, workspace

GRID_LIMIT = 100  # rows or columns


class GridEdit(NamedTuple):
    values: Array  # the whole table, as it now stands
    cells: list[tuple[int, int]]  # that were edited
    sources: list[int | None]  # for each row, which it was before; None for a new one


def _entry(value: Any) -> complex | float:
    try:
        number = complex(str(value or 0).replace(" ", "").replace("i", "j"))
    except ValueError:
        raise InputError(f"{quote(value)} is not a number.", cure="Write a complex one as 1+2i.") from None
    if not (abs(number.real) <= LARGEST and abs(number.imag) <= LARGEST):
        raise InputError(f"{quote(value)} is not a number within ±{LARGEST:g}.", cure="Give a smaller one.")
    return number if number.imag else number.real


def number_grid(
    values: Array,
    columns: list[str],
    K: Cone,
    name: str,
    store: Callable[[GridEdit], None],
    numbered: bool = True,
    **more: Any,
) -> None:
    """An editable table, whose rows are `numbered` from 1."""
    key = f"{name} grid {workspace().version} {hash((K, *columns))}"
    table = pd.DataFrame(values, pd.RangeIndex(1, len(values) + 1), columns)

    def apply() -> None:
        edits, rows, edited = st.session_state[key], values.tolist(), []
        for row, entries in edits["edited_rows"].items():
            for column, entry in entries.items():
                i, j = int(row), columns.index(column)
                rows[i][j] = _entry(entry)
                edited.append((i, j))
        kept = [i for i in range(len(rows)) if i not in edits["deleted_rows"]]
        added = [[_entry(row.get(column)) for column in columns] for row in edits["added_rows"]]
        whole = np.array([rows[i] for i in kept] + added).reshape(-1, len(columns))
        store(GridEdit(whole, edited, [*kept, *(None for _ in added)]))

    if K.scomplex or K.xcomplex or np.iscomplexobj(values):
        table = table.map(lambda z: f"{z.real:g}{z.imag:+g}i" if z.imag else f"{z.real:g}").astype("string")
    st.data_editor(table, hide_index=not numbered, key=key, on_change=guarded, args=(apply,), **more)
