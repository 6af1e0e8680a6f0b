import itertools
import threading
from types import SimpleNamespace

import numpy as np

from pages.views.common import jobs


def endless(job):
    for k in itertools.count():
        if job.watch(SimpleNamespace(k=k, record=None, eigenvalues=[np.zeros(100)])):
            return k


def test_an_abandoned_solve_stops_and_its_replay_stays_bounded(monkeypatch):
    present, busy = {"here": True}, threading.Event()

    def is_active_session(session):
        present["calls"] = present.get("calls", 0) + 1
        if present["calls"] > 500:
            busy.set()
        return present["here"]

    server = SimpleNamespace(is_active_session=is_active_session)
    monkeypatch.setattr(jobs, "runtime", SimpleNamespace(exists=lambda: True, get_instance=lambda: server))
    monkeypatch.setattr(jobs, "get_script_run_ctx", lambda: SimpleNamespace(session_id="one"))
    monkeypatch.setattr(jobs, "ABANDONED_AFTER", 0.0)
    monkeypatch.setattr(jobs, "MOST_EIGENVALUES", 5000)
    job = jobs.Job("key", endless, heavy=True)
    assert busy.wait(30)
    waiting = jobs.Job("other", lambda job: "ran", heavy=True)
    assert not waiting.done.wait(0.05)
    present["here"] = False
    assert job.done.wait(30)
    assert waiting.done.wait(30)
    assert (len(job.spectra) <= 51, min(job.spectra), max(job.spectra)) == (True, 0, job.result)
