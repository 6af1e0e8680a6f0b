"""How a text file separates its cells and writes its numbers, and how that is told from a sample."""

import csv
import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from ...errors import InputError
from ...messages import option
from ...words import quote
from .cells import is_number, number
from .console import split_words

SEPARATORS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", " ": "spaces"}
_STUCK_NUMBERS = re.compile(r"\d[;\t|][-−]?[\d.]")


@dataclass
class Dialect:
    """How a file was written, so that the answer can be written the same way."""

    suffix: str = ""
    delimiter: str = ","  # " " stands for any run of white space
    decimal: str = "."
    encoding: str = "utf-8"
    newline: str = "\n"
    quoted: bool = False  # every label in quotes, as R writes them
    percent: bool = False
    row_labels: bool = True
    column_labels: bool = True
    corner: str | None = ""  # None: the header has no cell above the row labels
    pairs: list[str] | None = None  # the header of a list of pairs, which may be empty


def split_lines(lines: Iterable[str], delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """Each line's number and cells."""
    if delimiter == " ":
        yield from enumerate(map(split_words, lines), 1)
        return
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            yield reader.line_num, cells
    except csv.Error as error:
        raise InputError(
            f"Line {reader.line_num} cannot be split into cells ({error}).", cure="Check its quotes."
        ) from None


def _split_cells(sample: list[str], delimiter: str) -> list[str]:
    """The cells of the lines that this delimiter splits at all."""
    return [cell.strip() for _, cells in split_lines(sample, delimiter) if len(cells) > 1 for cell in cells]


def _score(cells: list[str]) -> int:
    """A cell that is a number counts for a delimiter, and one of two numbers stuck together counts twice against."""
    others = [cell for cell in cells if not is_number(cell)]
    stuck = [cell for cell in others if _STUCK_NUMBERS.search(cell)]
    return len(cells) - len(others) - 2 * len(stuck)


def _ends_in_spaced_numbers(cell: str) -> bool:
    words = cell.split()
    return not is_number(cell) and len(words) > 1 and all(map(is_number, words[-2:]))


def detect_delimiter(sample: list[str]) -> str:
    cells = {delimiter: _split_cells(sample, delimiter) for delimiter in SEPARATORS}
    scores = {delimiter: _score(cells[delimiter]) for delimiter in SEPARATORS}
    best = max("\t;,|", key=scores.__getitem__)
    # Labels and titles have spaces too, so spaces need more than the higher score.
    leaves_spaced_numbers = sum(map(_ends_in_spaced_numbers, cells[best])) >= len(sample) / 4
    if scores[" "] > scores[best] and (scores[best] <= 0 or leaves_spaced_numbers):
        return " "
    return best if scores[best] > 0 else max(",\t;|", key="".join(sample).count)


def detect_decimal_mark(cells: list[str], if_in_doubt: str | None = None) -> str:
    """Whichever mark more cells need. "1,234" can be read both ways, so it has no vote."""
    readings = [(cell, number(cell, "."), number(cell, ",")) for cell in cells if "," in cell or "." in cell]
    points = sum(math.isnan(comma) and not math.isnan(point) for _, point, comma in readings)
    commas = sum(math.isnan(point) and not math.isnan(comma) for _, point, comma in readings)
    doubtful = [cell for cell, point, comma in readings if abs(point - comma) > 0 and "," in cell]
    if not points and not commas and doubtful and if_in_doubt is None:
        raise InputError(
            f"{quote(doubtful[0])} could have a decimal comma or a thousands separator.",
            cure=("Say which: ", option("decimal", ",", "."), "."),
        )
    return "," if commas > points else "."
