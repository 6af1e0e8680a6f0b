import numpy as np
import pytest
from oracles import clarabel
from scipy import sparse

from sdls_core import Cone, InputError, project
from sdls_core.cones import KINDS, Product

CONES = [
    {"l": 4},
    {"q": [1, 2, 5, 5]},
    {"r": [2, 3, 6]},
    {"s": [1, 3, 3, 6]},
    {"f": 2, "l": 1, "q": [3], "r": [4], "s": [2]},
]

COMPLEX = {"f": 1, "l": 1, "q": [3, 3], "r": 3, "s": [2, 3, 3], "scomplex": [2, 3], "xcomplex": [1, 2, 3, 4, 10, 11]}


@pytest.mark.parametrize("K", CONES)
def test_a_projection_is_the_nearest_point(K):
    for seed in range(3):
        z = np.random.default_rng(seed).normal(size=Cone(**K).size)
        p = project(z, K)
        assert p == pytest.approx(clarabel(None, [], z, K), abs=1e-4)
        assert p @ (p - z) == pytest.approx(0, abs=1e-12)
        assert project(p, K) == pytest.approx(p, abs=1e-12)


@pytest.mark.parametrize(
    ("z", "K", "p"),
    [
        ([0, 0, 0], {"q": 3}, [0, 0, 0]),
        ([5, 3, 4], {"q": 3}, [5, 3, 4]),
        ([-5, 3, 4], {"q": 3}, [0, 0, 0]),
        ([0, 2, 0], {"q": 3}, [1, 1, 0]),
        ([1, -1], {"r": 2}, [1, 0]),
        (-np.eye(3), {"s": 3}, np.zeros(9)),
        ([0, 4, 0, 0], {"s": 2}, [1, 1, 1, 1]),
        ([0, 2j, -2j, 0], {"s": 2, "scomplex": 1}, [1, 1j, -1j, 1]),
        ([-1 + 2j, 3j, 2j], {"l": 1, "q": 2, "xcomplex": [1, 2, 3]}, [2j, 1 + 3j, 1j]),
    ],
)
def test_boundaries_and_repeated_eigenvalues_project_exactly(z, K, p):
    assert project(z, K) == pytest.approx(np.array(p), abs=1e-14)


@pytest.mark.parametrize("K", [*CONES, COMPLEX])
@pytest.mark.parametrize("seed", range(4))
def test_the_derivative_matches_difference_quotients(K, seed):
    cone, rng = Product(Cone(**K)), np.random.default_rng(seed)
    z, h = rng.normal(size=(2, cone.length + len(cone.complex_entries)))
    z[-1] += 1
    quotient = (cone.project(z + 1e-6 * h).point - cone.project(z - 1e-6 * h).point) / 2e-6
    projection = cone.project(z)
    assert np.linalg.norm(projection.derivative(h) - quotient) <= 1e-6 * np.linalg.norm(quotient)
    A = rng.normal(size=(3, len(z)))
    formed = sum(projection.curvature(cone.arrange(sparse.csr_array(A))))
    assert formed == pytest.approx(np.array([A @ projection.derivative(row) for row in A]), abs=1e-10)


def test_cones_take_matlab_conventions():
    assert Cone(l=[], q=0, r=None, s=np.array([[200]], dtype=np.uint8)).size == 40_000


@pytest.mark.parametrize(
    "K", [{"s": -1}, {"q": 1.5}, {"r": 1}, {"z": 1}, {"l": [1, 1]}, {"l": 2, "scomplex": 1}, {"l": 3}, "s"]
)
def test_an_impossible_cone_is_refused(K):
    with pytest.raises(InputError, match="K"):
        project([1, 2], K)


@pytest.mark.parametrize("field", KINDS)
@pytest.mark.parametrize("seed", range(6))
def test_every_cone_in_the_table_projects_to_its_nearest_point_and_has_the_right_derivative(field, seed):
    """p is nearest to z if z − p makes no acute angle with q − p for any q of the cone."""
    size = max(3, KINDS[field].smallest_size)
    K = Cone(**{field: [size, size, size + 1] if KINDS[field].has_blocks else 3 * size})
    z, h, *others = np.random.default_rng(seed).normal(size=(200, K.size))
    p = project(z, K)
    first = slice(KINDS[field].length(size) if KINDS[field].has_blocks else K.size)
    assert p[first] == pytest.approx(KINDS[field](z[None, first]).point[0])
    assert field == "f" or KINDS[field](p[None, first]).eigenvalues.min() > -1e-12
    assert project(p, K) == pytest.approx(p, abs=1e-12)
    assert p @ (z - p) == pytest.approx(0, abs=1e-12)
    assert max((z - p) @ project(other, K) for other in others) < 1e-12
    quotient = (project(z + 1e-6 * h, K) - project(z - 1e-6 * h, K)) / 2e-6
    assert np.linalg.norm(Product(K).project(z).derivative(h) - quotient) <= 1e-6 * np.linalg.norm(quotient)
