"""The plain repair against one eigendecomposition and against the peers:  python -m benchmarks.calibrate"""

import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from sdls_core import calibrate, read_matrix, write_matrix
from sdls_core.arrays import Array

from . import peers
from .inputs import FAMILIES, PUBLIC, SEEDS, eigh_seconds, heading, row, shared_case, timed, uniform, valid

# Linux's high-water mark counts LAPACK's workspace too, which tracemalloc would miss.
MEMORY_PROGRAM = """
import re, sys, numpy as np
from sdls_core import calibrate
def kilobytes(name): return int(re.search(name + r":\\s+(\\d+)", open("/proc/self/status").read())[1])
C = np.load(sys.argv[1]); calibrate(C[:1200, :1200]); before = kilobytes("VmRSS"); calibrate(C)
print(1024 * (kilobytes("VmHWM") - before) / C.nbytes)
"""


def public_matrices() -> dict[str, Array]:
    paths = (PUBLIC / "invalid" / name for name in ("usgs13.csv", "fertility.csv", "bccd16.npz"))
    return {path.stem: read_matrix(path).to_numpy() for path in paths if path.exists()}


def peak_arrays(C: Array) -> float:
    with tempfile.TemporaryDirectory() as folder:
        np.save(path := Path(folder, "C.npy"), C)
        return float(subprocess.check_output([sys.executable, "-c", MEMORY_PROGRAM, str(path)]))


def against_eigh() -> None:
    heading("input", "n", "seconds", "over one eigh", "decompositions", "peak extra n×n arrays")
    inputs = [(family.__name__, family(n)) for n in (500, 2000) for family in (*FAMILIES, valid)]
    for name, C in [*inputs, *public_matrices().items()]:
        floor, _ = timed(partial(np.linalg.eigh, C), budget=3 * (len(C) > 200) + 0.1)
        seconds, result = timed(partial(calibrate, C), budget=3 * (len(C) > 200) + 0.1)
        memory = peak_arrays(C) if len(C) >= 2000 and sys.platform == "linux" else ""
        row(name, len(C), seconds, seconds / floor, result.info.evaluations, memory)


def hard_stress() -> None:
    heading("hard_stress, worst of five seeds", "over one eigh", "decompositions")
    for n in (500, 900):
        runs = [(timed(partial(calibrate, shared_case("hard_stress")(n, seed))), eigh_seconds(n)) for seed in SEEDS]
        row(n, *max((seconds / unit, result.info.evaluations) for (seconds, result), unit in runs))


def against_peers() -> None:
    heading("peer", "input", "n", "SDLS s", "peer s", "ratio", "our error", "their error")
    contests: list[tuple[str, Callable[[Array, Array, float], tuple[float, float]], int]] = [
        ("nearPD", peers.near_pd, 500),
        ("CVXPY + SCS", peers.cvxpy_scs, 200),
        ("corr_nearest", peers.corr_nearest, 200),
    ]
    real = [(name, C) for name, C in public_matrices().items() if len(C) <= 500]
    for peer, run, n in contests if shutil.which("Rscript") else contests[1:]:
        for name, C in [*((family.__name__, family(n)) for family in FAMILIES), *real]:
            exact = calibrate(C, min_eigenvalue=0, pars={"eps": 1e-11}).matrix
            ours, result = timed(partial(calibrate, C), budget=0.7)
            error = float(np.abs(result.matrix - exact).max())
            theirs, their_error = run(C, exact, max(error, 1e-6))
            row(peer, name, len(C), ours, theirs, theirs / ours, error, their_error)


def reading() -> None:
    heading("2,000 × 2,000 CSV", "read_matrix s", "pandas s", "ratio")
    names = [f"v{at}" for at in range(2000)]
    for name, C in (("all digits", uniform(2000)), ("4 decimals", uniform(2000).round(4))):
        with tempfile.TemporaryDirectory() as folder:
            write_matrix(pd.DataFrame(C, names, names), path := Path(folder, "C.csv"))
            ours, our_frame = timed(partial(read_matrix, path), budget=2)
            theirs, their_frame = timed(partial(pd.read_csv, path, index_col=0, engine="pyarrow"), budget=2)
        assert np.array_equal(our_frame, C) and np.array_equal(their_frame, C)  # pandas' own parser loses digits
        row(name, ours, theirs, ours / theirs)
    heading("500 × 500 workbook", "read_matrix s", "pandas s", "ratio")
    with tempfile.TemporaryDirectory() as folder:
        write_matrix(pd.DataFrame(C := uniform(500), names[:500], names[:500]), path := Path(folder, "C.xlsx"))
        ours, our_frame = timed(partial(read_matrix, path), budget=2)
        theirs, _ = timed(partial(pd.read_excel, path, index_col=0), budget=2)
    assert np.array_equal(our_frame, C)
    row("all digits", ours, theirs, ours / theirs)


if __name__ == "__main__":
    for part in (against_eigh, hard_stress, reading, against_peers):
        if part.__name__ in sys.argv[1:] or len(sys.argv) == 1:
            part()
