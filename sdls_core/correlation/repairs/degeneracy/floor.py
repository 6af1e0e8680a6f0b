"""The matrix above which a solve keeps its answer: a little over the task's least eigenvalue, where there is room."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ....arrays import Array
from ..linalg.spectrum import exceeds, rounding_level
from ..task import TOUCHING, Task
from .faces import Face, locked_blocks

SHARE_OF_ROOM = 0.9  # the most that a floor takes of what the rules leave


class Height(NamedTuple):
    """How far above the task's least the eigenvalues must be, and how much further a solve aims.

    Making the rules exact afterwards lowers the eigenvalues a little, which uses up some of the allowance.
    """

    clearance: float
    allowance: float

    @property
    def aim(self) -> float:
        return self.clearance + self.allowance


JUST_BELOW = Height(-TOUCHING, TOUCHING / 2)  # for rules that leave no room


@dataclass(frozen=True)
class Floor:
    """The solvers look for X = `aim` + Z with Z semidefinite, and on the `face` if any. X must clear `need`."""

    aim: Array | float  # a number stands for that multiple of the identity
    need: Array | float
    face: Face | None = None
    allowance: float = 0.0  # infinite if any matrix will do

    @property
    def basis(self) -> Array | None:
        return None if self.face is None else self.face.basis

    @property
    def exposing(self) -> Array | None:
        return None if self.face is None else self.face.exposing

    def matrix(self, order: int) -> Array:
        return self.aim if isinstance(self.aim, np.ndarray) else self.aim * np.eye(order)

    def cleared_by(self, X: Array) -> bool:
        if self.allowance == np.inf:
            return True
        return exceeds(X - self.need) if isinstance(self.need, np.ndarray) else exceeds(X, self.need)


def floor_for(task: Task, face: Face | None, height: Height, inside: Array | None = None) -> Floor:
    """The floor at this height, but lower in the directions where the rules leave less room.

    inside: X − least·I for some X that keeps the rules. The floor stays below it. Without it, the room is guessed.
    """
    clearance, allowance = height
    may_be_singular = face is not None or clearance <= 0
    rounding = max(rounding_level(len(task)), 0 if face is None else face.error) if may_be_singular else 0.0
    guide = _guess_of_room(task) if inside is None else inside
    if guide is None or (face is None and (height.aim <= 0 or exceeds(guide, height.aim / SHARE_OF_ROOM))):
        return Floor(task.least + height.aim, task.least + clearance - rounding, None, allowance)
    lift, identity = _lift(guide, face, height.aim), np.eye(len(task))
    least = task.least * identity
    return Floor(least + lift, least + lift * (clearance / height.aim) - rounding * identity, face, allowance)


def _guess_of_room(task: Task) -> Array | None:
    """The mildest matrix if that is valid, or else the locked blocks with zeros around them."""
    if task.limits is None:
        return None
    mildest = task.mildest()
    if exceeds(mildest, -rounding_level(len(task))):
        return mildest
    alone = (1 - task.least) * np.eye(len(task))
    for members, values, vectors in locked_blocks(task):
        alone[np.ix_(members, members)] = (vectors * values) @ vectors.T
    return alone


def _lift(guide: Array, face: Face | None, height: float) -> Array:
    """height·I on the face, but lower where the guide's eigenvalues are."""
    room, Q = np.linalg.eigh(guide if face is None else face.basis.T @ guide @ face.basis)
    Q = Q if face is None else face.basis @ Q
    heights = np.where(room > rounding_level(len(guide)), np.minimum(SHARE_OF_ROOM * room, height), height)
    lift = (Q * heights) @ Q.T
    return (lift + lift.T) / 2
