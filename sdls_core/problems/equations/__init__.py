"""Ax = b as text, one line a row, such as `X[1,2] = 0.3`. Positions count from 1. The text is parsed, never run."""

from .read import read_equations
from .rewrite import rewrite_equations
from .rows import Rows
from .tokens import EquationError
from .unknowns import Unknowns
from .write import fits_as_text, write_equations

__all__ = [
    "EquationError",
    "Rows",
    "Unknowns",
    "fits_as_text",
    "read_equations",
    "rewrite_equations",
    "write_equations",
]
