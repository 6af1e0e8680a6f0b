"""Answers that owe nothing to sdls_core: Clarabel through CVXPY, and the optimality conditions."""

import json
from pathlib import Path

import cvxpy as cp
import numpy as np
import pytest

ROOT = Path(__file__).parent.parent
CASES = ROOT / "tests" / "cases"
SETUP_V1 = ROOT / "tests" / "release" / "v0.1.0" / "setup.sdls.json"
PUBLIC = ROOT.parent / "shared" / "public"
needs_public = pytest.mark.skipif(not PUBLIC.is_dir(), reason="the public data is absent")
PAPER = np.array([[1, 0.5, 1], [0.5, 1, 0.25], [1, 0.25, 1]])
TIGHT = {"solver": "CLARABEL", "tol_gap_abs": 1e-11, "tol_gap_rel": 1e-11, "tol_feas": 1e-11}


def load(path, absent=None):
    return json.loads(path.read_text(encoding="utf-8")) if absent is None or path.exists() else absent


def membership(x, K):
    at = K.get("f", 0) + K.get("l", 0)
    rules = [x[K.get("f", 0) : at] >= 0] if K.get("l") else []
    for size in K.get("q", []):
        rules.append(cp.SOC(x[at], x[at + 1 : at + size]) if size > 1 else x[at] >= 0)
        at += size
    for size in K.get("r", []):
        u, v = x[at], x[at + 1]
        rules.append(cp.SOC(u + v, cp.hstack([u - v] + [np.sqrt(2) * x[i] for i in range(at + 2, at + size)])))
        at += size
    for order in K.get("s", []):
        X = cp.Variable((order, order), PSD=True)
        rules.append(x[at : at + order**2] == cp.vec(X, order="F"))
        at += order**2
    return rules


def clarabel(A, b, c, K):
    x = cp.Variable(len(c))
    cp.Problem(cp.Minimize(cp.norm(x - c)), ([A @ x == b] if len(b) else []) + membership(x, K)).solve(**TIGHT)
    return x.value


def clarabel_matrix(C, weights=None, fixed=None, lower=None, upper=None, min_eigenvalue=0.0):
    """The nearest matrix and its weighted distance; (None, inf) if there is none."""
    n = len(C)
    W = np.ones((n, n)) if weights is None else np.outer(weights, weights) if np.ndim(weights) == 1 else weights
    X = cp.Variable((n, n), symmetric=True)
    rules = [cp.diag(X) == 1, X >> min_eigenvalue * np.eye(n)]
    above = np.triu(np.ones((n, n), dtype=bool), 1)
    if fixed is not None and (fixed & above).any():
        rules.append(X[fixed & above] == C[fixed & above])
    for bound, sign in ((lower, 1), (upper, -1)):
        bound = np.broadcast_to(np.nan if bound is None else bound, (n, n))
        if (cells := above & ~np.isnan(bound)).any():
            rules.append(sign * X[cells] >= sign * bound[cells])
    root = np.sqrt(W * ~np.isnan(C))
    problem = cp.Problem(cp.Minimize(cp.norm(cp.multiply(root, X - np.nan_to_num(C)), "fro")), rules)
    try:
        problem.solve(**TIGHT)
    except cp.SolverError:  # on some processors rounding keeps it from those tolerances
        problem.solve(solver="CLARABEL", tol_gap_abs=1e-9, tol_gap_rel=1e-9, tol_feas=1e-9)
    return X.value, problem.value


def _cell_weights(C, weights):
    W = np.ones(C.shape) if weights is None else np.outer(weights, weights) if np.ndim(weights) == 1 else weights
    return W * ~np.isnan(C)


def true_cost(X, C, measure="squares", weights=None, **_):
    """What each measure minimises, over both triangles."""
    W, change = _cell_weights(C, weights), np.nan_to_num(np.abs(X - C))
    return {"squares": np.sum(W * change**2), "total": np.sum(W * change), "worst": change[W > 0].max()}[measure]


def least_cost(C, measure="squares", weights=None, fixed=None, lower=np.nan, upper=np.nan, min_eigenvalue=0.0):
    """By Clarabel. None if the rules conflict."""
    if measure == "squares":
        X, distance = clarabel_matrix(C, weights, fixed, lower, upper, min_eigenvalue)
        return None if X is None else distance**2
    X, above = cp.Variable(C.shape, symmetric=True), np.triu(np.ones(C.shape, dtype=bool), 1)
    rules = [cp.diag(X) == 1, X >> min_eigenvalue * np.eye(len(C))]
    if fixed is not None:
        rules.append(X[fixed & above] == C[fixed & above])
    for bound, sign in ((lower, 1), (upper, -1)):
        if (cells := above & ~np.isnan(bound)).any():
            rules.append(sign * X[cells] >= sign * bound[cells])
    W, change = _cell_weights(C, weights), cp.abs(X - np.nan_to_num(C))
    goal = cp.sum(cp.multiply(W / W.max(), change)) if measure == "total" else cp.max(cp.multiply(W > 0, change))
    problem = cp.Problem(cp.Minimize(goal), rules)
    problem.solve(**TIGHT)
    return None if X.value is None else problem.value * (W.max() if measure == "total" else 1)


def symmetric(M):
    return np.triu(M) + np.triu(M, 1).T


def uniform(n, seed=0):
    C = symmetric(np.random.default_rng(seed).uniform(-1, 1, (n, n)))
    np.fill_diagonal(C, 1)
    return C


def assert_promise(X):
    X = np.asarray(X)
    assert np.array_equal(X, X.T)
    assert (X.diagonal() == 1).all()
    np.linalg.cholesky(X)


def assert_rules(X, C, fixed=False, lower=np.nan, upper=np.nan, min_eigenvalue=0, **_):
    off = ~np.eye(len(C), dtype=bool)
    assert not (off & (((X != C) & (fixed == 1)) | (lower > X) | (upper < X))).any()
    assert np.linalg.eigvalsh(X)[0] >= (min_eigenvalue or -1e-11)


def block(n, size):
    return np.outer(np.arange(n) < size, np.arange(n) < size)


def random_rules(seed, largest=12):
    """A matrix and a random mix of every option. Most mixes are feasible."""
    rng = np.random.default_rng(seed)
    n = int(rng.integers(3, largest + 1))
    C, options = uniform(n, seed), {}

    def some(share):
        return symmetric(np.triu(rng.random((n, n)) < share, 1))

    valid = np.corrcoef(rng.normal(size=(n, n + 3)))
    valid = symmetric(valid if rng.random() < 0.8 else C)
    span = rng.choice([1, 3])
    if (kind := rng.integers(3)) > 0:
        options["weights"] = 10 ** rng.uniform(-span, span, n if kind == 1 else (n, n))
        options["weights"] = options["weights"] if kind == 1 else symmetric(options["weights"])
    fixed = some(0.25) & (rng.random() < 0.6)
    if fixed.any():
        C, options["fixed"] = np.where(fixed, valid, C), fixed
    if rng.random() < 0.5:
        options["lower"] = np.where(some(0.3), valid - 0.05, np.nan)
    if rng.random() < 0.5:
        options["upper"] = np.where(some(0.3), valid + 0.05, np.nan)
    if rng.random() < 0.3:
        options["min_eigenvalue"] = 0.02
    if rng.random() < 0.3:
        C = np.where(some(0.25) & ~fixed, np.nan, C)
    return C, options
