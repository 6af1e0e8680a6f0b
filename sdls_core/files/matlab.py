"""Matlab files, through SciPy, after a check of their structure.

`scipy.io.loadmat` trusts the sizes and type codes in a file: wrong ones make it allocate gigabytes or crash.
"""

import math
import struct
import warnings
import zlib
from typing import IO, Any

from ..arrays import is_sparse
from ..errors import InputError
from .access import MAX_ORDER, peek, reading

MATRIX, COMPRESSED, INT32 = 14, 15, 5
DATA_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}
CELL, STRUCT, OBJECT, SPARSE, LAST_NUMERIC = 1, 2, 3, 5, 15
MOST_UNPACKED = 9 * MAX_ORDER**2


def is_matlab(file: IO[bytes]) -> bool:
    head = peek(file, 128)
    return head.startswith(b"MATLAB") and head[126:128] in (b"IM", b"MI")


def _elements(data: memoryview, order: str, padded: bool = True) -> list[tuple[int, memoryview]]:
    found, at = [], 0
    while at < len(data):
        kind, size = struct.unpack_from(order + "II", data, at)
        if kind >> 16:  # up to four bytes are stored inside the tag
            found.append((kind & 0xFFFF, data[at + 4 : at + 4 + (kind >> 16)]))
            at += 8
            continue
        if at + 8 + size > len(data):
            raise ValueError(f"a part claims {size:,} bytes where {len(data) - at - 8:,} remain")
        found.append((kind, data[at + 8 : at + 8 + size]))
        at += 8 + size + (-size % 8 if padded else 0)
    return found


def _check_array(data: memoryview, order: str, most_entries: int) -> None:
    if not data:
        return
    (_, flags), (dimension_type, dimensions), *rest = elements = _elements(data, order)
    (bits, _), shape = struct.unpack(order + "II", flags), struct.unpack(f"{order}{len(dimensions) // 4}i", dimensions)
    kind, is_complex = bits & 0xFF, bool(bits & 0x800)
    if not 0 < kind <= LAST_NUMERIC or kind == OBJECT:
        raise InputError("The file holds a Matlab object. Save only plain arrays in it: save('file.mat', 'C').")
    entries = max(shape) if kind == SPARSE else math.prod(max(side, 1) for side in shape)
    if entries > most_entries:
        raise InputError(f"The file claims an array of {' × '.join(f'{side:,}' for side in shape)}, past the limit.")
    containers = {CELL: 1, STRUCT: 3}
    expected = containers.get(kind) or (4 if kind == SPARSE else 2) + is_complex
    if dimension_type != INT32 or len(shape) < 2 or min(shape) < 0 or len(rest) < expected:
        raise ValueError("an array's header is inconsistent")
    if kind != SPARSE and math.prod(shape) > len(data):
        raise ValueError(f"an array claims {math.prod(shape):,} entries but holds fewer")
    for position, (element, content) in enumerate(elements):
        if kind in containers and position >= 2 + expected and element == MATRIX:
            _check_array(content, order, most_entries)
        elif element not in DATA_TYPES or position >= 2 + expected:
            raise ValueError(f"unexpected part of type {element}")


def load_matlab(file: IO[bytes], most_entries: int) -> dict[str, Any]:
    """The file's variables. No array has more than `most_entries` entries, or a sparse one that many rows."""
    from scipy.io import loadmat

    with reading("Matlab file"):
        if not is_matlab(file) or peek(file, 10) == b"MATLAB 7.3":
            raise InputError("This is not a Matlab file of version 5 to 7. In Matlab, use save('file.mat', '-v7').")
        data = memoryview(file.read())
        order = "<" if data[126:128] == b"IM" else ">"
        room = min(MOST_UNPACKED, 64 * most_entries + 2**20)
        for kind, content in _elements(data[128:], order, padded=False):
            if kind == COMPRESSED:
                (claimed,) = struct.unpack_from(order + "I", zlib.decompressobj().decompress(content, 8), 4)
                if (room := room - claimed) < 0:
                    raise InputError(f"The file unpacks to over {claimed / 1e6:,.0f} MB, past the limit. Split it.")
                content = memoryview(zlib.decompressobj().decompress(content, claimed + 8))[8:]
            _check_array(content, order, most_entries)
        file.seek(0)
        with warnings.catch_warnings(action="ignore"):
            variables = {name: value for name, value in loadmat(file).items() if not name.startswith("__")}
        for value in filter(is_sparse, variables.values()):
            if value.format == "csc":
                value.check_format(full_check=True)
        return variables
