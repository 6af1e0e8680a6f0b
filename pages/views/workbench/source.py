"""Getting a problem, or a part of one, from the gallery or a file."""

import numpy as np
import streamlit as st

from sdls_core.arrays import LARGEST, Array, first_true
from sdls_core.errors import InputError
from sdls_core.files import COST_NOTE, load_problem, read_array
from sdls_core.messages import Message, as_strings
from sdls_core.problems import GALLERY, Rows

from ..common import KEPT, MOST_VARIABLES, plain, set_pars, show_error
from .workspace import MOST_ENTRIES, guarded, workspace


def _load_example() -> None:
    if name := st.session_state.gallery:
        workspace().load_example(name)


def _upload_problem() -> None:
    if file := st.session_state["problem file"]:
        notes: list[Message] = []
        problem = load_problem(file, MOST_ENTRIES, notes)
        workspace().load(problem, "\n".join([file.name, *as_strings(notes), COST_NOTE]))
        st.session_state.gallery = None
        set_pars("workbench", {"method": "newton"})  # published problems are large or badly scaled


def problem_source() -> None:
    work = workspace()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.selectbox(
            "Gallery",
            list(GALLERY),
            None,
            key="gallery",
            placeholder="Choose an example",
            on_change=_load_example,
            **KEPT,
        )
        with st.popover("Open a file", icon=":material/upload:"):
            st.file_uploader(
                "SeDuMi .mat or SDPA .dat-s", key="problem file", on_change=guarded, args=(_upload_problem,)
            )
    if work.failure:
        show_error(work.failure)
    st.caption("  \n".join(map(plain, work.about.splitlines())))


def _require_finite(values: Array, name: str) -> None:
    """As the library's check, but counting from 1 like the rest of the page."""
    if (cell := first_true(~(np.abs(values) <= LARGEST))) is not None:
        row, column = cell
        text = f"In the file for {name}, row {row + 1}, column {column + 1} is {values[cell]:g}."
        raise InputError(text, cure=f"Give a number within ±{LARGEST:g} in every cell.")


def _upload_part(name: str) -> None:
    if not (file := st.session_state[f"{name} file"]):
        return
    values, work = read_array(file, MOST_VARIABLES), workspace()
    _require_finite(values, name)
    match name:
        case "A":
            work.replace_rows(Rows(values, work.b, work.complex_rows), None)
        case "b":
            work.replace_rows(Rows(work.A.values, values.ravel(), work.complex_rows), work.A.K)
        case "c":
            work.set_point(values.ravel(order="F"), None)


def part_uploader(name: str) -> None:
    with st.popover(f"Upload {name}", icon=":material/upload:"):
        label = f"{name} as text, a workbook or an array file"
        st.file_uploader(label, key=f"{name} file", on_change=guarded, args=(_upload_part, name))
