"""How far to go along a direction, on a convex function."""

import math
from collections.abc import Callable

import numpy as np

from ..arrays import Array
from .point import Point

DECREASE, FLATTENING = 1e-4, 0.9  # the two Wolfe constants
MOST_TRIALS, LONGEST_STEP = 40, 1e4


def line_search(
    evaluate: Callable[[Array], Point], start: Point, direction: Array, slack: float = 0.0
) -> tuple[Point, float] | None:
    """A point that meets the Wolfe conditions and its step length, or None if rounding leaves no descent.

    The value may rise by up to `slack`.
    """
    initial = float(np.vdot(start.gradient, direction))
    if not initial < 0:
        return None
    low, low_slope, high, high_slope = 0.0, initial, math.inf, 0.0
    step, found = 1.0, None
    for _ in range(2 if start.rough else MOST_TRIALS):
        point = evaluate(start.y + step * direction)
        slope, change = float(np.vdot(point.gradient, direction)), point.value - start.value
        # Near the answer differences of f drown in rounding while the gradient is still good, so the slope
        # decides there: the approximate Wolfe test of Hager and Zhang (2005).
        drowned = abs(change) <= start.noise + point.noise
        if slope <= -0.8 * initial if drowned else change <= slack + DECREASE * step * initial:
            found = point, step
            if slope >= FLATTENING * initial or step >= LONGEST_STEP:
                break
            low, low_slope = step, slope
        else:
            high, high_slope = step, slope
        del point  # its eigenvectors would otherwise live through the next evaluation
        if high == math.inf:
            step *= 4
        else:
            secant = low_slope / (low_slope - high_slope) if high_slope > low_slope else 0.5
            step = low + (high - low) * min(max(secant, 0.1), 0.9)
    return found
