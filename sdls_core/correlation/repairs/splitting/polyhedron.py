"""A few linear conditions on a small symmetric block, and the projection onto them."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.linalg import solve_triangular

from ....arrays import Array

NNLS_PASSES = 30  # for each inequality; three are usual


class Polyhedron(NamedTuple):
    """⟨Nₖ, A⟩ ≤ limitₖ for independent symmetric normals Nₖ. The first few hold with equality."""

    normals: Array
    limits: Array
    equalities: int = 0

    def projection(self, outer: Array) -> Callable[[Array], Array]:
        """For A∘outer. The normals are nearly dependent, so they are made orthogonal, never multiplied together."""
        from scipy.optimize import nnls  # here, as it is slow to load and few repairs need it

        Q, R = np.linalg.qr((self.normals / outer).reshape(len(self.limits), -1).T)
        levels, rest = solve_triangular(R, self.limits, trans="T"), slice(self.equalities, None)
        bounding = np.ascontiguousarray(R[rest, rest])

        def project(A: Array) -> Array:
            excess = A.ravel() @ Q - levels
            if len(bounding):
                multipliers, _ = nnls(bounding, excess[rest], maxiter=NNLS_PASSES * len(bounding))
                excess[rest] = bounding @ multipliers
            move = (Q @ excess).reshape(A.shape)
            return A - (move + move.T) / 2

        return project
