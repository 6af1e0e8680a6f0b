"""Some rows of Ax = b."""

from typing import NamedTuple

from ...arrays import Array, Matrix


class Rows(NamedTuple):
    A: Matrix
    b: Array
    complex_rows: tuple[int, ...] = ()  # as K.ycomplex: those whose imaginary part binds too, counted from 1
