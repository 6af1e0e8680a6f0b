"""A rule may be overridden, but never in silence."""

import numpy as np
import pandas as pd
import pytest

from sdls_core import InfeasibleError, Rule, calibrate
from sdls_core.report import report

LABELS = list("abcd")
C = pd.DataFrame(0.6 * np.eye(4) + 0.4, LABELS, LABELS)
BLOCK = ["a", "b", "c"]


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (Rule("lock", BLOCK), Rule("set", "a", "b", 0.6)),
        (Rule("lock", BLOCK), Rule("shift", "a", "b", 0.1)),
        (Rule("lock", BLOCK), Rule("aim", "a", "b", 0.6)),
        (Rule("set", BLOCK, value=0.5), Rule("set", "a", "b", 0.6)),
        (Rule("shift", BLOCK, value=0.1), Rule("aim", "a", "b", 0.6)),
        (Rule("aim", BLOCK, value=0.5), Rule("set", "a", "b", 0.6)),
        (Rule("min", BLOCK, value=0.5), Rule("free", "a", "b")),
        (Rule("min", BLOCK, value=0.5), Rule("min", "a", "b", 0.1)),
        (Rule("max", BLOCK, value=0.3), Rule("lock", "a", "b")),
        (Rule("weight", BLOCK, value=5), Rule("weight", "a", "b", 2)),
    ],
    ids=str,
)
def test_a_rule_that_a_later_one_undoes_says_so(first, second):
    result = calibrate(C, rules=[first, second])
    assert result.rules.not_kept.tolist() == [1, 0]
    assert result.notes == [f"Rule 1 ({first}) is not kept for a–b: rule 2 ({second}) overrides it."]
    assert "not kept" in report(result)


def test_a_lock_overrides_a_later_bound_too():
    result = calibrate(C, rules=[Rule("lock", "a", "b"), Rule("max", BLOCK, value=0.3)])
    assert result.matrix.at["a", "b"] == 0.4 and result.rules.not_kept.tolist() == [0, 1]
    assert "rule 1 (lock a against b) overrides it" in result.notes[0]


def test_a_freed_lock_counts_only_where_the_cell_then_moves():
    rules = [Rule("lock", "*"), Rule("free", "b", "c"), Rule("set", "a", ["b", "c"], 0.9)]
    result = calibrate(C, rules=rules)
    assert result.rules.not_kept.tolist() == [3, 0, 0]
    assert "is not kept for b–c: rule 2" in result.notes[0] and "a–b and a–c: rule 3" in result.notes[1]
    untouched = calibrate(C, rules=[*rules[:2], Rule("set", "a", "b", 0.4)])
    assert not untouched.rules.not_kept.any() and not untouched.notes


def test_an_option_that_a_rule_undoes_says_so():
    result = calibrate(C, fixed=np.ones((4, 4), dtype=bool), upper=0.5, rules=[Rule("set", "a", "b", 0.6)])
    assert [note.split(" given")[0] for note in result.notes] == ["The lock", "The upper bound"]


def test_a_shift_that_is_cut_off_says_so():
    result = calibrate(C, rules=[Rule("shift", "a", "b", 0.7)])
    assert result.rules.not_kept.tolist() == [1] and "cannot pass ±1" in result.notes[0]


@pytest.mark.parametrize(
    "rule", [Rule("lock", BLOCK), Rule("shift", BLOCK, value=0.1), Rule("within", BLOCK, value=0.1)]
)
def test_a_rule_that_passes_over_an_unknown_cell_is_not_kept_there(rule):
    unknown = C.copy()
    unknown.loc["a", "b"] = unknown.loc["b", "a"] = np.nan
    result = calibrate(unknown, rules=[rule])
    assert result.rules.not_kept.tolist() == [1] and "passes over 1 unknown pair" in result.notes[0]


@pytest.mark.parametrize("bound", [Rule("max", BLOCK, value=0.2), Rule("min", BLOCK, value=0.6)])
def test_within_that_leaves_no_room_for_a_bound_conflicts_with_it(bound):
    for rules in ([Rule("within", "*", value=0.1), bound], [bound, Rule("within", "*", value=0.1)]):
        with pytest.raises(InfeasibleError) as caught:
            calibrate(C, rules=rules)
        assert caught.value.rules == [0, 1]
