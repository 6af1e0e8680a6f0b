"""From the names and positions in a text to entries of x, or to what is wrong with them."""

import re

from ...words import count, listing, shorten
from .tokens import EquationError, Token
from .unknowns import Block, Unknowns

MOST_TERMS = 200_000  # in one text, with sum() and trace() written out: about a second's work
NOT_LINEAR = {"abs", "cos", "det", "eig", "exp", "inv", "log", "max", "min", "norm", "rank", "sin", "tan"}
NOT_FINITE = {"nan", "inf", "infinity"}


class Names:
    """Serves one text, and counts the entries that it names."""

    def __init__(self, unknowns: Unknowns) -> None:
        self.unknowns, self.budget = unknowns, MOST_TERMS

    def offer(self) -> str:
        """A cure that shows how this problem's unknowns are written."""
        offered = ["x[1]", "sum(x)"]
        if self.unknowns.blocks:
            block = self.unknowns.blocks[0]
            offered += [f"{block.name}[1,{min(block.order, 2)}]", f"trace({block.name})"]
        return f"Write unknowns as in {listing(offered, last='or')}."

    def require_known(self, name: Token) -> None:
        if name.text != "x":
            self._block(name)

    def entry(self, name: Token, positions: list[Token]) -> int:
        self._spend(1, name)
        if name.text == "x":
            if len(positions) != 1:
                raise positions[1].mistake("x is a vector, and takes one position.", self.offer())
            return _index(positions[0], self.unknowns.size, f"x has {count(self.unknowns.size, 'entry', 'entries')}")
        block = self._block(name)
        if len(positions) != 2:
            raise name.mistake(f"{name.text} is a matrix, and takes a row and a column.", self.offer())
        row, column = (_index(each, block.order, f"{name.text} is {block.order}×{block.order}") for each in positions)
        return block.position(row, column)

    def whole(self, name: Token) -> range:
        entries = range(self.unknowns.size) if name.text == "x" else self._block(name).entries
        self._spend(len(entries), name)
        return entries

    def diagonal(self, name: Token) -> range:
        if name.text == "x":
            raise name.mistake("x is a vector, and has no trace.", self.offer())
        entries = self._block(name).diagonal
        self._spend(len(entries), name)
        return entries

    def _spend(self, terms: int, name: Token) -> None:
        self.budget -= terms
        if self.budget < 0:
            cure = "Use a template, or upload A and b."
            raise name.mistake(f"the equations come to more than {MOST_TERMS:,} terms.", cure)

    def _block(self, name: Token) -> Block:
        if name.text not in self.unknowns.by_name:
            raise self._unknown(name)
        return self.unknowns.by_name[name.text]

    def _unknown(self, name: Token) -> EquationError:
        blocks, word = self.unknowns.blocks, name.text.lower()
        if re.fullmatch(r"X\d*", name.text):
            if not blocks:
                cure = "Add one to K, or write the entries of the vector with a small x, as in x[1]."
                return name.mistake(f"{name} would be a semidefinite block, and K has none.", cure)
            have = f"K has {count(len(blocks), 'semidefinite block')}, {listing(block.name for block in blocks)}"
            if name.text == "X":
                return name.mistake(f"{have}.", "Say which one is meant.")
            return name.mistake(f"there is no {name}: {have}.", self.offer())
        if word in NOT_LINEAR:
            return name.mistake(f"{name} is not linear, and is not offered.", self.offer())
        if word in NOT_FINITE:
            return name.mistake(f"{name} is not a finite number.", "Give one.")
        if word == "diag":
            return name.mistake("a line holds one row of A.", "Write each diagonal entry, or use a template.")
        return name.mistake(f"{name} is not a known name.", self.offer())


def _index(position: Token, most: int, size: str) -> int:
    number = float(position.text)  # `int` refuses thousands of digits
    if number == 0:
        raise position.mistake("positions count from 1, so there is no 0.", "Add 1 to each position counted from 0.")
    if number > most:
        cure = f"Give one from 1 to {most}, or enlarge K."
        raise position.mistake(f"{size}, so there is no position {shorten(position.text, 12)}.", cure)
    return int(number) - 1
