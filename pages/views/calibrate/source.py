"""Getting a matrix onto the page from a file or the clipboard."""

from typing import Any

import streamlit as st

from sdls_core.messages import Kind, Message, option
from sdls_core.words import count

from ..common import KEPT, READING_CONTROLS, plain, show_error, worded
from .workspace import workspace

ONE_CLICK_CURES = {
    option("layout", "observations"): "Compute pairwise correlations",
    option("layout", "matrix"): "Read it as a matrix",
    option("layout", "pairs"): "Read it as pairs",
    option("returns", True): "Use their returns",
}


def matrix_source() -> None:
    work = workspace()
    st.file_uploader(
        "Your matrix: a spreadsheet, text or data file, or a saved set-up", key="upload", on_change=_upload
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        with st.popover("Paste", icon=":material/content_paste:"):
            st.text_area("Cells copied from Excel, or a table from an R console", key="pasted", height=180, **KEPT)
            st.button("Use this text", on_click=_paste)
        if work.source:
            with st.popover("Reading options"):
                _reading_options()
        name = work.frame.attrs.get("name", "An example")
        st.caption(plain(f"{name}: {count(len(work.frame), 'variable')}"))
    if len(work.tables) > 1:
        first = f"{work.tables[0]} (the first of {len(work.tables):,})"
        st.selectbox("Table", work.tables, None, key="reading table", placeholder=first, on_change=work.read, **KEPT)
    if work.failure:
        show_error(work.failure)
        _offer_cures(work.failure)
        return
    for warning in (note for note in work.notes if note.kind is Kind.WARNING):
        st.warning(worded(warning), icon=":material/warning:")
        _offer_cures(warning)
    if others := [note for note in work.notes if note.kind is not Kind.WARNING]:
        st.caption(worded(*others))


def _offer_cures(message: Message) -> None:
    for suggestion in message.suggestions:
        if label := ONE_CLICK_CURES.get(suggestion):
            st.button(label, on_click=_read_with, args=(suggestion.name, *suggestion.values))


def _upload() -> None:
    if file := st.session_state.upload:
        workspace().open(file.name, file.getvalue())


def _paste() -> None:
    workspace().open("pasted.txt", st.session_state.pasted.encode())


def _read_with(name: str, value: Any) -> None:
    st.session_state[f"reading {name}"] = value
    _read_again()


def _read_again() -> None:
    st.session_state["reading table"] = None  # read another way, the file may have other tables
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
                on_change=_read_again,
                **KEPT,
            )
