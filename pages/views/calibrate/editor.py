"""Editing the matrix: its cells, its labels and its variables."""

from typing import Any

import pandas as pd
import streamlit as st

from sdls_core.words import label_text

from ..common import KEPT
from .workspace import workspace

GRID_LIMIT = 40  # variables
NARROWEST, WIDEST, PADDING, LETTER_WIDTH = 56, 120, 34, 7  # of a column, in pixels


def _grid_edited(key: str) -> None:
    work = workspace()
    for row, edits in st.session_state[key]["edited_rows"].items():
        for column, value in edits.items():
            if column == "name":
                work.relabel({work.frame.columns[int(row)]: (value or "").strip()})
            else:
                work.set_cell(int(row), int(column), value)


def matrix_grid() -> None:
    frame, key = workspace().frame, f"grid {workspace().version}"
    if len(frame) > GRID_LIMIT:
        st.caption("Too large for a grid: edit by label under **One cell**.")
        return
    labels = list(map(label_text, frame.columns))
    # The grid's columns are named by position, so that no label can clash with another or with "name".
    table = pd.DataFrame(frame.to_numpy(), columns=list(map(str, range(len(frame)))))
    table.insert(0, "name", labels)
    columns: dict[str, Any] = {"name": st.column_config.TextColumn(" ", pinned=True, width=90)}
    for at, label in enumerate(labels):
        width = max(NARROWEST, min(PADDING + LETTER_WIDTH * len(label), WIDEST))
        columns[str(at)] = st.column_config.NumberColumn(label, width=width, format="%.6g")
    st.data_editor(
        table, hide_index=True, column_config=columns, key=key, on_change=_grid_edited, args=(key,), placeholder="?"
    )
    st.caption("An edit is mirrored across the diagonal. Empty a cell if it is unknown.")


def variable_picker(label: str, key: str, default: int = 0) -> int:
    names = list(map(label_text, workspace().frame.columns))
    chosen = st.selectbox(label, names, min(default, len(names) - 1), key=f"{key} {hash(tuple(names))}", **KEPT)
    return names.index(chosen)


def variable_controls() -> None:
    work = workspace()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.text_input("Name of a new variable", key="new variable")
        st.button("Add variable", on_click=lambda: work.add_variable(st.session_state["new variable"].strip()))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        at = variable_picker("Variable to remove", "remove", len(work.frame) - 1)
        st.button("Remove variable", on_click=work.remove_variables, args=([at],), disabled=len(work.frame) < 2)
