"""SDPA's sparse format: Aᵢ = Fᵢ, b is the file's vector, c = −F₀, and diagonal blocks go to K.l."""

import re
from collections.abc import Iterator

import numpy as np
from scipy import sparse

from ..arrays import LARGEST, Array
from ..cones.cone import Cone
from ..errors import InputError
from ..solver.problem import Problem, check_problem
from ..words import quote

Lines = Iterator[tuple[int, list[str]]]


def _number(word: str) -> float:
    try:
        return float(word.lower().replace("d", "e"))  # Fortran writes 1.0D+00
    except ValueError:
        return np.nan


def _take(lines: Lines, wanted: int, what: str) -> Array:
    """The next `wanted` numbers. They may span lines, and a comment may follow them."""
    found: list[float] = []
    for line, words in lines:
        numbers = [_number(word) for word in words]
        numbers = numbers[: next((at for at, value in enumerate(numbers) if not abs(value) < LARGEST), None)]
        found += numbers
        if not numbers or len(found) > wanted:
            raise InputError(
                f"Line {line} reads {quote(' '.join(words))} where an SDPA file gives {what} ({wanted:,} in all). "
                "Check the header, or give a SeDuMi .mat file."
            )
        if len(found) == wanted:
            return np.array(found)
    raise InputError(f"The file is cut short: it ends after {len(found)} of {wanted:,} for {what}. Fetch it again.")


def _sizes(lines: Lines, wanted: int, what: str, least: int, most: int) -> Array:
    sizes = _take(lines, wanted, what)
    if (bad := (sizes != np.round(sizes)) | (sizes == 0) | (sizes < least) | (sizes > most)).any():
        raise InputError(f"The header claims {sizes[bad][0]:,.0f} for {what}: not a size within the limit of {most:,}.")
    return sizes.astype(np.int64)


def _entries(lines: Lines, rows: int, sizes: Array) -> tuple[Array, Array]:
    """Each line's (matrix, block, i, j), counting the last three from 0, and its value."""
    table = []
    for line, words in lines:
        if len(words) < 5:
            raise InputError(f"Line {line} has {len(words)} of the 5 numbers of an entry. Is the file cut short?")
        table.append([line, *map(_number, words[:5])])
    numbers = np.array(table).reshape(-1, 6)
    places = np.clip(np.nan_to_num(numbers[:, 1:5]), -1, 2**31).astype(np.int64)
    matrix, block, i, j = places.T
    size = sizes[np.clip(block, 1, len(sizes)) - 1]
    good = (places == numbers[:, 1:5]).all(axis=1) & (np.abs(numbers[:, 5]) < LARGEST)
    good &= (matrix >= 0) & (matrix <= rows) & (block >= 1) & (block <= len(sizes))
    good &= (np.minimum(i, j) >= 1) & (np.maximum(i, j) <= abs(size)) & ((size > 0) | (i == j))
    if not good.all():
        raise InputError(
            f"Line {numbers[~good][0, 0]:.0f} is not an entry of this problem, which has {rows} constraints and "
            f"{len(sizes)} blocks. An entry reads: matrix, block, row, column, value."
        )
    if not (matrix == rows).any():
        raise InputError(
            f"The file is cut short: it has no entry for the last of its {rows} constraints. Fetch it again."
        )
    return places - [0, 1, 1, 1], numbers[:, 5]


def read_sdpa(text: str, most_entries: int) -> Problem:
    split = ((line, re.sub(r"[{}(),=]", " ", content).split()) for line, content in enumerate(text.splitlines(), 1))
    lines = ((line, words) for line, words in split if words and words[0][0] not in '"*')
    rows = int(_sizes(lines, 1, "the number of constraints", 1, most_entries)[0])
    blocks = int(_sizes(lines, 1, "the number of blocks", 1, most_entries)[0])
    sizes = _sizes(lines, blocks, "the block sizes", -most_entries, most_entries)
    K = Cone(l=int(-sizes[sizes < 0].sum()), s=sizes[sizes > 0].tolist())
    if K.size > most_entries:
        raise InputError(f"The header claims {K}, and the limit is {most_entries:,}. Check the block sizes.")
    b = _take(lines, rows, "the vector b")
    places, values = _entries(lines, rows, sizes)

    linear, square = np.maximum(-sizes, 0), np.maximum(sizes, 0) ** 2
    starts = np.where(sizes < 0, np.cumsum(linear) - linear, K.l + np.cumsum(square) - square)
    matrix, block, i, j = places.T
    stride = np.maximum(sizes, 0)[block]
    # An entry stands for both (i, j) and (j, i). Where a file gives both, they must agree.
    keys = np.concatenate([matrix * K.size + starts[block] + p + stride * q for p, q in ((i, j), (j, i))])
    values = np.tile(values, 2)
    keys, first, owner = np.unique(keys, return_index=True, return_inverse=True)
    if (clash := np.flatnonzero(values != values[first][owner])).size:
        entry = " ".join(map(str, places[clash[0] % len(places)] + [0, 1, 1, 1]))
        raise InputError(f'The entry "{entry}" is given twice with different values. Remove one of them.')
    F = sparse.csr_array((values[first], np.divmod(keys, K.size)), shape=(rows + 1, K.size))
    return check_problem(F[1:], b, -F[[0]].toarray(), K)
