from types import SimpleNamespace

import numpy as np
import pytest
from oracles import uniform
from scipy.linalg import cython_lapack

from sdls_core.correlation.repairs.linalg import eigen
from sdls_core.correlation.repairs.linalg.eigen import LARGE, decompose


@pytest.mark.parametrize(("dtype", "accuracy"), [(np.float32, 1e-3), (np.float64, 1e-11)])
@pytest.mark.parametrize("n", [100, LARGE])
def test_a_decomposition_keeps_its_precision_and_reproduces_its_matrix(dtype, accuracy, n):
    M = np.random.default_rng(0).normal(size=(n, n))
    values, Q = decompose((M + M.T).astype(dtype))
    assert Q.dtype == dtype
    assert np.abs((Q * values) @ Q.T - M - M.T).max() < accuracy


@pytest.mark.parametrize("flaw", ["routine gone", "routine changed", "nothing exported", "other integers"])
def test_without_a_shortcut_numpy_gives_the_same_decomposition(flaw, monkeypatch):
    M = uniform(40).astype(np.float32)
    if flaw.startswith("routine"):
        routines = SimpleNamespace(eigh_lo=lambda Z: None) if flaw == "routine changed" else SimpleNamespace()
        monkeypatch.setattr(np.linalg, "_umath_linalg", routines)
    else:
        monkeypatch.setattr(eigen, "LARGE", 1)
        assert decompose(M.copy())[1].dtype == np.float32
        if flaw == "nothing exported":
            monkeypatch.delattr(cython_lapack, "__pyx_capi__")
        else:
            monkeypatch.setattr(eigen, "EXPECTED_SIGNATURE", b"void (char *, char *, long *,")
    values, Q = decompose(M.copy())
    assert Q.dtype == np.float64
    assert np.abs((Q * values) @ Q.T - M).max() < 1e-13
