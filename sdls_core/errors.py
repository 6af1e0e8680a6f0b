"""What can go wrong. Every message says where, what, and the cure. All of these survive pickling."""

from collections.abc import Hashable, Iterable
from typing import Any


class InputError(ValueError):
    """An argument or a file cannot be used as it is."""


class InfeasibleError(RuntimeError):
    """No valid matrix obeys all the rules. `variables` holds the labels of a small set that conflicts."""

    def __init__(self, message: str, variables: Iterable[Hashable] = ()) -> None:
        super().__init__(message)
        self.variables = list(variables)


class ImpossibleOption(InfeasibleError, InputError):
    """A conflict that lies in the arguments themselves, such as crossed bounds or too few decimals."""


class ConvergenceError(RuntimeError):
    """`calibrate` ended without a matrix that keeps its promise. `info` describes the run."""

    def __init__(self, message: str, info: Any = None) -> None:
        super().__init__(message)
        self.info = info


class ConvergenceWarning(UserWarning):
    """`sdls` returned its best point, which does not meet the stopping rule."""
