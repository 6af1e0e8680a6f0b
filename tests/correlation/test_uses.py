"""A matrix that is fit for its use: rank correlations, cells that are known unequally well, and the noise floor."""

import io
import warnings

import numpy as np
import pandas as pd
import pytest
from oracles import CASES, PAPER, assert_promise, clarabel_matrix, load, symmetric, uniform
from scipy import stats

from sdls_core import InfeasibleError, InputError, Rule, calibrate, compare, read_matrix

USES = load(CASES / "uses.json")
TO_COPULA = {"spearman": lambda rho: 2 * np.sin(np.pi * rho / 6), "kendall": lambda tau: np.sin(np.pi * tau / 2)}


def observations(days=60, n=5, gaps=0.35, seed=0):
    rng = np.random.default_rng(seed)
    data = pd.DataFrame(rng.normal(size=(days, 1)) + 0.5 * rng.normal(size=(days, n)), columns=list("abcdefgh")[:n])
    data = data.mask(rng.random(data.shape) < gaps)
    return data, io.BytesIO(data.to_csv(index=False).encode())


@pytest.mark.parametrize("case", USES.values(), ids=USES)
def test_the_reference_cases(case):
    C = np.array(case["C"], dtype=float)
    result = calibrate(C, **case["options"])
    outer = np.sqrt(np.outer(C.diagonal(), C.diagonal()))
    for name, found in (("answer", result.matrix), ("copula", result.copula)):
        if name in case:
            np.testing.assert_allclose(found / outer, case[name] / outer, atol=2e-4)
    if "within" in case:
        risk, cell = result.risk_range(case["within"]), result.cell_range(*case["cell"], case["within"])
        assert [risk.least, risk.most] == pytest.approx(case["risk_range"], rel=1e-4)
        assert [cell.least, cell.most] == pytest.approx(case["cell_range"], abs=1e-4)


@pytest.mark.parametrize("scale", TO_COPULA)
def test_a_simulation_from_the_factor_has_the_rank_correlations_of_the_matrix(scale):
    result = calibrate(0.8 * uniform(4, 3) + 0.2 * np.eye(4), scale=scale, rules=[Rule("set", 0, 1, 0.7)])
    draws = np.random.default_rng(0).normal(size=(40_000, 4)) @ result.cholesky.T
    estimate = {"spearman": stats.spearmanr, "kendall": stats.kendalltau}[scale]
    assert result.distance > 0.05 and result.matrix[0, 1] == 0.7
    for i, j in zip(*np.triu_indices(4, 1)):
        assert estimate(draws[:, i], draws[:, j]).statistic == pytest.approx(result.matrix[i, j], abs=0.015)


@pytest.mark.parametrize("scale", TO_COPULA)
@pytest.mark.parametrize(
    "options",
    [{"decimals": 2}, {"measure": "total"}, {"shrink_to": 0.2}, {"factors": 2}, {"upper": 0.5, "decimals": 3}],
    ids=str,
)
def test_rank_correlations_as_written_convert_to_a_valid_matrix(scale, options):
    exposures = np.arange(1.0, 9)
    result = calibrate(uniform(8), scale=scale, exposures=exposures, **options)
    copula = TO_COPULA[scale](result.matrix)
    np.linalg.cholesky(copula)
    assert_promise(result.matrix)
    assert result.risk.repaired == pytest.approx(np.sqrt(exposures @ copula @ exposures))


def test_a_conflict_among_rank_correlations_is_judged_in_the_copula():
    """As Pearson's these can hold. Kendall's τ obeys the triangle inequality 1 − τ₁₂ ≤ (1 − τ₀₁) + (1 − τ₀₂)."""
    rules = [Rule("set", 0, [1, 2], 0.8), Rule("set", 1, 2, 0.5)]
    assert not calibrate(np.eye(3), rules=rules).notes
    with pytest.raises(InfeasibleError) as caught:
        calibrate(np.eye(3), rules=rules, scale="kendall")
    assert caught.value.ways_out[0].rules[1].value == 0.601


def test_rank_correlations_from_the_reader_are_not_taken_for_pearsons_in_silence():
    C = read_matrix(observations()[1], layout="observations", estimator="kendall")
    result = calibrate(C, exposures=np.ones(5))
    with pytest.warns(UserWarning, match='scale="kendall"'):
        assert "Kendall" in result.risk.notes[0]
    with pytest.warns(UserWarning, match="Kendall"):
        assert result.cholesky.shape == (5, 5)
    with warnings.catch_warnings(action="error"):
        for scale in ("kendall", "pearson"):
            stated = calibrate(C, exposures=np.ones(5), scale=scale)
            assert "Kendall" not in " ".join(stated.risk.notes) and stated.cholesky.shape == (5, 5)


def test_standard_errors_of_covariances_are_in_their_units():
    spread = 10 ** np.random.default_rng(0).uniform(-2, 1, 6)
    outer, errors = np.outer(spread, spread), symmetric(np.random.default_rng(1).uniform(0.02, 0.3, (6, 6)))
    result = calibrate(uniform(6) * outer, covariance=True, standard_errors=errors * outer)
    np.testing.assert_allclose(result.matrix / outer, clarabel_matrix(uniform(6), errors**-2)[0], atol=1e-5)
    changes = result.changes
    np.testing.assert_allclose(changes.standard_errors, changes.change / (errors * outer)[changes.row, changes.column])
    assert (
        f"{(changes.standard_errors.abs() > 2).sum()} pairs moved by more than two standard errors" in result.notes[0]
    )


def test_the_counts_of_observations_and_of_a_list_of_pairs_are_kept():
    data, file = observations(days=20, n=8)
    counts = data.notna().T.astype(int) @ data.notna()
    expected = clarabel_matrix(data.corr().to_numpy(), counts.to_numpy(dtype=float))[0]
    rows = [f"{a},{b},{data.corr().at[a, b]},{counts.at[a, b]}" for a in data for b in data if a < b]
    pairs = io.BytesIO("\n".join(["first,second,r,n", *rows]).encode())
    for C in (read_matrix(file, layout="observations"), read_matrix(pairs)):
        np.testing.assert_allclose(calibrate(C, counts=True).matrix, expected, atol=1e-5)


def test_a_small_change_of_a_covariance_is_also_given_as_a_correlation():
    V = np.array([[0.01, 0.0612, 0], [0.0612, 0.0054, 0], [0, 0, 900]])
    assert "As a correlation, 0–1 moved most, from 8.328 to 1" in calibrate(V, covariance=True).summary


def test_the_noise_floor_is_measured_before_the_rules_and_is_capped():
    C = 0.5 * uniform(9) + 0.5 * np.eye(9)
    noise = -np.linalg.eigvalsh(C)[0]
    for rules in ([], [Rule("set", 0, 1, 0.3)]):
        assert np.linalg.eigvalsh(calibrate(C, min_eigenvalue="noise", rules=rules).matrix)[0] == pytest.approx(
            noise, abs=1e-5
        )
    assert np.linalg.eigvalsh(calibrate(uniform(30), min_eigenvalue="noise").matrix)[0] == pytest.approx(0.5, abs=1e-5)
    assert "sets no floor" in calibrate(np.eye(3), min_eigenvalue="noise").notes[0]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"scale": "kendall", "covariance": True}, "works with correlations"),
        ({"scale": "tau"}, "pearson"),
        ({"counts": 50, "standard_errors": 0.1}, "One is offered at a time"),
        ({"counts": True}, "came without counts"),
        ({"standard_errors": PAPER / 10, "shrink_to": "identity"}, "moves every cell alike"),
        ({"standard_errors": -0.1}, "not negative"),
        ({"min_eigenvalue": "noise", "rank": 2}, "factors"),
        ({"min_eigenvalue": "some"}, '"noise"'),
    ],
    ids=str,
)
def test_what_is_not_offered_is_refused_with_what_is(options, words):
    with pytest.raises(InputError, match=words):
        calibrate(PAPER, **options)


def test_a_comparison_has_the_risk_of_each_repair():
    exposures = np.array([1.0, 2, 3])
    table = compare(PAPER, exposures=exposures)
    X = calibrate(PAPER, measure="total").matrix
    assert table.risk["total"] == pytest.approx(np.sqrt(exposures @ X @ exposures))
    assert "risk" not in compare(PAPER)
