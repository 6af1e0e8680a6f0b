"""A search that is over before it starts, so that an answer found without iterating reports like any other."""

from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...solver import Point, Search, Status


class Answer(NamedTuple):
    X: Array

    def spectra(self) -> list[Array]:
        return [np.linalg.eigvalsh(self.X)]


class Direct(Search):
    name = "none"
    can_be_stopped = False  # its answer is the nearest, whatever the callback says

    def __init__(self, X: Array, tolerance: float) -> None:
        zeros = np.zeros(len(X))
        value = 0.5 * float(np.vdot(X, X))
        self.point = Point(y=zeros, value=value, gradient=zeros, residual=0.0, noise=0.0, state=Answer(X))
        self.tolerance = tolerance

    def advance(self) -> bool:
        return False

    def verdict(self) -> Status:
        return Status.SOLVED

    def primal(self, point: Point) -> Array:
        return point.state.X.flatten()

    def evaluations(self) -> int:
        return 0
