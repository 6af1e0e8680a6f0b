import os
import subprocess
import sys

import psutil
import pytest
from oracles import ROOT

from sdls_core import parallel

ORPHANING = """
import os, time
from sdls_core.parallel import Pool

def as_on_windows(parent=os.getpid()):
    os.getppid = lambda: parent
    return os.getpid()

pool = Pool(1)
print(pool.submit(as_on_windows).result(), flush=True)
time.sleep(60)
"""


@pytest.mark.slow
def test_a_process_ends_with_its_parent_though_getppid_does_not_change():
    settings = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL, "cwd": ROOT}
    with subprocess.Popen([sys.executable, "-c", ORPHANING], **settings) as parent:
        child = psutil.Process(int(parent.stdout.readline()))
        parent.kill()
    _, alive = psutil.wait_procs([child], timeout=5)
    running = [process for process in alive if process.status() != psutil.STATUS_ZOMBIE]
    for process in running:
        process.kill()
    assert not running


def test_without_psutil_no_process_is_started_that_could_not_be_ended(monkeypatch):
    monkeypatch.setattr(parallel, "TRIAL_SECONDS", 0)
    monkeypatch.setattr(parallel, "WORTHWHILE_SECONDS", 0)
    monkeypatch.setattr("loky.cpu_count", lambda: 2)
    monkeypatch.setitem(sys.modules, "psutil", None)
    assert {pid for _, pid in parallel.in_parallel(lambda _: os.getpid(), range(5))} == {os.getpid()}
