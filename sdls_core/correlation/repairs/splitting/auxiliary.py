"""Auxiliary variables for the directions in which the rules leave little room.

Say the rules leave the combination vᵀx of the variables only a tiny variance E². The cone's multiplier then has to grow
to about 1/E in that one direction, and solvers crawl. So the combination becomes a variable of its own, a = vᵀx/E.
It has an ordinary variance, its cells with the other variables have no weight, and [v; −E] is a null vector of the
larger matrix. The answer is the same, and scaling each variable now reaches the direction that needs it.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ....arrays import Array
from ..degeneracy.exposing import TIGHT, Exposing, joint_exposing
from ..degeneracy.faces import locked_cliques
from ..degeneracy.floor import Floor
from ..linalg.spectrum import exceeds, rounding_level
from ..task import Task
from .polyhedron import Polyhedron

MOST_RESTATED = 150  # rules in one place, with its diagonal. Each step of splitting has to project onto them.
TIGHTER = 1e-11  # more than the error of an exposing matrix's bound, and too little to matter to any floor


class Tight(NamedTuple):
    """Combinations V of the variables, with the most that their standard deviations E can be."""

    V: Array
    E: Array
    variables: Array
    # What the rules imply for the covariances of Vᵀx/E. None for a locked block, where E is exact.
    implied: Polyhedron | None = None


def tight_in_blocks(task: Task, floor: Floor) -> Iterator[Tight]:
    """The directions in which locked blocks are nearly singular."""
    n, room = len(task), None
    for members in locked_cliques(task):
        room = task.impose(task.C) - floor.matrix(n) if room is None else room
        block, level = room[np.ix_(members, members)], rounding_level(len(members))
        if exceeds(block, TIGHT):
            continue
        values, vectors = np.linalg.eigh(block)
        V = np.zeros((n, len(members)))
        V[members] = vectors
        if (small := (values > level) & (values < TIGHT)).any():
            yield Tight(V[:, small], np.sqrt(values[small]), members)


def tight_in(exposing: Exposing, floor: Floor) -> Tight:
    """The rules themselves barely reach the auxiliary variables, so those are told what the rules imply for them.

    Every rule is restated for them. If the rules are too many, a budget must do: the variances sum to at most 1. It
    errs on the tight side, as a loose one would have to hand its whole multiplier back to the rules.
    """
    aim = floor.matrix(len(exposing.U))
    above = exposing.above(aim)
    E = np.sqrt((above - min(TIGHTER, above / 10)) / exposing.shares)
    variables = exposing.variables
    if len(variables) + len(exposing.inside) > MOST_RESTATED:
        return Tight(exposing.U, E, variables, Polyhedron(np.eye(len(E))[None], np.ones(1)))

    V = np.zeros((len(aim), len(variables)))
    V[variables] = np.linalg.qr(exposing.U[variables], mode="complete")[0]  # the tight directions, then all the others
    E = np.pad(np.minimum(E, 1), (0, len(variables) - len(E)), constant_values=1)
    return Tight(V, E, variables, _restated(exposing, V * E, aim))


def joined(places: list[Tight], task: Task, multiplier: Array, floor: Floor) -> list[Tight] | None:
    """The places, with those that share variables made one: together they are tight in further directions."""
    n = len(task)
    uses = sum((np.bincount(place.variables, minlength=n) for place in places), np.zeros(n))
    if uses.max() < 2:
        return None
    apart = [place for place in places if uses[place.variables].max() == 1]
    members = (uses > 0) | (task.locked[:, uses > 0].sum(axis=1) > 1)  # with any that locks tie to them
    for place in apart:
        members[place.variables] = False
    exposing = joint_exposing(task, multiplier[:n, :n], np.flatnonzero(members), MOST_RESTATED - members.sum())
    if exposing is None or exposing.above(floor.matrix(n)) <= TIGHTER:
        return None
    return [*apart, tight_in(exposing, floor)]


def _restated(exposing: Exposing, L: Array, aim: Array) -> Polyhedron:
    """The diagonal and the rules among its variables, as conditions on the A with X − aim = L·A·Lᵀ there."""
    variables, inside = exposing.variables, exposing.inside
    locks, bounds = inside[exposing.signs[inside] == 0], inside[exposing.signs[inside] != 0]
    i, j = np.hstack([[variables, variables], exposing.cells[:, locks], exposing.cells[:, bounds]])
    limits = np.concatenate([np.ones(len(variables)), exposing.limits[locks], exposing.limits[bounds]]) - aim[i, j]
    equalities = len(variables) + len(locks)
    signs = np.concatenate([np.ones(equalities), exposing.signs[bounds]])
    halves = (signs[:, None] * L[i])[:, :, None] * L[j][:, None, :] / 2
    return Polyhedron(halves + halves.transpose(0, 2, 1), signs * limits, equalities)
