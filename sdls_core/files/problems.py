"""Conic problems in, solutions out."""

import gzip
import io
from pathlib import Path
from typing import IO, Any

import numpy as np

from ..arrays import Array, is_sparse
from ..cones.cone import as_cone
from ..errors import InputError
from ..solver.info import Info
from ..solver.problem import Problem, check_problem
from ..words import listing, quote
from .access import MAX_ORDER, file_name, opened, peek, reading, replacing
from .matlab import is_matlab, load_matlab
from .sdpa import read_sdpa

MOST_UNZIPPED = 250_000_000
COST_NOTE = "The file's linear cost c is read as the point to project: this minimises ‖x − c‖, not cᵀx."


def read_problem(source: Any) -> Problem:
    """(A, b, c, K) from a SeDuMi `.mat` or SDPA `.dat-s` file, gzipped or not: a path or a binary file.

    These formats describe linear programs over a cone. Their cost c is returned as the point to project.
    """
    return load_problem(source, MAX_ORDER**2)


def load_problem(source: Any, most_entries: int) -> Problem:
    with opened(source) as file:
        if peek(file, 2) == b"\x1f\x8b":
            file = _unzipped(file)
        if is_matlab(file) or peek(file, 6) == b"MATLAB" or file_name(source).lower().endswith(".mat"):
            return _read_sedumi(file, most_entries)
        encoding = "utf-16" if peek(file, 2) in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
        return read_sdpa(file.read().decode(encoding, errors="replace"), most_entries)


def _unzipped(file: IO[bytes]) -> IO[bytes]:
    content = io.BytesIO()
    with reading("gzip file"), gzip.GzipFile(fileobj=file) as packed:
        while chunk := packed.read(1 << 20):
            if content.write(chunk) + content.tell() > MOST_UNZIPPED:
                raise InputError(f"The file unpacks to over {MOST_UNZIPPED // 10**6} MB. Unpack it first.")
    return content


def _read_sedumi(file: IO[bytes], most_entries: int) -> Problem:
    found = load_matlab(file, most_entries)
    if missing := [name for name in ("At" if "At" in found else "A", "b", "K") if name not in found]:
        raise InputError(
            f"The file has no {listing(missing)}; it holds {listing(map(quote, found)) or 'nothing'}. "
            "A SeDuMi problem needs A or At, b and K, and may have c."
        )
    struct = found["K"]
    if is_sparse(struct) or not struct.dtype.names or struct.size != 1:
        raise InputError("K in the file is not a struct. Give it fields such as K.l and K.s.")
    K = as_cone({name: struct[name].item() for name in struct.dtype.names if np.size(struct[name].item())})
    for name in ("b", "c"):
        if name in found and np.prod(found[name].shape, dtype=float) > most_entries:
            raise InputError(f"{name} in the file has shape {found[name].shape}, past the limit. It must be a vector.")
    A = found["At"] if "At" in found else found["A"]
    if "At" in found and A.ndim == 2 and A.shape[0] == A.shape[1] and A.dtype.kind in "iufc":
        A = A.T.conj()  # otherwise the shape decides, since files put either matrix under either name
    return check_problem(A, found["b"], found.get("c"), K)


def solution_format(target: Any) -> str:
    suffix = Path(file_name(target)).suffix.lower()
    if suffix not in (".mat", ".npz"):
        raise InputError(f"Cannot save a solution as {quote(file_name(target))}. End the name in .mat or .npz.")
    return suffix


def write_solution(x: Array, y: Array, info: Info, target: Any) -> None:
    from scipy.io import savemat

    fields = ("f", "g", "residual", "iterations", "time", "message", "certificate")
    content: dict[str, Any] = {"x": x, "y": y, "status": str(info.status)}
    content |= {name: getattr(info, name) for name in fields if getattr(info, name) is not None}
    suffix = solution_format(target)
    with replacing(target) as file:
        if suffix == ".mat":
            savemat(file, content, oned_as="column")
        else:
            np.savez(file, **content)
