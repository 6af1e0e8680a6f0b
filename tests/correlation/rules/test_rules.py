"""Named rules, against published cases and against Clarabel on masks that are built here, cell by cell."""

import itertools
import pickle
import re

import numpy as np
import pandas as pd
import pytest
from oracles import CASES, assert_promise, clarabel_matrix, load, symmetric

from sdls_core import InfeasibleError, InputError, Rule, calibrate

PUBLISHED = load(CASES / "rules.json")
CRISIS = PUBLISHED["crisis"]
C, GROUPS = pd.DataFrame(CRISIS["C"], CRISIS["labels"], CRISIS["labels"]), CRISIS["groups"]
VALUES = {"set": (-0.3, 0.9), "shift": (-0.5, 0.5), "aim": (-1, 1), "min": (-0.5, 0.4), "max": (0, 0.8)}
VALUES |= {"within": (0.05, 0.5), "weight": (0.1, 20), "lock": None, "free": None}


@pytest.mark.parametrize("case", PUBLISHED.values(), ids=PUBLISHED)
def test_a_published_case_gives_its_answer(case):
    matrix = pd.DataFrame(case["C"], case["labels"], case["labels"])
    if "conflicting_rules" in case:
        with pytest.raises(InfeasibleError, match="^Rules .* cannot all hold: ") as caught:
            calibrate(matrix, rules=case["rules"], groups=case["groups"])
        assert pickle.loads(pickle.dumps(caught.value)).rules == case["conflicting_rules"]
        return
    result = calibrate(matrix, rules=case["rules"], groups=case["groups"])
    assert result.stressed.to_numpy().tolist() == case["stressed"]
    np.testing.assert_allclose(result.matrix, case["answer"], atol=1e-4)
    assert result.distance == pytest.approx(np.linalg.norm(result.matrix - result.stressed))
    assert result.original.equals(matrix)


def random_case(seed):
    rng = np.random.default_rng(seed)
    n = int(rng.integers(4, 10))
    labels = [f"v{at}" for at in range(n)]
    groups = {label: f"g{rng.integers(3)}" for label in labels}
    names = [*labels[:3], *sorted(set(groups.values())) * 2, "*"]
    rules = []
    for verb in rng.choice(list(VALUES), rng.integers(2, 7)).tolist():
        value = VALUES[verb] and round(rng.uniform(*VALUES[verb]), 2)
        rules.append(Rule(verb, str(rng.choice(names)), str(rng.choice(names)) if rng.random() < 0.6 else None, value))
    matrix = symmetric(np.corrcoef(rng.normal(size=(n, n + 4))).round(3))
    return pd.DataFrame(matrix, labels, labels), rules, groups


def masks(frame, rules, groups):
    """The arguments of the oracle."""
    n = len(frame)
    found = {"C": np.eye(n), "weights": np.ones((n, n)), "fixed": np.zeros((n, n), bool)}
    found |= {"lower": np.full((n, n), -1.0), "upper": np.full((n, n), 1.0)}
    for (i, a), (j, b) in itertools.permutations(enumerate(frame), 2):
        value, locked, low, high, leeway = frame.iat[i, j], False, -1, 1, 2
        for rule in rules:
            ends = rule.between, rule.between if rule.and_ is None else rule.and_
            if not any(p in (a, groups[a], "*") and q in (b, groups[b], "*") for p, q in (ends, ends[::-1])):
                continue
            if rule.rule in ("set", "aim", "shift"):
                value = min(max(rule.value + frame.iat[i, j] * (rule.rule == "shift"), -1), 1)
            locked = {"set": True, "shift": True, "lock": True, "aim": False, "free": False}.get(rule.rule, locked)
            low = {"min": rule.value, "free": -1}.get(rule.rule, low)
            high = {"max": rule.value, "free": 1}.get(rule.rule, high)
            leeway = {"within": rule.value, "free": 2}.get(rule.rule, leeway)
            if rule.rule == "weight":
                found["weights"][i, j] = rule.value
        found["C"][i, j], found["fixed"][i, j] = value, locked
        if not locked:
            found["lower"][i, j] = max(value - leeway, low)
            found["upper"][i, j] = min(value + leeway, high)
    return found


@pytest.mark.parametrize("seed", range(80))
def test_random_rules_agree_with_clarabel(seed):
    frame, rules, groups = random_case(seed)
    arguments = masks(frame, rules, groups)
    expected, _ = clarabel_matrix(**arguments)
    if expected is not None:
        result = calibrate(frame, rules=rules, groups=groups)
        np.testing.assert_allclose(result.stressed, arguments["C"], atol=1e-15)
        np.testing.assert_allclose(result.matrix, expected, atol=2e-4)
        return
    with pytest.raises(InfeasibleError) as caught:
        calibrate(frame, rules=rules, groups=groups)
    culprits = [rules[at] for at in caught.value.rules]
    assert clarabel_matrix(**masks(frame, culprits, groups))[0] is None
    for way in caught.value.ways_out:
        assert clarabel_matrix(**masks(frame, [rule for rule in way.rules if not rule.off], groups))[0] is not None


def test_a_rule_that_fails_alone_is_blamed_alone_and_its_limit_is_found():
    """Eight variables can all correlate at −1/7 = −0.1429 at the least. Three that include the first pair fail too."""
    with pytest.raises(InfeasibleError, match=r"^Rule 1 cannot hold.* from -0\.4 to -0\.142\.") as caught:
        calibrate(np.eye(8), rules=[Rule("set", "*", value=-0.4), Rule("weight", 0, 1, 5)])
    assert caught.value.rules == [0]
    with pytest.raises(InfeasibleError) as caught:
        calibrate(np.eye(8), rules=[Rule("set", "*", value=-0.4), Rule("set", 0, 1, -0.95)])
    assert caught.value.rules == [0]


def test_a_conflict_names_the_rule_that_gave_a_locked_cell_its_value_and_the_options():
    rules = [Rule("aim", 0, [1, 2], 0.9), Rule("min", 3, "*", 0), Rule("lock", 0, "*")]
    upper = np.full((4, 4), np.nan)
    upper[1, 2] = 0
    with pytest.raises(InfeasibleError, match='Rules 1 and 3, with the locks and bounds.*"within" 0.193') as caught:
        calibrate(np.eye(4), rules=rules, upper=upper)
    assert caught.value.rules == [0, 2]


def test_crossed_bounds_are_explained():
    with pytest.raises(InfeasibleError, match="Rules 1 and 2 .* rule 2 gives by 0.3, from 0.2 to 0.5"):
        calibrate(np.eye(2), rules=[Rule("min", "*", value=0.5), Rule("max", "*", value=0.2)])


def test_options_come_before_the_first_rule():
    fixed = np.ones((10, 10), dtype=bool)
    rules = [Rule("free", "Equity", "*"), Rule("set", "Equity", value=0.99), Rule("weight", "Equity", "Credit", 9)]
    result = calibrate(C, fixed=fixed, weights=np.arange(1, 11), rules=rules, groups=GROUPS)
    arguments = masks(C, [Rule("lock", "*"), *rules], GROUPS)
    arguments["weights"] = np.where(arguments["weights"] == 9, 9, np.outer(np.arange(1, 11), np.arange(1, 11)))
    np.testing.assert_allclose(result.matrix, clarabel_matrix(**arguments)[0], atol=1e-4)


def test_rules_on_covariances_are_correlations():
    spread = np.linspace(0.01, 30, 10)
    expected = calibrate(C, rules=CRISIS["rules"], groups=GROUPS)
    result = calibrate(C * np.outer(spread, spread), covariance=True, rules=CRISIS["rules"], groups=GROUPS)
    np.testing.assert_allclose(result.matrix / np.outer(spread, spread), expected.matrix, atol=1e-5)
    pd.testing.assert_frame_equal(result.blocks, expected.blocks, atol=1e-5)


def test_shifted_cells_can_be_rounded_and_unknown_ones_are_passed_over():
    matrix = C + (1 - np.eye(10)) / 7000
    matrix.iloc[0, 3] = matrix.iloc[3, 0] = np.nan
    result = calibrate(matrix, rules=[Rule("shift", "Equity", "Credit", 0.2)], groups=GROUPS, decimals=3)
    assert_promise(result.matrix)
    assert result.matrix.equals(result.matrix.round(3))
    assert result.matrix.iat[1, 3] == round(C.iat[1, 3] + 0.2, 3)
    assert "passes over 1 unknown pair" in result.notes[0] and "rounded to 3 decimals" in result.notes[1]


def test_the_same_rules_run_on_next_quarters_variables():
    labels = ["Gold", *reversed(C.columns.drop("Equity 2"))]
    later = C.reindex(index=labels, columns=labels, fill_value=0.0)
    later.iat[0, 0] = 1
    result = calibrate(later, rules=CRISIS["rules"], groups=GROUPS)
    assert result.matrix.at["Equity 1", "Equity 3"] == 0.9
    assert result.rules.cells.tolist() == [1, 6, 1]
    assert '"Equity 2", which this matrix does not have' in result.notes[0]
    assert result.notes[1].startswith('"Gold" is in no group')


def test_every_form_of_rules_and_groups_means_the_same():
    expected = calibrate(C, rules=CRISIS["rules"], groups=GROUPS).matrix.to_numpy()
    table = pd.DataFrame(CRISIS["rules"]).rename(columns=str.title)
    shouted = [
        {key: value.upper() if isinstance(value, str) else value for key, value in row.items()}
        for row in CRISIS["rules"]
    ]
    by_group = {group: [label for label in GROUPS if GROUPS[label] == group] for group in GROUPS.values()}
    for rules, groups in (
        (table, pd.Series(GROUPS)),
        (shouted, by_group),
        (iter(shouted), pd.DataFrame(GROUPS.items())),
    ):
        assert np.array_equal(calibrate(C, rules=rules, groups=groups).matrix, expected)
    levels = pd.MultiIndex.from_tuples([(group, label) for label, group in GROUPS.items()])
    rules = [*CRISIS["rules"], Rule("weight", "Rates 1", ("Rates", "Rates 2"), 1)]
    np.testing.assert_allclose(
        calibrate(pd.DataFrame(C.to_numpy(), levels, levels), rules=rules).matrix, expected, atol=1e-5
    )


@pytest.mark.parametrize(
    ("rule", "words"),
    [
        (Rule("set", "Equty", value=0.9), 'Rule 2 .*"Equty" is neither.*closest is "Equity"'),
        (Rule("sett", "Equity", value=0.9), 'Rule 2: .*Did you mean "set"'),
        (Rule("set", "Equity", 0.9), "give it as `value`"),
        (Rule("set", "Equity", value=90), "write 0.9"),
        (Rule("set", "Equity", value="high"), "must be a number"),
        (Rule("weight", "Equity", value=-1), "must be a number"),
        (Rule("lock", "Equity", value=0.5), "takes no value"),
        (Rule("lock", None), "which cells"),
        (Rule("lock", "Rates 1", "*"), "both a label and a group"),
        (Rule("lock", "Gone"), "no variable in this matrix"),
        ({"rule": "lock", "between": "Equity", "nad": "Credit"}, '"nad"'),
        (5, "is no rule"),
    ],
)
def test_a_bad_rule_is_named_with_its_cure(rule, words):
    with pytest.raises(InputError, match=words):
        calibrate(C, rules=[Rule("lock", "Credit"), rule], groups=GROUPS | {"Commodity 1": "Rates 1", "Tin": "Gone"})


def test_a_rule_without_cells_is_pointed_out():
    assert "concerns no cell" in calibrate(C, rules=[Rule("lock", "Rates 1")]).notes[0]


def test_the_tables_tell_the_stress_from_the_repair():
    case = PUBLISHED["shift"]
    result = calibrate(C, rules=case["rules"], groups=GROUPS)
    answer, stressed = np.array(case["answer"]), np.array(case["stressed"])
    assert result.rules.cells.tolist() == [6, 9, 6]
    assert result.rules.binding.tolist() == [6, 0, int((answer[3:6, 8:] < 0.35001).sum())]
    assert result.rules.largest_change[2] == pytest.approx(np.abs(answer - stressed)[3:6, 8:].max(), abs=1e-4)
    blocks = result.blocks.set_index(["between", "and"])
    assert blocks.cells.sum() == 45
    row = blocks.loc["Equity", "Rates"]
    assert (row.original, row.stressed) == pytest.approx((C.iloc[:3, 6:8].mean(axis=None), stressed[:3, 6:8].mean()))
    assert (row.largest_stress, row.largest_repair) == pytest.approx((0.55, 0))
    assert blocks.loc["Credit", "Credit"].repaired == pytest.approx((answer[3:6, 3:6].sum() - 3) / 6, abs=1e-4)


def test_the_way_out_is_near_the_least_even_where_many_bounds_are_tight():
    frame = pd.DataFrame(np.corrcoef(np.random.default_rng(1).normal(size=(24, 72)))).round(4)
    rules = [
        Rule("set", range(5), value=0.9),
        Rule("lock", range(20, 24)),
        Rule("within", "*", value=0.05),
    ]
    with pytest.raises(InfeasibleError) as caught:
        calibrate(frame, rules=rules)
    leeway = float(re.search(r"from 0.05 to ([\d.]*\d)", str(caught.value))[1])
    groups = dict(enumerate("a" * 5 + "b" * 15 + "c" * 4))
    arguments = masks(frame, [Rule("set", "a", value=0.9), Rule("lock", "c")], groups)
    stressed, fixed = arguments["C"], arguments["fixed"]
    for within, is_enough in ((leeway, True), (leeway - 0.003, False)):
        found, _ = clarabel_matrix(stressed, fixed=fixed, lower=stressed - within, upper=stressed + within)
        assert (found is not None) == is_enough


def test_a_rule_that_is_switched_off_keeps_its_number_and_does_nothing():
    rules = [Rule("set", "Gone", value=0.5, off=True), Rule("set", "*", value=-0.9)]
    with pytest.raises(InfeasibleError, match="^Rule 2"):
        calibrate(np.eye(3), rules=rules)
    assert calibrate(np.eye(2), rules=rules).rules.cells.tolist() == [0, 1]
