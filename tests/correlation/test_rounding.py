import io

import numpy as np
import pytest
from oracles import PAPER, assert_promise, assert_rules, block, symmetric, uniform

from sdls_core import (
    InfeasibleError,
    InputError,
    calibrate,
    read_matrix,
    write_matrix,
)


@pytest.mark.parametrize("seed", range(56))
def test_any_input_rounded_written_and_read_back_keeps_the_promise(seed):
    rng, decimals = np.random.default_rng(seed), 2 + seed % 14
    n = int(rng.integers(2, 30))
    sample = symmetric(np.corrcoef(rng.normal(size=(n, n // 2 + 2))))
    C = [uniform(n, seed), 3 * uniform(n, seed), sample.round(2), sample][seed // 14]
    np.fill_diagonal(C, 1)
    result, file = calibrate(C, decimals=decimals), io.BytesIO()
    file.name = f"m.{rng.choice(['csv', 'xlsx', 'tsv', 'npy', 'mat'])}"
    write_matrix(result.matrix, file)
    X = read_matrix(file).to_numpy()
    assert_promise(X)
    assert all(value == float(f"{value:.{decimals}f}") for value in X.flat)
    assert np.linalg.norm(X - C) <= calibrate(C).distance + n * 10.0**-decimals + 1e-11


def test_rounding_that_costs_too_much_says_how_many_decimals_are_needed():
    low_rank = symmetric(np.corrcoef(np.random.default_rng(0).normal(size=(50, 3))))
    result = calibrate(low_rank, decimals=3)
    assert_promise(result.matrix)
    assert "4 decimals are needed" in result.notes[-1]
    with pytest.raises(InputError, match="2 decimals are needed"):
        calibrate(low_rank, decimals=1)
    with pytest.raises(InfeasibleError, match="1–2.*2 decimals are needed"):
        calibrate(PAPER, fixed=PAPER == 0.25, decimals=1)
    assert_promise(calibrate(np.ones((5, 5)), decimals=2).matrix)


def test_variances_are_rounded_only_if_that_hardly_changes_them():
    C = PAPER * np.outer(*[np.sqrt([0.0123456, 2, 30])] * 2)
    result = calibrate(C, covariance=True, decimals=5)
    assert (result.matrix.diagonal().tolist(), "rounded too" in result.notes[0]) == ([0.01235, 2, 30], True)
    np.linalg.cholesky(result.matrix)
    with pytest.raises(InputError, match="variance of 0.*5 decimals are needed"):
        calibrate(C, covariance=True, decimals=3)
    assert (calibrate(PAPER, min_eigenvalue=1, lower=0).matrix == np.eye(3)).all()


def test_choosing_which_way_cells_round_comes_nearer_than_the_floor_alone(monkeypatch):
    C = symmetric(np.corrcoef(np.random.default_rng(0).normal(size=(100, 60)))) + 0.05 * (uniform(100) - np.eye(100))
    exact, chosen = calibrate(C), calibrate(C, decimals=2)
    assert_promise(chosen.matrix)
    assert np.array_equal(chosen.matrix, calibrate(C, decimals=2).matrix.round(2))
    monkeypatch.setattr("sdls_core.correlation.rounding.rounder.WORTH_CHOOSING", np.inf)
    assert chosen.distance - exact.distance < 0.75 * (calibrate(C, decimals=2).distance - exact.distance)


@pytest.mark.parametrize("n", [4, 12])
def test_beside_a_singular_locked_block_the_grid_points_that_fit_it_are_found(n):
    C, fixed = symmetric(np.corrcoef(np.random.default_rng(0).normal(size=(n, 4 * n))).round(2)), block(n, 3)
    C[:4, :4] = [[1, 0.9, 0.9, 0.33], [0.9, 1, 0.62, 0.1], [0.9, 0.62, 1, 0.2], [0.33, 0.1, 0.2, 1]]
    result = calibrate(C, fixed=fixed, decimals=2)
    assert np.array_equal(result.matrix.round(2), result.matrix)
    assert_rules(result.matrix, C, fixed)
    if n == 4:  # no further than the row 0.2, 0.13, 0.23
        assert result.distance <= np.sqrt(2 * (0.13**2 + 0.03**2 + 0.03**2))
