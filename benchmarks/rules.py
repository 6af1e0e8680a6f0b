"""Weights, locks and bounds:  python -m benchmarks.rules [sectors] [shapes] [peer] [warm] [tight] [rounding]"""

import sys
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from sdls_core import calibrate
from sdls_core.arrays import Array

from . import shapes
from .inputs import SEEDS, eigh_seconds, heading, pairwise, row, shared_case, stressed, timed
from .peers import cvxpy_scs

KINDS = {
    "weights": ["weights"],
    "locks": ["fixed"],
    "bounds": ["lower", "upper"],
    "weights and locks": ["weights", "fixed"],
    "weights and bounds": ["weights", "lower", "upper"],
    "locks and bounds": ["fixed", "lower", "upper"],
    "all": ["weights", "fixed", "lower", "upper"],
}


def sectors(n: int, seed: int, kind: str) -> shapes.Case:
    C, options = shared_case("sectors")(n, seed)
    return C, {name: options[name] for name in KINDS[kind]}


def once(C: Array, options: dict[str, Any], **more: Any) -> tuple[float, Any]:
    """The cost in decompositions' worth of time, and the result."""
    unit = eigh_seconds(len(C))
    seconds, result = timed(partial(calibrate, C, **options, **more), budget=0.5)
    return seconds / unit, result


def error(C: Array, options: dict[str, Any], X: Array) -> float:
    return float(np.abs(X - calibrate(C, **options, pars={"eps": 1e-10}).matrix).max())


def on_sectors() -> None:
    heading("rules", "n = 500", "n = 1,000")
    for kind in KINDS:
        row(kind, *(max(once(*sectors(n, seed, kind))[0] for seed in SEEDS) for n in (500, 1000)))


def on_shapes() -> None:
    heading("rules, n = 500", "over one eigh", "decompositions", "error")
    for name, (C, options) in shapes.ordinary(500).items():
        cost, result = once(C, options)
        row(name, cost, result.info.evaluations, error(C, options, result.matrix))


def against_peer() -> None:
    heading("rules, n = 200", "SDLS s", "CVXPY + SCS s", "ratio", "our error", "their error")
    for kind in ("weights", "locks", "bounds", "all"):
        rows = []
        for seed in SEEDS:
            C, options = sectors(200, seed, kind)
            ours, result = timed(partial(calibrate, C, **options), budget=0.5)
            exact = calibrate(C, **options, pars={"eps": 1e-10}).matrix
            our_error = float(np.abs(result.matrix - exact).max())
            theirs, their_error = cvxpy_scs(C, exact, max(our_error, 1e-5), **options)
            rows.append((ours, theirs, theirs / ours, our_error, their_error))
        row(kind, *min(rows, key=lambda each: each[2]))


def _one_cell(C: Array) -> Array:
    C = C.copy()
    C[len(C) // 2, -1] = C[-1, len(C) // 2] = C[len(C) // 2, -1] + 0.1
    return C


def warm() -> None:
    heading("share of a cold solve, n = 500", "one cell + 0.1", "the stressed block from 0.9 to 0.89", "to 0.85")
    for kind in ("none", "weights", "locks", "all"):
        shares = np.zeros((len(SEEDS), 3))
        for seed in SEEDS:
            C, options = (shared_case("hard_stress")(500, seed), {}) if kind == "none" else sectors(500, seed, kind)
            earlier = calibrate(C, **options)
            for at, changed in enumerate((_one_cell(C), np.where(C == 0.9, 0.89, C), np.where(C == 0.9, 0.85, C))):
                solve = partial(calibrate, changed, **options)
                shares[seed, at] = timed(partial(solve, start=earlier), budget=1)[0] / timed(solve, budget=1)[0]
        row(kind, *map(float, shares.max(axis=0)))


def tight() -> None:
    heading("with cell weights and bounds, n = 200", "seconds", "over one eigh", "smallest eigenvalue")
    for name, (C, options) in shapes.tight(200).items():
        seconds, result = timed(partial(calibrate, C, **options), budget=0.1)
        row(name, seconds, seconds / eigh_seconds(200), float(np.linalg.eigvalsh(result.matrix)[0]))


def rounding() -> None:
    heading("added to the distance, n = 500", "2 decimals", "3 decimals")
    for family in (pairwise, stressed):
        C = family(500)
        row(family.__name__, *(f"{calibrate(C, decimals=d).distance / calibrate(C).distance - 1:.1%}" for d in (2, 3)))


PARTS: dict[str, Callable[[], None]] = {
    "sectors": on_sectors,
    "shapes": on_shapes,
    "peer": against_peer,
    "warm": warm,
    "tight": tight,
    "rounding": rounding,
}

if __name__ == "__main__":
    for part in sys.argv[1:] or PARTS:
        PARTS[part]()
