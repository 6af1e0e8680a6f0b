"""Conic problems to start from: the Workbench's gallery, templates for constraints, and help in editing one."""

from .editing import carry_over, numbered_parts
from .from_matrix import correlation_problem
from .gallery import GALLERY
from .program import as_program
from .templates import TEMPLATES, TemplateValues, from_templates

__all__ = [
    "GALLERY",
    "TEMPLATES",
    "TemplateValues",
    "as_program",
    "carry_over",
    "correlation_problem",
    "from_templates",
    "numbered_parts",
]
