"""What every file format provides."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import IO, Any

from ...arrays import Array
from ...errors import InputError
from ...messages import Message, Option, option
from ...words import listing
from ..access import MAX_ORDER
from .dialect import Dialect
from .rows import Row

CHOICES: dict[str, tuple[Any, ...]] = {
    "layout": ("matrix", "pairs", "observations"),
    "triangle": ("lower", "upper", "average"),
    "diagonal": (True, False),
    "decimal": (".", ","),
    "estimator": ("pearson", "spearman", "kendall"),
    "returns": (True, False),
    "drop_empty": (True, False),
    "covariance": (True, False),
}


@dataclass(frozen=True)
class ReadOptions:
    """The options of `read_matrix`, checked. None leaves a question to the reader."""

    sheet: str | int | None = None
    layout: str | None = None
    triangle: str | None = None
    diagonal: bool | None = None
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    table: str | int | None = None
    estimator: str | None = None
    returns: bool | None = None
    drop_empty: bool | None = None
    covariance: bool | None = None
    max_order: int = MAX_ORDER

    def __post_init__(self) -> None:
        for name, allowed in CHOICES.items():
            if (value := getattr(self, name)) not in (None, *allowed):
                raise InputError((Option(name), f" is {value!r}."), cure=f"Choose from {listing(map(repr, allowed))}.")
        if self.delimiter is not None and (len(str(self.delimiter)) != 1 or str(self.delimiter) in '"\r\n'):
            raise InputError((Option("delimiter"), f" is {self.delimiter!r}."), cure="Give one character, such as ';'.")
        if self.covariance and self.diagonal is False:
            text = "Covariances need their variances, but ", option("diagonal", False), " says that there are none."
            raise InputError(text, cure="Leave one of the two out.")
        if self.covariance and self.estimator not in (None, "pearson"):
            text = "There are no covariances by rank, which ", option("estimator", self.estimator), " asks for."
            raise InputError(text, cure="Leave one of the two out.")
        if self.estimator or self.returns:
            if self.layout not in (None, "observations"):
                raise InputError(
                    (Option("estimator" if self.estimator else "returns"), " applies only to observations."),
                    cure=("Leave it out, or use ", option("layout", "observations"), "."),
                )
            object.__setattr__(self, "layout", "observations")


@dataclass
class Grid:
    """One sheet of a file: rows of cells as a person sees them, or a bare array of numbers.

    The rows hold the labels too, and any titles: `files/matrices` finds the matrices among them.
    """

    rows: list[Row] = field(default_factory=list)
    array: Any = None
    notes: list[Message] = field(default_factory=list)
    dialect: Dialect | None = None  # of a text file
    # Cells that must not be used, such as formulas with no value: the text that stands in for each, and why.
    flaws: dict[str, Message] = field(default_factory=dict)
    stale: list[tuple[int, int]] = field(default_factory=list)  # formulas that may be out of date: line, column


@dataclass(frozen=True)
class Document:
    """An opened file: a way to read each of its sheets, by name. One that has no sheets gives a single, named ""."""

    sheets: dict[str, Callable[[], Grid]]
    noun: str = "sheet"  # what this format calls one


@dataclass(frozen=True)
class Output:
    """A matrix to be written."""

    values: Array
    labels: list[str] | None
    groups: list[str] | None  # the outer level of two-level labels
    corner: str  # text for the cell above the row labels, if they could otherwise be taken for numbers
    original: Array | None  # to mark the cells that differ from it
    suffix: str
    dialect: Dialect  # of the text file that the matrix came from


@dataclass(frozen=True)
class Format:
    recognises: Callable[[IO[bytes]], bool]  # from the content; see `access.peek`
    open: Callable[[IO[bytes], ReadOptions], Document]  # see `access.reading`, which puts a parser's failure in words
    suffixes: tuple[str, ...] = ()  # that are written in this format
    write: Callable[[IO[bytes], Output], None] | None = None
