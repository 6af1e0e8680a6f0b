"""Cut a line into numbers, names and signs, each of which knows where it stands."""

import re
import unicodedata
from enum import Enum, auto
from typing import NamedTuple

from ...errors import InputError
from ...words import quote

COMMENT = "#"
EXCERPT_REACH = 24  # characters on each side of a mistake, which fit in the page's narrow column

_TOKEN = re.compile(
    r"(?P<NUMBER>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+−–]?[0-9]+)?)"
    r"|(?P<NAME>[A-Za-z][A-Za-z0-9_]*)"
    r"|(?P<SIGN>\*\*|==|[-+*/^=()\[\],−–×·⋅∗÷])"
    r"|(?P<OTHER>\S)"
)
_PLAIN_SIGNS = str.maketrans("−–×·⋅∗÷", "--****/")
_SYNONYMS = {"**": "^", "==": "="}
_NOT_EQUAL = re.compile(r"[!~/]=|<>|≠|=\u0338|\\neq?\b")
_INEQUALITY = re.compile(r"=?[<>]+=?|[≤≥≦≧⩽⩾≪≫≺≻≼≽⪯⪰＜＞]|\\(?:[lg]eq?|succ(?:eq)?|prec(?:eq)?)\b")
WHAT_IS_OFFERED = (
    "Only equations, with =, are offered here. The only inequalities are those of K: "
    "nonnegative entries, and second-order, rotated and semidefinite blocks."
)
_CURES = {  # for characters that people have a reason to type
    ";": "Write one equation a line, with nothing after it.",
    "%": "Write 30% as 0.3, and start a comment with #.",
    ":": "Name each entry by itself, or use sum(x) or trace(X).",
    "|": "An absolute value is not linear. Use only sums of multiples of the unknowns.",
    "‖": "A norm is not linear. Bound one with a second-order block in K.",
    "²": "Write a power of a number as 3^2. That of an unknown is not linear.",
    "√": "Write sqrt(2).",
}


class EquationError(InputError):
    """A mistake in the text. `line` and `column` count from 1; `excerpt` is two lines of text that point at it."""

    line: int
    column: int
    excerpt: str


class Type(Enum):
    NUMBER = auto()
    NAME = auto()
    SIGN = auto()
    OTHER = auto()
    END = auto()


class Line(NamedTuple):
    number: int
    text: str

    @property
    def equation(self) -> str:
        """What comes before any comment."""
        return self.text.partition(COMMENT)[0].rstrip()

    def mistake(self, offset: int, what: str, cure: str) -> EquationError:
        error = EquationError(f"Line {self.number}, column {offset + 1}: {what}", cure=cure)
        start = max(offset - EXCERPT_REACH, 0)
        near = self.text[start : offset + EXCERPT_REACH]
        shown = "".join(letter if letter.isprintable() else " " for letter in near)
        error.line, error.column, error.excerpt = self.number, offset + 1, f"{shown}\n{' ' * (offset - start)}^"
        return error


class Token(NamedTuple):
    type: Type
    text: str  # in one spelling: "-" also for "−", and "^" for "**"
    line: Line
    offset: int

    def mistake(self, what: str, cure: str) -> EquationError:
        return self.line.mistake(self.offset, what, cure)

    def __str__(self) -> str:
        return "the end of the line" if self.type is Type.END else quote(self.text)


def lines(text: str) -> list[Line]:
    """As a text box counts them. `str.splitlines` would also break at characters that show as none."""
    return [Line(number, each) for number, each in enumerate(re.split(r"\r\n|\r|\n", text), 1)]


def tokens(line: Line) -> list[Token]:
    """An inequality is looked for first: mending anything else in its line would be wasted work."""
    equation = line.equation
    if found := _NOT_EQUAL.search(equation) or _INEQUALITY.search(equation):
        raise line.mistake(found.start(), f"{quote(found[0])} makes this an inequality.", WHAT_IS_OFFERED)
    cut = []
    for match in _TOKEN.finditer(equation):
        text = match[0].translate(_PLAIN_SIGNS)
        token = Token(Type[str(match.lastgroup)], _SYNONYMS.get(text, text), line, match.start())
        if token.type is Type.OTHER:
            raise _stray(token)
        cut.append(token)
    return [*cut, Token(Type.END, "", line, len(equation))]


def _stray(token: Token) -> EquationError:
    name = unicodedata.name(token.text, "").lower() or f"U+{ord(token.text):04X}"
    if not token.text.isprintable():
        cure = "It was probably pasted in. Delete it, or type the line again."
        return token.mistake(f"an invisible character ({name}) has no meaning in an equation.", cure)
    shown = str(token) if token.text.isascii() else f"{token} ({name})"  # it may look like a known one
    cure = _CURES.get(token.text, "Use numbers, + - * / and brackets, and unknowns such as x[1] or X[1,2].")
    return token.mistake(f"{shown} has no meaning in an equation.", cure)
