"""Check (A, b, c, K) once, so that the rest of the solver can trust it."""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from ..arrays import Array, Matrix, is_sparse, numbers, require_finite, vector
from ..cones import Cone, as_cone, require_declared
from ..errors import InputError
from ..words import count


class Problem(NamedTuple):
    A: Matrix  # m × n: CSR if it came sparse
    b: Array
    c: Array
    K: Cone


def _constraint_matrix(A: Any) -> Matrix:
    if is_sparse(A):
        A = A.reshape(1, -1) if A.ndim == 1 else A
        A = sparse.csr_array(A.astype(complex if A.dtype.kind == "c" else float))
        A.sum_duplicates()
    else:
        A = np.atleast_2d(numbers(() if A is None else A, "A"))
        if A.ndim > 2:
            raise InputError(f"A has shape {A.shape}.", cure="Give a matrix, with one row for each constraint.")
    require_finite(A, "A")
    return A


def _is_empty(value: Any) -> bool:
    return value is None or 0 in (value.shape if is_sparse(value) else numbers(value, "c").shape)


def _oriented(A: Matrix, b: Array, length: int | None) -> Matrix:
    """A with one row for each entry of b. `length` is that of x, if K or c gives it."""
    if 0 in A.shape and not b.size:
        return np.zeros((0, length or max(A.shape)))
    rows, columns = A.shape
    if rows == b.size:
        return A
    if columns == b.size and length in (None, rows):
        return _constraint_matrix(A.T.conj())  # Matlab's A', as SeDuMi reads it
    raise InputError(
        f"A is {rows}×{columns} but b has {count(b.size, 'entry', 'entries')}.",
        cure="Give one entry of b for each row of A.",
    )


def check_problem(A: Any, b: Any, c: Any = None, K: Any = None) -> Problem:
    A = _constraint_matrix(A)
    b = vector(() if b is None else b, "b")
    c = None if _is_empty(c) else vector(c, "c")
    K = None if K is None or (isinstance(K, dict) and not K) else as_cone(K)
    lengths = [given.size for given in (K, c) if given is not None]
    A = _oriented(A, b, lengths[0] if lengths else None)

    columns = A.shape[1]
    if K is not None and K.size != columns:
        raise InputError(f"K describes {K} but A has {count(columns, 'column')}.", cure="Make them agree.")
    if c is not None and c.size != columns:
        entries = count(c.size, "entry", "entries")
        raise InputError(f"c has {entries} but A has {columns} columns.", cure="Make them agree.")
    if not columns:
        raise InputError("The problem has 0 unknowns.", cure="Give A, c or K.")

    K = Cone(f=columns) if K is None else K
    require_declared(K, A=A, b=b, c=c)
    if (last := max(K.ycomplex, default=0)) > b.size:
        raise InputError(f"K.ycomplex names row {last}, but A has {count(b.size, 'row')}.", cure="Count them from 1.")
    return Problem(A, b, np.zeros(columns) if c is None else c, K)
