"""Getting a matrix onto the Calibrate page, and settling what is ambiguous about it."""

from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from sdls_core.correlation.matrix import asymmetry, describe_asymmetry, describe_diagonal
from sdls_core.files.text import SEPARATORS
from sdls_core.files.triangles import mirrored
from sdls_core.words import count

from .desk import desk
from .frame import KEPT, message, plain, remember

GRID_LIMIT = 40
ENCODINGS = ["utf-8", "cp1252", "cp1250", "cp1251", "mac-roman", "cp932", "gbk", "cp949", "utf-16"]


def _upload() -> None:
    if file := st.session_state.upload:
        desk().open(file.name, file.getvalue())


def _paste() -> None:
    desk().open("pasted.txt", st.session_state.pasted.encode())


def _as_observations() -> None:
    st.session_state["reading layout"] = "observations"
    desk().read()


def _reading_options() -> None:
    choices: dict[str, tuple[str, dict[Any, str]]] = {
        "sheet": ("Sheet", {name: name for name in desk().sheets}),
        "layout": ("Layout", {"matrix": "Matrix", "pairs": "List of pairs", "observations": "Observations"}),
        "triangle": ("Triangle", {"lower": "Lower", "upper": "Upper", "average": "Average of both"}),
        "diagonal": ("Diagonal", {True: "In the triangle", False: "Left out"}),
        "delimiter": ("Separator", SEPARATORS),
        "decimal": ("Decimal mark", {".": "Point", ",": "Comma"}),
        "encoding": ("Encoding", {name: name for name in ENCODINGS}),
    }
    for name, (label, options) in choices.items():
        if len(options) > 1:
            common: dict[str, Any] = {
                "key": f"reading {name}",
                "placeholder": "Automatic",
                "on_change": desk().read,
                **KEPT,
            }
            st.selectbox(label, list(options), None, options.__getitem__, **common)


def matrix_source() -> None:
    st.file_uploader("Your matrix: CSV, text, Excel, .npy, .mat, or a saved set-up", key="upload", on_change=_upload)
    with st.container(horizontal=True, vertical_alignment="center"):
        with st.popover("Paste", icon=":material/content_paste:"):
            st.text_area("Cells copied from Excel, or a table from an R console", key="pasted", height=180, **KEPT)
            st.button("Use this text", on_click=_paste)
        if desk().source:
            with st.popover("Reading options"):
                _reading_options()
        name = desk().frame.attrs.get("name", "An example")
        st.caption(plain(f"{name}: {count(len(desk().frame), 'variable')}"))
    if desk().failure:
        st.error(message(desk().failure), icon=":material/error:")
        if 'layout="observations"' in desk().failure:
            st.button("Compute pairwise correlations", on_click=_as_observations)
    elif notes := desk().frame.attrs.get("notes"):
        st.caption(message(" ".join(notes)))


def _grid_edited(key: str) -> None:
    for row, edits in st.session_state[key]["edited_rows"].items():
        for column, value in edits.items():
            if column == "name":
                desk().relabel({desk().frame.columns[int(row)]: (value or "").strip()})
            else:
                desk().set_cell(int(row), int(column), value)


def matrix_grid() -> None:
    frame, key = desk().frame, f"grid {desk().version}"
    if len(frame) > GRID_LIMIT:
        st.caption("Too large for a grid: edit by label under **One cell**.")
        return
    table = pd.DataFrame(frame.to_numpy(), columns=list(map(str, range(len(frame)))))
    table.insert(0, "name", list(map(str, frame.columns)))
    columns: dict[str, Any] = {"name": st.column_config.TextColumn(" ", pinned=True, width=90)}
    columns |= {
        str(at): st.column_config.NumberColumn(
            str(label), width=max(56, min(34 + 7 * len(str(label)), 120)), format="%.6g"
        )
        for at, label in enumerate(frame)
    }
    st.data_editor(
        table, hide_index=True, column_config=columns, key=key, on_change=_grid_edited, args=(key,), placeholder="?"
    )
    st.caption("An edit is mirrored across the diagonal. Empty a cell if it is unknown.")


def variable_picker(label: str, key: str, default: int = 0) -> int:
    labels = desk().frame.columns
    names = list(map(str, labels))
    return names.index(
        st.selectbox(label, names, min(default, len(labels) - 1), key=f"{key} {hash(tuple(names))}", **KEPT)
    )


def variable_controls() -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.text_input("Name of a new variable", key="new variable")
        st.button("Add variable", on_click=lambda: desk().add_variable(st.session_state["new variable"].strip()))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        at = variable_picker("Variable to remove", "remove", len(desk().frame) - 1)
        st.button("Remove variable", on_click=desk().remove_variable, args=(at,), disabled=len(desk().frame) < 2)


def _flaws(frame: pd.DataFrame) -> tuple[str | None, str | None]:
    C = frame.to_numpy()
    rows, columns, real = asymmetry(C)
    lopsided = describe_asymmetry(C, frame.columns, rows[real], columns[real]) if real.any() else None
    return lopsided, describe_diagonal(C, frame.columns)


def _ask(problem: str, question: str, answers: dict[Any, str], key: str) -> Any:
    if st.session_state.get(key) is None:
        st.warning(plain(problem), icon=":material/help:")
    return st.radio(question, list(answers), None, answers.__getitem__, key=key, horizontal=True, **KEPT)


def settled_matrix() -> tuple[pd.DataFrame, bool] | None:
    """The matrix and whether it is a covariance matrix; None until the user has said what was meant."""
    frame, covariance, triangle = desk().frame, False, ""
    lopsided, odd_diagonal = remember("flaws", desk().version, lambda: _flaws(frame))
    if lopsided:
        answers = {"average": "Their average", "lower": "The lower triangle", "upper": "The upper triangle"}
        triangle = _ask(lopsided, "Which should be used?", answers, f"triangle {desk().loads}")
    if odd_diagonal:
        kinds = {True: "Covariances: keep the variances", False: "Correlations: set the diagonal to 1"}
        covariance = _ask(odd_diagonal, "What does the matrix hold?", kinds, f"covariance {desk().loads}")
    if covariance is None or triangle is None:
        return None

    def settle() -> pd.DataFrame:
        notes = list(frame.attrs.get("notes", []))
        settled = pd.DataFrame(mirrored(np.asarray(frame), triangle, notes), frame.index, frame.columns)
        settled.attrs = frame.attrs | {"notes": notes}
        return settled

    return remember("settled", (desk().version, triangle), settle) if triangle else frame, covariance
