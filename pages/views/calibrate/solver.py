"""The solver in sight: the value being minimised, the residual and the spectrum, while it runs and afterwards."""

import textwrap
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from sdls_core import plots
from sdls_core.arrays import Array
from sdls_core.correlation import Calibration, RepairKind
from sdls_core.solver import history_frame
from sdls_core.words import count

from ..common import REFRESH_SECONDS, REPAIR_TITLES, Job, job_state, remember, show_steady
from .state import State

HEIGHT = 155  # pixels, of each of the two figures
MARGIN = {"l": 4, "r": 4, "t": 20, "b": 4}
FONT = 11
TITLE_LINE = 22  # characters that fit beside a figure of that height
SHEET_FIRST = 80  # milliseconds


def show_solver(state: State) -> None:
    with st.container(key="solver", gap=None):
        if state.job and not state.job.done.is_set() and state.answer is None:
            _progress(state.job, state)
        elif state.is_running or (state.job and state.job.result and not state.answer):
            st.rerun()  # it ended while the page was being drawn
        elif shown := state.shown:
            effort = _effort(shown.result)
            history = None if shown.result.kind is RepairKind.SHRINK else shown.result.info.history
            _heading(effort if state.answer else f"Out of date: {effort}")
            draw = partial(_figures, history, shown.diagnosis.eigenvalues, shown.eigenvalues)
            _show(remember("solver figures", shown.id, draw))


def _effort(result: Calibration) -> str:
    effort = f"{count(result.info.iterations, 'iteration')} by {result.info.method}."
    if result.shrinkage is not None:
        effort = f"the shrinkage is {result.shrinkage:.4g}, found directly."
    elif result.loadings is not None:
        effort = f"{count(result.info.iterations, 'iteration')}. A jump is a new start."
    return effort if result.kind is RepairKind.SQUARES else f"{REPAIR_TITLES[result.kind]}: {effort}"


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
    if records and state.diagnosis:
        projected = np.maximum(spectra[-1], 0) if spectra else np.zeros(0)
        _show(_figures(history_frame(records), state.diagnosis.eigenvalues, projected))


def _figures(history: pd.DataFrame | None, before: Array, after: Array) -> dict[str, dict[str, Any]]:
    figures = {} if history is None else {"convergence": _compact(plots.convergence(history))}
    if len(after):
        is_known = len(before) == len(after) and np.isfinite(before).all()
        spectrum = figures["spectrum"] = _compact(plots.spectrum(before if is_known else after, after))
        spectrum["layout"]["yaxis"]["title"]["text"] = "eigenvalue"
        if not is_known:  # a matrix with unknown cells has no eigenvalues
            del spectrum["data"][:-1]
    return figures


def _compact(figure: go.Figure) -> dict[str, Any]:
    """As plain data, since Plotly's own `update_layout` would take longer than a small repair."""
    data = figure.to_plotly_json()
    layout = data["layout"]
    layout |= {"height": HEIGHT, "margin": MARGIN, "legend": layout["legend"] | {"font": {"size": FONT - 1}, "y": 1}}
    for axis in (layout[name] for name in layout if "axis" in name):
        axis["title"] |= {"font": {"size": FONT}, "standoff": 2}
        axis["tickfont"] = {"size": FONT - 1}
    title = layout["yaxis"]["title"]
    title["text"] = "<br>".join(textwrap.wrap(title["text"], TITLE_LINE))
    for trace in data["data"]:
        trace["cliponaxis"] = False
    return data


def _show(figures: dict[str, dict[str, Any]]) -> None:
    for name, figure in figures.items():
        show_steady(figure, f"calibrate-{name}", SHEET_FIRST)
