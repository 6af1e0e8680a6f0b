"""The solver in sight: the dual value, the residual and the spectrum, while it runs and afterwards."""

from functools import partial

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from sdls_core import plots
from sdls_core.arrays import Array
from sdls_core.solver import history_frame
from sdls_core.words import count

from ..common import REFRESH_SECONDS, Job, job_state, remember, show_steady
from .state import State

HEIGHT = 155  # pixels, of each of the two figures
MARGIN = {"l": 4, "r": 4, "t": 20, "b": 4}
FONT = 11


def show_solver(state: State) -> None:
    with st.container(key="solver", gap=None):
        if state.job and not state.job.done.is_set() and state.answer is None:
            _progress(state.job, state)
        elif state.is_running or (state.job and state.job.result and not state.answer):
            st.rerun()  # it ended while the page was being drawn
        elif shown := state.shown:
            info = shown.result.info
            effort = f"{count(info.iterations, 'iteration')} by {info.method}, in {info.time:.2g} s."
            _heading(effort if state.answer else f"Out of date: {effort}")
            draw = partial(_figures, info.history, shown.diagnosis.eigenvalues, shown.eigenvalues)
            _show(remember("solver figures", shown.id, draw))


def _heading(text: str, job: Job | None = None) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption(text, width="stretch")
        if job:
            st.button("Stop", on_click=job.stop, disabled=job.stopping, icon=":material/stop:", type="tertiary")


@st.fragment(run_every=REFRESH_SECONDS)
def _progress(job: Job, state: State) -> None:
    if job.done.is_set():
        st.rerun()
    _heading(job_state(job), job)
    # The solver's thread is still adding to these.
    records, spectra = job.records.copy(), list(job.spectra.copy().values())
    if records and spectra and state.diagnosis:
        _show(_figures(history_frame(records), state.diagnosis.eigenvalues, np.maximum(spectra[-1], 0)))


def _figures(history: pd.DataFrame, before: Array, after: Array) -> list[go.Figure]:
    figures = [plots.convergence(history)]
    if len(after):
        is_known = len(before) == len(after) and np.isfinite(before).all()
        figures.append(
            plots.spectrum(before if is_known else after, after).update_layout(yaxis_title_text="eigenvalue")
        )
    small = {"title_font_size": FONT, "tickfont_size": FONT - 1, "title_standoff": 2}
    for figure in figures:
        figure.update_layout(height=HEIGHT, margin=MARGIN, legend={"font_size": FONT - 1, "y": 1})
        figure.update_traces(cliponaxis=False).update_xaxes(small).update_yaxes(small)
    return figures


def _show(figures: list[go.Figure]) -> None:
    for figure, name in zip(figures, ("convergence", "spectrum")):
        show_steady(figure, f"calibrate-{name}")
