"""The cases in `cases/meanings`: each is read rightly, or refused in words that name the cause."""

import numpy as np
import pytest
from oracles import CASES, load

from sdls_core import InputError, read_matrices, read_matrix
from sdls_core.cli import main

FOLDER = CASES / "meanings"
EXPECTED = load(FOLDER / "expected.json")
READABLE = {
    name: case for name, case in EXPECTED.items() if case.keys() & {"matrix", "matrices"} and "warning" not in case
}


def assert_same(frame, matrix, case):
    np.testing.assert_allclose(frame, np.array(matrix, dtype=float), rtol=0, atol=case.get("tolerance", 1e-9))
    if case.get("labels"):
        assert list(frame.columns) == case["labels"]


def has_one(words, text):
    return any(word.casefold() in text.casefold() for word in words)


@pytest.mark.parametrize("name", READABLE)
def test_the_library_reads_it_or_names_the_cause(name):
    case = EXPECTED[name]
    options = case.get("options", {}) | ({"covariance": True} if "--covariance" in case.get("args", []) else {})
    if "--layout" in case.get("args", []):
        options["layout"] = case["args"][case["args"].index("--layout") + 1]
    try:
        frames = list(read_matrices(FOLDER / name, **options).values())
    except InputError as error:
        assert has_one(case.get("or_refusal", []), str(error).replace(name, "")), str(error)
        return
    if "matrices" in case:
        assert len(frames) == len(case["matrices"])
    for frame, matrix in zip(frames, case.get("matrices") or [case["matrix"]]):
        assert_same(frame, matrix, case)


@pytest.mark.parametrize(
    "name", [name for name, case in EXPECTED.items() if case.keys() & {"args", "command", "refusal"}]
)
def test_the_command_does_what_the_case_says(name, tmp_path, capsys, monkeypatch):
    case, output = EXPECTED[name], tmp_path / "out.csv"
    monkeypatch.chdir(FOLDER)
    status = main([*case.get("command", ["calibrate", name, *case.get("args", [])]), "-o", str(output)])
    said = capsys.readouterr().err
    assert not has_one(case.get("never", []), said)
    if status:
        assert has_one(case.get("refusal") or case.get("or_refusal") or case.get("warning", []), said), said
        return
    assert "refusal" not in case or case["or_reads"]
    assert has_one(case.get("warning", [""]), said)
    written = read_matrix(output)
    if case.get("read_by_command") and "warning" not in case:
        assert_same(written, case["matrix"], case)
    assert len(written) == case.get("size", len(written))
    for row, column, value in case.get("kept", []):
        assert written.at[row, column] == value
