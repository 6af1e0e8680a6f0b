"""What the entries of x are called. Names count from 1; a `position` is an index into x, and counts from 0."""

from bisect import bisect_right
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ...arrays import Matrix
from ...cones import Cone, Part, parts


class Block(NamedTuple):
    """A semidefinite block, which lies in x column by column."""

    name: str
    order: int
    start: int
    is_hermitian: bool

    def position(self, row: int, column: int) -> int:
        return self.start + column * self.order + row

    def cell(self, position: int) -> tuple[int, int]:
        column, row = divmod(position - self.start, self.order)
        return row, column

    @property
    def entries(self) -> range:
        return range(self.start, self.start + self.order**2)

    @property
    def diagonal(self) -> range:
        return self.entries[:: self.order + 1]


class Unknowns:
    """x[k] is any entry of x. A lone semidefinite block is also X, and several are X1, X2 and so on."""

    def __init__(self, K: Cone) -> None:
        self.size = K.size
        matrices = [part for part in parts(K) if part.kind.is_matrix]
        hermitian = set(K.scomplex)
        self.blocks = [
            Block(f"X{number}" if len(matrices) > 1 else "X", part.size, part.entries.start, number in hermitian)
            for number, part in enumerate(matrices, 1)
        ]
        self.by_name = {f"X{number}": block for number, block in enumerate(self.blocks, 1)}
        if len(self.blocks) == 1:
            self.by_name["X"] = self.blocks[0]
        self._starts = [block.start for block in self.blocks]
        self._complex_entries = {number - 1 for number in K.xcomplex}

    def block_at(self, position: int) -> Block | None:
        if not (before := bisect_right(self._starts, position)):
            return None
        block = self.blocks[before - 1]
        return block if position in block.entries else None

    def name(self, position: int) -> str:
        if (block := self.block_at(position)) is None:
            return f"x[{position + 1}]"
        row, column = block.cell(position)
        return f"{block.name}[{row + 1},{column + 1}]"

    def part_name(self, part: Part) -> str:
        """Such as "X2, semidefinite: x[5] to x[13]". No two parts have the same."""
        start, stop = part.entries.start, part.entries.stop
        span = f"x[{start + 1}] to x[{stop}]" if stop - start > 1 else f"x[{stop}]"
        block = self.block_at(start)
        return f"{block.name}, {part.kind.name}: {span}" if block else f"{part.kind.name}: {span}"

    def is_complex(self, position: int) -> bool:
        if (block := self.block_at(position)) is None:
            return position in self._complex_entries
        return block.is_hermitian and position not in block.diagonal

    def twin(self, position: int) -> int:
        """The entry that always equals this one: across the diagonal of a real block, and otherwise itself."""
        block = self.block_at(position)
        if block is None or block.is_hermitian:
            return position
        row, column = block.cell(position)
        return block.position(column, row)

    def upper(self, position: int) -> int:
        """Of two twins, the one above the diagonal stands for both."""
        return max(position, self.twin(position))

    def reading_order(self, position: int) -> tuple[int, ...]:
        """A key for sorting: a block is read row by row."""
        block = self.block_at(position)
        return (position,) if block is None else (block.start, *block.cell(position))

    def distinct(self) -> list[int]:
        """One position for each unknown."""
        return sorted({self.upper(position) for position in range(self.size)}, key=self.reading_order)

    def folded(self, A: Matrix) -> Matrix:
        """The same constraints, with the coefficients of two twins added up on the upper one."""
        cells = sparse.coo_array(A)
        columns = np.array([self.upper(position) for position in cells.col.tolist()], dtype=int)
        folded = sparse.csr_array((cells.data, (cells.row, columns)), shape=cells.shape)
        folded.eliminate_zeros()
        return folded

    def split(self, A: Matrix) -> Matrix:
        """The same constraints, with each coefficient shared equally between twins: the rows are then symmetric."""
        cells = sparse.coo_array(A)
        twins = np.array([self.twin(position) for position in cells.col.tolist()], dtype=int)
        mirrored = sparse.csr_array((cells.data, (cells.row, twins)), shape=cells.shape)
        return (sparse.csr_array(cells) + mirrored) / 2
