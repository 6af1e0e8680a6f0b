"""SDPA's sparse format: Aᵢ = Fᵢ, b is the file's vector, c = −F₀, and diagonal blocks go to K.l."""

import itertools
import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ...arrays import LARGEST, Array
from ...cones import Cone
from ...errors import InputError
from ...solver import Problem, check_problem
from ...words import quote

Lines = Iterator[tuple[int, list[str]]]  # each line's number and words
ENTRY_WORDS = 5
COMMENT_MARKS = ('"', "*")
_PUNCTUATION = re.compile(r"[{}(),=]")


class Entries(NamedTuple):
    """As in the file: the matrix counts from 0, the rest from 1."""

    matrix: Array
    block: Array
    row: Array
    column: Array
    value: Array


def read_sdpa(text: str, most_entries: int) -> Problem:
    lines = _lines(text)
    constraints = int(_sizes(lines, 1, "the number of constraints", 1, most_entries)[0])
    blocks = int(_sizes(lines, 1, "the number of blocks", 1, most_entries)[0])
    sizes = _sizes(lines, blocks, "the block sizes", -most_entries, most_entries)  # negative for a diagonal block
    K = Cone(l=int(-sizes[sizes < 0].sum()), s=sizes[sizes > 0].tolist())
    if K.size > most_entries:
        raise InputError(f"The header claims {K}, and the limit is {most_entries:,}.", cure="Check the block sizes.")
    b = _take(lines, constraints, "the vector b")
    F = _matrices(_entries(lines, constraints, sizes), constraints, sizes, K)
    return check_problem(F[1:], b, -F[[0]].toarray(), K)


def _lines(text: str) -> Lines:
    for line, content in enumerate(text.splitlines(), 1):
        words = _PUNCTUATION.sub(" ", content).split()
        if words and not words[0].startswith(COMMENT_MARKS):
            yield line, words


def _number(word: str) -> float:
    try:
        return float(word.lower().replace("d", "e"))  # Fortran writes 1.0D+00
    except ValueError:
        return np.nan


def _take(lines: Lines, wanted: int, what: str) -> Array:
    """The next `wanted` numbers. They may span lines, and a comment may follow them."""
    found: list[float] = []
    for line, words in lines:
        numbers = list(itertools.takewhile(lambda value: abs(value) < LARGEST, map(_number, words)))
        found += numbers
        if not numbers or len(found) > wanted:
            raise InputError(
                f"Line {line} reads {quote(' '.join(words))} where an SDPA file gives {what} ({wanted:,} in all).",
                cure="Check the header, or give a SeDuMi .mat file.",
            )
        if len(found) == wanted:
            return np.array(found)
    raise _cut_short(f"it ends after {len(found)} of {wanted:,} for {what}")


def _cut_short(evidence: str) -> InputError:
    return InputError(f"The file is cut short: {evidence}.", cure="Fetch it again.")


def _sizes(lines: Lines, wanted: int, what: str, least: int, most: int) -> Array:
    sizes = _take(lines, wanted, what)
    bad = (sizes != np.round(sizes)) | (sizes == 0) | (sizes < least) | (sizes > most)
    if bad.any():
        raise InputError(f"The header claims {sizes[bad][0]:,.0f} for {what}: not a size within the limit of {most:,}.")
    return sizes.astype(np.int64)


def _entries(lines: Lines, constraints: int, sizes: Array) -> Entries:
    line_numbers, table = [], []
    for line, words in lines:
        extra = words[ENTRY_WORDS:]
        if extra and not extra[0].startswith(COMMENT_MARKS):
            raise InputError(
                f"Line {line} goes on after the 5 numbers of an entry, with {quote(' '.join(extra))}.",
                cure="Give each entry a line of its own, with a decimal point; open a comment with *.",
            )
        if len(words) < ENTRY_WORDS:
            raise InputError(
                f"Line {line} has {len(words)} of the 5 numbers of an entry.", cure="Is the file cut short?"
            )
        line_numbers.append(line)
        table.append(list(map(_number, words[:ENTRY_WORDS])))
    numbers = np.array(table).reshape(-1, ENTRY_WORDS)
    written_places, value = numbers[:, :-1], numbers[:, -1]
    places = np.clip(np.nan_to_num(written_places), -1, 2**31).astype(np.int64)
    matrix, block, row, column = places.T
    size = sizes[np.clip(block, 1, len(sizes)) - 1]
    good = (places == written_places).all(axis=1) & (np.abs(value) < LARGEST)
    good &= (matrix >= 0) & (matrix <= constraints) & (block >= 1) & (block <= len(sizes))
    good &= (np.minimum(row, column) >= 1) & (np.maximum(row, column) <= abs(size))
    good &= (size > 0) | (row == column)
    if not good.all():
        raise InputError(
            f"Line {line_numbers[good.argmin()]} is not an entry of this problem, which has {constraints} constraints "
            f"and {len(sizes)} blocks.",
            cure="An entry reads: matrix, block, row, column, value.",
        )
    if not (matrix == constraints).any():
        raise _cut_short(f"it has no entry for the last of its {constraints} constraints")
    return Entries(matrix, block, row, column, value)


def _matrices(entries: Entries, constraints: int, sizes: Array, K: Cone) -> sparse.csr_array:
    """F₀, F₁, … as rows, each laid out as x is."""
    linear, orders = np.maximum(-sizes, 0), np.maximum(sizes, 0)
    starts = np.where(sizes < 0, np.cumsum(linear) - linear, K.l + np.cumsum(orders**2) - orders**2)
    block, i, j = entries.block - 1, entries.row - 1, entries.column - 1
    corner = entries.matrix * K.size + starts[block]
    # An entry stands for both (i, j) and (j, i). Where a file gives both, they must agree.
    places = np.concatenate([corner + i + orders[block] * j, corner + j + orders[block] * i])
    values = np.tile(entries.value, 2)
    places, first, owner = np.unique(places, return_index=True, return_inverse=True)
    clashes = np.flatnonzero(values != values[first][owner]) % len(block)
    if clashes.size:
        entry = " ".join(str(part[clashes[0]]) for part in entries[:-1])
        raise InputError(f'The entry "{entry}" is given twice with different values.', cure="Remove one of them.")
    return sparse.csr_array((values[first], np.divmod(places, K.size)), shape=(constraints + 1, K.size))
