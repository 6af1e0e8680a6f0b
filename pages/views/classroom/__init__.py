"""The Classroom page. The lessons themselves are in `sdls_core.lessons`."""

from .controls import PageControls, lesson_picker
from .stage import show_on_stage

__all__ = ["PageControls", "lesson_picker", "show_on_stage"]
