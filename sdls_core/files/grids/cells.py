"""What the text of one cell means."""

import math
import re
from functools import lru_cache

MISSING = {"", "-", "--", "---", "–", "—", "−", ".", "?", "na", "n/a", "n.a.", "nan", "<na>", "#n/a", "null", "none"}
MISSING |= {"-nan", "+nan", "nan(ind)", "-nan(ind)", "1.#qnan", "-1.#qnan", "-1.#ind"}  # as C programs print it
FLAGS = {"true": "1", "false": "0", "yes": "1", "no": "0", "x": "1"}  # in a file of locks
LONGEST_NUMBER = 400  # characters; the smallest double written in full has fewer
SIGNIFICANCE_MARKS = "*∗†‡ "
_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d{1,4})?", re.ASCII)
_GROUPED = {  # by decimal mark: a number with separators between its thousands
    ".": re.compile(r"[+-]?[1-9]\d{0,2}([,' ]\d{3})+(\.\d*)?", re.ASCII),
    ",": re.compile(r"[+-]?[1-9]\d{0,2}([.' ]\d{3})+(,\d*)?", re.ASCII),
}
_TYPOGRAPHY = str.maketrans(
    dict.fromkeys("−–—‐‑－", "-")
    | dict.fromkeys("\u00a0\u202f\u2009", " ")
    | dict.fromkeys("\u200b\u200e\u200f\ufeff", "")  # invisible
    | dict(zip("０１２３４５６７８９．％", "0123456789.%"))
    | {"’": "'", "d": "e"}  # Fortran writes 1.0d+00
)
_SWAP_MARKS = str.maketrans(",.", ".,")
_FORMULA = re.compile(r"'*\s*[=+\-@]")


def is_missing(text: str) -> bool:
    return text.lower() in MISSING


def is_number(text: str) -> bool:
    """With either decimal mark."""
    return not (math.isnan(number(text, ".")) and math.isnan(number(text, ",")))


@lru_cache(maxsize=4096)
def number(text: str, decimal: str = ".") -> float:
    """The value, or NaN if the text is not a number as people write one."""
    if len(text) > LONGEST_NUMBER or text[:1].isalpha():
        return math.nan
    value = float(text) if decimal == "." and _PLAIN.fullmatch(text) else _formatted_number(text, decimal)
    return value if math.isfinite(value) else math.nan


def _formatted_number(text: str, decimal: str) -> float:
    text = text.lower().translate(_TYPOGRAPHY).removeprefix("'").rstrip(SIGNIFICANCE_MARKS).strip()
    if text.startswith("(") and text.endswith(")"):  # an accountant's minus
        text = "-" + text[1:-1]
    percent = text.endswith("%")
    text = text.removesuffix("%").strip()
    if text.endswith("-"):
        text = "-" + text[:-1]
    text = re.sub(r"^([+-]) ", r"\1", text)
    if _GROUPED[decimal].fullmatch(text):
        text = "".join(letter for letter in text if letter.isdigit() or letter in "+-" + decimal)
    if decimal == ",":
        text = text.translate(_SWAP_MARKS)
    if not _PLAIN.fullmatch(text):
        return math.nan
    digits, _, exponent = text.partition("e")
    shift = -2 if percent else 0  # dividing by 100 would round twice
    return float(f"{digits}e{int(exponent or 0) + shift}")


def guard(label: str) -> str:
    """A leading apostrophe keeps a spreadsheet from running a label as a formula."""
    return "'" + label if _FORMULA.match(label) and not _PLAIN.fullmatch(label) else label


def unguard(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text
