"""Anderson mixing (Walker and Ni 2011) speeds up a fixed-point iteration Z ← Z + gap, from its last few steps."""

import numpy as np

from ....arrays import TINY, Array

MEMORY = 8  # each remembered step takes two copies of the matrix; 20 saved only a twentieth of the steps
RIDGE = 1e-6  # the changes become nearly dependent, and are known to single precision


class Anderson:
    def __init__(self, size: int) -> None:
        self.image_changes, self.gap_changes = np.empty((2, MEMORY, size), np.float32)  # the image is Z + gap
        self.gram = np.zeros((MEMORY, MEMORY))
        self.stored = 0

    def step(self, gap: Array) -> Array:
        """The move after which the gap would be shortest, if it changed as it has so far."""
        used = min(self.stored, MEMORY)
        if not used:
            return gap
        gram = self.gram[:used, :used]
        shares = np.linalg.solve(gram + np.diag(RIDGE * gram.diagonal() + TINY), self.gap_changes[:used] @ gap.ravel())
        return gap - (shares.astype(np.float32) @ self.image_changes[:used]).reshape(gap.shape)

    def learn(self, move: Array, old_gap: Array, new_gap: Array) -> None:
        slot = self.stored % MEMORY
        self.stored += 1
        used = min(self.stored, MEMORY)
        change = np.subtract(new_gap.ravel(), old_gap.ravel(), out=self.gap_changes[slot])
        np.add(move.ravel(), change, out=self.image_changes[slot])
        self.gram[slot, :used] = self.gram[:used, slot] = self.gap_changes[:used] @ change

    def forget(self) -> None:
        self.stored = 0
