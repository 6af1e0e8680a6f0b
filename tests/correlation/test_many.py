import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import BrokenExecutor, ThreadPoolExecutor

import numpy as np
import pytest
from oracles import ROOT, uniform

from sdls_core import InfeasibleError, InputError, Rule, Setup, calibrate, calibrate_many, parallel, summary_table


@pytest.fixture
def eager(monkeypatch):
    """Even a small batch goes to two processes."""
    monkeypatch.setattr(parallel, "TRIAL_SECONDS", 0)
    monkeypatch.setattr(parallel, "WORTHWHILE_SECONDS", 0)
    monkeypatch.setattr("loky.cpu_count", lambda: 2)


def test_the_shape_comes_back_and_one_bad_matrix_does_not_stop_the_others():
    matrices = {"a": uniform(5), "bad": np.ones((2, 3)), ("b", 1): np.eye(2)}
    with ThreadPoolExecutor(2) as threads:
        for executor in (None, threads):
            results = calibrate_many(matrices, executor=executor, decimals=3)
            assert list(results) == list(matrices) and isinstance(results["bad"], InputError)
            assert np.array_equal(results["a"].matrix, calibrate(uniform(5), decimals=3).matrix)
    assert summary_table(results).status.tolist() == ["repaired", "bad input", "valid"]
    assert len(calibrate_many(np.stack([uniform(4)] * 3))) == 3
    assert calibrate_many([]) == [] and summary_table([]).empty


@pytest.mark.parametrize("options", [{"decimal": 2}, {"decimals": -1}, {"rules": [("sit", "*")]}, {"executor": 4}])
def test_an_option_that_suits_no_matrix_fails_at_once(options):
    with pytest.raises(InputError):
        calibrate_many([np.eye(2)], **options)


def test_scenarios_add_their_rules_to_the_common_ones():
    scenarios = {"High": [Rule("set", 0, 2, 0.7)], "Absurd": [Rule("set", [0, 1], 2, 0.99)]}
    results = Setup(
        np.eye(3), rules=[Rule("set", 0, 1, 0.5)], scenarios=scenarios, options={"exposures": [1, 1, 1]}
    ).run()
    assert results["High"].matrix[0].tolist() == [1, 0.5, 0.7]
    assert isinstance(results["Absurd"], InfeasibleError) and results["Absurd"].rules == [0, 1]
    table = summary_table(results)
    assert table.status.to_dict() == {"Base": "valid", "High": "valid", "Absurd": "conflict"}
    assert table.repaired_risk["High"] == pytest.approx(np.sqrt(5.4))


@pytest.mark.slow
def test_processes_give_the_same_answers_with_one_blas_thread_each(eager):
    matrices = [uniform(12, seed) for seed in range(30)]
    for matrix, result in zip(matrices, calibrate_many(matrices, rules=[Rule("set", 0, 1, 0.5)])):
        np.testing.assert_allclose(result.matrix, calibrate(matrix, rules=[Rule("set", 0, 1, 0.5)]).matrix, atol=1e-9)
    seen = dict(parallel.in_parallel(lambda _: (os.getpid(), os.environ.get("OPENBLAS_NUM_THREADS")), range(6)))
    assert all(pid != os.getpid() and threads == "1" for pid, threads in list(seen.values())[1:])


@pytest.mark.slow
def test_an_item_that_kills_its_process_fails_alone(eager):
    finished = dict(parallel.in_parallel(lambda item: os._exit(1) if item == 7 else -item, range(20)))
    assert isinstance(finished.pop(7), BrokenExecutor)
    assert finished == {item: -item for item in range(20) if item != 7}


@pytest.mark.slow
def test_a_script_needs_no_main_guard(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import numpy as np\nfrom sdls_core import calibrate_many, parallel\n"
        "parallel.TRIAL_SECONDS = parallel.WORTHWHILE_SECONDS = 0\n"
        "print(sum(result.distance == 0 for result in calibrate_many([np.eye(2)] * 9)))"
    )
    ended = subprocess.run(
        [sys.executable, script], capture_output=True, text=True, env=os.environ | {"PYTHONPATH": str(ROOT)}
    )
    assert (ended.stdout, ended.stderr) == ("9\n", "")


@pytest.mark.slow
def test_every_result_arrives_though_a_dask_worker_is_killed(tmp_path):
    from dask.distributed import Client, LocalCluster

    def leave_trace(it):
        (tmp_path / str(os.getpid())).touch()
        while not (tmp_path / "killed").exists() and len(list(tmp_path.iterdir())) > 1:
            time.sleep(0.01)  # so that the victim is surely in the middle of a solve

    def kill_one():
        while len(pids := [path.name for path in tmp_path.iterdir()]) < 2:
            time.sleep(0.01)
        os.kill(int(pids[0]), signal.SIGTERM if os.name == "nt" else signal.SIGKILL)
        (tmp_path / "killed").touch()

    matrices = [uniform(40, seed) for seed in range(150)]
    settings = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(**settings) as cluster, Client(cluster) as client:
        threading.Thread(target=kill_one, daemon=True).start()
        results = calibrate_many(matrices, executor=client, callback=leave_trace)
    assert (tmp_path / "killed").exists()
    assert [result.distance for result in results] == pytest.approx([calibrate(each).distance for each in matrices])


def test_leaving_a_pool_with_work_in_waiting_logs_no_traceback(monkeypatch, caplog):
    monkeypatch.setattr(parallel, "TASKS_A_WORKER", 20)
    finished = parallel._in_processes(time.sleep, [0.2] * 60, range(60), chunk=1, workers=2)
    assert next(finished)[1] is None
    finished.close()
    assert caplog.text == ""


@pytest.mark.parametrize("options", [{}, {"min_eigenvalue": 0.05}, {"decimals": 3}, {"pars": {"eps": 1e-10}}])
def test_a_stack_of_small_matrices_gives_what_each_would_alone(options):
    odd = [np.eye(3), np.ones((2, 3)), 1e3 * uniform(5), np.where(np.eye(4)[::-1], np.nan, uniform(4))]
    matrices = [*(uniform(3 + seed % 22, seed) for seed in range(270)), *odd]
    for C, together in list(zip(matrices, calibrate_many(matrices, **options)))[230:]:
        if C.shape == (2, 3):
            assert isinstance(together, InputError)
            continue
        alone = calibrate(C, **options)
        np.testing.assert_allclose(together.matrix, alone.matrix, atol=1e-12)
        assert (together.notes, together.info.iterations) == (alone.notes, alone.info.iterations)
        assert together.optimality_gap == pytest.approx(alone.optimality_gap, abs=1e-9)
