"""The unknowns v: one for each free cell above the diagonal, and last a level t, which some problems leave unused."""

from dataclasses import replace

import numpy as np

from ....arrays import Array
from ..degeneracy.faces import PULL_NOISE, Face
from ..task import Task, symmetric_from

THINNEST = 1e-13  # bounds closer together than this are a lock
DEPENDENT = 1e-9  # a singular value of the face's equations that is rounding


class Unknowns:
    """On a face with null vectors N, the cells also obey the equations (X − least·I)·N = 0."""

    def __init__(self, task: Task, face: Face | None) -> None:
        low, high = task.box
        if face is not None:  # where the exposing matrix pushes a cell, that cell sits on its bound
            pushed_up, pushed_down = face.exposing > PULL_NOISE, face.exposing < -PULL_NOISE
            low, high = (
                np.where(pushed_up & (high < np.inf), high, low),
                np.where(pushed_down & (low > -np.inf), low, high),
            )
        self.task, self.n = replace(task, limits=(low, high)), len(task)
        least, most = np.clip(low, -1, 1), np.clip(high, -1, 1)
        free = np.triu(most - least > THINNEST, 1)
        self.rows, self.columns = np.nonzero(free)
        self.low, self.high = low[free], high[free]
        self.held = np.clip(task.C, least, most)
        np.fill_diagonal(self.held, 1)

        self.level = np.append(np.zeros(len(self.rows)), 1.0)  # picks out t

        self.basis = np.eye(self.n) if face is None else face.basis
        self.null = np.zeros((self.n, 0)) if face is None else _complement(face.basis)
        self.equations = np.zeros((0, len(self)))  # with orthonormal rows
        if face is not None:
            left, values, right = np.linalg.svd(self._face_equations(), full_matrices=False)
            kept = values > DEPENDENT
            self.equations, self.to_equations = right[kept], left[:, kept] / values[kept]

    def __len__(self) -> int:
        return len(self.rows) + 1

    def _face_equations(self) -> Array:
        """The matrix that takes a change of v to the change of X·N."""
        equations, cells = np.zeros((*self.null.shape, len(self))), np.arange(len(self.rows))
        equations[self.rows, :, cells] = self.null[self.columns]
        equations[self.columns, :, cells] = self.null[self.rows]
        return equations.reshape(-1, len(self))

    def of(self, M: Array, level: float = 0.0) -> Array:
        return np.append(M[self.rows, self.columns], level)

    def matrix(self, v: Array) -> Array:
        return symmetric_from(v[:-1], (self.rows, self.columns), self.held.copy())

    def change(self, step: Array) -> Array:
        return symmetric_from(step[:-1], (self.rows, self.columns), np.zeros((self.n, self.n)))

    def off_face(self, v: Array) -> Array:
        return self.matrix(v) @ self.null - self.task.least * self.null

    def along_face(self, step: Array) -> Array:
        return step - self.equations @ step @ self.equations

    def onto_face(self, v: Array) -> Array:
        """The nearest v that obeys the equations, or comes closest to that."""
        if not len(self.equations):
            return v
        return v - self.off_face(v).ravel() @ self.to_equations @ self.equations

    def face_multiplier(self, gradient: Array) -> Array | float:
        """The part of the cone's multiplier that lies off the face, where it balances this gradient."""
        if not len(self.equations):
            return 0.0
        half = (self.to_equations @ (self.equations @ gradient)).reshape(self.null.shape) @ self.null.T
        return (half + half.T) / 2


def _complement(basis: Array) -> Array:
    return np.linalg.qr(basis, mode="complete")[0][:, basis.shape[1] :]
