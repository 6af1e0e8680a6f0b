"""Small pieces of English that messages share."""

from collections.abc import Hashable, Iterable
from html import escape

NO_TYPESETTING = "tex2jax_ignore mathjax_ignore"  # HTML classes that keep Jupyter from reading "$" in a label as TeX
MOST_DIGITS = 17  # tell any two doubles apart


def count(number: int, noun: str, plural: str = "") -> str:
    if number != 1:
        noun = plural or noun + "s"
    return f"{number:,} {noun}"


def listing(items: Iterable[str], most: int = 6, *, total: int = 0, last: str = "and") -> str:
    """Join as "a, b and c", cutting a long list short. `total` counts the items, if only the first are given."""
    words = list(items)
    total = max(total, len(words))
    if len(words) > most:
        words = words[: most - 1]
    if total > len(words):
        words.append(f"{total - len(words):,} more")
    if len(words) < 2:
        return "".join(words)
    return f"{', '.join(words[:-1])} {last} {words[-1]}"


def label_text(label: Hashable) -> str:
    """A label of several levels reads "Equity › Banks"."""
    return " › ".join(map(str, label)) if isinstance(label, tuple) else str(label)


def shorten(label: Hashable, most: int = 80) -> str:
    """A label on one line, without control characters. Long ones lose their middle, as ends tend to differ."""
    text = "".join(letter if letter.isprintable() else " " for letter in label_text(label))
    if len(text) <= most:
        return text
    head = most // 2
    tail = most - head - 1
    return f"{text[:head]}…{text[-tail:]}"


def quote(label: Hashable) -> str:
    return f'"{shorten(label)}"' if isinstance(label, str | tuple) else str(label)


def cell(row: Hashable, column: Hashable) -> str:
    return f"row {quote(row)}, column {quote(column)}"


def pair(first: Hashable, second: Hashable) -> str:
    return f"{shorten(first)}–{shorten(second)}"


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:]


def rounded(value: float, decimals: int) -> float:
    """As `round`, but never −0, which would print with its sign."""
    return round(value, decimals) + 0.0


def apart(*values: float, digits: int = 4) -> list[str]:
    """The numbers with at least this many digits, and as many more as it takes for those that differ to show it."""
    for shown in range(digits, MOST_DIGITS + 1):
        texts = [f"{value:.{shown}g}" for value in values]
        if len(set(texts)) >= len(set(values)):
            break
    return texts


def html_summary(headline: str, points: Iterable[str] = ()) -> str:
    items = "".join(f"<li>{escape(point)}</li>" for point in points)
    return f'<div class="{NO_TYPESETTING}"><p><b>{escape(headline)}</b></p><ul>{items}</ul></div>'
