"""One file a lesson: its numbers, its figure and its words. Every projection and iterate comes from the solver."""

from . import alternation, dual, elliptope, nearest_point, tangent, three_cones
from .lesson import Animation, Controls, Drag, Lesson, Scene

# A lesson's number is its place here, and is part of the page's address: add new ones at the end.
LESSONS = (
    nearest_point.LESSON,
    three_cones.LESSON,
    elliptope.LESSON,
    alternation.LESSON,
    dual.LESSON,
    tangent.LESSON,
)

__all__ = ["LESSONS", "Animation", "Controls", "Drag", "Lesson", "Scene"]
