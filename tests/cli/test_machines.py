"""Other systems, simulated: disks that ignore case or are full, Windows' files and drives, and being ended."""

import errno
import io
import ntpath
import os
import pickle
import shutil
import signal
import subprocess
import sys
from pathlib import Path, PurePath
from types import SimpleNamespace

import numpy as np
import psutil
import pytest
from oracles import CASES, ROOT, assert_promise, uniform

from sdls_core import read_matrices, read_matrix, write_matrix
from sdls_core.cli import main
from sdls_core.cli.batch import units, workers

needs_posix = pytest.mark.skipif(os.name == "nt", reason="needs links, signals or limits on a process")


def run(command):
    return main(command.split())


def contents():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def in_own_process(program, *arguments, **settings):
    settings = {"stderr": subprocess.PIPE, "text": True, "env": os.environ | {"PYTHONPATH": str(ROOT)}} | settings
    return subprocess.run([sys.executable, "-B", "-c", program, *arguments], timeout=120, **settings)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("Data").mkdir()
    for seed, name in enumerate(["a.csv", "b.csv"]):
        write_matrix(uniform(4, seed), Path("Data", name))
    write_matrix(np.eye(4), "Data/locks.txt")
    shutil.copy("Data/a.csv", "Data/bare")


@pytest.fixture
def second_names():
    """As on a disk that ignores case, each file has a second name, and no symbolic link gives that away."""
    if not Path("data").exists():
        Path("data").mkdir()
        for path in Path("Data").iterdir():
            os.link(path, Path("data", path.name))


@pytest.mark.parametrize(
    "command",
    [
        "calibrate Data/*.csv -o data/",
        "calibrate Data/a.csv -o data/",
        "calibrate Data/a.csv --report data/a.csv",
        "calibrate Data/bare --cholesky data/bare",
        "calibrate Data/a.csv --fixed Data/locks.txt -o data/locks.txt",
        "calibrate Data/a.csv -o new.csv --cholesky NEW.csv",
        "calibrate Data/a.csv -o caf\u00e9.csv --cholesky cafe\u0301.csv",
        "check Data/*.csv --summary data/b.csv",
        "compare Data/a.csv --summary data/a.csv",
    ],
)
def test_no_file_is_written_over_under_another_of_its_names(command, second_names, capfd):
    before = contents()
    assert run(command) == 2
    assert "write over" in capfd.readouterr().err and contents() == before


def test_a_file_that_is_given_under_two_spellings_is_repaired_once(second_names):
    assert run("calibrate Data/a.csv data/a.csv data/b.csv -o out") == 0
    assert len(list(Path("out").rglob("*.csv"))) == 2


@pytest.mark.parametrize("flags", ["", "--keep-workbook", "--all-tables --keep-workbook"])
def test_an_input_is_closed_before_it_is_replaced(flags, monkeypatch):
    def as_on_windows(draft, path, replace=os.replace):
        if {os.fspath(draft), os.fspath(path)} & {file.path for file in psutil.Process().open_files()}:
            raise PermissionError(errno.EACCES, "Access is denied")
        replace(draft, path)

    shutil.copy(CASES / "tables/two_tables.xlsx", "book.xlsx")
    monkeypatch.setattr(os, "replace", as_on_windows)
    assert run(f"calibrate book.xlsx -o book.xlsx --min-eigenvalue 0.3 {flags}") == 0
    assert np.linalg.eigvalsh(read_matrices("book.xlsx")["Normal"])[0] > 0.299


def test_outputs_may_lie_on_two_drives(monkeypatch, capfd):
    def as_on_windows(path, start, relpath=os.path.relpath):
        if "other_drive" in os.fspath(path):
            raise ValueError("path is on mount 'D:', start on mount 'C:'")
        return relpath(path, start)

    monkeypatch.setattr(os.path, "relpath", as_on_windows)
    command = "calibrate Data/*.csv -o out --cholesky other_drive --skip-done"
    assert run(command) == 0
    Path("other_drive/a - Cholesky.csv").unlink()
    assert run(command) == 0 and "Skipping 1 of 2" in capfd.readouterr().err


def test_inputs_on_several_drives_are_named_by_their_drives(monkeypatch):
    monkeypatch.setattr(units, "os", SimpleNamespace(path=ntpath, sep="\\"))
    found = units.file_units([r"C:\q\m.csv", r"D:\q\m.csv", r"\\host\share\m.csv"])
    assert [unit.file for unit in found] == ["C/q/m.csv", "D/q/m.csv", "host/share/m.csv"]
    assert [unit.file for unit in units.file_units([r"C:\q\a\m.csv", r"c:\Q\m.csv"])] == ["a/m.csv", "m.csv"]


@pytest.mark.parametrize(
    "command",
    [
        "calibrate Data/*.csv -o out --report out --cholesky out --loadings out --factors 1",
        "calibrate Data/*.csv -o all.xlsx",
        "calibrate book.xlsx --all-tables --keep-workbook -o out",
        "check book.xlsx --all-tables",
    ],
)
def test_no_path_object_goes_to_a_worker_or_comes_back(command, monkeypatch):
    """A WindowsPath cannot be unpickled on Linux, nor a PosixPath on Windows."""
    sent = []

    class Wire(pickle.Pickler):
        def persistent_id(self, value):
            sent.append(type(value))

    def across_systems(work, items, executor):
        for at, item in enumerate(items):
            Wire(io.BytesIO()).dump((work, item, outcome := work(item)))
            yield at, outcome

    shutil.copy(CASES / "tables/two_tables.xlsx", "book.xlsx")
    monkeypatch.setattr(workers, "in_parallel", across_systems)
    assert run(command) == int(command.startswith("check"))
    assert sent and not [kind for kind in sent if issubclass(kind, PurePath)]


ON_A_FULL_DISK = """
import resource, sys
from sdls_core.cli import main
resource.setrlimit(resource.RLIMIT_FSIZE, (200, 200))
print([main(["calibrate", "book.xlsx", *flags.split()]) for flags in sys.argv[1:]])
"""


@needs_posix
@pytest.mark.slow
def test_a_full_disk_gets_one_sentence_and_costs_no_file():
    write_matrix(uniform(8), "book.xlsx")
    runs = [f"-o old.{suffix}" for suffix in ("xlsx", "csv", "npy", "mat")]
    runs += ["-o book.xlsx", "-o old.xlsx --rank 2", "-o old.xlsx --all-tables", "--report old.html"]
    for flags in runs:
        Path(flags.split()[1]).touch()
    before = contents()
    ended = in_own_process(ON_A_FULL_DISK, *runs, stdout=subprocess.PIPE)
    assert ended.stdout == f"{[2] * len(runs)}\n"
    assert ended.stderr.count("Free some space") == len(ended.stderr.splitlines()) == len(runs), ended.stderr
    assert contents() == before


def test_a_full_disk_ends_a_batch_and_finished_files_stay(monkeypatch, capfd):
    def room_for_one(draft, path, replace=os.replace):
        if list(Path("out").glob("*.csv")):
            raise OSError(errno.ENOSPC, "No space left on device")
        replace(draft, path)

    shutil.copy("Data/a.csv", "Data/c.csv")
    monkeypatch.setattr(os, "replace", room_for_one)
    assert run("calibrate Data/*.csv -o out") == 2
    assert capfd.readouterr().err.count("No space left") == 1
    assert sorted(os.listdir("out")) == [".sdls-done.jsonl", "a.csv"]
    assert_promise(read_matrix("out/a.csv"))


@pytest.mark.slow
@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
@pytest.mark.parametrize(("command", "both"), [("calibrate", False), ("check", False), ("check", True)])
def test_a_full_stdout_is_not_reported_as_an_invalid_matrix(command, both):
    program = "import sys; from sdls_core.cli import main; sys.exit(main())"
    with open("/dev/full", "w") as full:
        ended = in_own_process(program, command, "Data/a.csv", stdout=full, stderr=full if both else subprocess.PIPE)
    assert ended.returncode == 2
    assert both or ended.stderr.splitlines()[-1].startswith("sdls: Cannot write the output: No space left")


@needs_posix
@pytest.mark.slow
@pytest.mark.parametrize(
    ("call", "ending", "status"),
    [
        ("sys.exit(main(['calibrate', 'Data/a.csv', '-o', 'Data/b.csv']))", "SIGTERM", 143),
        ("sys.exit(main(['check', 'Data/a.csv', '--summary', 'Data/s.xlsx']))", "SIGHUP", 129),
        ("sdls_core.write_matrix([[1]], 'Data/b.csv')", "SIGTERM", -signal.SIGTERM),
    ],
)
def test_being_ended_while_writing_leaves_no_draft(call, ending, status):
    before = contents()
    ended = in_own_process(
        "import os, signal, sys, sdls_core; from sdls_core.cli import main\n"
        f"signal.signal(signal.{ending}, signal.SIG_DFL)\n"
        f"os.replace = lambda *_: signal.raise_signal(signal.{ending})\n{call}"
    )
    assert (ended.returncode, contents()) == (status, before) and "Traceback" not in ended.stderr


def test_a_programs_own_signal_handler_is_left_alone():
    previous = signal.signal(signal.SIGTERM, handler := lambda *_: None)
    try:
        assert run("calibrate Data/a.csv -o out.csv") == 0
        assert signal.getsignal(signal.SIGTERM) is handler
    finally:
        signal.signal(signal.SIGTERM, previous)
