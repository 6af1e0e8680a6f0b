"""The value of an expression: a constant, plus multiples of real unknowns."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from ...arrays import LARGEST, ROUNDING

CANCELLED = 2 * ROUNDING  # a sum that is this share of its terms is only their rounding, as in 0.1 + 0.2 − 0.3


class Component(NamedTuple):
    """The real or the imaginary part of an entry of x."""

    position: int
    is_imaginary: bool = False


def in_range(value: complex, is_zero: bool) -> complex:
    """Refuses a number too large for the solver, and one that has turned into zero unless it truly `is_zero`."""
    if not abs(value) <= LARGEST or (value == 0 and not is_zero):
        raise OverflowError
    return value


def _sum(first: complex, second: complex) -> complex:
    total = first + second
    return 0 if abs(total) <= CANCELLED * abs(first) else in_range(total, is_zero=False)


@dataclass
class Linear:
    constant: complex = 0
    terms: dict[Component, complex] = field(default_factory=dict)

    def add(self, other: "Linear", sign: int = 1) -> None:
        """In place, so that a long sum takes time in proportion to its length."""
        self.constant = _sum(self.constant, sign * other.constant)
        for component, coefficient in other.terms.items():
            self.terms[component] = _sum(self.terms.get(component, 0), sign * coefficient)

    def mapped(self, change: Callable[[complex], complex]) -> "Linear":
        return Linear(change(self.constant), {component: change(value) for component, value in self.terms.items()})

    def times(self, factor: complex) -> "Linear":
        return self.mapped(lambda value: in_range(value * factor, is_zero=0 in (value, factor)))

    def over(self, divisor: complex) -> "Linear":
        return self.mapped(lambda value: in_range(value / divisor, is_zero=value == 0))
