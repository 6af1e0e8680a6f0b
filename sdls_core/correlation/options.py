"""The options of `calibrate`: check them, and align them with the matrix by label."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ..arrays import LARGEST, Array, scalar
from ..errors import ImpossibleOption, InputError
from ..words import cell, listing, pair, quote
from .matrix import average, is_positional, positions, real_values, require_unique
from .rounding import MOST_DECIMALS

DIMENSIONS = {"weights": (1, 2), "fixed": (2,), "lower": (0, 2), "upper": (0, 2)}  # that each option may have


def _places(given: pd.Index, labels: pd.Index, name: str) -> Array:
    require_unique(given, name)
    if is_positional(given) and len(given) == len(labels) and set(given) != set(labels):
        return np.arange(len(labels))
    places = positions(given, labels)
    if strangers := [quote(label) for label, at in zip(given, places) if at is None]:
        raise InputError(
            f"{name} names {listing(strangers)}, which the matrix does not have. "
            f"Use its labels ({listing(map(quote, labels), most=4)}), or none."
        )
    require_unique(labels[np.array(places, dtype=int)], name)
    return np.array(places, dtype=int)


def aligned(option: Any, labels: pd.Index, name: str) -> Array:
    """The option in the matrix's order. Cells that a labelled option leaves out are NaN."""
    n = len(labels)
    option = pd.Series(option) if isinstance(option, Mapping) else option
    values = real_values(option, name)
    if isinstance(option, pd.Series | pd.DataFrame):
        whole = np.full((n,) * values.ndim, np.nan)
        whole[np.ix_(*(_places(axis, labels, name) for axis in option.axes))] = values
        values = whole
    if values.shape not in [(n,) * ndim for ndim in DIMENSIONS[name]]:
        forms = " or ".join(("one number", f"{n} numbers", f"a {n}×{n} matrix")[ndim] for ndim in DIMENSIONS[name])
        raise InputError(f"{name} has shape {values.shape}, but the matrix has {n} variables. Give {forms}.")
    return values


def _reject(bad: Array, values: Array, labels: pd.Index, name: str, cure: str) -> None:
    if bad.any():
        at = tuple(np.argwhere(bad)[0])
        where = cell(labels[at[0]], labels[at[1]]) if len(at) == 2 else f"variable {quote(labels[at[0]])}"
        raise InputError(f"{name} holds {values[at]:g} for {where}. {cure}")


def check_settings(min_eigenvalue: Any, decimals: Any, covariance: Any) -> tuple[float | None, int | None, bool]:
    if not isinstance(covariance, bool | np.bool_ | None):
        raise InputError(f"covariance is {covariance!r}. Give True or False.")
    return (
        None if min_eigenvalue is None else scalar(min_eigenvalue, "min_eigenvalue", 0, 1),
        None if decimals is None else int(scalar(decimals, "decimals", 0, MOST_DECIMALS, whole=True)),
        bool(covariance),
    )


def check_weights(weights: Any, labels: pd.Index) -> Array | None:
    """One weight a variable, or a symmetric matrix of them. A weight that is not given is 1."""
    if weights is None:
        return None
    w = aligned(weights, labels, "weights")
    _reject((w < 0) | (w > LARGEST), w, labels, "weights", "Give finite weights of 0 or more; lock with `fixed`.")
    w = np.nan_to_num(w if w.ndim == 1 else average(w), nan=1.0)
    if not w.any():
        raise InputError("weights are all 0, so every valid matrix is as near as any other. Give a positive one.")
    return w


def check_limits(C: Array, labels: pd.Index, fixed: Any, lower: Any, upper: Any) -> tuple[Array, Array] | None:
    """Each cell's least and greatest value: equal for a lock, and ±∞ for none and on the diagonal."""
    if fixed is None and lower is None and upper is None:
        return None
    low, high = np.full(C.shape, -np.inf), np.full(C.shape, np.inf)
    for option, name, limit, tighter in ((lower, "lower", low, np.fmax), (upper, "upper", high, np.fmin)):
        if option is not None:
            values = aligned(option, labels, name)
            tighter(limit, tighter(values, values.T), out=limit)
    locks = np.zeros(C.shape, dtype=bool)
    if fixed is not None:
        flags = np.nan_to_num(aligned(fixed, labels, "fixed"))
        _reject((flags != 0) & (flags != 1), flags, labels, "fixed", "Mark a locked cell with True or 1, others 0.")
        locks = (flags + flags.T) > 0
    np.fill_diagonal(locks, False)
    np.fill_diagonal(low, -np.inf)
    np.fill_diagonal(high, np.inf)
    _reject(locks & np.isnan(C), C, labels, "The matrix", "An unknown cell cannot be locked: fill it or unlock it.")
    for i, j in np.argwhere((low > high) | (locks & ((low > C) | (high < C))))[:1]:
        held = f"is locked at {C[i, j]:g} and " if locks[i, j] else ""
        raise ImpossibleOption(
            f"{pair(labels[i], labels[j])} {held}must be at least {low[i, j]:g} and at most {high[i, j]:g}. "
            "Relax one of these.",
            labels[[i, j]].tolist(),
        )
    low[locks] = high[locks] = C[locks]
    return (low, high) if (low > -np.inf).any() or (high < np.inf).any() else None
