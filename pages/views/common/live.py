"""A job on the page: its button, its progress, and a replay of its iterations."""

from collections.abc import Callable, Hashable
from typing import Any

import numpy as np
import streamlit as st

from sdls_core import plots
from sdls_core.solver import history_frame

from .chart import show
from .jobs import Job

REFRESH_SECONDS = 0.4
WAIT_SECONDS, HEAVY_WAIT_SECONDS = 0.6, 0.1  # a job that ends this soon never shows its progress


def run_live(
    slot: str, key: Hashable, work: Callable[[Job], Any], heavy: bool, button: str | None = None
) -> Job | None:
    """The finished job for this key, or None while it runs or waits for its button. Raises what the work raised."""
    job = st.session_state.get(f"job {slot}")
    place = st.empty()
    if job is None or job.key != key:
        _forget(slot)
        if button and not place.button(button, type="primary", icon=":material/play_arrow:"):
            return None
        job = st.session_state[f"job {slot}"] = Job(key, work, heavy)
    if not job.done.wait(HEAVY_WAIT_SECONDS if heavy else WAIT_SECONDS):
        with place.container():
            _progress(job, slot)
        return None
    place.empty()
    if job.stopping:
        place.button("Run again", on_click=_forget, args=(slot,), icon=":material/replay:", key=f"again {slot}")
    if job.error:
        raise job.error
    return job if job.result is not None else None


def _forget(slot: str) -> None:
    if job := st.session_state.pop(f"job {slot}", None):
        job.stop()


def job_state(job: Job) -> str:
    if job.stopping:
        return "Stopping…"
    if job.waiting:
        return "Waiting for another large solve…"
    if not job.records:
        return "Working…"
    latest = job.records[-1]
    return f"Iteration {latest.k}: the residual is {latest.residual:.1e}."


@st.fragment(run_every=REFRESH_SECONDS)
def _progress(job: Job, slot: str) -> None:
    if job.done.is_set():
        st.rerun()
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button("Stop", on_click=job.stop, disabled=job.stopping, icon=":material/stop:", key=f"stop {slot}")
        st.markdown(job_state(job))
    if job.fraction is not None:
        st.progress(job.fraction)
    if records := job.records.copy():  # the solver's thread is still adding to them
        show(plots.convergence(history_frame(records)), f"live {slot}")


def replay(job: Job, entries: slice, key: str, at_end: bool) -> None:
    """One block's spectrum, with a slider over the iterations."""
    steps = list(job.spectra)
    k = steps[0]
    if len(steps) > 1:
        k = st.select_slider("Iteration", steps, steps[-1] if at_end else k, key=f"replay {key} {hash(job.key)}")
    span = np.concatenate([job.spectra[each][entries] for each in (steps[0], k, steps[-1])])
    show(plots.spectrum(job.spectra[k][entries], span=span), f"spectrum {key}")
