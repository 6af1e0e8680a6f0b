"""Stacks of symmetric or Hermitian matrices, and their entries in x."""

import math

import numpy as np

from ..arrays import Array


def adjoint(M: Array) -> Array:
    return M.swapaxes(-1, -2).conj() if M.dtype.kind == "c" else M.swapaxes(-1, -2)


def as_matrices(z: Array, is_complex: bool) -> Array:
    """The symmetric part of each block. A complex one is given as its n² real parts, then its n² imaginary parts."""
    if is_complex:
        real, imaginary = np.hsplit(z, 2)
        z = real + 1j * imaginary
    order = math.isqrt(z.shape[1])
    M = z.reshape(-1, order, order)
    return (M + adjoint(M)) / 2


def as_entries(M: Array) -> Array:
    """The inverse of `as_matrices`. It too takes the symmetric part."""
    entries = ((M + adjoint(M)) / 2).reshape(len(M), -1)
    return np.hstack([entries.real, entries.imag]) if M.dtype.kind == "c" else entries
