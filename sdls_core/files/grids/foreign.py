"""Text that is not read, and is named for what it is. Guessing at a table inside it would give wrong numbers."""

import re

from ...errors import InputError
from .rows import Row

COPY = "Copy the table alone into a spreadsheet, and save that as CSV or .xlsx."
MARKUP = {
    "a LaTeX table": r"\\begin\{(tabular|longtable|table|array|[pbv]?matrix)|\\(top|mid)rule|&[^&\n]*\\\\[ \t\r]*$",
    "an HTML file, or part of a web page": r"(?i:^\s*<(!doctype html|html|table|div|tr)[\s>])",
    "an XML file": r"\A\s*<\?xml\s",
}
LOGS = {
    "the output of Mplus": r"^\s*Mplus VERSION \d",
    "the log of LDSC": r"^\* LD Score Regression \(LDSC\)",
    "the output of LISREL": r"^\s*L I S R E L\s",
    "the output of NONMEM": r"NONLINEAR MIXED EFFECTS MODEL PROGRAM",
}
FEWEST_LOG_LINES = 8


def require_readable(head: list[str], has_delimiter: bool) -> None:
    """Naming a delimiter is a way to read simple markup all the same."""
    text = "".join(head)
    for name, pattern in (LOGS if has_delimiter else MARKUP | LOGS).items():
        if re.search(pattern, text, re.MULTILINE):
            raise InputError(f"This is {name}, which SDLS does not read.", cure=COPY)


def is_like_log(rows: list[Row]) -> bool:
    """Whether most lines are sentences, headings, or figures after their names."""
    talk = sum(
        not row.numbers or len(row.words) > 2 or any(word[-1] in ":=" for word in row.words.values()) for row in rows
    )
    return talk >= FEWEST_LOG_LINES and talk > len(rows) / 2


def log_error() -> InputError:
    return InputError("This looks like a program's log or report, and no matrix was found in it.", cure=COPY)
