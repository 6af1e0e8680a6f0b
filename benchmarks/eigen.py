"""What the two shortcuts in `eigen.py` gain over the public routines:  python -m benchmarks.eigen"""

import threading
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import scipy.linalg

from sdls_core.arrays import Array
from sdls_core.correlation.repairs.linalg.eigen import decompose

from .inputs import heading, row, timed, uniform

ROUTINES: dict[str, Callable[[Array], Any]] = {
    "ours": decompose,
    "numpy.linalg.eigh": np.linalg.eigh,
    "scipy.linalg.eigh": lambda Z: scipy.linalg.eigh(Z.T, driver="evd", overwrite_a=True, check_finite=False),
}


def on_a_copy(routine: Callable[[Array], Any], Z: Array) -> None:
    routine(Z.copy())


def longest_pause(call: Callable[[], Any]) -> float:
    """How long another thread, such as the app's server, has to wait for the interpreter."""
    worker = threading.Thread(target=call)
    ticks = [time.perf_counter()]
    worker.start()
    ticks.append(time.perf_counter())
    while worker.is_alive():
        time.sleep(0.001)
        ticks.append(time.perf_counter())
    return float(np.diff(ticks).max())


if __name__ == "__main__":
    heading("n", "precision", "routine", "seconds", "other threads wait, s")
    for n, dtype in ((500, np.float32), (2000, np.float32), (2000, np.float64)):
        for name, routine in ROUTINES.items():
            call = partial(on_a_copy, routine, uniform(n).astype(dtype))
            row(n, dtype.__name__, name, timed(call, budget=3)[0], longest_pause(call))
