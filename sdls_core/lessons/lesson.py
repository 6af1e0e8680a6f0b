"""What every lesson provides. Its figure in the browser is the script of the same name, beside its file."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

Numbers = dict[str, Any]  # as JSON holds them
FIGURES_SENT = 7  # significant digits: more than any caption shows


@dataclass(frozen=True)
class Setting:
    key: str  # its name in the page's address, which released links depend on; so they do on `start`
    label: str
    start: Any


@dataclass(frozen=True)
class Slider(Setting):
    low: float
    high: float
    step: float
    only_steps: bool = False  # the figure was computed beforehand, so a link cannot ask for a value in between
    kind: str = "slider"


@dataclass(frozen=True)
class Choice(Setting):
    options: tuple[str, ...]
    kind: str = "choice"


@dataclass(frozen=True)
class Toggle(Setting):
    kind: str = "toggle"


@dataclass(frozen=True)
class Player(Setting):
    """Whole steps from 0, with buttons to step and play. The figure says where they end; `high` means "at the end"."""

    high: int
    seconds: float = 0.4  # a step, when played
    kind: str = "player"


def camera(turn: int, tilt: int) -> tuple[Slider, Slider]:
    """From where a figure in space is seen, in degrees."""
    return Slider("turn", "Turn the view", turn, -180, 180, 1), Slider("tilt", "Tilt the view", tilt, -90, 90, 1)


@dataclass(frozen=True)
class Lesson:
    """The words are HTML, and <dfn> marks a term where it is defined."""

    script: str  # the name of its file
    name: str  # in the navigation
    title: str
    why: str
    terms: tuple[str, ...]  # paragraphs
    task: str
    notice: str
    formula: tuple[str, ...]  # its parts, which are kept whole on a narrow screen
    question: str
    answer: str
    settings: tuple[Setting, ...]
    goals: dict[str, str] = field(default_factory=dict)  # under the names by which the script reports them
    numbers: Callable[[], Numbers] | None = dict  # what the script draws from; None if only the app can supply it


def listed(values: Any) -> Any:
    """An array as nested lists of short numbers."""
    values = np.asarray(values, dtype=float)
    return np.reshape([float(f"{value:.{FIGURES_SENT}g}") for value in values.ravel()], values.shape).tolist()
