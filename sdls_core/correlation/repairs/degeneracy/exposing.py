"""Exposing matrices: how much room a few locks and bounds leave, and in which directions they leave it.

Take a semidefinite S of trace 1 that is zero off the diagonal and the held cells, and in a bounded cell has the sign
that pushes against the bound. Then ⟨S, X⟩ ≤ ⟨S, B⟩ for every X within the limits, where B holds the limits. So ⟨S, B⟩
bounds X's smallest eigenvalue, and with it the Slater margin. The least such bound is a problem with an unknown for
each of those cells alone, so it is cheap in a matrix of any size.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ....arrays import Array
from ....solver import cholesky_solver
from ..task import Task, symmetric_from

TIGHT = 3e-3  # room, as a variance, below which solvers need help
CELLS_EXAMINED = (30, 120, 500)  # those with the largest multipliers, in turn until they prove tight
BARRIER_FALL, LEAST_BARRIER = 8, 1e-14
CENTRED, MOST_STEPS = 0.05, 30  # Newton's decrement at which the barrier may fall, and the steps allowed to get there
LEAST_EIGENVALUE = 1e-6  # of S; smaller ones are what the barrier leaves


@dataclass(frozen=True)
class Exposing:
    """S = U·diag(`shares`)·Uᵀ but for its tiniest eigenvalues, the bound ⟨S, B⟩, and the cells that were examined."""

    S: Array
    U: Array
    shares: Array
    bound: float
    cells: Array  # two rows: their rows and their columns
    limits: Array
    signs: Array  # 1 for an upper bound, −1 for a lower one, and 0 for a lock

    def above(self, floor: Array) -> float:
        """The bound on ⟨S, X − floor⟩."""
        return self.bound - float(np.sum(self.U * self.shares * (floor @ self.U)))

    @property
    def variables(self) -> Array:
        """Those that take part in S."""
        return np.flatnonzero(np.square(self.U) @ self.shares > LEAST_EIGENVALUE)

    @property
    def inside(self) -> Array:
        """Which of the `cells` lie among those variables."""
        return np.flatnonzero(np.isin(self.cells, self.variables).all(axis=0))


def _most_pressed(task: Task, multiplier: Array) -> tuple[Array, Array]:
    """The cells where the cone pushes against a limit, hardest first."""
    against_limit = np.isfinite(np.where(multiplier > 0, task.box[1], task.box[0]))
    pressure = np.triu(np.abs(multiplier) * against_limit, 1)
    rows, columns = np.nonzero(pressure)
    order = np.argsort(-pressure[rows, columns], kind="stable")
    return rows[order], columns[order]


def _least_bound(
    order: int, cells: tuple[Array, Array], limits: Array, signs: Array, least: float, exact: bool
) -> Array | None:
    """The S with the least bound, and the highest rank among those: the end of a barrier method's central path.

    The unknowns s are the diagonal, then the cells. `signs` is 0 for a lock. None if no bound is within `TIGHT` of
    `least`. Unless `exact`, the path is left at about twice the least margin, where S shows every tight direction.
    """
    i, j = (np.concatenate([np.arange(order), index]) for index in cells)
    is_diagonal = (i == j).astype(float)
    copies, signs = 2 - is_diagonal, np.concatenate([np.zeros(order), signs])
    costs = copies * np.concatenate([np.ones(order), limits])
    s = (is_diagonal + signs / (2 * order)) / order

    def matrix(s: Array) -> Array:
        return symmetric_from(s, (i, j), np.zeros((order, order)))

    barrier = 1.0
    while barrier > LEAST_BARRIER:
        for _ in range(MOST_STEPS):
            values, vectors = np.linalg.eigh(matrix(s))
            if values[0] <= 0:
                return matrix(s)
            K, from_signs = (vectors / values) @ vectors.T, np.abs(signs) / np.where(signs, s, 1)
            gradient = costs / barrier - copies * K[i, j] - from_signs
            hessian = (K[i][:, i] * K[j][:, j] + K[i][:, j] * K[j][:, i]) * np.outer(copies, copies / 2)
            solve = cholesky_solver(hessian, from_signs**2)
            if solve is None:
                return matrix(s)
            step, across = solve(-gradient), solve(is_diagonal)
            step -= across * (is_diagonal @ step) / (is_diagonal @ across)  # the trace stays 1
            decrement = np.sqrt(abs(gradient @ step))
            s = s + step / (1 + decrement)  # this damping keeps S definite (Nesterov and Nemirovski 1994)
            if decrement < CENTRED:
                break
        room, duality_gap = costs @ s - least, barrier * (order + np.count_nonzero(signs))
        if room - duality_gap > TIGHT:
            return None
        if not exact and duality_gap < room / 2:
            break
        barrier /= BARRIER_FALL
    return matrix(s)


def find_exposing(task: Task, multiplier: Array) -> Exposing | None:
    """For the limits that a stalled solve pushes hardest against, if they leave little room."""
    rows, columns = _most_pressed(task, multiplier)
    for most in sorted({min(most, len(rows)) for most in CELLS_EXAMINED} - {0}):
        if found := _exposing_among(task, multiplier, rows[:most], columns[:most]):
            return _tightest_part(task, multiplier, found)
    return None


def _tightest_part(task: Task, multiplier: Array, found: Exposing) -> Exposing:
    """Unconnected rules with nearly the same bound come out mixed. One by one, they show which has no room."""
    rows, columns = found.cells[:, found.inside]
    links = sparse.csr_array((np.ones(len(rows)), (rows, columns)), shape=(len(task), len(task)))
    parts = connected_components(links, directed=False)[1][rows]
    if len(set(parts)) < 2:
        return found
    apart = (_exposing_among(task, multiplier, rows[parts == at], columns[parts == at]) for at in set(parts))
    return min([found, *filter(None, apart)], key=lambda each: each.bound)


def joint_exposing(task: Task, multiplier: Array, variables: Array, most_cells: int) -> Exposing | None:
    """For all the limits among these variables that a stalled solve pushes against, if they leave little room."""
    rows, columns = _most_pressed(task, multiplier)
    inside = np.isin(rows, variables) & np.isin(columns, variables)
    if not 0 < np.count_nonzero(inside) <= most_cells:
        return None
    return _exposing_among(task, multiplier, rows[inside], columns[inside], exact=False)


def _exposing_among(task: Task, multiplier: Array, rows: Array, columns: Array, exact: bool = True) -> Exposing | None:
    upward = multiplier[rows, columns] > 0
    limits = np.where(upward, task.box[1][rows, columns], task.box[0][rows, columns])
    signs = np.where(task.locked[rows, columns], 0, np.where(upward, 1, -1))
    variables, places = np.unique([rows, columns], return_inverse=True)
    i, j = places.reshape(2, -1)
    S = _least_bound(len(variables), (i, j), limits, signs, task.least, exact)
    if S is None or (signs * S[i, j] < 0).any():
        return None

    shares, vectors = np.linalg.eigh(S)
    # Raising the diagonal makes up for any eigenvalue that rounding left below zero, so the bound is safe.
    bound = np.trace(S) + 2 * limits @ S[i, j] + len(S) * max(-shares[0], 0)
    U = np.zeros((len(task), len(variables)))
    U[variables] = vectors
    whole = np.zeros_like(task.C)
    whole[np.ix_(variables, variables)] = S
    kept = shares > LEAST_EIGENVALUE
    return Exposing(whole, U[:, kept], shares[kept], float(bound), np.array([rows, columns]), limits, signs)
