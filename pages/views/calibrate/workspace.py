"""The analyst's work in this session: the matrix, where it came from, and the rules on it."""

import itertools
from collections.abc import Hashable
from dataclasses import dataclass, field
from io import BytesIO
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from sdls_core.correlation import DEFAULT_PARS, Mask, Suspicion, is_positional, masks_from
from sdls_core.errors import InputError
from sdls_core.files import Reader, ReadOptions, is_setup, load_setup
from sdls_core.messages import Kind, Message, as_strings
from sdls_core.solver import as_pars
from sdls_core.words import label_text, quote

from ..common import MOST_VARIABLES, READING_CONTROLS, set_pars

READING_OPTIONS = ("sheet", "table", *READING_CONTROLS)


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
class Workspace:
    frame: pd.DataFrame = field(default_factory=_example)
    notes: list[Message] = field(default_factory=list)  # on how the file was read
    rules: list[Mask] = field(default_factory=list)
    version: int = 0  # counts changes of the matrix
    rules_version: int = 0
    loads: int = 0  # counts files read: a question about one file is asked again for the next
    source: BytesIO | None = None
    sheets: list[str] = field(default_factory=list)
    tables: list[str] = field(default_factory=list)
    failure: Message | None = None  # why the last file or edit was refused

    def _set_frame(self, frame: pd.DataFrame, notes: list[Message]) -> None:
        self.frame, self.notes, self.failure = frame, notes, None
        self.version += 1

    def edit(self, frame: pd.DataFrame) -> None:
        """After an edit, the file's checksum and notes no longer describe the matrix."""
        frame.attrs = {key: value for key, value in self.frame.attrs.items() if key in ("name", "dialect")}
        self._set_frame(frame, [])

    def _refuse(self, text: str, cure: str) -> None:
        self.failure = Message(Kind.BAD_INPUT, text, cure)
        self.version += 1  # redraws the grid without the refused edit

    def set_rules(self, rules: list[Mask]) -> None:
        self.rules = rules
        self.rules_version += 1

    def set_cell(self, i: int, j: int, value: float | None) -> None:
        if value is None:
            value = 1.0 if i == j else np.nan
        frame = self.frame.copy()
        frame.iat[i, j] = frame.iat[j, i] = value
        self.edit(frame)

    def relabel(self, names: dict[Hashable, Hashable]) -> None:
        """The labels that are not named become text too, so that none stands for a position any more."""
        names = {label: label_text(label) for label in self.frame.columns} | names
        if len(set(names.values())) < len(names) or "" in names.values():
            self._refuse("Each variable needs a name of its own.", "Choose another.")
            return
        labels = [names[label] for label in self.frame.columns]
        self.edit(pd.DataFrame(self.frame.to_numpy(), labels, labels))
        self.set_rules([rule.renamed(names) for rule in self.rules])

    def add_variable(self, name: str) -> None:
        if name in map(label_text, self.frame.columns):
            self._refuse(f"There is a variable {quote(name)} already.", "Choose another name.")
            return
        label: Hashable = len(self.frame)
        if name or not is_positional(self.frame.columns):
            self.relabel({})
            spare_names = (f"Variable {number}" for number in itertools.count(len(self.frame) + 1))
            label = name or next(spare for spare in spare_names if spare not in self.frame.columns)
        labels = [*self.frame.columns, label]
        frame = self.frame.reindex(index=labels, columns=labels, fill_value=0.0)
        frame.iat[-1, -1] = 1.0
        self.edit(frame)

    def remove_variables(self, places: list[int]) -> None:
        if is_positional(self.frame.columns):
            self.relabel({})  # positions would otherwise shift under the rules
        labels = self.frame.columns[places]
        self.edit(self.frame.drop(index=labels, columns=labels))
        self.set_rules([rule for rule in self.rules if rule.applies_to(self.frame.columns)])

    def apply(self, doubt: Suspicion) -> None:
        """Make the obvious fix. Its note stays with the matrix, so that the report tells of it."""
        assert doubt.fix is not None
        note = Message(Kind.CHANGED, f"The input looked like {doubt.likeness}, and this was applied: {doubt.fix_name}.")
        notes = [*self.notes, note]
        self.edit(pd.DataFrame(doubt.fix(self.frame.to_numpy()), self.frame.index, self.frame.columns))
        self.notes, self.frame.attrs["notes"] = notes, as_strings(notes)

    def open(self, name: str, content: bytes) -> None:
        self.source = BytesIO(content)
        self.source.name = name
        for option in READING_OPTIONS:
            st.session_state[f"reading {option}"] = None
        self.read()

    def read(self) -> None:
        """Read the source with the current reading options. If that fails, the present matrix stays."""
        assert self.source is not None
        self.sheets, self.tables = [], []
        try:
            if is_setup(self.source):
                self._read_setup()
            else:
                self._read_matrix()
        except InputError as error:
            context = f"{quote(self.source.name)} was not loaded, so the matrix below is still the previous one. "
            self.failure = error.message.after(context)

    def _read_matrix(self) -> None:
        chosen: dict[str, Any] = {option: st.session_state.get(f"reading {option}") for option in READING_OPTIONS}
        reader = Reader(ReadOptions(**chosen, max_order=MOST_VARIABLES))
        try:
            frame = reader.read(self.source)
        finally:
            self.sheets, self.tables = reader.sheets, reader.names
        notes = list(reader.notes)
        if self.rules and set(frame.columns) != set(self.frame.columns):
            notes.append(Message(Kind.LEFT_OUT, "The rules were cleared, as this matrix has other variables."))
            self.set_rules([])
        self.loads += 1
        self._set_frame(frame, notes)

    def _read_setup(self) -> None:
        setup = load_setup(self.source, MOST_VARIABLES)
        frame, options = setup.matrix, setup.options
        self.loads += 1
        self.set_rules(masks_from(options, frame.columns))
        st.session_state.update({name: options.get(name) for name in ("decimals", "min_eigenvalue")})
        st.session_state[f"covariance {self.loads}"] = options.get("covariance")
        set_pars("calibrate", vars(as_pars(options.get("pars"), **DEFAULT_PARS)))
        self._set_frame(frame, [])


def workspace() -> Workspace:
    if "calibrate" not in st.session_state:
        st.session_state.calibrate = Workspace()
    return st.session_state.calibrate
