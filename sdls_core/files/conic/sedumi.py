"""SeDuMi's problems: a Matlab file that holds A or At, b, K, and perhaps c."""

from typing import IO, Any

import numpy as np

from ...arrays import is_sparse
from ...cones import Cone, as_cone
from ...errors import InputError
from ...solver import Problem, check_problem
from ...words import listing, quote
from ..matlab_loader import load_matlab


def read_sedumi(file: IO[bytes], most_entries: int) -> Problem:
    found = load_matlab(file, most_entries)
    matrix_name = "At" if "At" in found else "A"
    if missing := [name for name in (matrix_name, "b", "K") if name not in found]:
        raise InputError(
            f"The file has no {listing(missing)}; it holds {listing(map(quote, found)) or 'nothing'}.",
            cure="A SeDuMi problem needs A or At, b and K, and may have c.",
        )
    K = _cone(found["K"])
    for name in ("b", "c"):
        if name in found and np.prod(found[name].shape, dtype=float) > most_entries:
            raise InputError(
                f"{name} in the file has shape {found[name].shape}, past the limit.", cure="It must be a vector."
            )
    A = found[matrix_name]
    is_square = A.ndim == 2 and A.shape[0] == A.shape[1] and A.dtype.kind in "iufc"
    if matrix_name == "At" and is_square:  # otherwise the shape decides, as files put either matrix under either name
        A = A.T.conj()
    return check_problem(A, found["b"], found.get("c"), K)


def _cone(struct: Any) -> Cone:
    if is_sparse(struct) or not struct.dtype.names or struct.size != 1:
        raise InputError("K in the file is not a struct.", cure="Give it fields such as K.l and K.s.")
    fields = {name: struct[name].item() for name in struct.dtype.names}
    return as_cone({name: value for name, value in fields.items() if np.size(value)})
