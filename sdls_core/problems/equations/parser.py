"""One line's grammar, by recursive descent. Each rule returns the `Linear` that its text stands for.

equation = sum "=" sum
sum      = product {("+" | "-") product}
product  = power {["*" | "/"] power}
power    = {"+" | "-"} value ["^" {"+" | "-"} value]
value    = number | "i" | "(" sum ")" | function "(" sum ")" | entry | ("trace" | "sum") "(" name ")"
"""

import math
from collections.abc import Iterable

from ...arrays import LARGEST
from .linear import Component, Linear, in_range
from .names import Names
from .tokens import EquationError, Line, Token, Type, tokens

DEEPEST = 40  # brackets within brackets. Each takes six of the thousand frames that Python allows.
CLOSERS = {"(": ")", "[": "]"}
IMPLIED = " "  # the multiplication in 2 x[1]
IMAGINARY_UNITS = ("i", "j")
TRACES, REAL_PARTS, IMAGINARY_PARTS = ("trace", "tr"), ("re", "real"), ("im", "imag")
STAY_LINEAR = "Only linear equations are offered: sums of multiples of the unknowns."
ONE_A_LINE = "Write one equation a line."


class Parser:
    def __init__(self, line: Line, names: Names) -> None:
        self.tokens, self.names = tokens(line), names
        self.at = self.depth = 0

    @property
    def next(self) -> Token:
        return self.tokens[self.at]

    def take(self) -> Token:
        token = self.next
        if token.type is not Type.END:
            self.at += 1
        return token

    def equation(self) -> Linear:
        """The left side minus the right."""
        try:
            difference = self.sum()
            if self.next.type is Type.END:
                raise self.next.mistake('there is no "=".', "Write a whole equation on each line, such as x[1] = 2.")
            self.expect("=")
            difference.add(self.sum(), sign=-1)
        except OverflowError:
            cure = f"Keep numbers between 1e-300 and {LARGEST:g} in size, or zero."
            raise self.tokens[self.at - 1].mistake("a number becomes too large or too small here.", cure) from None
        if self.next.text == "=":
            raise self.next.mistake('this is a second "=".', f"{ONE_A_LINE} For a = b = c, write a = c and b = c.")
        if self.next.type is not Type.END:
            raise self.misplaced("the end of the line")
        return difference

    def sum(self) -> Linear:
        total = self.product()
        while self.next.text in ("+", "-"):
            total.add(self.product())  # which takes the sign
        return total

    def product(self) -> Linear:
        """The numbers are gathered apart from the one factor that may hold unknowns, which is then scaled once."""
        numbers, linear = Linear(1), None
        previous = operator = "*"
        while True:
            start, factor = self.next, self.power()
            if operator == "/":
                numbers = numbers.over(_divisor(factor, start))
            elif factor.terms and linear is not None:
                raise start.mistake("this multiplies two unknowns.", f"{STAY_LINEAR} Is a + or - missing?")
            elif factor.terms:
                linear = factor
            elif (previous, operator) == ("/", IMPLIED):  # 1/2 x[1] has one linear reading, but 1/2i has two
                raise start.mistake("this could multiply or divide.", "Add brackets, as in (1/2) i or 1/(2 i).")
            else:
                numbers = numbers.times(factor.constant)
            if (following := self.product_operator()) is None:
                return numbers if linear is None else linear.times(numbers.constant)
            previous, operator = operator, following

    def product_operator(self) -> str | None:
        """None at the product's end. No * is implied before a number, since "1 000" and "1 1/2" are not products."""
        if self.next.text in ("*", "/"):
            return self.take().text
        return IMPLIED if self.next.type is Type.NAME or self.next.text == "(" else None

    def power(self) -> Linear:
        sign, base = self.signs(), self.value()
        if self.next.text == "^":
            operator, exponent_sign = self.take(), self.signs()
            base = _raised(base, self.value().times(exponent_sign), operator)
            if self.next.text == "^":
                raise self.next.mistake("it is not clear which power comes first.", "Add brackets.")
        return base if sign > 0 else base.times(sign)

    def signs(self) -> int:
        sign = 1
        while self.next.text in ("+", "-"):
            if self.take().text == "-":
                sign = -sign
        return sign

    def value(self) -> Linear:
        token = self.next
        if token.text == "(":
            return self.bracketed()
        if token.type is Type.NUMBER:
            digits = self.take().text.lower().partition("e")[0]
            return Linear(in_range(float(token.text), is_zero=not digits.strip("0.")))
        if token.type is Type.NAME:
            return self.named(self.take())
        raise token.mistake(f"a number or an unknown is missing before {token}.", "Add one, such as 2 or x[1].")

    def bracketed(self) -> Linear:
        opener = self.expect("(")
        self.depth += 1
        if self.depth > DEEPEST:
            raise opener.mistake(f"brackets are nested more than {DEEPEST} deep.", "Multiply some of them out.")
        inside = self.sum()
        self.depth -= 1
        self.close(opener)
        return inside

    def named(self, name: Token) -> Linear:
        function = name.text.lower()
        if name.text in IMAGINARY_UNITS:
            return Linear(1j)
        if function in REAL_PARTS:
            return self.bracketed().mapped(lambda value: value.real)
        if function in IMAGINARY_PARTS:
            return self.bracketed().mapped(lambda value: value.imag)
        if function == "sqrt":
            return _raised(self.bracketed(), Linear(0.5), name)
        if function in (*TRACES, "sum"):
            return self.total(name)
        self.names.require_known(name)
        return self.entries([self.names.entry(name, self.positions(name))])

    def total(self, function: Token) -> Linear:
        opener, name = self.expect("("), self.take()
        is_trace = function.text.lower() in TRACES
        if name.type is not Type.NAME or self.next.text not in (")", "=", ""):
            example = "trace(X)" if is_trace else "sum(x) or sum(X)"
            raise name.mistake(f"{function} takes one name and nothing else.", f"Write {example}.")
        self.close(opener)
        return self.entries(self.names.diagonal(name) if is_trace else self.names.whole(name))

    def positions(self, name: Token) -> list[Token]:
        """In square brackets, or in Matlab's round ones."""
        if self.next.text not in CLOSERS:
            raise name.mistake(f"{name} needs a position.", self.names.offer())
        opener, found = self.take(), [self.position()]
        while self.next.text == ",":
            self.take()
            found.append(self.position())
        self.close(opener)
        return found

    def position(self) -> Token:
        token = self.take()
        if not token.text.isdigit():
            raise token.mistake(f"a position is expected, not {token}.", "Give a whole number, counting from 1.")
        return token

    def entries(self, positions: Iterable[int]) -> Linear:
        """The sum of these entries of x."""
        unknowns, terms = self.names.unknowns, dict[Component, complex]()
        for position in positions:
            real = Component(unknowns.upper(position))
            terms[real] = terms.get(real, 0) + 1
            if unknowns.is_complex(position):
                terms[Component(position, is_imaginary=True)] = 1j
        return Linear(0, terms)

    def expect(self, sign: str) -> Token:
        if self.next.text != sign:
            raise self.misplaced(f'"{sign}"')
        return self.take()

    def close(self, opener: Token) -> None:
        closer = CLOSERS[opener.text]
        if self.next.text == "=" or self.next.type is Type.END:
            raise opener.mistake(f"this {opener} is never closed.", f'Add "{closer}".')
        self.expect(closer)

    def misplaced(self, expected: str) -> EquationError:
        token, before = self.next, self.tokens[self.at - 1]
        if token.text == ",":
            cure = f"Write decimals with a point, as in 0.3, and thousands without a separator. {ONE_A_LINE}"
            return token.mistake("a comma belongs only between a row and a column, as in X[1,2].", cure)
        if token.type is Type.NUMBER and before.type is not Type.NAME:
            cure = "Put a sign between them, or a comma between two positions. Write a number without spaces."
            return token.mistake(f"{token} follows {before} with nothing between them.", cure)
        cure = "Remove it, or add its partner." if token.text in CLOSERS.values() else f"Write {expected}."
        return token.mistake(f"{expected} is expected, not {token}.", cure)


def _divisor(factor: Linear, start: Token) -> complex:
    if factor.terms:
        raise start.mistake("this divides by an unknown.", f"{STAY_LINEAR} Multiply both sides by it.")
    if factor.constant == 0:
        raise start.mistake("this divides by zero.", "Correct the divisor.")
    return factor.constant


def _raised(base: Linear, exponent: Linear, operator: Token) -> Linear:
    if base.terms or exponent.terms:
        raise operator.mistake("a power or a root with an unknown in it is not linear.", STAY_LINEAR)
    if base.constant.imag or exponent.constant.imag:
        raise operator.mistake("powers and roots take real numbers.", "Write its value instead.")
    try:
        return Linear(in_range(math.pow(base.constant.real, exponent.constant.real), is_zero=base.constant == 0))
    except ValueError:
        what = "this divides by zero." if base.constant == 0 else "this is a root of a negative number."
        raise operator.mistake(what, "Correct the number.") from None
