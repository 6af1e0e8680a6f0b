"""Long work runs in a thread of its own, so that it survives reruns, draws its progress and stops when asked."""

import threading
import time
from collections.abc import Callable, Hashable
from contextlib import nullcontext
from typing import Any

import numpy as np
import streamlit as st
from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

from sdls_core import plots
from sdls_core.arrays import Array
from sdls_core.solver.info import Iteration, Record, history_frame

from .frame import show

HEAVY_TURN = threading.Lock()  # large solves take turns, which bounds the server's memory
ABANDONED_AFTER = 10.0  # seconds without a browser
MOST_EIGENVALUES = 3_000_000  # kept for the replay; beyond that only every second iteration is, and so on


class Job:
    def __init__(self, key: Hashable, work: Callable[["Job"], Any], heavy: bool) -> None:
        self.key, self.done = key, threading.Event()
        self.result: Any = None
        self.error: Exception | None = None
        self.records: list[Record] = []
        self.spectra: dict[int, Array] = {}  # by iteration: the eigenvalues of all blocks, end to end
        self.fraction: float | None = None
        self.stopping, self.waiting, self._stride, self._seen = False, heavy, 1, time.monotonic()
        context = get_script_run_ctx()
        self._session = context.session_id if context and runtime.exists() else None
        threading.Thread(target=self._run, args=(work, heavy), daemon=True).start()

    def _run(self, work: Callable[["Job"], Any], heavy: bool) -> None:
        try:
            with HEAVY_TURN if heavy else nullcontext():
                self.waiting = False
                self.result = None if self.should_stop() else work(self)
        except Exception as error:
            error.__context__ = None
            self.error = error.with_traceback(None)  # the frames would keep their matrices alive
        finally:
            self.done.set()

    def stop(self) -> None:
        self.stopping = True

    def should_stop(self) -> bool:
        if self._session is None or runtime.get_instance().is_active_session(self._session):
            self._seen = time.monotonic()
        elif time.monotonic() > self._seen + ABANDONED_AFTER:
            self.stop()
        return self.stopping

    def watch(self, it: Iteration) -> bool:
        """The solver's callback."""
        self.records.append(it._record)
        if (it.k - 1) % self._stride:
            self.spectra.pop(it.k - 1, None)  # the latest iteration is always kept, until there is a later one
        self.spectra[it.k] = np.concatenate([[], *it.eigenvalues])
        if len(self.spectra) * len(self.spectra[it.k]) > MOST_EIGENVALUES:
            self._stride *= 2
            self.spectra = {k: values for k, values in self.spectra.items() if k % self._stride == 0 or k == it.k}
        return self.should_stop()

    def count(self, done: int, total: int) -> bool:
        """The sweep's callback."""
        self.fraction = done / total
        return self.should_stop()


@st.fragment(run_every=0.4)
def _progress(job: Job, slot: str) -> None:
    if job.done.is_set():
        st.rerun()
    records = job.records[:]
    state = f"Iteration {records[-1].k}: the residual is {records[-1].residual:.1e}." if records else "Working…"
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button("Stop", on_click=job.stop, disabled=job.stopping, icon=":material/stop:", key=f"stop {slot}")
        st.markdown("Stopping…" if job.stopping else "Waiting for another large solve…" if job.waiting else state)
    if job.fraction is not None:
        st.progress(job.fraction)
    if records:
        show(plots.convergence(history_frame(records)), f"live {slot}")


def _forget(slot: str) -> None:
    if job := st.session_state.pop(f"job {slot}", None):
        job.stop()


def run_live(slot: str, key: Hashable, work: Callable[[Job], Any], heavy: bool, button: str = "") -> Job | None:
    """The finished job for this key, or None while it runs or waits for its button. Raises what the work raised."""
    job = st.session_state.get(f"job {slot}")
    place = st.empty()
    if job is None or job.key != key:
        _forget(slot)
        if button and not place.button(button, type="primary", icon=":material/play_arrow:"):
            return None
        job = st.session_state[f"job {slot}"] = Job(key, work, heavy)
    if not job.done.wait(0.1 if heavy else 0.6):
        with place.container():
            _progress(job, slot)
        return None
    place.empty()
    if job.stopping:
        place.button("Run again", on_click=_forget, args=(slot,), icon=":material/replay:", key=f"again {slot}")
    if job.error:
        raise job.error
    return job if job.result is not None else None


def replay(job: Job, entries: slice, key: str, at_end: bool) -> None:
    """One block's spectrum, with a slider over the iterations."""
    steps = list(job.spectra)
    k = steps[0]
    if len(steps) > 1:
        k = st.select_slider("Iteration", steps, steps[-1] if at_end else k, key=f"replay {key} {hash(job.key)}")
    span = np.concatenate([job.spectra[each][entries] for each in (steps[0], k, steps[-1])])
    show(plots.spectrum(job.spectra[k][entries], span=span), f"spectrum {key}")
