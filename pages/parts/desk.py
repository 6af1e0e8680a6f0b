"""The analyst's work in this session: the matrix, where it came from, and the rules on it."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from io import BytesIO
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from sdls_core.correlation.calibrate import DEFAULT_PARS
from sdls_core.correlation.matrix import is_positional
from sdls_core.correlation.rulebook import Rule, rules_from
from sdls_core.errors import InputError
from sdls_core.files.read import Reader
from sdls_core.files.setups import is_setup, read_setup
from sdls_core.solver.pars import as_pars
from sdls_core.words import quote

from .settings import set_pars

MOST_VARIABLES = 3500
READING = ("sheet", "layout", "triangle", "diagonal", "delimiter", "decimal", "encoding")


def _example() -> pd.DataFrame:
    names = ["Equities", "Credit", "Bonds", "Gold", "Oil"]
    rows = [
        [1, 0.9, -0.6, -0.1, 0.4],
        [0.9, 1, 0.2, 0, 0.3],
        [-0.6, 0.2, 1, 0.3, -0.2],
        [-0.1, 0, 0.3, 1, 0.2],
        [0.4, 0.3, -0.2, 0.2, 1],
    ]
    return pd.DataFrame(rows, names, names, dtype=float)


@dataclass
class Desk:
    frame: pd.DataFrame = field(default_factory=_example)
    rules: list[Rule] = field(default_factory=list)
    version: int = 0  # counts changes of the matrix
    rules_version: int = 0
    loads: int = 0  # counts files read: a question about one file is asked again for the next
    source: tuple[str, bytes] | None = None
    sheets: list[str] = field(default_factory=list)
    failure: str = ""  # why the last file or edit was refused

    def change(self, frame: pd.DataFrame) -> None:
        """After an edit the file's checksum no longer describes the matrix."""
        frame.attrs = {key: value for key, value in self.frame.attrs.items() if key in ("name", "dialect")}
        self.frame, self.version, self.failure = frame, self.version + 1, ""

    def set_rules(self, rules: list[Rule]) -> None:
        self.rules, self.rules_version = rules, self.rules_version + 1

    def set_cell(self, i: int, j: int, value: float | None) -> None:
        frame = self.frame.copy()
        frame.iat[i, j] = frame.iat[j, i] = (1.0 if i == j else np.nan) if value is None else value
        self.change(frame)

    def relabel(self, names: dict[Hashable, Hashable]) -> None:
        names = {label: str(label) for label in self.frame.columns} | names
        if len(set(names.values())) < len(names) or "" in names.values():
            self.failure, self.version = "Each variable needs a name of its own. Choose another.", self.version + 1
            return
        self.change(self.frame.rename(index=names, columns=names))
        self.set_rules([rule.renamed(names) for rule in self.rules])

    def add_variable(self, name: str) -> None:
        if name in map(str, self.frame.columns):
            self.failure = f"There is a variable {quote(name)} already. Choose another name."
            return
        if name or not is_positional(self.frame.columns):
            self.relabel({})
        n = len(self.frame)
        spare = next(label for at in range(n + 1, 2 * n + 2) if (label := f"Variable {at}") not in self.frame.columns)
        labels = [*self.frame.columns, name or (n if is_positional(self.frame.columns) else spare)]
        frame = self.frame.reindex(index=labels, columns=labels, fill_value=0.0)
        frame.iat[-1, -1] = 1.0
        self.change(frame)

    def remove_variable(self, at: int) -> None:
        self.relabel({})  # positions would otherwise shift under the rules
        label = self.frame.columns[at]
        self.change(self.frame.drop(index=label, columns=label))
        self.set_rules([rule for rule in self.rules if rule.applies_to(self.frame.columns)])

    def open(self, name: str, content: bytes) -> None:
        self.source = name, content
        for option in READING:
            st.session_state[f"reading {option}"] = None
        self.read()

    def read(self) -> None:
        """Read the source with the current reading options. If that fails, the matrix on the desk stays."""
        assert self.source is not None
        file = BytesIO(self.source[1])
        file.name = self.source[0]
        chosen: dict[str, Any] = {option: st.session_state.get(f"reading {option}") for option in READING}
        reader = Reader(**chosen, most=MOST_VARIABLES)
        try:
            frame, options = read_setup(file, MOST_VARIABLES) if is_setup(file) else (reader.read(file), None)
        except InputError as error:
            self.failure = f"{quote(file.name)} was not loaded, so the matrix below is still the previous one. {error}"
            return
        finally:
            self.sheets = reader.sheets
        self.loads += 1
        if options is not None:
            self.set_rules(rules_from(options, frame.columns))
            st.session_state.update({name: options.get(name) for name in ("decimals", "min_eigenvalue")})
            st.session_state[f"covariance {self.loads}"] = options.get("covariance")
            set_pars("calibrate", vars(as_pars(options.get("pars"), **DEFAULT_PARS)))
        elif self.rules and set(frame.columns) != set(self.frame.columns):
            frame.attrs["notes"].append("The rules were cleared, as this matrix has other variables.")
            self.set_rules([])
        self.frame, self.version, self.failure = frame, self.version + 1, ""


def desk() -> Desk:
    if "desk" not in st.session_state:
        st.session_state.desk = Desk()
    return st.session_state.desk


def options_key(options: dict[str, Any]) -> tuple[Hashable, ...]:
    """What a repair depends on, without the cost of hashing its matrices."""
    settings = tuple(options[name] for name in ("decimals", "min_eigenvalue", "covariance", "pars"))
    return desk().version, desk().rules_version, st.session_state.get(f"triangle {desk().loads}"), settings
