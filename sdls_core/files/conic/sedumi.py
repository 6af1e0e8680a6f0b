"""SeDuMi's problems: a Matlab file that holds A or At, b, K, and perhaps c."""

import math
from typing import IO, Any

import numpy as np

from ...arrays import is_sparse
from ...cones import Cone, as_cone
from ...errors import InputError
from ...messages import Kind, Message
from ...solver import Problem, check_problem
from ...words import listing, quote
from ..matlab_loader import Variables, load_matlab

NAMES = ("A", "At", "b", "c", "K")
LIKE_C = ("c", "c0", "ct", "cost", "obj", "objective")  # in any letter case


def read_sedumi(file: IO[bytes], most_entries: int, notes: list[Message]) -> Problem:
    variables = load_matlab(file, most_entries)
    found = variables.arrays
    matrix_name = "At" if "At" in found else "A"
    _require(variables, (matrix_name, "b", "K"))
    K = _cone(found["K"])
    for name in ("b", "c"):
        if name in found and _size(found[name]) > most_entries:
            text = f"{name} in the file has shape {found[name].shape}, past the limit."
            raise InputError(text, cure="It must be a vector.")
    A, b, c = found[matrix_name], found["b"], found.get("c")
    is_square = A.ndim == 2 and A.shape[0] == A.shape[1] and A.dtype.kind in "iufc"
    if matrix_name == "At" and is_square:  # otherwise the shape decides, as files put either matrix under either name
        A = A.T.conj()
    if c is None:
        notes += _about_missing_c(found, K)
    # SeDuMi takes the scalar 0 for a vector of zeros.
    if _is_scalar_zero(b) and A.ndim == 2:
        b = np.zeros(A.shape[0] if A.shape[1] == K.size else A.shape[1])
    return check_problem(A, b, None if c is None or _is_scalar_zero(c) else c, K)


def _require(variables: Variables, names: tuple[str, ...]) -> None:
    if unreadable := [name for name in variables.objects if name in NAMES]:
        raise InputError(f"The file holds {listing(unreadable)} as a Matlab object.", cure="Save plain arrays instead.")
    if missing := [name for name in names if name not in variables.arrays]:
        raise InputError(
            f"The file has no {listing(missing)}; it holds {listing(map(quote, variables.arrays)) or 'nothing'}.",
            cure="A SeDuMi problem needs A or At, b and K, and may have c.",
        )


def _size(array: Any) -> int:
    return math.prod(array.shape)


def _is_zero(array: Any) -> bool:
    if is_sparse(array):
        return not array.count_nonzero()
    return array.dtype.kind in "biufc" and not array.any()


def _is_scalar_zero(array: Any) -> bool:
    return _size(array) == 1 and _is_zero(array)


def _about_missing_c(found: dict[str, Any], K: Cone) -> list[Message]:
    """No c means zero, unless it looks as if c is there under another name."""
    cure = "If that is the point to project, name it c; otherwise add c = 0."
    if misnamed := [name for name in found if name.lower() in LIKE_C]:
        raise InputError(f"The file has {listing(map(quote, misnamed))} but no c.", cure=cure)
    if fitting := [quote(name) for name, value in found.items() if name not in NAMES and _size(value) == K.size]:
        return [Message(Kind.WARNING, f"The file has no c, so it is 0, but {listing(fitting)} has its size.", cure)]
    return []


def _cone(struct: Any) -> Cone:
    """Other solvers' fields are often there, and say nothing if they are zero or empty."""
    if is_sparse(struct) or not struct.dtype.names or struct.size != 1:
        raise InputError("K in the file is not a struct.", cure="Give it fields such as K.l and K.s.")
    fields = {name: struct[name].item() for name in struct.dtype.names}
    return as_cone(
        {name: value for name, value in fields.items() if value is not None and _size(value) and not _is_zero(value)}
    )
