"""Small pieces of English that messages share."""

from collections.abc import Hashable, Iterable
from html import escape


def count(number: int, noun: str, plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def listing(items: Iterable[str], most: int = 6) -> str:
    """Join as "a, b and c", cutting a long list short."""
    words = list(items)
    if len(words) > most:
        words = [*words[: most - 1], f"{len(words) - most + 1:,} more"]
    return " and ".join([", ".join(words[:-1]), words[-1]]) if len(words) > 1 else "".join(words)


def shorten(label: Hashable, most: int = 80) -> str:
    """A label on one line, without control characters. Long ones lose their middle, as ends tend to differ."""
    text = "".join(letter if letter.isprintable() else " " for letter in str(label))
    return text if len(text) <= most else f"{text[: most // 2]}…{text[-(most - most // 2 - 1) :]}"


def quote(label: Hashable) -> str:
    return f'"{shorten(label)}"' if isinstance(label, str) else str(label)


def cell(row: Hashable, column: Hashable) -> str:
    return f"row {quote(row)}, column {quote(column)}"


def pair(first: Hashable, second: Hashable) -> str:
    return f"{shorten(first)}–{shorten(second)}"


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:]


def html_summary(headline: str, points: Iterable[str] = ()) -> str:
    items = "".join(f"<li>{escape(point)}</li>" for point in points)
    # The classes keep Jupyter from typesetting a label that contains dollar signs.
    return f'<div class="tex2jax_ignore mathjax_ignore"><p><b>{escape(headline)}</b></p><ul>{items}</ul></div>'


# A library message names its cure as an argument. Here is the same cure as a flag, and as a control on a page.
_CURES = {
    'layout="observations"': ("add --layout observations", "choose Observations under Reading options"),
    ' (read_matrix takes triangle="average", "lower" or "upper")': (" (--triangle average, lower or upper)", ""),
    'decimal="," or "."': ("--decimal-mark , or --decimal-mark .", "choose the decimal mark under Reading options"),
    "set diagonal=True": ("add --diagonal yes", "change Diagonal under Reading options"),
    "set diagonal=False": ("add --diagonal no", "change Diagonal under Reading options"),
    "; covariance=True would keep it": ("", ""),
    "min_eigenvalue=1e-8": ("--min-eigenvalue 1e-8", "A smallest eigenvalue of 1e-8"),
    "min_eigenvalue": ("--min-eigenvalue", "the smallest eigenvalue"),
    "info.certificate": ("the certificate", "the certificate"),
    " Pass y as y0 to carry on from here.": ("", ""),
}


def _reworded(message: str, column: int) -> str:
    for argument, cures in _CURES.items():
        message = message.replace(argument, cures[column])
    return message


def as_flags(message: str) -> str:
    return _reworded(message, 0)


def as_controls(message: str) -> str:
    return _reworded(message, 1)
