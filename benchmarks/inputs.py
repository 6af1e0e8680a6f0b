"""The matrices and rules that the benchmarks share, and how they time a call."""

import runpy
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from sdls_core.arrays import Array

PUBLIC = Path(__file__).resolve().parents[2] / "shared" / "public"
SEEDS = range(5)


def shared_case(name: str) -> Callable[..., Any]:
    """`sectors` or `hard_stress`, which take a size and a seed."""
    builders: dict[str, Callable[..., Any]] = runpy.run_path(str(PUBLIC.parent / "cases" / "sectors.py"))
    return builders[name]


def _symmetric(M: Array) -> Array:
    return np.triu(M, 1) + np.triu(M, 1).T + np.eye(len(M))


def _returns(n: int, days: int) -> Array:
    rng = np.random.default_rng(n)
    return rng.normal(size=(days, 5)) @ rng.normal(0, 0.5, (5, n)) + rng.normal(size=(days, n))


def uniform(n: int, seed: int | None = None) -> Array:
    return _symmetric(np.random.default_rng(n if seed is None else seed).uniform(-1, 1, (n, n)))


def pairwise(n: int) -> Array:
    """Correlations of n observations of a five-factor model, with 30% of the values missing."""
    data = _returns(n, n)
    data[np.random.default_rng(1).random(data.shape) < 0.3] = np.nan
    return _symmetric(pd.DataFrame(data).corr().to_numpy())


def valid(n: int) -> Array:
    return _symmetric(np.corrcoef(_returns(n, 3 * n).T))


def stressed(n: int) -> Array:
    """A valid five-factor matrix whose first tenth of the variables is set to correlate at 0.9."""
    C = valid(n)
    C[: n // 10, : n // 10] = 0.9
    return _symmetric(C)


FAMILIES = (uniform, pairwise, stressed)


def timed(call: Callable[[], Any], budget: float = 1.5) -> tuple[float, Any]:
    """The median time of as many calls as fit the budget (1 to 15), and the last result."""
    times: list[float] = []
    time.sleep(0.2)  # let another library's threads go to sleep
    while sum(times) < budget and len(times) < 15:
        start = time.perf_counter()
        result = call()
        times.append(time.perf_counter() - start)
    return float(np.median(times)), result


def eigh_seconds(n: int) -> float:
    """The unit of cost: one decomposition by NumPy, timed just now."""
    C = uniform(n)
    return timed(lambda: np.linalg.eigh(C), budget=0.3)[0]


def row(*cells: Any) -> None:
    print(
        "| " + " | ".join(f"{cell:.3g}" if isinstance(cell, float) else str(cell) for cell in cells) + " |", flush=True
    )


def heading(*cells: str) -> None:
    print()
    row(*cells)
    row(*["---"] * len(cells))
