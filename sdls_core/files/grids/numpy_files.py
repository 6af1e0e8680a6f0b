"""NumPy's .npy and .npz files. Their headers are checked before anything is allocated."""

import math
import os
import zipfile
from functools import partial
from types import SimpleNamespace
from typing import IO

from numpy.lib import format as npy

from ...errors import InputError
from ..access import archive_names, peek, reading, require_order
from .format import Document, Format, Grid, Output, ReadOptions


def _read_array(file: IO[bytes], size: int, max_order: int) -> Grid:
    with reading("NumPy file"):
        read_header = npy.read_array_header_1_0 if npy.read_magic(file) == (1, 0) else npy.read_array_header_2_0
        shape, _, dtype = read_header(file)
        if dtype.kind not in "fiubc":
            raise InputError(f"The array holds {dtype}, not numbers.", cure="Save it again with dtype=float.")
        require_order(math.isqrt(abs(math.prod(shape))), max_order)
        if math.prod(shape) * dtype.itemsize > size:
            raise ValueError(f"its header claims the shape {shape}")
        file.seek(0)
        return Grid(array=npy.read_array(file, allow_pickle=False))


def _open_npy(file: IO[bytes], options: ReadOptions) -> Document:
    size = file.seek(0, os.SEEK_END)
    file.seek(0)
    return Document({"": partial(_read_array, file, size, options.max_order)})


def _members(file: IO[bytes]) -> list[str]:
    return [name for name in archive_names(file) if name.endswith(".npy")]


def _open_npz(file: IO[bytes], options: ReadOptions) -> Document:
    def read(name: str) -> Grid:
        with reading("NumPy file"), zipfile.ZipFile(file) as archive, archive.open(name) as member:
            return _read_array(member, archive.getinfo(name).file_size, options.max_order)

    return Document({name.removesuffix(".npy"): partial(read, name) for name in _members(file)}, "array")


def _write_npy(file: IO[bytes], output: Output) -> None:
    """Given a real file, NumPy writes through C's own buffer, and does not notice if the disk is full."""
    npy.write_array(SimpleNamespace(write=file.write), output.values)  # type: ignore[arg-type]


NPY = Format(
    recognises=lambda file: peek(file, len(npy.MAGIC_PREFIX)) == npy.MAGIC_PREFIX,
    open=_open_npy,
    suffixes=(".npy",),
    write=_write_npy,
)
NPZ = Format(recognises=lambda file: bool(_members(file)), open=_open_npz)
