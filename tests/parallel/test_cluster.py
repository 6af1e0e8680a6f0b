"""A cluster that fails gives one clear message, and what was finished stays. Every cluster here is on localhost."""

import os
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import psutil
import pytest
from browsing import free_port
from oracles import ROOT, assert_promise, uniform

from sdls_core import calibrate_many, read_matrix, summary_table, write_matrix
from sdls_core.parallel import ClusterError, cluster

pytestmark = pytest.mark.slow
IMPATIENT = """
import sys
from sdls_core.cli import main
from sdls_core.parallel import cluster
cluster.POLL_SECONDS, cluster.PATIENCE_SECONDS = 0.5, 2
sys.exit(main())
"""
FILES = 400  # more than are sent at once


def python(*arguments, **settings):
    return subprocess.Popen([sys.executable, *arguments], env=os.environ | {"PYTHONPATH": str(ROOT)}, **settings)


@contextmanager
def own_cluster(worker_has_sdls=True):
    """The scheduler never has SDLS."""
    from distributed import Client

    def dask(program, has_sdls, *arguments):
        lack = "" if has_sdls else "import sys; sys.modules['sdls_core'] = None; "
        start = f"{lack}from distributed.cli.dask_{program} import main; main()"
        return python("-c", start, *arguments, "--host=127.0.0.1", "--no-dashboard", stderr=subprocess.DEVNULL)

    address, local = f"tcp://127.0.0.1:{(port := free_port())}", "--dashboard-address=127.0.0.1:0"
    parts = {
        "scheduler": dask("scheduler", False, f"--port={port}", local),
        "worker": dask("worker", worker_has_sdls, address, "--no-nanny", "--nthreads=1", local),
    }
    try:
        with Client(address, timeout=90, set_as_default=False) as client:
            client.wait_for_workers(1, timeout=90)
        yield address, parts
    finally:
        for process in parts.values():
            process.kill()
            process.wait()


@pytest.fixture
def batch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_matrix(uniform(6), "m0.csv")
    for at in range(1, FILES):
        Path(f"m{at}.csv").write_bytes(Path("m0.csv").read_bytes())
    command = ["-c", IMPATIENT, "calibrate", "m*.csv", "-o", "out", "--scheduler"]
    return lambda address: python(*command, address, stderr=subprocess.PIPE, text=True)


def last_words(process):
    try:
        lines = process.communicate(timeout=90)[1].splitlines()
    finally:
        process.kill()
    assert process.returncode == 2 and len(lines) == 1, lines
    return lines[0]


def test_a_worker_without_the_package_is_named_as_the_cause(batch):
    with own_cluster(worker_has_sdls=False) as (address, _):
        assert 'Install "sdls[dask]"' in last_words(batch(address))


@pytest.mark.parametrize(
    ("part", "act", "words"),
    [
        ("worker", "kill", "no workers"),
        ("scheduler", "kill", "scheduler no longer answers"),
        ("scheduler", "suspend", "scheduler no longer answers"),
    ],
)
def test_losing_the_cluster_ends_a_batch_and_finished_files_stay(part, act, words, batch):
    with own_cluster() as (address, parts):
        process = batch(address)
        while not list(Path().glob("out/m*")) and process.poll() is None:
            time.sleep(0.01)
        getattr(psutil.Process(parts[part].pid), act)()
        assert words in last_words(process)
    written = list(Path().glob("out/m*"))
    assert 0 < len(written) < FILES
    assert_promise(read_matrix(written[-1]))


def test_the_library_keeps_the_results_that_came_before_the_last_worker_died(monkeypatch):
    from distributed import Client

    class Fatal:
        def __array__(self, *_, **__):
            time.sleep(1)  # for the results before it to be fetched
            os._exit(1)

    monkeypatch.setattr(cluster, "POLL_SECONDS", 0.5)
    monkeypatch.setattr(cluster, "PATIENCE_SECONDS", 2)
    with own_cluster() as (address, _), Client(address, set_as_default=False) as client:
        with monkeypatch.context() as patch:
            patch.setattr(cluster, "__version__", "0.0.1")
            assert "it has SDLS" in str(calibrate_many([np.eye(2)], executor=client)[0])
        results = calibrate_many([uniform(4), Fatal()], executor=client)
    assert summary_table(results).status.tolist() == ["repaired", "failed"]
    assert isinstance(results[1], ClusterError) and "no workers" in str(results[1])
