import io
import json
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from oracles import PAPER, load
from release.surface import signatures

import sdls_core
from sdls_core import (
    LivePlot,
    Rule,
    calibrate,
    diagnose,
    read_matrix,
    read_problem,
    read_setup,
    sdls,
    sweep,
    write_setup,
)

PROBLEM = [[1, -0.5, 0]], [1], [0, 3, 2], {"q": [3]}
INFO = {
    "status": sdls_core.Status,
    "message": str,
    "f": float,
    "g": np.ndarray,
    "time": float,
    "residual": float,
    "iterations": int,
    "evaluations": int,
    "method": str,
    "history": pd.DataFrame,
}
HISTORY = ["k", "f", "residual", "tolerance", "y_norm", "evaluations", "time", "stage"]
SETUPS = sorted(Path(__file__).parent.glob("v*/setups/*.sdls.json"))


def assert_attributes(thing, types):
    for name, expected in types.items():
        assert isinstance(getattr(thing, name), expected), name


def assert_plain_strings(texts):
    assert type(texts) is list
    assert {type(text) for text in texts} == {str}


def test_every_released_call_still_binds_the_same_way(release):
    today = signatures()
    for name, released in load(release / "surface.json")["signatures"].items():
        assert name in today
        if released is None:
            continue
        assert all(argument in today[name] for argument in released), name
        positional = [argument for argument in released if argument[1] == "POSITIONAL_OR_KEYWORD"]
        assert today[name][: len(positional)] == positional, name
        assert all(default is not None for _, _, default in (a for a in today[name] if a not in released)), name


def test_a_solve_keeps_its_attributes():
    seen = []
    x, y, info = sdls(*PROBLEM, {"fid": 0}, callback=seen.append)
    assert_attributes(info, INFO)
    assert (x.shape, y.shape, (info.H @ y).shape, info.certificate) == ((3,), (1,), (1,), None)
    assert list(info.history)[: len(HISTORY)] == HISTORY
    assert_attributes(
        seen[0], {"k": int, "f": float, "residual": float, "x": np.ndarray, "y": np.ndarray, "eigenvalues": list}
    )
    assert {"solved", "regularized", "infeasible", "max_iterations", "stalled", "stopped"} <= set(sdls_core.Status)
    columns = {"eps", "reg", "status", "iterations", "residual", "error", "time", "reference_reliable"}
    assert columns <= set(sweep(*PROBLEM, eps=[1e-4], reg=[0]))
    assert (sdls_core.Cone(l=2, s=3).size, LivePlot().figure) == (11, None)


def test_a_repair_and_a_diagnosis_keep_their_attributes():
    result = pickle.loads(pickle.dumps(calibrate(2 * PAPER)))
    assert_attributes(result, {"matrix": np.ndarray, "distance": float, "summary": str, "changes": pd.DataFrame})
    assert_attributes(result.info, INFO)
    assert_plain_strings(result.notes)
    assert list(result.changes)[:5] == ["row", "column", "before", "after", "change"]
    found = diagnose(PAPER)
    assert_attributes(
        found, {"valid": bool, "min_eigenvalue": float, "culprits": list, "summary": str, "eigenvalues": np.ndarray}
    )
    assert_plain_strings(found.problems)


def test_what_is_read_keeps_its_attributes(release):
    frame = read_matrix(release / "matrix.csv")
    assert_plain_strings(frame.attrs["notes"])
    assert (frame.attrs["name"], len(frame.attrs["sha256"])) == ("matrix.csv", 64)
    A, b, c, K = problem = read_problem(io.BytesIO(b"1\n1\n-2\n1\n1 1 1 1 1\n"))
    assert (problem.A is A, problem.b is b, problem.c is c, problem.K.l) == (True, True, True, K.size)


def test_errors_keep_their_bases_and_attributes():
    assert issubclass(sdls_core.ConvergenceWarning, UserWarning)
    with pytest.raises(ValueError) as bad:
        calibrate(PAPER, decimals=-1)
    with pytest.raises(RuntimeError) as conflict:
        calibrate(PAPER, fixed=PAPER > 0)
    with pytest.raises(RuntimeError) as unfinished:
        calibrate(PAPER, pars={"maxit": 0})
    errors = [pickle.loads(pickle.dumps(caught.value)) for caught in (bad, conflict, unfinished)]
    for error, kind in zip(errors, (sdls_core.InputError, sdls_core.InfeasibleError, sdls_core.ConvergenceError)):
        assert isinstance(error, kind)
        assert_plain_strings(list(error.args))
        assert error.args == (str(error),)
        assert str(kind("raised by a caller")) == "raised by a caller"
    assert (errors[1].variables, errors[2].info.status) == ([0, 1, 2], "max_iterations")


def test_a_stress_test_keeps_its_attributes():
    result = calibrate(PAPER, rules=[Rule("set", 0, 1, 0.6)], groups={0: "a", 1: "a", 2: "b"}, exposures=[1, 2, 3])
    assert_attributes(result, dict.fromkeys(("original", "stressed", "cholesky"), np.ndarray))
    assert list(result.rules)[:7] == ["rule", "between", "and", "value", "cells", "binding", "largest_change"]
    assert {"between", "and", "cells", "original", "stressed", "repaired", "largest_repair"} <= set(result.blocks)
    assert_attributes(result.risk, {"original": float, "stressed": float, "repaired": float, "summary": str})
    assert isinstance(calibrate(PAPER, shrink_to="identity").shrinkage, float)
    assert calibrate(PAPER, factors=1).loadings.shape == (3, 1)


@pytest.mark.parametrize("path", SETUPS, ids=lambda path: path.name)
def test_a_released_set_up_opens_whole_and_gives_its_distances(path, tmp_path):
    setup, stored = read_setup(path), load(path)
    released = load(path.with_name("distances.json"))[path.name.removesuffix(".sdls.json")]
    assert {name: result.distance for name, result in setup.run().items()} == pytest.approx(released, abs=5e-4)
    write_setup(setup, tmp_path / "again.sdls.json")
    again = json.loads((tmp_path / "again.sdls.json").read_text(encoding="utf-8"))
    for key in stored.keys() - {"version"}:
        assert again[key] == stored[key], key
