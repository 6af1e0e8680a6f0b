"""The Workbench's problems: its gallery, templates for constraints, equations as text, and help in editing."""

from .editing import carry_over
from .equations import EquationError, Rows, Unknowns, fits_as_text, read_equations, rewrite_equations, write_equations
from .from_matrix import correlation_problem
from .gallery import GALLERY
from .program import as_program
from .templates import TEMPLATES, TemplateValues, from_templates

__all__ = [
    "GALLERY",
    "TEMPLATES",
    "EquationError",
    "Rows",
    "TemplateValues",
    "Unknowns",
    "as_program",
    "carry_over",
    "correlation_problem",
    "fits_as_text",
    "from_templates",
    "read_equations",
    "rewrite_equations",
    "write_equations",
]
