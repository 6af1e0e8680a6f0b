"""Getting a matrix onto the page from a file or the clipboard."""

from typing import Any

import streamlit as st

from sdls_core.messages import option
from sdls_core.words import count

from ..common import KEPT, READING_CONTROLS, plain, show_error, worded
from .workspace import workspace


def matrix_source() -> None:
    work = workspace()
    st.file_uploader("Your matrix: CSV, text, Excel, .npy, .mat, or a saved set-up", key="upload", on_change=_upload)
    with st.container(horizontal=True, vertical_alignment="center"):
        with st.popover("Paste", icon=":material/content_paste:"):
            st.text_area("Cells copied from Excel, or a table from an R console", key="pasted", height=180, **KEPT)
            st.button("Use this text", on_click=_paste)
        if work.source:
            with st.popover("Reading options"):
                _reading_options()
        name = work.frame.attrs.get("name", "An example")
        st.caption(plain(f"{name}: {count(len(work.frame), 'variable')}"))
    if work.failure:
        show_error(work.failure)
        if option("layout", "observations") in work.failure.suggestions:
            st.button("Compute pairwise correlations", on_click=_read_with, args=("layout", "observations"))
    elif work.notes:
        st.caption(worded(*work.notes))


def _upload() -> None:
    if file := st.session_state.upload:
        workspace().open(file.name, file.getvalue())


def _paste() -> None:
    workspace().open("pasted.txt", st.session_state.pasted.encode())


def _read_with(name: str, value: Any) -> None:
    st.session_state[f"reading {name}"] = value
    workspace().read()


def _reading_options() -> None:
    sheets: dict[object, str] = {name: name for name in workspace().sheets}
    for name, (label, choices) in ({"sheet": ("Sheet", sheets)} | READING_CONTROLS).items():
        if len(choices) > 1:
            st.selectbox(
                label,
                list(choices),
                index=None,
                format_func=choices.__getitem__,
                key=f"reading {name}",
                placeholder="Automatic",
                on_change=workspace().read,
                **KEPT,
            )
