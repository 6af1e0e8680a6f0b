"""The Classroom page. The lessons themselves are in `sdls_core.lessons`, and run in the browser."""

from .course import show_course
from .own_matrix import own_matrix_numbers

__all__ = ["own_matrix_numbers", "show_course"]
