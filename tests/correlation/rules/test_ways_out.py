"""Advice on a conflict is a promise: each way out is taken here, and must give a matrix."""

import pickle

import numpy as np
import pandas as pd
import pytest
from oracles import symmetric

from sdls_core import InfeasibleError, InputError, Rule, calibrate

VALUES = {"set": (-0.9, 0.99), "shift": (-1, 1), "aim": (-1, 1), "min": (0, 0.9), "max": (-0.6, 0.3)}
VALUES |= {"within": (0, 0.2), "lock": None}
TRIANGLE = [Rule("set", 0, 1, 0.9), Rule("set", 1, 2, 0.9), Rule("set", 0, 2, 0)]


def conflict_of(C, rules, **options):
    with pytest.raises(InfeasibleError) as caught:
        calibrate(C, rules=rules, **options)
    return caught.value


def seeded_conflict(seed):
    """Random rules are added until they conflict."""
    rng = np.random.default_rng(seed)
    n = int(rng.integers(4, 11))
    labels = [f"v{at}" for at in range(n)]
    C = symmetric(np.corrcoef(rng.normal(size=(n, n + 6))).round(2))
    options = {"groups": {label: f"g{at % 3}" for at, label in enumerate(labels)}}
    options["decimals"] = [None, 2, 4][rng.integers(3)]
    options["measure"] = str(rng.choice(["squares", "squares", "total", "worst"]))
    options["min_eigenvalue"] = [None, None, 0.01][rng.integers(3)]
    if rng.random() < 0.25:
        spread = rng.integers(2, 9, n)
        C, options["covariance"] = (C * np.outer(spread, spread)).round(2), True
    frame, rules, names = pd.DataFrame(C, labels, labels), [], [*labels, *["g0", "g1", "g2"] * 3, "*"]
    while True:
        for verb in rng.choice(list(VALUES), 3).tolist():
            value = VALUES[verb] and round(rng.uniform(*VALUES[verb]), 2)
            rules.append(Rule(verb, *rng.choice(names, 2).tolist(), value))
        try:
            calibrate(frame, rules=rules, **options)
        except InputError:  # too few decimals: no conflict among the rules
            rules = []
        except InfeasibleError as error:
            return frame, rules, options, error


@pytest.mark.parametrize("seed", range(60))
def test_every_way_out_of_a_seeded_conflict_gives_a_matrix(seed):
    frame, rules, options, error = seeded_conflict(seed)
    assert error.ways_out
    for way in error.ways_out:
        assert way.text in str(error) and len(way.rules) == len(rules) and way.rules != rules
        X = calibrate(frame, rules=way.rules, **options).matrix.to_numpy()
        assert np.linalg.eigvalsh(X)[0] > -1e-7


@pytest.mark.parametrize(("decimals", "value"), [(None, 0.621), (4, 0.621), (2, 0.63), (1, 0.7)])
def test_the_advised_value_is_the_first_that_the_decimals_allow(decimals, value):
    """The limit is 0.9² − (1 − 0.9²) = 0.62, where the matrix is singular."""
    error = pickle.loads(pickle.dumps(conflict_of(np.eye(3), TRIANGLE, decimals=decimals)))
    assert error.ways_out[0].rules == [*TRIANGLE[:2], Rule("set", 0, 2, value)]
    assert f"rule 3 gives by {value}, from 0 to {value}" in str(error)


def test_a_lock_gives_way_by_becoming_a_rule_that_can_be_written():
    C = np.array([[1, 0.9, 0], [0.9, 1, 0.9], [0, 0.9, 1]])
    (way,) = conflict_of(C, [Rule("lock", "*")]).ways_out
    (rule,) = way.rules
    assert rule.rule == "within" and f'"within" {rule.value}' in way.text
    assert conflict_of(C, [Rule("within", "*", value=rule.value - 0.001)]).rules == [0]


def test_two_separate_conflicts_get_one_way_out_of_both():
    rules = [Rule("set", [0, 1, 2], value=-0.9), Rule("set", [2, 3, 4], value=-0.9)]
    (way,) = conflict_of(np.eye(5), rules).ways_out
    assert [rule.value for rule in way.rules] == [-0.499, -0.499]


def test_a_chain_of_twenty_rules_is_blamed_whole_and_its_limit_is_found():
    rules = [*(Rule("set", at, at + 1, 0.99) for at in range(19)), Rule("set", 0, 19, -0.95)]
    error = conflict_of(np.eye(20), rules)
    assert error.rules == error.variables == list(range(20))
    assert error.ways_out[0].rules[-1].value == np.ceil(1000 * np.cos(19 * np.arccos(0.99))) / 1000


def test_without_time_a_conflict_is_still_reported_and_nothing_untried_is_advised(monkeypatch):
    monkeypatch.setattr("sdls_core.correlation.conflicts.trials.LEAST_SECONDS", -np.inf)
    error = conflict_of(np.eye(4), TRIANGLE)
    assert error.rules == [0, 1, 2] and not error.ways_out
    assert str(error).endswith("Relax one or more of these.")


def test_a_search_that_runs_out_of_time_falls_back_on_switching_a_rule_off(monkeypatch):
    monkeypatch.setattr("sdls_core.correlation.conflicts.ways_out._ease", lambda _, request, *__: (request, None))
    (way,) = conflict_of(np.eye(3), TRIANGLE).ways_out
    assert way.text == "rule 3 is switched off" and calibrate(np.eye(3), rules=way.rules).matrix[0, 2] > 0.6


def test_a_lower_floor_is_advised_only_where_it_helps():
    assert "min_eigenvalue" in str(conflict_of(np.eye(3), TRIANGLE[:1], min_eigenvalue=0.2))
    assert "min_eigenvalue" not in str(conflict_of(np.eye(3), TRIANGLE, min_eigenvalue=0.2))


def test_perfect_correlation_among_covariances_is_rounded_inward_or_blames_the_decimals():
    spread = np.sqrt([1.7, 7.3, 0.6, 26.0])
    V = ((0.7 * np.eye(4) + 0.3) * np.outer(spread, spread)).round(2)
    result = calibrate(V, covariance=True, decimals=2, rules=[Rule("set", 0, 3, 1)])
    assert result.matrix[0, 3] == np.floor(100 * spread[0] * spread[3]) / 100 != round(spread[0] * spread[3], 2)

    rules = [Rule("set", "*", value=1)]
    error = conflict_of(V, rules, covariance=True, decimals=2)
    assert "can hold, but not with the values rounded to 2 decimals" in str(error)
    (advice,) = error.message.suggestions
    assert calibrate(V, covariance=True, rules=rules, decimals=(*advice.values, None)[0]).matrix[0, 1] > 3.5
