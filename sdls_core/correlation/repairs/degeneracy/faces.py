"""Facial reduction (Borwein and Wolkowicz 1981): rules that force the answer to be singular, found before solving.

If a locked block is singular with null vector v, every valid answer has Xv = 0. The constraints then only touch
the cone and no multiplier exists. Restricted to the complement of those v the problem is regular again.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ....arrays import Array
from ..linalg.spectrum import exceeds, rounding_level
from ..proof import Multiplier, forces_singular, margin_bound
from ..task import Task

# What counts as rounding: in a cell at its extreme, in a direction's pull on a cell, and in an overlap of null vectors.
CELL_NOISE, PULL_NOISE, OVERLAP_NOISE = 1e-14, 1e-12, 1e-11
NEW_DIRECTION = 1e-9  # a null vector with less of itself in the basis is out of it already
MOST_EXTREME_PAIRS = 4  # examined for each variable
# The search for blocks may cost about three decompositions. Costs are in operations, Python's overhead included.
LEAST_BUDGET, COST_OF_MEMBER, COST_OF_BLOCK = 10**8, 10**5, 10**6


class Face(NamedTuple):
    """The matrices on the span of `basis`, among which X − least·I lies for every valid X."""

    basis: Array  # orthonormal
    exposing: Array  # semidefinite, zero on that span, and with ⟨exposing, X − least·I⟩ ≤ 0 within the limits
    error: float = 0.0  # how far eigenvalues may fall below the least, if the face was found only numerically


def _cliques(linked: Array) -> Iterator[Array]:
    """Large sets of variables that are all linked, found greedily within a budget."""
    unseen, budget = linked.copy(), max(3 * len(linked) ** 3, LEAST_BUDGET)
    for first in range(len(linked)):
        while unseen[first].any() and budget > 0:
            members = [first, int(unseen[first].argmax())]
            candidates = linked[members[0]] & linked[members[1]]
            while candidates.any():
                members.append(int(candidates.argmax()))
                candidates &= linked[members[-1]]
            unseen[np.ix_(members, members)] = False
            budget -= len(members) ** 3 + COST_OF_MEMBER * len(members) + COST_OF_BLOCK
            yield np.array(members)


def locked_cliques(task: Task) -> list[Array]:
    """Fully locked blocks, largest first."""
    return sorted(_cliques(task.locked), key=len, reverse=True)


def without(basis: Array, null: Array) -> Array:
    """An orthonormal basis for the part of `basis`'s span that is orthogonal to the `null` vectors."""
    left, overlaps, _ = np.linalg.svd(basis.T @ null)
    return basis @ left[:, np.count_nonzero(overlaps > NEW_DIRECTION) :]


def scaled_basis(basis: Array | None, scale: Array) -> Array | None:
    """The same face for DXD, where D = diag(scale)."""
    return None if basis is None else np.linalg.qr(scale[:, None] * basis)[0]


def locked_blocks(task: Task) -> Iterator[tuple[Array, Array, Array]]:
    """Fully locked blocks that share no variable: the members, and the eigenpairs above the task's least."""
    taken = np.zeros(len(task), dtype=bool)
    for members in locked_cliques(task):
        if not taken[members].any():
            taken[members] = True
            block = task.box[0][np.ix_(members, members)]
            np.fill_diagonal(block, 1 - task.least)
            yield members, *np.linalg.eigh(block)


def _suspect_blocks(task: Task, mildest: Array) -> list[Array]:
    """Sets of variables whose rules might leave no room: extreme pairs, locked blocks, blocks kept away from zero."""
    extreme = np.argwhere(np.triu(np.abs(mildest) >= 1 - task.least - CELL_NOISE, 1))
    blocks = [*extreme[: MOST_EXTREME_PAIRS * len(task)], *_cliques(task.locked)]
    if task.bounded:
        low, high = task.box
        blocks += _cliques(task.locked | (low > 0) | (high < 0))
    return blocks


def _forced_null_vectors(task: Task, mildest: Array, members: Array) -> Array:
    """The vectors, as columns, that this block's rules force into the null space. Raises `Conflict`."""
    block, level = np.ix_(members, members), rounding_level(len(members)) / 2
    values, vectors = np.linalg.eigh(mildest[block])
    indefinite = values[0] < -level
    V = vectors[:, values < (-level if indefinite else level)]
    # V proves something only if no cell of the block can move in the direction that would help.
    pull = V @ V.T - np.diag(np.sum(V * V, axis=1))
    low, high = task.box
    can_rise = (pull > PULL_NOISE) & (mildest[block] < high[block])
    can_fall = (pull < -PULL_NOISE) & (mildest[block] > low[block])
    if ((can_rise | can_fall) & ~task.locked[block]).any():
        return np.zeros((len(task), 0))
    embedded = np.zeros((len(task), V.shape[1]))
    embedded[members] = V
    if indefinite:
        margin_bound(task, Multiplier(np.outer(embedded[:, 0], embedded[:, 0])))
        return embedded[:, :0]  # too slight to be a conflict, but no face holds it
    return embedded


def find_face(task: Task) -> Face | None:
    """None if no block of rules restricts the answer to one. Raises `Conflict`."""
    if task.limits is None:
        return None
    mildest = task.mildest()
    if exceeds(mildest, rounding_level(len(task))):
        return None
    null = [_forced_null_vectors(task, mildest, members) for members in _suspect_blocks(task, mildest)]
    N = np.hstack([np.zeros((len(task), 0)), *null])
    if not N.size:
        return None
    exposing = N @ N.T
    overlaps, vectors = np.linalg.eigh(exposing)
    if not forces_singular(task, Multiplier(exposing)) or overlaps[0] > OVERLAP_NOISE:
        return None
    return Face(vectors[:, overlaps <= OVERLAP_NOISE], exposing)
