"""The largest matrix, from file to file through the command:  python -m benchmarks.limit [n]"""

import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from .inputs import heading, row, uniform

if __name__ == "__main__":
    n = int(sys.argv[1]) if sys.argv[1:] else 10_000
    with tempfile.TemporaryDirectory() as folder:
        source, target = Path(folder, "matrix.csv"), Path(folder, "valid.csv")
        np.savetxt(source, uniform(n), "%.4f", ",")
        start = time.perf_counter()
        subprocess.run([sys.executable, "-m", "sdls_core", "calibrate", source, "-o", target], check=True)
        seconds = time.perf_counter() - start
        peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1e6  # Linux counts in kB
        heading("n", "input GB", "output GB", "seconds", "peak GB")
        row(n, source.stat().st_size / 1e9, target.stat().st_size / 1e9, seconds, peak)
