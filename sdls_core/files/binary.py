"""Arrays in NumPy and Matlab files. Their headers are checked before anything is allocated."""

import math
import zipfile
from typing import IO, Any

from numpy.lib import format as npy

from ..arrays import Array, is_sparse
from ..errors import InputError
from .access import reading, require_order
from .matlab import load_matlab


def read_npy(file: IO[bytes], size: int, most: int) -> Array:
    with reading("NumPy file"):
        read_header = npy.read_array_header_1_0 if npy.read_magic(file) == (1, 0) else npy.read_array_header_2_0
        shape, _, dtype = read_header(file)
        if dtype.kind not in "fiubc":
            raise InputError(f"The array holds {dtype}, not numbers. Save it again with dtype=float.")
        require_order(math.isqrt(abs(math.prod(shape))), most)
        if math.prod(shape) * dtype.itemsize > size:
            raise ValueError(f"its header claims the shape {shape}")
        file.seek(0)
        return npy.read_array(file, allow_pickle=False)


def read_npz_member(file: IO[bytes], name: str, most: int) -> Array:
    with reading("NumPy file"), zipfile.ZipFile(file) as archive, archive.open(f"{name}.npy") as member:
        return read_npy(member, archive.getinfo(f"{name}.npy").file_size, most)


def matlab_arrays(file: IO[bytes], most: int) -> dict[str, Any]:
    """The numeric variables, square and large ones first."""
    arrays = {name: value for name, value in load_matlab(file, most**2).items() if value.dtype.kind in "fiubc"}
    for value in filter(is_sparse, arrays.values()):
        require_order(max(value.shape), most)
    return dict(sorted(arrays.items(), key=lambda item: (len(set(item[1].shape)) > 1, -item[1].shape[0])))
