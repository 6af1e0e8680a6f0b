"""The tabs below the verdict."""

from collections.abc import Hashable
from functools import partial

import numpy as np
import pandas as pd
import streamlit as st

from sdls_core import plots
from sdls_core.correlation import cell_range
from sdls_core.words import count, label_text

from ..common import Job, remember, replay, show, worded
from .editor import variable_picker
from .request import Request
from .verdict import Cells, Outcome
from .workspace import workspace

HEADER_HEIGHT, ROW_HEIGHT, TALLEST_TABLE = 38, 35, 250  # pixels


def show_details(request: Request, job: Job | None) -> None:
    titles = ["Eigenvalues", "What changed", "Convergence", "One cell"] if job else ["One cell"]
    *about_repair, one_cell = st.tabs(titles, key=f"details {len(titles)}", on_change="rerun")
    with one_cell:
        if one_cell.open:
            _one_cell(request, job)
    if job is None:
        return
    outcome: Outcome = job.result
    eigenvalues, what_changed, convergence = about_repair
    with eigenvalues:
        replay(job, slice(None), "calibrate", at_end=False)
        explanation = "Each iteration adjusts the matrix, then lifts its negative eigenvalues to zero."
        st.caption(f"{explanation} {outcome.conditioning}")
    with what_changed:
        _what_changed(outcome)
    with convergence:
        if convergence.open:
            info = outcome.result.info
            show(plots.convergence(info.history), "convergence")
            st.caption(f"{worded(*info.messages)} Method: {info.method}.")


def _what_changed(outcome: Outcome) -> None:
    st.markdown(f"The distance from your matrix is **{outcome.result.distance:.6g}** (the root of the summed squares).")
    _table("Moved, largest first", outcome.moved)
    _table("Changed sign", outcome.changed_sign)
    if outcome.unknown.total:
        _table("Were unknown", outcome.unknown)


def _table(title: str, cells: Cells) -> None:
    table, total = cells
    listed = f", of which {len(table)} are listed" if total > len(table) else ""
    st.markdown(f"**{title}:** {count(total, 'cell')}{listed}")
    if total:
        figures = {column: st.column_config.NumberColumn(format="%.5g") for column in ("before", "after", "change")}
        shown = table.assign(row=table.row.map(label_text), column=table.column.map(label_text)).dropna(
            axis="columns", how="all"
        )
        height = min(HEADER_HEIGHT + ROW_HEIGHT * len(table), TALLEST_TABLE)
        st.dataframe(shown, hide_index=True, column_config=figures, height=height)


def _one_cell(request: Request, job: Job | None) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        i, j = variable_picker("Row", "cell row"), variable_picker("Column", "cell column", 1)
        now, field = request.matrix.iat[i, j], f"cell value {workspace().version} {i} {j}"
        value = None if np.isnan(now) else float(now)
        st.number_input("Value (empty if unknown)", value=value, step=0.05, format="%g", key=field)
        st.button("Set", on_click=lambda: workspace().set_cell(i, j, st.session_state[field]))
    if i == j:
        return
    _show_range("your matrix", request.matrix, request.matrix_key, i, j)
    if job:
        outcome: Outcome = job.result
        _show_range("the repaired matrix", outcome.result.matrix, job, i, j)


def _show_range(name: str, matrix: pd.DataFrame, key: Hashable, i: int, j: int) -> None:
    span = remember(f"range in {name}", (key, i, j), partial(cell_range, matrix.to_numpy(), i, j))
    if span:
        room = f"it could take any value from **{span[0]:.4g}** to **{span[1]:.4g}**"
    else:
        room = "no value of it gives a valid matrix"
    value = "unknown" if np.isnan(matrix.iat[i, j]) else f"{matrix.iat[i, j]:.4g}"
    st.markdown(f"In {name} this cell is {value}. If all others stayed, {room}.")
