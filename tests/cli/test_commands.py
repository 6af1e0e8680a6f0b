import io
import json
import os
import signal
import subprocess
import sys

import numpy as np
import pytest
from oracles import CASES, PAPER, PUBLIC, ROOT, SETUP_V1, assert_promise, load, needs_public, uniform
from samples import SDPA
from scipy.io import loadmat, savemat

from sdls_core import read_matrix, read_problem
from sdls_core.cli import main

ANSWERS = load(CASES / "answers.json")


def run(*arguments):
    return main(list(map(str, arguments)))


@needs_public
@pytest.mark.parametrize("name", [name for name in ANSWERS if name.startswith("invalid") and name.endswith(".csv")])
def test_real_matrices_are_repaired_to_their_known_distance(name, tmp_path):
    assert run("calibrate", PUBLIC / name, "-o", tmp_path / "out.csv") == 0
    X = read_matrix(tmp_path / "out.csv")
    assert_promise(X)
    assert np.linalg.norm(X - read_matrix(PUBLIC / name)) == pytest.approx(ANSWERS[name]["distance"], rel=1e-4)
    assert (run("check", PUBLIC / name), run("check", tmp_path / "out.csv")) == (1, 0)


@needs_public
@pytest.mark.parametrize(("name", "distance"), [("fing97", 0.04951578), ("usgs13", 0.06369803)])
def test_real_locked_patterns_are_kept(name, distance, tmp_path):
    source, locks = PUBLIC / f"invalid/{name}.csv", PUBLIC / f"invalid/{name}.fixed.csv"
    assert run("calibrate", source, "--fixed", locks, "-o", tmp_path / "out.csv") == 0
    X, C, fixed = (np.loadtxt(path, delimiter=",") for path in (tmp_path / "out.csv", source, locks))
    assert_promise(X)
    assert (X == C)[fixed == 1].all()
    assert np.linalg.norm(X - C) == pytest.approx(distance, rel=1e-4)


def test_data_goes_to_stdout_and_words_to_stderr(capfd, tmp_path):
    source = CASES / "files/r_write_csv2.csv"
    assert run("calibrate", source, "--decimals", 2, "--lower", "-0.1", "--report", tmp_path / "r.html") == 0
    out, err = capfd.readouterr()
    assert out.startswith('"";"Gold"')
    assert read_matrix(io.BytesIO(out.encode())).at["Gold", "Bonds"] == -0.1
    assert "decimal commas" in err
    assert read_matrix(source).attrs["sha256"] in (tmp_path / "r.html").read_text(encoding="utf-8")
    assert run("check", source, "--json") == 1
    assert json.loads(capfd.readouterr().out)["culprits"][0] == "Oil"
    assert run("calibrate", SETUP_V1) == 0
    assert "Oil,0.9,1,0.5," in capfd.readouterr().out


@pytest.mark.parametrize(
    ("text", "flags", "status", "words"),
    [
        ("4,1\n1,9", [], 2, "--covariance"),
        ("1,0.2\n0.7,1", [], 2, "--triangle average"),
        ("a,b\n1,2\n2,5\n3,4\n7,7", [], 2, "--layout observations"),
        ("1,x1\n0.5,1", [], 2, "x1"),
        ("1,0\n0,1", ["--fixed", "absent.csv"], 2, "--fixed"),
        ("1,0\n0,1", ["--eps", "-1"], 2, "eps"),
        ("1,0,0\n0,1,0\n0,0,1", ["--upper", "-0.6"], 1, "conflict"),
        ("1,1,0\n1,1,1\n0,1,1", ["--maxit", "1"], 1, "maxit"),
    ],
)
def test_a_failure_has_its_status_and_cure_and_spares_the_output(text, flags, status, words, tmp_path, capfd):
    (tmp_path / "in.csv").write_text(text)
    (tmp_path / "out.csv").write_text("precious")
    assert run("calibrate", tmp_path / "in.csv", "-o", tmp_path / "out.csv", *flags) == status
    assert words in capfd.readouterr().err
    assert (tmp_path / "out.csv").read_text() == "precious"


def test_problem_files_are_solved_and_saved(tmp_path, capfd):
    (tmp_path / "p.dat-s").write_text(SDPA)
    A, b, c, K = read_problem(tmp_path / "p.dat-s")
    assert (A.toarray().tolist(), b.tolist()) == ([[1, 1, 0, 0, 0], [0, 0, 0, 0, 1]], [1, 2])
    assert (c.tolist(), K.l, K.s) == ([0, 0, 3, 3, 0], 1, (2,))
    savemat(tmp_path / "p.mat", {"At": A.T, "b": b, "c": c, "K": {"l": np.uint8(1), "s": 2, "q": []}})
    assert run("solve", tmp_path / "p.dat-s", "-o", tmp_path / "x.npz") == 0
    assert run("solve", tmp_path / "p.mat", "-o", tmp_path / "x.mat") == 0
    assert "point to project" in capfd.readouterr().err
    for x in (np.load(tmp_path / "x.npz")["x"], loadmat(tmp_path / "x.mat")["x"].ravel()):
        assert x == pytest.approx([0, 1, 2**0.5, 2**0.5, 2], abs=1e-5)


@pytest.mark.skipif(os.name == "nt", reason="needs a pseudo-terminal")
def test_a_terminal_shows_progress_and_ctrl_c_ends_cleanly(tmp_path):
    np.save(tmp_path / "in.npy", 30 * uniform(300))
    ours, theirs = os.openpty()
    flags = ["--correlation", "--method", "gradient", "--maxit", "100000", "--eps", "1e-14", "-o", tmp_path / "out.csv"]
    process = subprocess.Popen(
        [sys.executable, "-m", "sdls_core", "calibrate", tmp_path / "in.npy", *flags],
        stderr=theirs,
        cwd=ROOT,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    os.close(theirs)
    seen = b""
    while b"iteration 2" not in seen:
        seen += os.read(ours, 999)
    process.send_signal(signal.SIGINT)
    while b"Interrupted" not in seen:
        seen += os.read(ours, 999)
    assert process.wait(30) == 130
    assert b"Traceback" not in seen
    assert not (tmp_path / "out.csv").exists()
    os.close(ours)


def test_stdin_is_read():
    text = "\n".join(" ".join(map(str, row)) for row in PAPER)
    command = [sys.executable, "-m", "sdls_core", "calibrate", "-", "--decimals", "4"]
    done = subprocess.run(command, input=text, text=True, capture_output=True, cwd=ROOT, check=True)
    assert np.loadtxt(io.StringIO(done.stdout))[0] == pytest.approx([1, 0.4910, 0.9684], abs=2e-4)
