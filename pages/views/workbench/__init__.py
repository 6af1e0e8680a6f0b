"""The sections of the Workbench page."""

from .problem_input import built_problem
from .solution import run_solve, show_solution
from .source import problem_source

__all__ = ["built_problem", "problem_source", "run_solve", "show_solution"]
