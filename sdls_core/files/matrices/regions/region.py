"""The part of a sheet that holds one table."""

from dataclasses import dataclass

from ....arrays import Array
from ....messages import Message
from ...grids.rows import Row


@dataclass
class Region:
    rows: list[Row]  # with their cells where they were
    key: str = ""  # the date or the like that picked these rows out of a longer table
    square: Array | None = None  # of bare numbers, whose shape is known already
    note: Message | None = None

    @property
    def position(self) -> tuple[int, int]:
        return self.rows[0].line, min(row.start for row in self.rows)
