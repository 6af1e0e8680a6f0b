"""An editable table of real or complex numbers, for the Workbench."""

import cmath
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from sdls_core.arrays import Array
from sdls_core.cones import Cone
from sdls_core.errors import InputError
from sdls_core.words import quote

from .workspace import guarded, workspace

GRID_LIMIT = 100  # rows or columns


def _entry(value: Any) -> complex | float:
    try:
        number = complex(str(value or 0).replace(" ", "").replace("i", "j"))
    except ValueError:
        number = cmath.nan
    if not cmath.isfinite(number):
        raise InputError(f"{quote(value)} is not a number.", cure="Write a complex one as 1+2i.")
    return number if number.imag else number.real


def number_grid(
    values: Array,
    columns: list[str],
    K: Cone,
    name: str,
    store: Callable[[Array, list[tuple[int, int]]], None],
    **more: Any,
) -> None:
    """An editable table. `store` gets the new values and the cells that were edited."""
    key = f"{name} grid {workspace().version} {hash((K, *columns))}"
    table = pd.DataFrame(values, columns=columns)

    def apply() -> None:
        edits, rows, edited = st.session_state[key], values.tolist(), []
        for row, entries in edits["edited_rows"].items():
            for column, entry in entries.items():
                i, j = int(row), columns.index(column)
                rows[i][j] = _entry(entry)
                edited.append((i, j))
        rows = [row for i, row in enumerate(rows) if i not in edits["deleted_rows"]]
        rows += [[_entry(row.get(column)) for column in columns] for row in edits["added_rows"]]
        store(np.array(rows).reshape(-1, len(columns)), edited)

    if K.scomplex or K.xcomplex or K.ycomplex or np.iscomplexobj(values):
        table = table.map(lambda z: f"{z.real:g}{z.imag:+g}i" if z.imag else f"{z.real:g}").astype("string")
    st.data_editor(table, hide_index=True, key=key, on_change=guarded, args=(apply,), **more)
