import pickle

import numpy as np
import pytest
from degenerate import SHAPES, degenerate
from oracles import PUBLIC, clarabel, needs_public
from scipy import sparse

from sdls_core import ConvergenceWarning, project, read_problem, sdls
from sdls_core.solver import central_path, handover

FEW_ITERATIONS = 80  # Newton alone takes hundreds on most of these problems


def newton(*problem, callback=None, **pars):
    return sdls(*problem, {"method": "newton", "fid": 0, "maxit": FEW_ITERATIONS} | pars, callback=callback)


def assert_optimal(problem, x, y, info, eps=1e-6):
    A, b, c, K = problem
    assert info.status == "solved"
    assert np.linalg.norm((A @ x - b).real) <= eps * max(1, np.linalg.norm(b))
    assert x == pytest.approx(project(c + A.conj().T @ y, K), abs=1e-6)


@pytest.fixture
def at_once(monkeypatch):
    """Hand over before Newton's first step."""
    monkeypatch.setattr(handover.NewtonWithPath, "_crawls", lambda self: True)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("seed", range(3))
def test_constraints_that_only_touch_the_cone_take_few_iterations(shape, seed):
    problem = degenerate(SHAPES[shape], seed, distance=1e4)
    assert_optimal(problem, *newton(*problem))


@pytest.mark.parametrize("shape", SHAPES)
def test_the_path_agrees_with_clarabel_despite_redundant_rows(shape, at_once):
    A, b, c, K = degenerate(SHAPES[shape], 0, touching=False, distance=1.0)
    problem = sparse.vstack([A, A, 0 * A]), np.concatenate([b, b, 0 * b]), c, K
    x, y, info = newton(*problem, eps=1e-9)
    assert_optimal(problem, x, y, info, eps=1e-9)
    assert x == pytest.approx(clarabel(A, b, c, K), abs=1e-3)
    assert b @ (pickle.loads(pickle.dumps(info)).H @ problem[1])[: len(b)] > 0


def test_the_path_takes_complex_data(at_once):
    rng, K = np.random.default_rng(0), {"q": 3, "s": 4, "scomplex": 1, "xcomplex": [2], "ycomplex": [2]}
    A, c = rng.normal(size=(6, 19, 2)) @ [1, 1j], rng.normal(size=(19, 2)) @ [1, 1j]
    b = A @ np.concatenate([[1, 0, 0], np.eye(4).ravel()])
    x, y, info = newton(A, b, c, K, eps=1e-9)
    assert_optimal((A, b, c, K), x, y, info, eps=1e-9)
    assert (A @ x)[1] == pytest.approx(b[1])


@pytest.mark.parametrize("shape", SHAPES)
def test_the_path_solves_the_problem_with_reg(shape, at_once):
    A, b, c, K = degenerate(SHAPES[shape], 1)
    x, y, info = newton(A, b, c, K, reg=1e-4)
    assert info.status == "regularized"
    assert np.linalg.norm(A @ x - b + 1e-4 * y) <= 1e-6 * np.linalg.norm(b)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("flaw", ["contradictory rows", "outside the cone"])
def test_a_degenerate_infeasible_problem_gets_a_certificate(shape, flaw):
    A, b, c, K = degenerate(SHAPES[shape], 1)
    if flaw == "contradictory rows":
        A, b = sparse.vstack([A, A[[0]]]), np.append(b, b[0] + 0.01 * np.linalg.norm(b))
    else:
        b = b - 0.01 * A @ sum(project(z, K) for z in np.random.default_rng(0).normal(size=(20, len(c))))
    info = newton(A, b, c, K)[2]
    assert info.status == "infeasible"
    assert np.linalg.norm(project(A.T @ info.certificate, K)) < 1e-7 * (b @ info.certificate)


def test_on_the_path_the_callback_sees_projections_and_can_stop(at_once):
    (A, b, c, K), seen = degenerate(SHAPES["mixed"], 0), []
    info = newton(A, b, c, K, callback=lambda it: seen.append(it) or it.k == 8)[2]
    assert (info.status, info.iterations) == ("stopped", 8)
    assert info.history.residual.tolist() == pytest.approx([np.linalg.norm(A @ it.x - b) for it in seen])
    for it in seen:
        assert it.x == pytest.approx(project(c + A.T @ it.y, K), abs=1e-6)


@pytest.mark.parametrize("steps", [0, 2, 12])
def test_newton_finishes_what_the_path_leaves(steps, at_once, monkeypatch):
    monkeypatch.setattr(central_path, "MOST_STEPS", steps)
    problem = degenerate(SHAPES["mixed"], 0, touching=False, distance=1.0)
    assert_optimal(problem, *newton(*problem))


def test_a_tolerance_below_rounding_is_never_called_solved(at_once):
    with pytest.warns(ConvergenceWarning):
        info = newton(*degenerate(SHAPES["one matrix"], 0), eps=1e-30)[2]
    assert info.residual == info.history.residual.min() < 1e-5


@needs_public
@pytest.mark.parametrize("name", ["copo14.mat", "filter48_socp.mat.gz", "hinf12.mat", "qap5.dat-s"])
def test_published_problems_on_which_newton_crawls_take_few_iterations(name):
    problem = read_problem(PUBLIC / "conic" / name)
    assert_optimal(problem, *newton(*problem))
