"""The least total change and the least largest change, against Clarabel."""

import os

import numpy as np
import pytest
from oracles import (
    CASES,
    assert_promise,
    assert_rules,
    block,
    clarabel_matrix,
    least_cost,
    load,
    random_rules,
    symmetric,
    uniform,
)

from sdls_core import ConvergenceError, InfeasibleError, calibrate

pytestmark = pytest.mark.filterwarnings("ignore:Solution may be inaccurate")
REPAIRS = load(CASES / "repairs.json")
SEEDS = [*((seed, 12) for seed in range(int(os.environ.get("SDLS_FUZZ", 40)))), (4, 34), (15, 34)]


def cell_weights(C, weights=None, **_):
    W = np.ones(C.shape) if weights is None else np.outer(weights, weights) if np.ndim(weights) == 1 else weights
    return W * ~np.isnan(C)


@pytest.mark.parametrize("case", REPAIRS.values(), ids=REPAIRS)
def test_the_reference_cases(case):
    C = np.array(case["C"])
    total, worst = (calibrate(C, measure=measure).matrix for measure in ("total", "worst"))
    assert np.abs(total - C).sum() == pytest.approx(case["least_total_change"], abs=2e-5)
    assert np.triu(total != C).sum() == case["cells_moved"]
    assert -1e-6 < np.abs(worst - C).max() - case["least_worst_change"] < 5.1e-5
    assert_promise(total)
    assert_promise(worst)


@pytest.mark.parametrize("measure", ["total", "worst"])
@pytest.mark.parametrize(("seed", "largest"), SEEDS)
def test_random_rules_agree_with_clarabel(seed, largest, measure):
    C, options = random_rules(seed, largest)
    if (expected := least_cost(C, measure, **options)) is None:
        with pytest.raises(InfeasibleError):
            calibrate(C, **options, measure=measure)
        return
    W = cell_weights(C, **options)
    if measure == "total" and W.max() > 1e7 * W[W > 0].min():
        pytest.skip("the manual promises weights up to seven orders apart")
    result = calibrate(C, **options, measure=measure)
    assert_promise(result.matrix)
    assert_rules(result.matrix, C, **options)
    change = np.nan_to_num(np.abs(result.matrix - C))
    if measure == "total":
        assert np.sum(W / W.max() * change) == pytest.approx(expected / W.max(), rel=1e-5, abs=1e-5)
    else:
        assert -1e-6 < change.max() - expected < 5.2e-5


@pytest.mark.parametrize("seed", range(4))
def test_within_its_largest_change_the_answer_is_the_nearest_in_weighted_squares(seed):
    C, weights = uniform(8, seed), symmetric(np.random.default_rng(seed).uniform(0.3, 3, (8, 8)))
    C[4:] *= 0.3
    C = symmetric(C.T) - np.diag(C.diagonal() - 1)
    C[:3, :3] = [[1, 0.9, 0.9], [0.9, 1, -0.9], [0.9, -0.9, 1]]
    X = calibrate(C, measure="worst", weights=weights).matrix
    level = np.abs(X - C).max()
    nearest, _ = clarabel_matrix(C, weights, lower=C - level, upper=C + level, min_eigenvalue=1e-7)
    assert pytest.approx(nearest, abs=1e-3) == X


def test_one_mistyped_sign_in_a_covariance_matrix_changes_one_cell_and_no_other_bit():
    spread = np.random.default_rng(0).uniform(0.1, 30, 40)
    C = symmetric((0.7 + 0.3 * np.eye(40)) * np.outer(spread, spread)).round(4)
    C[3, 7] = C[7, 3] = -C[3, 7]
    for decimals in (None, 4):
        result = calibrate(C, measure="total", covariance=True, decimals=decimals)
        assert np.argwhere(np.triu(result.matrix != C)).tolist() == [[3, 7]]
        assert "least total change, with 1 pair changed" in result.summary
        np.linalg.cholesky(result.matrix)


def test_filling_unknown_cells_moves_no_cell_that_need_not_move():
    C = np.array(REPAIRS["typo"]["C"])
    expected = calibrate(C, measure="total").changes.iloc[0]
    C[8, 9] = C[9, 8] = C[6, 9] = C[9, 6] = np.nan
    moved = calibrate(C, measure="total").changes.dropna()
    assert moved[["row", "column"]].to_numpy().tolist() == [[expected.row, expected.column]]


@pytest.mark.parametrize("measure", ["total", "worst"])
def test_a_singular_locked_block_and_rounding_keep_the_promise(measure):
    C = uniform(9).round(2)
    C[:3, :3] = 1.5 * np.eye(3) - 0.5
    assert_rules(calibrate(C, fixed=block(9, 3), measure=measure).matrix, C, block(9, 3))
    X = calibrate(C, measure=measure, decimals=2).matrix
    assert_promise(X)
    assert (X.round(2) == X).all()


@pytest.mark.parametrize("measure", ["total", "worst"])
def test_the_callback_sees_every_iteration_and_can_stop_it(measure):
    seen = []
    result = calibrate(uniform(9), measure=measure, callback=lambda it: seen.append((it.k, it.x.size)))
    assert seen == [(k, 81) for k in result.info.history.k]
    stopped = calibrate(uniform(9), measure=measure, callback=lambda it: it.k == 1)
    assert_promise(stopped.matrix)
    assert "Stopped early" in stopped.notes[0] and stopped.optimality_gap > 0.1
    with pytest.raises(ConvergenceError, match="Stopped"):  # splitting has no valid matrix on its way
        calibrate(uniform(40), measure=measure, callback=lambda it: it.k == 1)
