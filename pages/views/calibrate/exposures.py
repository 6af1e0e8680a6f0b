"""Entering exposures, and seeing what the stress and the repair do to them."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from sdls_core.correlation import PORTFOLIO
from sdls_core.words import label_text

from ..common import plain, show_table
from .controls import file_field
from .state import State
from .work import Document, Work, use_exposures

MOST_BLOCKS = 50


def show_exposures(state: State) -> None:
    entry, effect = st.columns([2, 3], gap="medium")
    with entry:
        _editor(state.work)
        file_field(
            "Or a file with the columns variable, exposure and perhaps volatility",
            "exposure file",
            lambda source: state.work.do(f"use {source.name}", partial(use_exposures, source)),
        )
    risk = state.answer and state.answer.result.assessment
    with effect:
        if not risk:
            st.caption(
                "Enter or paste exposures, and volatilities if you have them, to see whether the changes matter."
            )
            return
        st.markdown(plain(risk.summary))
        for note in risk.notes:
            st.warning(plain(note), icon=":material/warning:")
        st.caption("Each block's part in the change. A column adds up to the whole.")
        show_table(risk.blocks.head(MOST_BLOCKS))


def _editor(work: Work) -> None:
    """It keeps its key through its own edits, and so its place. Any other change of the exposures renews it."""
    document, session = work.document, st.session_state
    if session.get("exposures shown") != (document.tables_id, document.labels_id):
        session["exposures shown"] = document.tables_id, document.labels_id
        session["exposures key"] = f"exposures {session.get('exposures count', 0)}"
        session["exposures count"] = session.get("exposures count", 0) + 1
    key = session["exposures key"]

    def take() -> None:
        work.do("enter exposures", partial(_with_edits, session[key]["edited_rows"]))
        session["exposures shown"] = work.document.tables_id, work.document.labels_id

    table = pd.DataFrame(
        {"variable": list(map(label_text, document.labels))} | {name: _column(document, name) for name in PORTFOLIO}
    )
    columns = {name: st.column_config.NumberColumn(format="%g") for name in PORTFOLIO}
    st.data_editor(
        table, hide_index=True, disabled=["variable"], column_config=columns, key=key, on_change=take, placeholder=""
    )


def _column(document: Document, name: str) -> np.ndarray:
    return np.array(document.tables.get(name, np.full(len(document.labels), np.nan)), dtype=float)


def _with_edits(edits: dict[int, dict[str, Any]], document: Document) -> Document:
    columns = {name: _column(document, name) for name in PORTFOLIO}
    for row, cells in edits.items():
        for name, value in cells.items():
            columns[name][int(row)] = np.nan if value is None else value
    return document.with_tables(
        **{
            name: None if np.isnan(column).all() else pd.Series(column, document.labels)
            for name, column in columns.items()
        }
    )
