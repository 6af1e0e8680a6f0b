"""Anderson mixing (Walker and Ni 2011) speeds up a fixed-point iteration Z ← Z + residual, from its last few steps."""

import numpy as np

from ....arrays import TINY, Array

MEMORY = 8  # each remembered step takes two copies of the matrix; 20 saved only a twentieth of the steps
RIDGE = 1e-6  # the changes become nearly dependent, and are known to single precision


class Anderson:
    def __init__(self, size: int) -> None:
        self.image_changes, self.residual_changes = np.empty((2, MEMORY, size), np.float32)  # the image is Z + residual
        self.gram = np.zeros((MEMORY, MEMORY))
        self.stored = 0

    def step(self, residual: Array) -> Array:
        """The move after which the residual would be shortest, if it changed as it has so far."""
        used = min(self.stored, MEMORY)
        if not used:
            return residual
        gram = self.gram[:used, :used]
        shares = np.linalg.solve(
            gram + np.diag(RIDGE * gram.diagonal() + TINY), self.residual_changes[:used] @ residual.ravel()
        )
        return residual - (shares.astype(np.float32) @ self.image_changes[:used]).reshape(residual.shape)

    def learn(self, move: Array, old_residual: Array, new_residual: Array) -> None:
        slot = self.stored % MEMORY
        self.stored += 1
        used = min(self.stored, MEMORY)
        change = np.subtract(new_residual.ravel(), old_residual.ravel(), out=self.residual_changes[slot])
        np.add(move.ravel(), change, out=self.image_changes[slot])
        self.gram[slot, :used] = self.gram[:used, slot] = self.residual_changes[:used] @ change

    def forget(self) -> None:
        self.stored = 0
