"""The nearest correlation matrix of rank at most k: X = LLᵀ."""

import numpy as np

from ....arrays import Array
from ..linalg.spectrum import exceeds
from ..route import Case
from ..task import RepairKind, Task
from .fitted import Fitted
from .loadings import Loadings, Misfit

SLACK = 1e-5  # in the proof's eigenvalues, as the multipliers are only as accurate as the search


def _best_signs(misfit: Misfit, column: Array) -> Array:
    """At rank 1 every row is ±1, so there is no gradient to follow. Turn the one that gains most, until none gains."""
    pull = misfit.C if misfit.W is None else misfit.W * misfit.C
    signs = np.where(column < 0, -1.0, 1.0)
    while (support := signs * (pull @ signs)).min() < -SLACK:
        signs[support.argmin()] *= -1
    return signs


class LowRank(Fitted):
    @staticmethod
    def applies(task: Task) -> bool:
        return task.goal.kind is RepairKind.RANK and len(task) > 0

    def search(self, misfit: Misfit, L: Array) -> Loadings:
        if L.shape[1] == 1:
            L = _best_signs(misfit, L[:, 0])[:, None]
        return Loadings(misfit, L, L.shape[1], 1.0, self.loop.pars.eps)

    def is_proved_best(self, misfit: Misfit, L: Array) -> bool:
        """With the diagonal's multipliers added, the residuals make an S with SL = 0.

        If S is semidefinite, X is the nearest of any rank. Without weights it is enough that X holds the largest
        eigenvalues of X − S, as it is then the best approximation of that (Zhang and Wu 2003).
        """
        S = misfit.residuals(L)
        np.fill_diagonal(S, -np.einsum("ij,ij->i", S @ L, L))
        allowed = np.linalg.eigvalsh(L.T @ L)[0] if misfit.W is None else 0.0
        return exceeds(S, -allowed - SLACK)

    def claim(self) -> Case:
        return Case.LOW_RANK
