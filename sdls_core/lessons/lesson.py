"""What every lesson provides. It knows nothing of the page that shows it."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

import plotly.graph_objects as go


class Controls(Protocol):
    """Each call offers a control and returns its present value. `key` is its name in the page's address."""

    def slider(self, label: str, key: str, low: float, high: float, start: float, step: float = 0.05) -> float: ...

    def stepped_slider(self, label: str, key: str, values: Sequence[str], start: str) -> str:
        """A slider over a few named values."""

    def choice(self, label: str, key: str, options: Sequence[str], start: str) -> str: ...

    def toggle(self, label: str, key: str, start: bool = False) -> bool: ...

    def side_by_side(self) -> AbstractContextManager[Any]:
        """The controls offered within it share a line."""


class Drag(NamedTuple):
    """A point of a flat figure that the hand moves."""

    trace: int  # its place among the figure's traces
    keys: tuple[str, str]  # of the two sliders that follow it
    reach: tuple[float, float]  # their limits, either side of zero


@dataclass(frozen=True)
class Scene:
    figure: go.Figure
    caption: str  # Markdown
    aside: go.Figure | None = None  # a narrow figure beside the first
    drag: Drag | None = None


@dataclass(frozen=True)
class Animation:
    """A scene for each iteration, shown with step, play and reset."""

    key: str
    scene_at: Callable[[int], Scene]
    start: int
    last: int
    last_change: int | None = None  # playing stops here, if that is before the last


@dataclass(frozen=True)
class Lesson:
    title: str
    task: str
    notice: str
    formula: str  # LaTeX
    question: str
    answer: str
    show: Callable[[Controls], Scene | Animation]  # called again whenever a control moves
