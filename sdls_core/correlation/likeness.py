"""Whether a matrix holds correlations at all, and which of its variables say nothing."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import ROUNDING, Array
from ..messages import Kind, Message, option
from ..words import cell, listing, quote, sentence
from .labels import Labels
from .matrix import DIAGONAL_SLIP

FAR_BEYOND_ONE = 1.5  # a stress may overshoot 1 by a little; this much is a slip of the hand
LARGEST_DISSIMILARITY = 2  # 1 − r
MOST_CELLS_NAMED = 3
# A negative variance is rounding error if it is this small: beside the largest one, or outright and somewhat beside it.
VARIANCE_NOISE, OUTRIGHT_NOISE, OUTRIGHT_SHARE = 16 * ROUNDING, 1e-15, 1e-6
COVARIANCE_NOISE = 1e-7  # as a correlation with the largest variance: about the root of VARIANCE_NOISE


@dataclass(frozen=True)
class Suspicion:
    """What the matrix looks like, if not correlations, and the obvious fix if there is one."""

    likeness: str  # completes "It looks like …"
    message: Message
    fix_name: str = ""
    fix: Callable[[Array], Array] | None = None


def suspicion(C: Array, labels: Labels) -> Suspicion | None:
    """For a matrix that is meant to hold correlations. One with other variances on its diagonal is not judged."""
    diagonal = C.diagonal()[np.isfinite(C.diagonal())]
    if len(C) < 2:
        return None
    if diagonal.size and np.allclose(diagonal, 100, rtol=DIAGONAL_SLIP, atol=0):
        return _percentages(C, labels)
    if diagonal.size and not diagonal.any():
        return _distances(C, labels) if np.nanmin(C) >= 0 < np.nanmax(C) else None
    largest = max(np.fmax.reduce(C, axis=None), -np.fmin.reduce(C, axis=None))
    if not largest > FAR_BEYOND_ONE or (np.abs(diagonal - 1) > DIAGONAL_SLIP).any():
        return None
    sizes = np.abs(C[~np.eye(len(C), dtype=bool)])
    sizes = sizes[sizes > 0]
    if (sizes > 1).mean() <= 0.5 or (len(sizes) <= 2 and largest < 10):
        return _slips(C, labels)
    if largest <= 100:
        return _percentages(C, labels)
    return _suspect(
        "another kind of table", f"Most cells lie far outside −1 to 1: {_largest(C, labels)}.", "Check the file."
    )


def _suspect(
    likeness: str, evidence: str, cure: str, fix_name: str = "", fix: Callable[[Array], Array] | None = None
) -> Suspicion:
    text = f"This looks like {likeness}, and not like a matrix of correlations. {evidence}"
    return Suspicion(likeness, Message(Kind.WARNING, text, cure), fix_name, fix)


def _largest(C: Array, labels: Labels) -> str:
    sizes = np.nan_to_num(np.abs(C))
    np.fill_diagonal(sizes, -1)
    i, j = divmod(int(sizes.argmax()), len(C))
    return f"{cell(labels[i], labels[j])} holds {C[i, j]:g}"


def _with_unit_diagonal(C: Array) -> Array:
    np.fill_diagonal(C, 1)
    return C


def _percentages(C: Array, labels: Labels) -> Suspicion:
    evidence = f"{sentence(_largest(C, labels))}."
    return _suspect(
        "percentage points",
        evidence,
        "Divide it by 100 first.",
        "Divide by 100",
        lambda M: _with_unit_diagonal(M / 100),
    )


def _distances(C: Array, labels: Labels) -> Suspicion:
    evidence = f"Its diagonal is 0, no cell is negative, and {_largest(C, labels)}."
    if np.nanmax(C) > LARGEST_DISSIMILARITY:
        return _suspect("a distance matrix", evidence, "Convert the distances to correlations first.")
    cure = "If each distance is 1 − r, subtract it from 1 first."
    return _suspect("a distance matrix", evidence, cure, "Use 1 − distance", lambda M: 1 - M)


def _with_decimal_points(C: Array) -> Array:
    """9 becomes 0.9, 45 becomes 0.45, and 100 becomes 1."""
    slipped = np.abs(C) > FAR_BEYOND_ONE
    fixed = C.copy()
    fixed[slipped] /= 10.0 ** np.ceil(np.log10(np.abs(C[slipped])))
    return fixed


def _slips(C: Array, labels: Labels) -> Suspicion:
    slipped = np.abs(C) > FAR_BEYOND_ONE
    places, meant = np.argwhere(np.triu(slipped) | (slipped & ~slipped.T)), _with_decimal_points(C)
    cells = [
        f"{cell(labels[i], labels[j])} holds {C[i, j]:g}, perhaps for {meant[i, j]:g}"
        for i, j in places[:MOST_CELLS_NAMED]
    ]
    more = f"; and {len(places) - len(cells):,} more" if len(places) > len(cells) else ""
    text = f"This looks like a typing error, as no correlation lies beyond ±1: {'; '.join(cells)}{more}."
    message = Message(Kind.WARNING, text, "Correct it first, or the repair will spread it over the other cells.")
    return Suspicion("a typing error", message, "Move the decimal point", _with_decimal_points)


class Uninformative(NamedTuple):
    """Boolean vectors over the variables."""

    constant: Array  # with no variance
    unknown: Array  # with no known correlation

    @property
    def either(self) -> Array:
        return self.constant | self.unknown


def uninformative(C: Array) -> Uninformative:
    variances = C.diagonal()
    constant = (variances == 0) | _is_noise(variances)
    if constant.all():  # then the diagonal holds no variances
        constant = np.zeros(len(C), dtype=bool)
    unknown = np.zeros(len(C), dtype=bool)
    if len(C) > 1 and np.isnan(C.sum()):
        gaps = np.isnan(C) & np.isnan(C.T)
        unknown = ~constant & (gaps.sum(axis=1) - gaps.diagonal() == len(C) - 1)
    return Uninformative(constant, unknown)


def uninformative_notes(C: Array, labels: Labels) -> list[Message]:
    found, notes = uninformative(C), []
    for marked, fact in ((found.constant, "constant, with a variance of 0"), (found.unknown, "wholly unknown")):
        if names := [quote(labels[at]) for at in np.flatnonzero(marked).tolist()]:
            verb, them = ("is", "it") if len(names) == 1 else ("are", "them")
            cure = (f"To drop {them} as the file is read, use ", option("drop_empty", True), ".")
            notes.append(Message(Kind.FINDING, f"{listing(names)} {verb} {fact}.", cure))
    return notes


def _is_noise(variances: Array) -> Array:
    largest = np.fmax.reduce(variances, initial=0)
    allowed = max(VARIANCE_NOISE * largest, min(OUTRIGHT_NOISE, OUTRIGHT_SHARE * largest))
    return (variances < 0) & (-variances <= allowed)


def zero_noisy_variances(C: Array, labels: Labels, notes: list[Message]) -> None:
    """A constant's variance may come out as −1e-18. Its covariances are then noise too, if they are as small."""
    noisy = np.flatnonzero(_is_noise(C.diagonal())).tolist()
    if not noisy:
        return
    variances = listing(f"{quote(labels[at])} ({C[at, at]:.2g})" for at in noisy)
    notes.append(Message(Kind.CHANGED, f"Treated the variance of {variances} as zero: it is only rounding error."))
    spread = np.sqrt(np.abs(C.diagonal()))
    for at in noisy:
        small = np.abs(C[at]) <= COVARIANCE_NOISE * np.nanmax(spread) * spread
        C[at, small] = C[small, at] = C[at, at] = 0
