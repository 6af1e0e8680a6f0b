"""The completion with the largest determinant, in closed form, where the known cells form a chordal pattern.

Overlapping blocks and bands do. Such a pattern is a chain of fully known blocks, each of which meets all the earlier
ones in a single separator, and the new variables are independent of the rest given it (Grone et al. 1984).
"""

from typing import NamedTuple

import numpy as np

from ....arrays import Array
from ..linalg.spectrum import rounding_level


class Link(NamedTuple):
    """A fully known block."""

    separator: Array  # its variables that earlier blocks have too
    new: list[int]


def chain_of_blocks(known: Array) -> list[Link] | None:
    """None unless the pattern is chordal. By maximum cardinality search (Tarjan and Yannakakis 1984)."""
    n = len(known)
    placed, placed_neighbours = np.zeros(n, dtype=bool), np.zeros(n, dtype=int)
    chain: list[Link] = []
    block = np.zeros(n, dtype=bool)
    for _ in range(n):
        variable = int(np.where(placed, -1, placed_neighbours).argmax())
        neighbours = known[variable] & placed
        if not chain or not np.array_equal(neighbours, block):
            separator = np.flatnonzero(neighbours)
            if not known[np.ix_(separator, separator)].all():
                return None
            chain.append(Link(separator, []))
            block = neighbours
        chain[-1].new.append(variable)
        placed[variable] = block[variable] = True
        placed_neighbours += known[variable]
    return chain


def completed(X: Array, chain: list[Link]) -> Array:
    """X with the cells outside the blocks filled in. It is valid if every block is."""
    X, earlier = X.copy(), np.zeros(0, dtype=int)
    for link in chain:
        separator, new = link.separator, np.array(link.new)
        others = np.setdiff1d(earlier, separator)
        values, vectors = np.linalg.eigh(X[np.ix_(separator, separator)])
        kept = values > rounding_level(len(separator))
        whitening = vectors[:, kept] / np.sqrt(values[kept])
        filled = (X[np.ix_(new, separator)] @ whitening) @ (X[np.ix_(others, separator)] @ whitening).T
        X[np.ix_(new, others)], X[np.ix_(others, new)] = filled, filled.T
        earlier = np.concatenate([earlier, new])
    return X
