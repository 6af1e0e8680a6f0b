"""Rules that can hold are never called a conflict, and always give a matrix. `SDLS_FUZZ=1000` tries more seeds."""

import os

import numpy as np
import pytest
from cases.tight import FAMILIES, tight
from oracles import assert_promise, assert_rules, least_cost, true_cost
from witnesses import around_a_witness

from sdls_core import InputError, calibrate

pytestmark = pytest.mark.filterwarnings("ignore:Solution may be inaccurate")
SEEDS = int(os.environ.get("SDLS_FUZZ", 40))


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


def check_around_a_witness(seed, n):
    C, options, witness = around_a_witness(seed, n)
    try:
        result = calibrate(C, **options)
    except InputError as error:  # a lone grid point may go unfound, where the rules leave less room than a last digit
        assert str(error).startswith("No valid matrix near this one was found") and n > 30
        assert np.linalg.eigvalsh(witness)[0] < 10.0 ** -options["decimals"]
        return
    X, spread = result.matrix, np.sqrt(C.diagonal())
    assert np.array_equal(X, X.T) and np.array_equal(X.diagonal(), C.diagonal())
    assert (X == C)[options["fixed"]].all()
    assert not (options.get("lower", -np.inf) > X).any() and not (options.get("upper", np.inf) < X).any()

    outer, floor = np.outer(spread, spread), options.get("min_eigenvalue", 0)
    assert np.linalg.eigvalsh(X / outer)[0] > floor - 2e-9
    if not any("singular" in note for note in result.notes):
        np.linalg.cholesky(X)
    if any("The rules force it" in note for note in result.notes):
        assert np.linalg.eigvalsh(witness / outer)[0] < floor + 2e-9
    if options["decimals"] is not None:
        assert np.array_equal(X.round(options["decimals"]), X)
    reached, known = (true_cost(M / outer, C / outer, **options) for M in (X, witness))
    assert reached * (1 - result.optimality_gap) <= known * (1 + 1e-6) + 1e-12


@pytest.mark.parametrize("n", [3, 6, 13])
@pytest.mark.parametrize("seed", range(SEEDS))
def test_rules_around_a_valid_matrix_give_a_matrix(seed, n):
    check_around_a_witness(seed, n)


@pytest.mark.slow
@pytest.mark.parametrize("n", [32, 33, 52])  # splitting goes first from 33, and SciPy factorises from 50
@pytest.mark.parametrize("seed", range(12, 12 + SEEDS // 4))
def test_on_both_sides_of_the_sizes_at_which_the_method_changes(seed, n):
    check_around_a_witness(seed, n)


@pytest.mark.parametrize("seed", range(SEEDS))
def test_splitting_hands_over_whatever_it_cannot_finish(seed, monkeypatch):
    monkeypatch.setattr("sdls_core.correlation.repairs.nearest.FEW_CELLS", 0)
    monkeypatch.setattr("sdls_core.correlation.repairs.nearest.DEAR_CELLS", 200)
    check_around_a_witness(seed, 9)


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize(
    ("n", "seed"), [*((n, seed) for n in (8, 12, 18) for seed in range(SEEDS // 10)), slow(30, 0), slow(36, 1)]
)
def test_a_tight_family_is_as_near_as_clarabel(family, n, seed):
    C, options, _ = tight(family, n, seed)
    result = calibrate(C, **options)
    assert result.info.status == "solved" and result.optimality_gap < 2e-4
    assert_rules(result.matrix, C, **options)
    assert true_cost(result.matrix, C, **options) <= least_cost(C, **options) * (1 + 2e-4)
    if family != "short_history":
        assert_promise(result.matrix)


@pytest.mark.slow
@pytest.mark.parametrize("family", FAMILIES)
def test_a_tight_family_of_sixty_is_proved_nearest(family):
    C, options, _ = tight(family, 60, seed=2)
    result = calibrate(C, **options)
    assert result.optimality_gap < 2e-4
    assert_rules(result.matrix, C, **options)


def test_locks_that_leave_the_least_largest_change_almost_no_room():
    C = np.array([[1, 0.99, 0.99, 0.3], [0.99, 1, 0.9603, -0.5], [0.99, 0.9603, 1, 0.8], [0.3, -0.5, 0.8, 1]])
    options = {"fixed": C > 0.9, "measure": "worst"}
    X = calibrate(C, **options).matrix
    assert_promise(X)
    assert np.abs(X - C).max() == pytest.approx(least_cost(C, **options), abs=5e-5)
