import numpy as np
import pytest
from scipy import sparse

from sdls_core.solver.factoriser import Factoriser

ORDER = 300


@pytest.mark.parametrize("density", [0.003, 0.01, 0.1])
def test_each_system_is_solved_as_its_pattern_shrinks_and_grows(density):
    rng, factoriser = np.random.default_rng(0), Factoriser()
    A = sparse.csr_array(rng.normal(size=(ORDER, 2 * ORDER)) * (rng.random((ORDER, 2 * ORDER)) < density))
    for columns in (ORDER, ORDER // 2, 2 * ORDER, ORDER):
        M, shift, v = A[:, :columns] @ A[:, :columns].T, rng.uniform(0.1, 1, ORDER), rng.normal(size=ORDER)
        expected = np.linalg.solve(2 * M.toarray() + np.diag(shift), v)
        assert factoriser.solver([M, M], shift)(v) == pytest.approx(expected)
