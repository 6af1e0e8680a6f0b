import numpy as np
import pytest
from scipy import sparse

from sdls_core import Cone
from sdls_core.cones import Product


@pytest.mark.parametrize(
    "K",
    [
        {"f": 30, "l": 200},
        {"q": [1] * 20 + [3] * 60, "r": [4] * 50},
        {"q": [60] * 4, "r": [55] * 5},
        {"s": [1] * 3 + [3] * 40 + [12]},
        {"s": [4] * 30, "scomplex": range(1, 21)},
    ],
)
@pytest.mark.parametrize(("rows", "density"), [(5, 0.5), (250, 0.004), (250, 0.05)])
def test_the_formed_curvature_matches_difference_quotients_however_the_columns_are_held(K, rows, density):
    cone, rng = Product(Cone(**K)), np.random.default_rng(0)
    z = rng.normal(size=cone.length + len(cone.complex_entries))
    A = rng.normal(size=(rows, len(z))) * (rng.random((rows, len(z))) < density)
    A[:, : len(z) // 10] = 0  # blocks that no row touches
    v = rng.normal(size=rows)
    h = 1e-7 * A.T @ v
    quotient = A @ (cone.project(z + h).point - cone.project(z - h).point) / 2e-7
    for given in (A, sparse.csr_array(A)):
        formed = sum(term @ v for term in cone.project(z).curvature(cone.arrange(given)))
        assert np.linalg.norm(formed - quotient) <= 1e-6 * np.linalg.norm(quotient)
