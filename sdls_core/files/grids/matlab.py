"""The numeric variables of a Matlab file."""

from functools import partial
from typing import IO, Any

import numpy as np

from ...arrays import is_sparse
from ...errors import InputError
from ...words import listing, quote
from ..access import require_order
from ..matlab_loader import claims_to_be_matlab, load_matlab
from .format import Document, Format, Grid, Output, ReadOptions


def _square_and_large_first(array: Any) -> tuple[bool, int]:
    return len(set(array.shape)) > 1, -array.shape[0]


def _open(file: IO[bytes], options: ReadOptions) -> Document:
    variables = load_matlab(file, options.max_order**2)
    arrays = {name: value for name, value in variables.arrays.items() if value.dtype.kind in "fiubc"}
    for value in filter(is_sparse, arrays.values()):
        require_order(max(value.shape), options.max_order)
    names = sorted(arrays, key=lambda name: _square_and_large_first(arrays[name]))
    if not names and variables.objects:
        raise InputError(
            f"The file holds only Matlab objects, such as tables: {listing(map(quote, variables.objects))}.",
            cure="Save the matrix as a plain array: C = table2array(T); save('file.mat', 'C').",
        )
    return Document({name: partial(Grid, array=arrays[name]) for name in names}, "variable")


def _write(file: IO[bytes], output: Output) -> None:
    from scipy.io import savemat

    variables = {"C": output.values}
    if output.labels is not None:
        variables["labels"] = np.array(output.labels, dtype=object)
    savemat(file, variables)


MATLAB = Format(claims_to_be_matlab, _open, (".mat",), _write)
