"""A symmetric eigendecomposition, by two shortcuts past `numpy.linalg.eigh`. It is the fallback for both.

`python -m benchmarks.eigen` measures what they gain, and docs/performance.md has the figures.
"""

import ctypes
from typing import Any

import numpy as np

from ....arrays import Array

# NumPy and SciPy each bring a thread pool, and the idle one spins for a while. From this order on that hardly
# counts, and SciPy's LAPACK is used: working in place, it saves two copies of the matrix.
LARGE = 1200
SYEVD_ARGUMENTS = 11
EXPECTED_SIGNATURE = b"void (char *, char *, int *,"  # a build with other integers has another
BLOCK_WORKSPACE = 200  # numbers for each row, beyond LAPACK's minimum of 2n², so that its blocked code is used


def decompose(Z: Array) -> tuple[Array, Array]:
    """Eigenvalues, and eigenvectors in Z's own precision where that is possible. Z may be overwritten."""
    shortcut = in_place if len(Z) >= LARGE else in_single_precision
    return shortcut(Z) or np.linalg.eigh(Z.astype(float, copy=False))


def in_single_precision(Z: Array) -> tuple[Array, Array] | None:
    """`numpy.linalg.eigh` always works in double precision, but the private routine behind it has both."""
    if Z.dtype != np.float32:
        return None
    try:
        values, Q = np.linalg._umath_linalg.eigh_lo(Z, signature="f->ff")  # type: ignore[attr-defined]
    except (AttributeError, TypeError):
        return None
    return (values.astype(float), Q) if np.isfinite(values).all() else None


def in_place(Z: Array) -> tuple[Array, Array] | None:
    """As `scipy.linalg.eigh`, which holds the interpreter's lock throughout and so freezes the app for everyone."""
    syevd = _lapack_routine("ssyevd" if Z.dtype == np.float32 else "dsyevd")
    if syevd is None:
        return None
    n, Z = len(Z), np.ascontiguousarray(Z)
    values = np.empty(n, Z.dtype)
    work = np.empty(2 * n * n + BLOCK_WORKSPACE * n, Z.dtype)
    integer_work = np.empty(5 * n + 3, np.intc)  # LAPACK's documented minimum
    order, work_size, integer_work_size, failed = (
        np.array([number], np.intc) for number in (n, work.size, integer_work.size, 0)
    )
    arguments = (order, Z, order, values, work, work_size, integer_work, integer_work_size, failed)
    syevd(b"V", b"L", *(argument.ctypes.data for argument in arguments))
    if failed[0]:
        raise np.linalg.LinAlgError("Eigenvalues did not converge")
    return values.astype(float), Z.T


def _lapack_routine(name: str) -> Any:
    """One of the routines that SciPy exports for compiled callers, or None. `ctypes` releases the lock for it."""
    from scipy.linalg import cython_lapack

    capsule = getattr(cython_lapack, "__pyx_capi__", {}).get(name)
    if capsule is None:
        return None
    get_name = ctypes.PYFUNCTYPE(ctypes.c_char_p, ctypes.py_object)(("PyCapsule_GetName", ctypes.pythonapi))
    get_pointer = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)(
        ("PyCapsule_GetPointer", ctypes.pythonapi)
    )
    signature = get_name(capsule)
    if not signature.startswith(EXPECTED_SIGNATURE):
        return None
    return ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * SYEVD_ARGUMENTS)(get_pointer(capsule, signature))
