"""Rules that force the answer to be singular, found before solving.

If a locked block is singular with null vector v, every valid answer has Xv = 0. The constraints then only touch
the cone and no multiplier exists. Restricted to the complement of those v the problem is regular again.
"""

from collections.abc import Iterator

import numpy as np

from ..arrays import Array
from .spectrum import exceeds, rounding_level
from .task import Conflict, Floor, Task

THIN = 1e-5  # a locked block's eigenvalues below this are nearly zero


def _cliques(linked: Array) -> Iterator[Array]:
    """Large sets of variables that are all linked, found greedily within a budget of a few decompositions."""
    unseen, budget = linked.copy(), max(3 * len(linked) ** 3, 10**8)
    for first in range(len(linked)):
        while unseen[first].any() and budget > 0:
            members = [first, int(unseen[first].argmax())]
            candidates = linked[members[0]] & linked[members[1]]
            while candidates.any():
                members.append(int(candidates.argmax()))
                candidates &= linked[members[-1]]
            unseen[np.ix_(members, members)] = False
            budget -= len(members) ** 3 + 10**5 * (len(members) + 10)
            yield np.array(members)


def locked_blocks(task: Task) -> Iterator[tuple[Array, Array, Array]]:
    """Fully locked blocks that share no variable: the members, and the eigenpairs above the task's least."""
    taken = np.zeros(len(task), dtype=bool)
    for members in sorted(_cliques(task.locked), key=len, reverse=True):
        if not taken[members].any():
            taken[members] = True
            block = task.box[0][np.ix_(members, members)]
            np.fill_diagonal(block, 1 - task.least)
            yield members, *np.linalg.eigh(block)


def thin_part(task: Task) -> Array | None:
    """What is left of the locked blocks in the directions where they are nearly singular, if anywhere."""
    thin = np.zeros_like(task.C)
    for members, values, vectors in locked_blocks(task):
        some = (values > rounding_level(len(members))) & (values < THIN)
        B = vectors[:, some] * np.sqrt(values[some])
        thin[np.ix_(members, members)] = B @ B.T
    return thin if thin.any() else None


def face_basis(task: Task, thin: Array | float = 0.0) -> Array | None:
    """An orthonormal basis for the range of X − least·I, or None if nothing restricts it. Raises `Conflict`.

    With a `thin` part set aside, it is the range of X − least·I − thin.
    """
    if task.limits is None:
        return None
    n, (low, high) = len(task), task.limits
    pressed = task.impose(np.eye(n)) - task.least * np.eye(n) - thin  # each cell as close to zero as it may be
    if exceeds(pressed, rounding_level(n)):
        return None
    tight = np.argwhere(np.triu(np.abs(pressed) >= 1 - task.least - 1e-14, 1))
    blocks = [*tight[: 4 * n], *_cliques(task.locked)]
    if task.bounded:
        blocks += _cliques(task.locked | (low > 0) | (high < 0))
    null = []
    for members in blocks:
        block, level = np.ix_(members, members), rounding_level(len(members)) / 2
        values, vectors = np.linalg.eigh(pressed[block])
        V = vectors[:, values < -level] if values[0] < -level else vectors[:, values < level]
        # V proves something only if no cell of the block can move in the direction that would help.
        pull = V @ V.T - np.diag(np.sum(V * V, axis=1))
        helps = (pull > 1e-12) & (pressed[block] < high[block]) | (pull < -1e-12) & (pressed[block] > low[block])
        if (helps & ~task.locked[block]).any():
            continue
        embedded = np.zeros((n, V.shape[1]))
        embedded[members] = V
        if values[0] < -level:
            raise Conflict(np.abs(embedded[:, 0]))
        null.append(embedded)
    if not (N := np.hstack([np.zeros((n, 0)), *null])).size:
        return None
    overlaps, vectors = np.linalg.eigh(N @ N.T)
    if overlaps[0] > 1e-11:
        raise Conflict(np.abs(N).sum(axis=1))
    return vectors[:, overlaps <= 1e-11]


def floor_for(task: Task, basis: Array | None, cushion: float, margin: float) -> Floor:
    """Aim `cushion` + `margin` above `task.least` and need `cushion`, but less where the rules leave no room."""
    n, total = len(task), cushion + margin
    level = rounding_level(n) if basis is not None or cushion <= 0 else 0.0
    if task.limits is not None:
        pressed = task.impose(np.eye(n)) - task.least * np.eye(n)
        if basis is not None or (total > 0 and not exceeds(pressed, total / 0.9)):
            room, Q = np.linalg.eigh(pressed if basis is None else basis.T @ pressed @ basis)
            Q = Q if basis is None else basis @ Q
            lift = (Q * np.where(room > rounding_level(n), np.minimum(0.9 * room, total), total)) @ Q.T
            lift, least = (lift + lift.T) / 2, task.least * np.eye(n)
            if cushion < 0:
                return Floor(least + lift, task.least + cushion, basis)
            return Floor(least + lift, least + lift * (cushion / total) - level * np.eye(n), basis)
    return Floor(task.least + total, task.least + cushion - level)
