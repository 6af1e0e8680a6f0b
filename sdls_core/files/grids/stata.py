"""The output of Stata's `correlate` and `pwcorr`: a ruled triangle, in several blocks if it is wide."""

import re
from dataclasses import dataclass, field

from .rows import Row

_RULE = re.compile(r"\s*-{3,}\+-{3,}\s*")


@dataclass
class Triangle:
    line: int
    header: list[str] = field(default_factory=list)
    body: dict[str, Row] = field(default_factory=dict)  # by variable

    def add(self, line: int, name: str, figures: list[str]) -> None:
        earlier = self.body.get(name)
        self.body[name] = earlier.with_cells(earlier.cells + figures) if earlier else Row(line, [name, *figures])

    def rows(self) -> list[Row]:
        return [Row(self.line, ["", *self.header]), *self.body.values()]


def has_stata_rule(head: list[str]) -> bool:
    """A rule with one crossing, under a header with one bar."""
    return any(_RULE.fullmatch(line) and above.count("|") == 1 for above, line in zip(head, head[1:]))


def stata_rows(lines: list[str]) -> list[Row]:
    others: list[Row] = []
    triangles: list[Triangle] = []
    for line, (text, below) in enumerate(zip(lines, [*lines[1:], ""]), 1):
        name, bar, rest = (part.strip() for part in text.partition("|"))
        if bar and _RULE.fullmatch(below):
            continues = triangles and len(triangles[-1].header) < len(triangles[-1].body)
            if not continues:
                triangles.append(Triangle(line))
            triangles[-1].header += rest.split()
        elif bar and name and triangles:
            triangles[-1].add(line, name, rest.split())
        elif (name or rest) and not _RULE.fullmatch(text):  # a title, or the significances under a row
            others.append(Row(line, [text.strip()]))
    rows = [*others, *(row for triangle in triangles for row in triangle.rows())]
    return sorted(rows, key=lambda row: row.line)
