import io
import json

import numpy as np
import pytest
from oracles import assert_promise, load
from release.surface import flags

from sdls_core import read_matrix
from sdls_core.cli import main

FILES = {
    "valid.csv": "1,0.5\n0.5,1",
    "invalid.csv": "1,0.5,1\n0.5,1,0.25\n1,0.25,1",
    "covariance.csv": "4,1\n1,9",
    "locks.csv": "1,1,1\n1,1,1\n1,1,1",
    "weights.csv": "1,2,3",
    "solvable.dat-s": "1\n1\n-2\n1\n1 1 1 1 1\n",
    "infeasible.dat-s": "1\n1\n-2\n-1\n1 1 1 1 1\n",
}
STATUSES = {
    "check valid.csv": 0,
    "check invalid.csv": 1,
    "check absent.csv": 2,
    "check covariance.csv --covariance --json": 0,
    "check valid.csv --layout matrix --triangle lower --diagonal yes": 0,
    "check valid.csv --delimiter , --decimal-mark . --encoding cp1251": 0,
    "calibrate invalid.csv --output out.xlsx --report out.html --decimals 4 --min-eigenvalue 0.01": 0,
    "calibrate invalid.csv -o - --weights weights.csv --lower 0.3 --upper locks.csv": 0,
    "calibrate invalid.csv --eps 1e-8 --reg 0 --maxit 100 --method bfgs": 0,
    "calibrate invalid.csv --fixed locks.csv": 1,
    "calibrate invalid.csv --maxit 0": 1,
    "calibrate covariance.csv": 2,
    "calibrate covariance.csv --correlation": 0,
    "calibrate invalid.csv -o out.pdf": 2,
    "solve solvable.dat-s -o out.mat": 0,
    "solve infeasible.dat-s": 1,
    "solve valid.csv": 2,
}


@pytest.fixture
def folder(tmp_path, monkeypatch):
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_every_released_flag_is_still_offered(release):
    for command, released in load(release / "surface.json")["flags"].items():
        assert set(released) <= set(flags(command))


@pytest.mark.parametrize(("command", "status"), STATUSES.items())
def test_a_command_keeps_its_exit_status(command, status, folder):
    assert main(command.split()) == status


@pytest.mark.parametrize(("command", "status"), [("--version", 0), ("--help", 0), ("calibrate", 2), ("nonsense", 2)])
def test_the_parser_keeps_its_exit_status(command, status):
    with pytest.raises(SystemExit) as ending:
        main([command])
    assert ending.value.code == status


def test_machine_readable_output_keeps_its_fields(folder, capfd):
    main(["check", "invalid.csv", "--json"])
    fields = {"valid", "summary", "problems", "culprits", "min_eigenvalue", "variables"}
    assert fields <= set(json.loads(capfd.readouterr().out))
    main(["solve", "solvable.dat-s"])
    assert np.loadtxt(io.StringIO(capfd.readouterr().out)) == pytest.approx([1, 0], abs=1e-5)
    main(["solve", "solvable.dat-s", "-o", "x.npz"])
    assert {"x", "y", "status", "f", "g", "residual", "iterations", "time", "message"} <= set(np.load("x.npz"))


def test_a_saved_set_up_still_gives_its_answer(release, capfd):
    assert main(["calibrate", str(release / "setup.sdls.json")]) == 0
    answer, released = (
        read_matrix(io.BytesIO(capfd.readouterr().out.encode())),
        read_matrix(release / "setup_answer.csv"),
    )
    assert_promise(answer)
    assert list(answer) == list(released)
    assert answer.to_numpy() == pytest.approx(released.to_numpy(), abs=2e-4)  # it is rounded to 4 decimals
