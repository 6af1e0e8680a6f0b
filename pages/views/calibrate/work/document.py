"""Everything that the analyst has said, at one moment. It never changes: an act makes a new one."""

import itertools
import re
from dataclasses import dataclass, field, replace
from functools import cached_property
from io import BytesIO
from pathlib import PurePath
from typing import Any

import pandas as pd

from sdls_core import Pars, Rule, Setup
from sdls_core.correlation import BASE, DEFAULT_PARS, Names, RepairKind, candidates, label_key
from sdls_core.messages import Kind, Message
from sdls_core.solver import named

COMMON = ""  # in the place of a scenario's name: the rules that hold in all
TARGET = "shrink_to"  # among the tables, where it waits while another repair is chosen
TABLE_NAMES = {
    "fixed": "locks",
    "lower": "lower bounds",
    "upper": "upper bounds",
    "weights": "weights",
    "standard_errors": "standard errors",
    "counts": "counts",
    "exposures": "exposures",
    "volatilities": "volatilities",
    TARGET: "target",
}
PASTED = "pasted.txt"  # stands for a file
new_id = itertools.count().__next__


@dataclass(frozen=True)
class Source:
    name: str
    content: bytes
    options: dict[str, Any] = field(default_factory=dict)  # of `read_matrix`
    sheets: list[str] = field(default_factory=list)
    tables: list[str] = field(default_factory=list)
    has_rules: bool = False  # beside its matrix

    def file(self) -> BytesIO:
        file = BytesIO(self.content)
        file.name = self.name
        return file


@dataclass(frozen=True, eq=False)
class Document:
    frame: pd.DataFrame
    notes: tuple[Message, ...] = ()  # on how it was read
    remarks: tuple[Message, ...] = ()  # on what the last act did besides; the next one clears them
    source: Source | None = None
    is_edited: bool = False
    # Answers to the page's questions about the matrix:
    triangle: str | None = None
    covariance: bool | None = None
    is_meant: bool = False  # though it does not look like correlations

    groups: dict[str, list[Any]] = field(default_factory=dict)
    rules: dict[str, list[Rule]] = field(default_factory=lambda: {COMMON: []})  # by scenario
    scenario: str = COMMON  # the one on show
    tables: dict[str, Any] = field(default_factory=dict)  # labelled options of `calibrate`, such as masks
    decimals: int | None = None
    min_eigenvalue: float | str | None = None
    scale: str | None = None
    pars: Pars = Pars(**DEFAULT_PARS)
    kind: RepairKind = RepairKind.SQUARES
    target_correlation: float = 0.0  # to shrink toward, unless the tables hold a target
    chosen_factor_count: int | None = None  # which is also the rank

    # These change whenever what they stand for does. Hashing the matrices would be slow.
    matrix_id: int = field(default_factory=new_id)
    labels_id: int = field(default_factory=new_id)
    tables_id: int = field(default_factory=new_id)

    @property
    def labels(self) -> pd.Index:
        return self.frame.columns

    @cached_property
    def names(self) -> Names:
        return Names(self.labels, self.groups)

    @property
    def stem(self) -> str:
        """For the names of downloads."""
        return PurePath(self.source.name if self.source else "").stem.removesuffix(".sdls") or "matrix"

    @property
    def result_stem(self) -> str:
        """For those that depend on the scenario."""
        return "_".join(filter(None, [self.stem, re.sub(r"\W+", "-", self.scenario).strip("-")]))

    def remarking(self, *texts: str) -> "Document":
        return replace(self, remarks=(*self.remarks, *(Message(Kind.WARNING, text) for text in texts)))

    @property
    def rules_in_force(self) -> list[Rule]:
        return [*self.rules[COMMON], *(self.rules[self.scenario] if self.scenario else ())]

    def title_of(self, scenario: str) -> str:
        is_base_taken = label_key(BASE) in map(label_key, self.rules)
        return scenario or ("Common" if is_base_taken else BASE)

    @property
    def factor_count(self) -> int:
        return self.chosen_factor_count or candidates(len(self.labels))[RepairKind.RANK]["rank"]

    @property
    def has_factors(self) -> bool:
        return self.kind in (RepairKind.RANK, RepairKind.FACTORS)

    @property
    def repair_settings(self) -> dict[str, Any]:
        """Those of every kind of repair, as `compare` takes them."""
        target = self.tables.get(TARGET, self.target_correlation or "identity")
        return {"shrink_to": target, "rank": self.factor_count, "factors": self.factor_count}

    @property
    def repair_options(self) -> dict[str, Any]:
        """What asks `calibrate` for the chosen kind. The usual one needs nothing."""
        if self.kind is RepairKind.SQUARES:
            return {}
        return candidates(len(self.labels), **self.repair_settings)[self.kind]

    @property
    def common_options(self) -> dict[str, Any]:
        """Those that hold whichever kind is chosen."""
        tables = {name: table for name, table in self.tables.items() if name != TARGET}
        settings = {"decimals": self.decimals, "min_eigenvalue": self.min_eigenvalue, "covariance": self.covariance}
        return tables | settings | {"scale": self.scale, "pars": named(self.pars)}

    @property
    def options(self) -> dict[str, Any]:
        return self.common_options | self.repair_options

    @property
    def reading(self) -> dict[str, Any]:
        """The options of `read_matrix` that give this matrix from its file."""
        return (self.source.options if self.source else {}) | ({"triangle": self.triangle} if self.triangle else {})

    def setup(self, matrix: pd.DataFrame) -> Setup:
        scenarios = {name: rules for name, rules in self.rules.items() if name != COMMON}
        return Setup(matrix, self.groups, self.rules[COMMON], self.options, scenarios)

    def with_rules(self, scenario: str, rules: list[Rule]) -> "Document":
        return replace(self, rules=self.rules | {scenario: rules})

    def with_tables(self, **tables: Any) -> "Document":
        """None removes one."""
        kept = {name: table for name, table in (self.tables | tables).items() if table is not None}
        return replace(self, tables=kept, tables_id=new_id())

    def with_edited(self, frame: pd.DataFrame) -> "Document":
        """The file's checksum no longer describes the matrix."""
        frame.attrs = {key: value for key, value in self.frame.attrs.items() if key != "sha256"}
        labels_id = self.labels_id if frame.columns.equals(self.labels) else new_id()
        return replace(self, frame=frame, is_edited=True, matrix_id=new_id(), labels_id=labels_id)
