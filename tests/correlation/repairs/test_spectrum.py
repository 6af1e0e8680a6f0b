import numpy as np
import pytest

from sdls_core import project
from sdls_core.correlation.repairs.linalg.spectrum import Derivative, PsdProjection


@pytest.mark.parametrize("shift", [-2, 2])
def test_the_large_matrix_derivative_matches_on_either_side_of_the_spectrum(shift):
    Z, H = (M + M.T for M in np.random.default_rng(0).normal(size=(2, 8, 8)))
    Z += shift * np.eye(8)
    derivative, cells = Derivative(PsdProjection.of(Z), single=False), np.triu_indices(8)
    length = np.where(cells[0] == cells[1], 1, np.sqrt(2))

    def quotient(H):
        return (project(Z + 1e-6 * H, {"s": 8}) - project(Z - 1e-6 * H, {"s": 8})).reshape(8, 8) / 2e-6

    assert derivative.of_matrix(H, *cells) == pytest.approx(quotient(H)[cells], abs=1e-7)
    assert derivative.between(*cells) @ (H[cells] * length) == pytest.approx(quotient(H)[cells] * length, abs=1e-7)
    assert derivative.of_diagonal(H[0]) == pytest.approx(quotient(np.diag(H[0])).diagonal(), abs=1e-7)
