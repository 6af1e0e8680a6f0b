"""Readers and writers.

`grids/` turns bytes into cells and back, `matrices/` finds labelled matrices among cells, `conic/` reads problems.
"""

from .access import MAX_ORDER, opened, replacing
from .conic.read import COST_NOTE, load_problem, read_problem
from .conic.solutions import solution_format, write_solution
from .grids.format import ReadOptions
from .matrices.other_tables import read_array, read_rule
from .matrices.read import Reader, read_matrices, read_matrix
from .matrices.triangles import mirrored
from .matrices.write import own_suffix, require_writable_format, write_matrix
from .setups import is_setup, read_setup, write_setup

__all__ = [
    "COST_NOTE",
    "MAX_ORDER",
    "ReadOptions",
    "Reader",
    "is_setup",
    "load_problem",
    "mirrored",
    "opened",
    "own_suffix",
    "read_array",
    "read_matrices",
    "read_matrix",
    "read_problem",
    "read_rule",
    "read_setup",
    "replacing",
    "require_writable_format",
    "solution_format",
    "write_matrix",
    "write_setup",
    "write_solution",
]
