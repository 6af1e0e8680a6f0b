"""General problems against SCS and Clarabel, called directly, and many small blocks:  python -m benchmarks.conic"""

import multiprocessing
import time
import tracemalloc
import warnings
from functools import partial
from typing import Any

import numpy as np
from scipy import sparse

from sdls_core import project, read_problem, sdls
from sdls_core.arrays import Array, Matrix, norm
from sdls_core.cones import parts
from sdls_core.solver import Problem

from .inputs import PUBLIC, heading, row, timed

TIME_LIMIT = 15.0
CLARABEL_ORDER = 120  # its memory grows with the fourth power of a block's order
NEWTON = {"method": "newton", "maxit": 1000, "fid": 0}


def packing(problem: Problem, upper: bool) -> Matrix:
    """E with x = E·v and EᵀE = I, where v holds one triangle of each semidefinite block, column by column."""
    blocks = []
    for part in parts(problem.K):
        if part.field != "s":
            blocks.append(sparse.eye_array(part.size))
            continue
        i, j = (np.tril_indices if upper else np.triu_indices)(part.size)
        half = np.where(i == j, 0.5, np.sqrt(0.5))
        cells = np.concatenate([i * part.size + j, j * part.size + i]), np.tile(np.arange(len(i)), 2)
        blocks.append(sparse.csc_array((np.tile(half, 2), cells)))
    return sparse.block_diag(blocks, format="csc")


def peer_solution(peer: str, problem: Problem, tolerance: float) -> tuple[float, Array | None]:
    """The seconds in the peer itself, and x; None if it says that there is none."""
    import clarabel
    import scs

    (A, b, c, K), E = problem, packing(problem, upper=peer == "Clarabel")
    P, q = sparse.identity(E.shape[1], format="csc"), -(E.T @ c)
    rows = sparse.csc_matrix(sparse.vstack([sparse.csr_array(A) @ E, -P[K.f :]]))
    rhs, start = np.concatenate([b, np.zeros(E.shape[1] - K.f)]), time.perf_counter()
    if peer == "SCS":
        cone = {"z": len(b), "l": K.l, "q": list(K.q), "s": list(K.s)}
        limits = {"eps_abs": tolerance, "eps_rel": tolerance, "time_limit_secs": TIME_LIMIT, "max_iters": 10**7}
        answer = scs.solve({"P": P, "A": rows, "b": rhs, "c": q}, cone, verbose=False, **limits)
        status, v = answer["info"]["status"], answer["x"]
    else:
        cones = [clarabel.ZeroConeT(len(b)), clarabel.NonnegativeConeT(K.l)]
        cones += [*map(clarabel.SecondOrderConeT, K.q), *map(clarabel.PSDTriangleConeT, K.s)]
        settings = clarabel.DefaultSettings()
        settings.verbose, settings.time_limit = False, TIME_LIMIT
        settings.tol_feas = settings.tol_gap_abs = settings.tol_gap_rel = tolerance
        solution = clarabel.DefaultSolver(P, q, rows, rhs, cones, settings).solve()
        status, v = str(solution.status), np.array(solution.x)
    return time.perf_counter() - start, None if "infeasible" in status.lower() else E @ np.nan_to_num(v)


def peer_seconds(peer: str, problem: Problem, feasible: bool) -> float | str:
    """At the loosest tolerance whose answer, projected onto K, meets our own stopping rule."""
    A, b, _, K = problem
    if K.scomplex or (peer == "Clarabel" and max(K.s, default=0) > CLARABEL_ORDER):
        return "not run"
    for tolerance in (1e-6, 1e-7, 1e-8, 1e-10):
        seconds, x = peer_solution(peer, problem, tolerance)
        if not feasible if x is None else norm(A @ project(x, K) - b) <= 1e-6 * max(1, norm(b)):
            return seconds
        if seconds >= TIME_LIMIT:
            return f"over {TIME_LIMIT:g}"
    return "inaccurate"


def public_problems() -> None:
    heading("problem", "status", "iterations", "SDLS s", "SCS s", "Clarabel s", "faster peer ÷ SDLS")
    with multiprocessing.get_context("spawn").Pool(1) as pool:  # keeps the peers' thread pools away from ours
        for path in sorted((PUBLIC / "conic").glob("*")):
            problem = read_problem(path)
            ours, (_, _, info) = timed(partial(sdls, *problem, NEWTON), budget=0.3)
            theirs = [
                pool.apply(peer_seconds, (peer, problem, info.status != "infeasible")) for peer in ("SCS", "Clarabel")
            ]
            finished = [seconds for seconds in theirs if isinstance(seconds, float)]
            ratio: Any = min(finished) / ours if finished and info.status in ("solved", "infeasible") else ""
            row(path.name, info.status, info.iterations, ours, *theirs, ratio)


def many_blocks() -> None:
    heading("blocks of each kind", "iterations", "seconds", "peak MB")
    for blocks in (1000, 10_000, 100_000):
        A = sparse.block_diag([sparse.kron(sparse.eye(blocks), [each]) for each in ([1, 0, 0], np.eye(3).ravel())])
        c, K = np.random.default_rng(0).normal(size=12 * blocks), {"q": [3] * blocks, "s": [3] * blocks}
        solve = partial(sdls, A, np.ones(2 * blocks), c, K, NEWTON)
        seconds, (_, _, info) = timed(solve)
        tracemalloc.start()
        solve()
        row(f"{blocks:,}", info.iterations, seconds, tracemalloc.get_traced_memory()[1] / 1e6)
        tracemalloc.stop()


if __name__ == "__main__":
    with warnings.catch_warnings(action="ignore"):
        many_blocks()
        public_problems()
