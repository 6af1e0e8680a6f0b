"""K: which entries of x belong to which cone, in SeDuMi's convention."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any, NamedTuple

import numpy as np

from ..arrays import numbers
from ..errors import InputError
from ..words import count, listing

PART_NAMES = {"f": "free", "l": "nonnegative", "q": "second-order", "r": "rotated", "s": "semidefinite"}


class Part(NamedTuple):
    field: str
    size: int  # the order, for a semidefinite block
    entries: slice


def _whole_numbers(value: Any, field: str) -> tuple[int, ...]:
    values = numbers(() if value is None else value, f"K.{field}").ravel()
    bad = ~np.isreal(values) | ~((values.real >= 0) & (values.real < 2**31) & (values == np.round(values)))
    if bad.any():
        raise InputError(f"K.{field} holds {values[bad][0]:g}, but takes whole numbers from 0 to 2³¹. Correct it.")
    return tuple(values[values != 0].astype(np.int64).tolist())


@dataclass(frozen=True)
class Cone:
    """A product of cones: `f` free and `l` nonnegative entries, then blocks of the sizes in `q`, `r` and `s`.

    A scalar stands for a list of one; zero and empty mean none. The `*complex` lists count from 1.
    """

    f: int = 0
    l: int = 0
    q: Sequence[int] = ()
    r: Sequence[int] = ()
    s: Sequence[int] = ()
    scomplex: Sequence[int] = ()
    xcomplex: Sequence[int] = ()
    ycomplex: Sequence[int] = ()

    def __post_init__(self) -> None:
        for name, value in list(vars(self).items()):
            sizes = _whole_numbers(value, name)
            if name in ("f", "l") and len(sizes) > 1:
                raise InputError(f"K.{name} is one count, but {len(sizes)} were given. Use their sum, {sum(sizes)}.")
            clean = sum(sizes) if name in ("f", "l") else tuple(sorted(set(sizes))) if "complex" in name else sizes
            object.__setattr__(self, name, clean)
        if 1 in self.r:
            raise InputError("K.r holds 1, but a rotated block (u, v, w) has at least 2 entries. Use K.l for one.")
        for name, most, what in (
            ("scomplex", len(self.s), "semidefinite blocks"),
            ("xcomplex", self.f + self.l + sum(self.q) + sum(self.r), "entries before the semidefinite blocks"),
        ):
            if (last := max(getattr(self, name), default=0)) > most:
                raise InputError(f"K.{name} names number {last}, but K has {most} {what}. Count them from 1.")

    @property
    def size(self) -> int:
        """The number of entries of x."""
        return self.f + self.l + sum(self.q) + sum(self.r) + sum(map(pow, self.s, [2] * len(self.s)))

    def __str__(self) -> str:
        words = [f"{number} {PART_NAMES[name]}" for name in "fl" if (number := getattr(self, name))]
        for name in "qrs":
            for size, blocks in zip(*np.unique(getattr(self, name), return_counts=True)):
                shape = f"{size}×{size} block" if name == "s" else f"{PART_NAMES[name]} block"
                words.append(count(blocks, shape) + ("" if name == "s" else f" of {size}"))
        return f"{count(self.size, 'entry', 'entries')} ({listing(words) or 'no parts'})"


def parts(K: Cone) -> Iterator[Part]:
    """The parts of x in order, for display. The solver works on stacks instead: see `product.py`."""
    start = 0
    for field in PART_NAMES:
        for size in filter(None, [getattr(K, field)] if field in "fl" else getattr(K, field)):
            stop = start + (size**2 if field == "s" else size)
            yield Part(field, size, slice(start, stop))
            start = stop


def as_cone(K: Any) -> Cone:
    if isinstance(K, Cone):
        return K
    known = [field.name for field in fields(Cone)]
    if not isinstance(K, Mapping):
        raise InputError(f"K is a {type(K).__name__}. Give a Cone or a dict, such as {{'l': 2, 's': [3]}}.")
    if unknown := [repr(name) for name in K if name not in known]:
        raise InputError(f"K has no field {listing(unknown)}. Its fields are {', '.join(known)}.")
    return Cone(**K)
