"""What became of each rule in the answer."""

import numpy as np
import pandas as pd

from ...arrays import Array
from ...messages import Message
from .overrides import not_kept
from .stress import Stress

RULE_COLUMNS = ["rule", "between", "and", "value", "cells", "binding", "largest_change", "not_kept"]
AT_BOUND = 1e-5  # how close a cell is to its bound, as a correlation, when the bound is what holds it


def rule_report(stress: Stress, answer: Array) -> tuple[pd.DataFrame, list[Message]]:
    """A row a rule, and the notes on the rules."""
    near = AT_BOUND * np.outer(stress.spread, stress.spread)
    binding = np.zeros(len(stress.rules), dtype=int)
    for limit in stress.each_limit():
        binds = np.triu((limit.by >= 0) & ((answer - limit.low <= near) | (limit.high - answer <= near)))
        binding += np.bincount(limit.by[binds], minlength=len(binding))
    moves = np.nan_to_num(np.abs(answer - stress.value.values))
    rows, (broken, notes) = [], not_kept(stress, answer)
    for rule, binds, pairs in zip(stress.rules, binding, broken):
        moved = moves[stress.names.cells(rule)] if not rule.off else np.zeros(0)
        rows.append([*rule.as_row().values(), len(moved) // 2, binds, moved.max(initial=0), pairs])
    return pd.DataFrame(rows, columns=RULE_COLUMNS), stress.notes + notes
