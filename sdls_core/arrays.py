"""The edge: turn whatever a caller passes into checked numbers."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .errors import InputError

Array = NDArray[Any]
Matrix = Any  # a 2-D NumPy array or a SciPy sparse array
ROUNDING = float(np.finfo(float).eps)
LARGEST = 1e100  # squares of larger numbers come close to overflow


def norm(values: Array) -> float:
    return float(np.linalg.norm(values))


def is_sparse(value: Any) -> bool:
    return hasattr(value, "tocsr")


def numbers(value: Any, name: str) -> Array:
    """`value` as a real or complex array, which may be the caller's own: do not write to it."""
    try:
        array = np.asarray(value.toarray() if is_sparse(value) else value)
        if array.dtype.kind in "mM":
            raise ValueError("it holds dates")
        if array.dtype.kind == "c" and array.imag.any():
            return array.astype(complex, copy=False)
        array = array.real.astype(float, copy=False)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{name} must hold only numbers, in rows of equal length ({error}).") from None
    return np.where(value.mask, np.nan, array) if np.ma.isMaskedArray(value) else array


def require_finite(array: Matrix, name: str) -> None:
    entries = array.data if is_sparse(array) else array
    bad = ~(np.abs(entries) <= LARGEST)
    if bad.any():
        first = np.argwhere(bad)[0]
        position = [axis[first[0]] for axis in array.tocoo().coords] if is_sparse(array) else first
        raise InputError(
            f"{name}[{', '.join(map(str, position))}] is {entries[tuple(first)]} ({bad.sum()} of {bad.size} entries "
            f"are NaN, infinite or beyond {LARGEST:g}). Give finite numbers."
        )


def vector(value: Any, name: str) -> Array:
    """A finite 1-D copy. A matrix is read column by column, as in Matlab."""
    array = numbers(value, name).flatten(order="F")
    require_finite(array, name)
    return array


def scalar(value: Any, name: str, least: float, most: float = math.inf, *, whole: bool = False) -> float:
    if isinstance(value, np.ndarray) and value.size == 1:
        value = value.item()
    if isinstance(value, int | float | np.integer | np.floating) and not isinstance(value, bool):
        number = math.nan if isinstance(value, int) and abs(value) > 1e300 else float(value)
        if math.isfinite(number) and least <= number <= most and (not whole or number.is_integer()):
            return number
    span = f"from {least:g} to {most:g}" if most < math.inf else f"of at least {least:g}"
    raise InputError(f"{name} is {value!r}, but must be a {'whole ' if whole else ''}number {span}.")
