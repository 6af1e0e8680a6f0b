"""The inverse of the completion with the largest determinant is zero in the unknown cells."""

import numpy as np
import pytest
from oracles import assert_promise, symmetric, uniform

from sdls_core import calibrate
from sdls_core.correlation.repairs.completion import curvature
from sdls_core.correlation.repairs.completion.chordal import chain_of_blocks


def sample(n, observations, seed=0):
    C = symmetric(np.corrcoef(np.random.default_rng(seed).normal(size=(n, observations))))
    np.fill_diagonal(C, 1)
    return C


def at_random(n, share, seed=0):
    return symmetric(np.triu(np.random.default_rng(seed).random((n, n)) < share, 1))


def apart(n, reach):
    return np.abs(np.subtract.outer(np.arange(n), np.arange(n))) > reach


def largest_partial_correlation(X, cells):
    K = np.linalg.inv(X)
    return np.abs(K / np.sqrt(np.outer(K.diagonal(), K.diagonal())))[cells].max()


@pytest.mark.parametrize("seed", range(5))
def test_unknown_cells_maximise_the_determinant_and_known_ones_stay(seed):
    C, unknown = sample(12, 14, seed), at_random(12, 0.4, seed)
    result = calibrate(np.where(unknown, np.nan, C))
    assert (result.matrix == C)[~unknown].all()
    assert np.abs(np.linalg.inv(result.matrix)[unknown]).max() < 1e-7
    assert (result.distance, result.changes.before.isna().sum()) == (0, unknown.sum() / 2)


def test_an_unknown_cell_obeys_bounds_floors_and_units():
    C = np.array([[1, 0.6, 0.8], [0.6, 1, np.nan], [0.8, np.nan, 1]])
    assert calibrate(C, upper=np.where(np.isnan(C), 0.3, np.nan)).matrix[1, 2] == pytest.approx(0.3, abs=1e-6)
    # det(C − 0.19·I) = 0 has the roots (0.48 ± √((0.81² − 0.36)(0.81² − 0.64))) / 0.81; the lower is nearest to 0.48.
    lowest = (0.48 - np.sqrt((0.81**2 - 0.36) * (0.81**2 - 0.64))) / 0.81
    assert calibrate(C, min_eigenvalue=0.19).matrix[1, 2] == pytest.approx(lowest, abs=1e-6)
    assert calibrate(100 * C, covariance=True, decimals=2).matrix[1, 2] == 48


@pytest.mark.parametrize("unknown", [apart(120, 30), at_random(120, 0.45)], ids=["band", "scattered"])
def test_thousands_of_unknown_pairs_in_a_nearly_singular_matrix_are_completed_exactly(unknown):
    C = (1 - 1e-4) * sample(120, 5) + 1e-4 * np.eye(120)
    result = calibrate(np.where(unknown, np.nan, C))
    assert unknown.sum() > 2 * 3000
    assert len(result.notes) == 1  # which lists the filled cells
    assert (result.matrix == C)[~unknown].all()
    assert largest_partial_correlation(result.matrix, unknown) < 1e-6


def test_thousands_of_unknown_pairs_that_a_low_rank_determines_are_recovered():
    C, unknown = sample(130, 8), at_random(130, 0.4)
    result = calibrate(np.where(unknown, np.nan, C))
    assert len(result.notes) == 1
    assert result.matrix == pytest.approx(C, abs=1e-5)


@pytest.mark.parametrize(("dense", "most"), [(0, 0), (200, 6000)], ids=["unfactorised", "through the known cells"])
def test_every_way_to_solve_the_systems_gives_one_answer(dense, most, monkeypatch):
    C = np.where(at_random(30, 0.65), np.nan, uniform(30))
    expected = calibrate(C).matrix
    monkeypatch.setattr(curvature, "DENSE_ORDER", dense)
    monkeypatch.setattr(curvature, "MOST_FACTORISED", most)
    result = calibrate(C)
    assert len(result.notes) == 1
    assert result.matrix == pytest.approx(expected, abs=1e-4)


def test_a_path_that_is_out_of_reach_is_owned_up_to(monkeypatch):
    monkeypatch.setattr(curvature, "MOST_FACTORISED", 0)
    monkeypatch.setattr(curvature, "MOST_STEPS", 15)
    result = calibrate(np.where(at_random(30, 0.65), np.nan, uniform(30)))
    assert_promise(result.matrix)
    assert "only approximately" in result.notes[0]


def test_a_shuffled_band_is_chordal_and_a_ring_is_not():
    order = np.random.default_rng(0).permutation(9)
    assert len(chain_of_blocks(~apart(9, 2)[np.ix_(order, order)])) == 7
    assert chain_of_blocks(~apart(9, 1) | apart(9, 7)) is None


def test_a_band_of_neighbours_is_completed_by_their_products():
    X = calibrate(np.where(apart(50, 1), np.nan, 0.9 + 0.1 * np.eye(50))).matrix
    assert X[0] == pytest.approx(0.9 ** np.arange(50), abs=1e-14)
