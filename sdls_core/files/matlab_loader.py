"""Matlab files, through SciPy, after a check of their structure.

`scipy.io.loadmat` trusts the sizes and type codes in a file: wrong ones make it allocate gigabytes or crash.
The codes and offsets are those of MathWorks' "MAT-File Format", level 5.
"""

import io
import math
import struct
import warnings
import zlib
from typing import IO, Any, NamedTuple

from ..arrays import is_sparse
from ..errors import InputError
from .access import MAX_ORDER, peek, reading

HEADER, TAG = 128, 8  # bytes
BYTE_ORDERS = {b"IM": "<", b"MI": ">"}  # the header's last two bytes
INT8, INT32, MATRIX, COMPRESSED = 1, 5, 14, 15  # types of element
DATA_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}
CELL, STRUCT, OBJECT, SPARSE, LAST_NUMERIC = 1, 2, 3, 5, 15  # classes of array
CLASS_BITS, COMPLEX_BIT = 0xFF, 0x800
# The elements after an array's flags and dimensions, before any arrays within: its name, then its data or field names.
OWN_ELEMENTS = {CELL: 1, STRUCT: 3, SPARSE: 4}
DENSE_ELEMENTS = 2
MOST_UNPACKED = 9 * MAX_ORDER**2
BYTES_AN_ENTRY, SPARE_BYTES = 64, 2**20  # room for several arrays of the largest size


class Element(NamedTuple):
    type: int
    content: memoryview


class Variables(NamedTuple):
    arrays: dict[str, Any]
    objects: list[str]  # the names of tables, function handles and the like, which are not read


class IsObject(Exception):
    """An array is, or holds, something that only Matlab can read."""


def claims_to_be_matlab(file: IO[bytes]) -> bool:
    head = peek(file, len("MATLAB 5.0 MAT-file"))
    return head.startswith(b"MATLAB") and head.endswith(b"MAT-file")


def _elements(data: memoryview, order: str, padded: bool = True) -> list[Element]:
    found, at = [], 0
    while at < len(data):
        kind, size = struct.unpack_from(order + "II", data, at)
        small_size, small_kind = divmod(kind, 2**16)
        if small_size:  # up to four bytes are stored in the second half of the tag
            found.append(Element(small_kind, data[at + TAG // 2 :][:small_size]))
            at += TAG
            continue
        at += TAG
        if at + size > len(data):
            raise ValueError(f"a part claims {size:,} bytes where {len(data) - at:,} remain")
        found.append(Element(kind, data[at : at + size]))
        at += size + (-size % TAG if padded else 0)
    return found


def _check_array(data: memoryview, order: str, most_entries: int) -> None:
    if not data:
        return
    flags, dimensions, *rest = _elements(data, order)
    bits, _ = struct.unpack(order + "II", flags.content)
    kind = bits & CLASS_BITS
    if not 0 < kind <= LAST_NUMERIC or kind == OBJECT:
        raise IsObject
    shape = struct.unpack(f"{order}{len(dimensions.content) // 4}i", dimensions.content)
    entries = max(shape) if kind == SPARSE else math.prod(max(side, 1) for side in shape)
    if entries > most_entries:
        raise InputError(f"The file claims an array of {' × '.join(f'{side:,}' for side in shape)}, past the limit.")

    is_container = kind in (CELL, STRUCT)
    own = OWN_ELEMENTS.get(kind, DENSE_ELEMENTS)
    if bits & COMPLEX_BIT and not is_container:
        own += 1  # the imaginary parts
    if dimensions.type != INT32 or len(shape) < 2 or min(shape) < 0 or len(rest) < own:
        raise ValueError("an array's header is inconsistent")
    if kind != SPARSE and math.prod(shape) > len(data):
        raise ValueError(f"an array claims {math.prod(shape):,} entries but holds fewer")
    for element in (flags, *rest[:own]):
        if element.type not in DATA_TYPES:
            raise ValueError(f"unexpected part of type {element.type}")
    for element in rest[own:]:
        if not is_container or element.type != MATRIX:
            raise ValueError(f"unexpected part of type {element.type}")
        _check_array(element.content, order, most_entries)


def _name(array: memoryview, order: str) -> str:
    names = (bytes(element.content) for element in _elements(array, order) if element.type == INT8)
    return next(names, b"").decode("latin-1")


def _without_objects(data: memoryview, order: str, most_entries: int) -> tuple[io.BytesIO, list[str]]:
    """The file with only the variables that pass the check, and the names of the objects that were left out."""
    room = min(MOST_UNPACKED, BYTES_AN_ENTRY * most_entries + SPARE_BYTES)
    checked, objects = io.BytesIO(), []
    checked.write(data[:HEADER])
    for kind, stored in _elements(data[HEADER:], order, padded=False):
        content = stored
        if kind == COMPRESSED:
            _, claimed = struct.unpack(order + "II", zlib.decompressobj().decompress(content, TAG))
            room -= claimed
            if room < 0:
                raise InputError(f"The file unpacks to over {claimed / 1e6:,.0f} MB, past the limit.", cure="Split it.")
            content = memoryview(zlib.decompressobj().decompress(content, claimed + TAG))[TAG:]
        try:
            _check_array(content, order, most_entries)
        except IsObject:
            objects.append(_name(content, order))
        else:
            checked.write(struct.pack(order + "II", kind, len(stored)))
            checked.write(stored)
    checked.seek(0)
    return checked, objects


def load_matlab(file: IO[bytes], most_entries: int) -> Variables:
    """The file's variables. No array has more than `most_entries` entries, or a sparse one that many rows."""
    from scipy.io import loadmat

    with reading("Matlab file"):
        header = peek(file, HEADER)
        order = BYTE_ORDERS.get(header[HEADER - 2 :])
        if not header.startswith(b"MATLAB") or header.startswith(b"MATLAB 7.3") or order is None:
            raise InputError(
                "This is not a Matlab file of version 5 to 7.", cure="In Matlab, use save('file.mat', '-v7')."
            )
        checked, objects = _without_objects(memoryview(file.read()), order, most_entries)
        with warnings.catch_warnings(action="ignore"):
            variables = {name: value for name, value in loadmat(checked).items() if not name.startswith("__")}
        for value in filter(is_sparse, variables.values()):
            if value.format == "csc":
                value.check_format(full_check=True)
        return Variables(variables, objects)
