"""From rows of Ax = b to text that reads back as the same constraints, to the last digit."""

from collections.abc import Iterator

import numpy as np

from ...arrays import is_sparse
from ...cones import Cone
from .rows import Rows
from .unknowns import Unknowns

MOST_ROWS, MOST_COEFFICIENTS = 200, 2000  # more than this is no longer read by anybody
SHORTEST_SUM = 4  # fewer entries are clearer by name than as sum(x)

Term = tuple[complex, str]


def fits_as_text(rows: Rows) -> bool:
    coefficients = rows.A.nnz if is_sparse(rows.A) else int(np.count_nonzero(rows.A))
    return len(rows.b) <= MOST_ROWS and coefficients <= MOST_COEFFICIENTS


def write_equations(rows: Rows, K: Cone) -> list[str]:
    """A line for each row. What has no effect is left out, such as the skew part of a real block's coefficients."""
    unknowns = Unknowns(K)
    A, written = unknowns.folded(rows.A), []
    for at, total in enumerate(rows.b.tolist()):
        stored = slice(A.indptr[at], A.indptr[at + 1])
        coefficients = dict(zip(A.indices[stored].tolist(), A.data[stored].tolist()))
        is_complex = at + 1 in rows.complex_rows
        terms = _terms(coefficients, unknowns) if is_complex else _real_terms(coefficients, unknowns)
        written.append(f"{_sum(terms)} = {_number(total if is_complex else total.real)}")
    return written


def _real_terms(coefficients: dict[int, complex], unknowns: Unknowns) -> Iterator[Term]:
    """Of a row that binds only its real part: Re(a·x) = Re a·Re x − Im a·Im x."""
    complex_entries = sorted(filter(unknowns.is_complex, coefficients), key=unknowns.reading_order)
    yield from _terms({at: value.real for at, value in coefficients.items() if not unknowns.is_complex(at)}, unknowns)
    for at in complex_entries:
        yield coefficients[at].real, f"Re({unknowns.name(at)})"
        yield -coefficients[at].imag, f"Im({unknowns.name(at)})"


def _terms(coefficients: dict[int, complex], unknowns: Unknowns) -> Iterator[Term]:
    if not unknowns.blocks and unknowns.size >= SHORTEST_SUM and _all_equal(coefficients, range(unknowns.size)):
        yield coefficients[0], "sum(x)"
        return
    for at in sorted(coefficients, key=unknowns.reading_order):
        block = unknowns.block_at(at)
        if not (block and block.order > 1 and at in block.diagonal and _all_equal(coefficients, block.diagonal)):
            yield coefficients[at], unknowns.name(at)
        elif at == block.start:
            yield coefficients[at], f"trace({block.name})"


def _all_equal(coefficients: dict[int, complex], positions: range) -> bool:
    first = coefficients.get(positions[0])
    return first is not None and all(coefficients.get(at) == first for at in positions)


def _sum(terms: Iterator[Term]) -> str:
    text = ""
    for coefficient, name in terms:
        if coefficient == 0:
            continue
        is_negative = (coefficient.real or coefficient.imag) < 0
        if text:
            text += " - " if is_negative else " + "
        elif is_negative:
            text = "-"
        text += _multiple(-coefficient if is_negative else coefficient, name)
    return text or "0"


def _multiple(coefficient: complex, name: str) -> str:
    if coefficient == 1:
        return name
    if coefficient.real and coefficient.imag:
        return f"({_number(coefficient)}) {name}"
    return f"{_number(coefficient)} {name}"


def _number(value: complex) -> str:
    if not value.imag:
        return _real(value.real)
    if not value.real:
        return f"{_real(value.imag)}i"
    return f"{_real(value.real)} {'-' if value.imag < 0 else '+'} {_real(abs(value.imag))}i"


def _real(value: float) -> str:
    """The fewest digits that give the same number back."""
    digits, _, exponent = repr(value + 0.0).partition("e")
    return f"{digits}e{int(exponent)}" if exponent else digits.removesuffix(".0")
