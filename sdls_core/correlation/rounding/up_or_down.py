"""Which way each cell rounds.

Rounding every cell to the nearer number adds noise E in all directions, but only its part along X's small eigenvalues
makes X invalid. So some cells take their other neighbour, to make ‖H^½·E·H^½‖ small for H ≈ X⁻¹. The errors then
largely cancel in those directions, and the floor need rise only about half as far.
"""

import numpy as np

from ...arrays import Array

SMALL = 0.5  # eigenvalues count as small up to this times √n last digits, about what the noise can take away
# Each round, this share of the cells that would gain by changing does so. They disturb each other, so all at once would
# overshoot. The figures were chosen on four kinds of matrix; a hundred rounds gain only a little more.
ROUNDS, FIRST_SHARE, LAST_SHARE = 40, 0.35, 0.08


def cells_to_turn(X: Array, errors: Array, turns: Array, digit: float) -> Array:
    """Marks the cells that should round the other way. All arguments are on the correlation scale.

    errors: what rounding to the nearer number adds to X. turns: what the other way adds to that; 0 where it may not.
    """
    n = len(X)
    values, vectors = np.linalg.eigh(X)
    small = SMALL * digit * np.sqrt(n)
    H = ((vectors * (small / (values - values[0] + small))) @ vectors.T).astype(np.float32)
    E, turns = (errors / digit).astype(np.float32), (turns / digit).astype(np.float32)
    own_cost = turns**2 * (np.outer(H.diagonal(), H.diagonal()) + H**2)
    above, turned = np.triu(turns != 0, 1), np.zeros((n, n), dtype=bool)
    chance = np.random.default_rng(0)  # the same input always gives the same digits
    for share in np.linspace(FIRST_SHARE, LAST_SHARE, ROUNDS):
        gains = above & (2 * turns * (H @ E @ H) + own_cost < 0)
        if not gains.any():
            break
        gains[gains] = chance.random(np.count_nonzero(gains)) < share
        gains |= gains.T
        change = turns * gains
        E += change
        turns -= 2 * change
        turned ^= gains
    return turned
