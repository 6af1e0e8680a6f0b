"""The numbers behind the six lessons. Every projection and iterate comes from the solver itself."""

from functools import cache, lru_cache
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Array, norm
from ..cones.cone import Cone
from ..cones.product import Product, project
from ..correlation.calibrate import calibrate
from ..solver.dual import ConicDual
from ..solver.info import Info, Iteration
from ..solver.pars import Pars
from ..solver.problem import Problem, check_problem
from ..solver.solve import solve

ROOT2 = np.sqrt(2)
MOST_SLIDING_STEPS = 70


def wedge_projection(point: Array, half_angle: float) -> Array:
    """Project onto the plane cone within `half_angle` degrees of the upward axis.

    A narrow wedge is a flat slice through the tip of the second-order cone. A wide one is the polar of a narrow one.
    """
    if half_angle > 45:
        return point + wedge_projection(-point, 90 - half_angle)
    tilt = np.arccos(min(np.tan(np.radians(half_angle)) ** 2, 1)) / 2
    frame = np.array([[0, 0, 1], [np.cos(tilt), np.sin(tilt), 0]])
    problem = check_problem([-np.sin(tilt), np.cos(tilt), 0], 0, point @ frame, {"q": 3})
    return frame @ solve(problem, Pars(method="newton", eps=1e-12, fid=0))[0]


# Each cone in space: K, and an isometry from the picture's three axes to x.
SPACE_CONES = {
    "orthant": (Cone(l=3), np.eye(3)),
    "second-order": (Cone(q=[3]), np.array([[0, 0, 1.0], [1, 0, 0], [0, 1, 0]])),
    "semidefinite": (Cone(s=[2]), np.array([[1, 0, 0], [0, 1 / ROOT2, 0], [0, 1 / ROOT2, 0], [0, 0, 1]])),
}


def space_projection(cone: str, point: Array) -> tuple[Array, Array]:
    """The projection in the picture's axes, and the point's eigenvalues."""
    K, embed = SPACE_CONES[cone]
    projection = Product(K).project(embed @ point)
    return embed.T @ projection.point, np.sort(projection.parts[0][1].eigenvalues[0])


def three_repairs(cells: Array) -> dict[str, Array]:
    """The off-diagonal cells (1–2, 1–3, 2–3) of a 3×3 matrix after each way of repairing it."""
    above = np.triu_indices(3, 1)
    C = np.eye(3)
    C[above] = C[above[::-1]] = cells
    clipped = project(C, {"s": 3}).reshape(3, 3)
    return {
        "nearest": calibrate(C, min_eigenvalue=0, pars={"eps": 1e-10}).matrix[above],
        "clip and rescale": (clipped / np.sqrt(np.outer(clipped.diagonal(), clipped.diagonal())))[above],
        "shrink to identity": cells / (1 - min(np.linalg.eigvalsh(C)[0], 0)),
    }


# A plane that cuts the second-order cone in a long ellipse: its unit normal, two axes within it, and a point on it.
_SLOPE = 0.93
CUT_NORMAL = np.array([1, -_SLOPE, 0]) / np.hypot(1, _SLOPE)
CUT_AXES = np.array([[_SLOPE, 1, 0] / np.hypot(1, _SLOPE), [0, 0, 1]])
CUT = check_problem(CUT_NORMAL, 0.25, 0.25 * CUT_NORMAL + np.array([-0.5, 4.0]) @ CUT_AXES, {"q": 3})


@cache
def alternating_paths(steps: int) -> tuple[Array, Array, Array]:
    """Where each round leaves plain alternation and Dykstra's method on the plane, and the true nearest point."""
    A, b, c, K = CUT

    def onto_plane(x: Array) -> Array:
        return x - A.T @ (A @ x - b)

    plain, corrected, correction = [c], [c], np.zeros(3)
    for _ in range(steps):
        plain.append(onto_plane(project(plain[-1], K)))
        in_cone = project(corrected[-1] + correction, K)
        correction += corrected[-1] - in_cone
        corrected.append(onto_plane(in_cone))
    return np.array(plain), np.array(corrected), solve(CUT, Pars(method="newton", eps=1e-12, fid=0))[0]


LINE = check_problem([0.6, 0.8], 1, [2.6, 0.4], {"l": 2})
RACE = check_problem([[1, 0, 0, 0], [0.8, 0, 0, 0.6]], [1, 1.4], [-1, 2.5, 2.5, 2], {"s": 2})


def dual_at(problem: Problem, ys: Array) -> tuple[Array, Array, Array]:
    """f, its gradient and x for each row of `ys`."""
    dual = ConicDual(problem, Pars())
    points = [dual.evaluate(y) for y in ys]
    return tuple(map(np.array, zip(*((point.value, point.gradient, dual.primal(point)) for point in points))))  # type: ignore[return-value]


class Trail(NamedTuple):
    x: Array
    y: Array
    info: Info


def trail(problem: Problem, y0: Any = None, **pars: Any) -> Trail:
    seen: list[Iteration] = []
    info = solve(problem, Pars(fid=0, **pars), seen.append, y0)[2]
    return Trail(np.array([it.x for it in seen]), np.array([it.y for it in seen]), info)


@cache
def race() -> dict[str, Trail]:
    return {method: trail(RACE, [-2.5, -2.0], method=method, eps=1e-3) for method in ("gradient", "bfgs", "newton")}


@lru_cache(maxsize=256)
def sliding_plane(offset: float, reg: float, eps: float) -> Trail:
    """The plane t = 1 cuts the second-order cone in the unit disc, and the line w₁ = offset slides across that."""
    problem = check_problem([[1, 0, 0], [0, 1, 0]], [1, offset], [1, 0.2, 1.3], {"q": 3})
    return trail(problem, reg=reg, eps=eps, maxit=MOST_SLIDING_STEPS)


def matrix_distance(cells: Array, other: Array) -> float:
    """Each cell stands twice in its matrix."""
    return float(ROOT2 * norm(cells - other))
