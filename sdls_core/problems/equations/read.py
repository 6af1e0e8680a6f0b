"""From text to rows of Ax = b."""

import cmath
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ...arrays import SUM_ROUNDING, numbers
from ...cones import Cone
from .linear import Component, Linear
from .names import Names
from .parser import Parser
from .rows import Rows
from .tokens import Line, lines
from .unknowns import Unknowns

MOST_CHARACTERS = 200_000  # about a second's work, and more than `fits_as_text` ever lets be written


class Row(NamedTuple):
    coefficients: dict[int, complex]  # by position
    total: complex
    is_complex: bool


def read_equations(text: str, K: Cone) -> Rows:
    """A row for each line that is not blank or a comment. Raises an `EquationError` at the first mistake."""
    if len(text) > MOST_CHARACTERS:
        number, allowed = lines(text[:MOST_CHARACTERS])[-1]
        what = f"the text goes on beyond {MOST_CHARACTERS:,} characters."
        raise lines(text)[number - 1].mistake(len(allowed), what, "Shorten it, or upload A and b.")
    unknowns = Unknowns(K)
    names = Names(unknowns)
    rows = [_row(Parser(line, names).equation(), line, unknowns) for line in lines(text) if line.equation]

    values = numbers([value for row in rows for value in row.coefficients.values()], "A")
    positions = np.array([position for row in rows for position in row.coefficients], dtype=int)
    starts = np.cumsum([0, *(len(row.coefficients) for row in rows)])
    A = sparse.csr_array((values, positions, starts), shape=(len(rows), K.size))
    b = numbers([row.total for row in rows], "b") + 0.0  # never −0
    return Rows(unknowns.split(A), b, tuple(number for number, row in enumerate(rows, 1) if row.is_complex))


def _row(difference: Linear, line: Line, unknowns: Unknowns) -> Row:
    """With x = u + iv, the equation is p·u + q·v = total. A real row of A says Re(a·x) = b; a complex one, a·x = b."""
    terms, total = difference.terms, -difference.constant
    positions = sorted({component.position for component in terms})
    p = {at: terms.get(Component(at), 0) for at in positions}
    q = {at: terms.get(Component(at, is_imaginary=True), 0) for at in positions}
    if not any(value.imag for value in terms.values()):
        if total.imag:
            cure = "Drop its imaginary part, or make the entries complex under K's complex parts."
            raise line.mistake(line.text.index("="), "something real cannot equal a complex number.", cure)
        return Row({at: p[at] - 1j * q[at] for at in positions}, total, is_complex=False)
    if not all(cmath.isclose(q[at], 1j * p[at], rel_tol=SUM_ROUNDING) for at in positions if unknowns.is_complex(at)):
        cure = "Write its real part and its imaginary part as two equations, with Re() and Im()."
        raise line.mistake(line.text.index("="), "this equation is complex, but has Re() or Im() in it.", cure)
    return Row(p, total, is_complex=True)
