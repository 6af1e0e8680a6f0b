"""The tabs below the sheet. Only the one that is open is worked out."""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd
import streamlit as st

from sdls_core import plots
from sdls_core.arrays import Array
from sdls_core.correlation import Calibration, RepairKind, changes, conditioning
from sdls_core.files import loadings_table
from sdls_core.words import count, label_text

from ..common import (
    REPAIR_QUESTION,
    REPAIR_TITLES,
    bullets,
    errors_in_words,
    plain,
    remember,
    replay,
    show,
    show_table,
    worded,
)
from .comparison import show_comparison
from .controls import file_field
from .downloads import offer_loadings
from .exposures import show_exposures
from .scenarios import show_scenarios
from .state import State
from .work import FILE_KINDS, python_call

MOST_ROWS = 200
WAITING = "This shows once there is an answer."


def show_details(state: State) -> None:
    tabs = st.tabs(list(TABS), key="details", on_change="rerun")
    for tab, show_tab in zip(tabs, TABS.values()):
        if tab.open:
            with tab, errors_in_words():
                show_tab(state)


def _diagnosis(state: State) -> None:
    found = {"Your matrix": state.diagnosis}
    if state.answer and state.answer.result.stressed_pairs:
        found["The stressed matrix"] = state.answer.diagnosis
    for name, diagnosis in found.items():
        if diagnosis:
            st.markdown(f"**{name}.** {plain(diagnosis.summary)}\n\n{bullets(diagnosis.messages)}")
    if state.answer:
        st.markdown(f"**The repaired matrix.** {plain(conditioning(state.answer.eigenvalues))}")


def _what_changed(state: State) -> None:
    if not (answer := state.answer):
        st.caption(WAITING)
        return
    result, marked = answer.result, answer.marked
    origin = "the stressed matrix" if result.stressed_pairs else "your matrix"
    st.markdown(f"**{REPAIR_TITLES[result.kind]}.** {plain(result.method_in_words)}")
    if result.shrinkage is not None:
        st.markdown(f"The shrinkage α, the target's share in the result, is **{result.shrinkage:.6g}**.")
    st.markdown(f"The distance from {origin} is **{result.distance:.6g}** (the root of the summed squares).")
    if result.names.groups:
        st.markdown("**By block:** the mean correlation at each stage, and the largest change by each step")
        show_table(result.blocks.head(MOST_ROWS))
    kinds = {"Moved by the repair": marked.moved, "Changed sign": marked.changed_sign, "Were unknown": marked.unknown}
    for title, cells in kinds.items():
        table, total = remember(f"cells {title}", answer.id, partial(_largest, result, cells))
        if total:
            listed = f", of which {len(table)} are listed" if total > len(table) else ""
            st.markdown(f"**{title}:** {count(total, 'pair')}{listed}")
            show_table(table)


def _largest(result: Calibration, cells: Array) -> tuple[pd.DataFrame, int]:
    table = changes(result, MOST_ROWS, cells).dropna(axis="columns", how="all")
    if len(table):
        table = table.assign(row=table.row.map(label_text), column=table.column.map(label_text))
    return table, int(np.triu(cells).sum())


def _loadings(state: State) -> None:
    if not (answer := state.answer):
        st.caption(WAITING)
    elif answer.result.loadings is None:
        st.caption(f"To get loadings, choose **{REPAIR_QUESTION} › {REPAIR_TITLES[RepairKind.FACTORS]}**.")
    else:
        st.markdown("How strongly each variable goes with each factor.")
        show_table(loadings_table(answer.result))
        offer_loadings(answer, "Download loadings")


def _iterations(state: State) -> None:
    if not state.answer:
        st.caption(WAITING)
        return
    info = state.answer.result.info
    st.markdown(f"{worded(*info.messages)} Method: {info.method}.")
    if state.answer.result.kind is RepairKind.SHRINK:
        st.caption("The shrinkage is found from eigenvalues, so there are no iterations to replay.")
    elif state.answer.result.loadings is not None:
        st.caption("Each iteration adjusts the loadings, so the matrix is always valid. A jump is a new start.")
        show(plots.convergence(info.history), "loadings convergence")
    elif state.job and state.job.spectra:
        replay(state.job, slice(None), "calibrate", at_end=False)
        st.caption("Each iteration adjusts the matrix, then lifts its negative eigenvalues to zero.")


def _from_a_file(state: State) -> None:
    kind = st.segmented_control("The file holds", list(FILE_KINDS), default=next(iter(FILE_KINDS)), required=True)
    assert kind
    hint = (
        "A table of rules or groups, a set-up, or a matrix or list of pairs with blanks where there is nothing to say"
    )
    file_field(hint, "rule file", lambda source: state.work.do(f"use {source.name}", partial(FILE_KINDS[kind], source)))


TABS: dict[str, Callable[[State], object]] = {
    "Diagnosis": _diagnosis,
    "What changed": _what_changed,
    "Compare repairs": show_comparison,
    "Loadings": _loadings,
    "Scenarios": show_scenarios,
    "Exposures": show_exposures,
    "Iterations": _iterations,
    "Rules from a file": _from_a_file,
    "Python": lambda state: st.code(python_call(state.work.document), wrap_lines=True),
}
