import numpy as np
import pandas as pd
import pytest
from oracles import CASES, load

from sdls_core import InputError, Rule, calibrate

CASE = load(CASES / "rules.json")["crisis"]
C = pd.DataFrame(CASE["C"], CASE["labels"], CASE["labels"])
EXPOSURES = pd.Series([5.0, -2, 3, 1, 4, 0, 2, -1, 6, 1], C.columns)
VOLATILITIES = pd.Series(np.linspace(0.05, 0.4, 10), C.columns)


def test_the_three_figures_are_those_of_the_formula_and_the_blocks_add_up():
    stress = {"rules": CASE["rules"], "groups": CASE["groups"]}
    risk = calibrate(C, **stress, exposures=EXPOSURES[::-1], volatilities=dict(VOLATILITIES)).risk
    e = (EXPOSURES * VOLATILITIES).to_numpy()
    expected = [np.sqrt(e @ np.array(CASE[stage]) @ e) for stage in ("C", "stressed", "answer")]
    assert [risk.original, risk.stressed, risk.repaired] == pytest.approx(expected, rel=1e-5)
    sums = risk.blocks[["stress", "repair", "total"]].sum().tolist()
    assert sums == pytest.approx(
        [risk.stressed - risk.original, risk.repaired - risk.stressed, risk.repaired - risk.original]
    )
    assert set(map(tuple, risk.blocks[risk.blocks.stress != 0][["between", "and"]].to_numpy())) == {
        ("Equity", "Equity"),
        ("Equity", "Credit"),
    }
    assert risk.measure == "volatility"
    assert len(risk.notes) == 1 and "stressed matrix is not valid" in risk.notes[0]
    covariances = C * np.outer(VOLATILITIES, VOLATILITIES)
    assert calibrate(covariances, covariance=True, **stress, exposures=EXPOSURES).risk.repaired == pytest.approx(
        risk.repaired
    )


def test_a_negative_variance_or_an_unknown_cell_gives_no_figure():
    risk = calibrate(np.eye(3), rules=[Rule("aim", "*", value=-0.9)], exposures=[1, 1, 1]).risk
    assert (risk.measure, risk.original) == ("aggregated capital", pytest.approx(np.sqrt(3)))
    assert np.isnan(risk.stressed) and "negative variance" in risk.notes[0] and "undefined" in risk.summary
    gap = np.array([[1, np.nan, 0.5], [np.nan, 1, 0.5], [0.5, 0.5, 1]])
    assert "unknown cells" in calibrate(gap, exposures=[1, 1, 1]).risk.notes[0]
    assert calibrate(gap, exposures=[1, 0, 1]).risk.original == pytest.approx(np.sqrt(3))


def test_a_missing_exposure_is_zero_with_a_note():
    result = calibrate(C, exposures={"Equity 1": 7})
    assert result.risk.repaired == 7 and "taken as 0" in result.notes[0]
    result = calibrate(C.iloc[:1, :1], exposures=EXPOSURES.to_frame())
    assert result.risk.repaired == 5 and "left out of the figures" in result.notes[0]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"exposures": {"Tin": 1}}, '"Tin"'),
        ({"exposures": [1, 2]}, "10 numbers"),
        ({"volatilities": VOLATILITIES}, "no exposures"),
        ({"exposures": EXPOSURES, "volatilities": VOLATILITIES[1:]}, '"Equity 1"'),
        ({"exposures": EXPOSURES, "volatilities": VOLATILITIES, "covariance": True}, "already"),
    ],
)
def test_a_bad_portfolio_is_refused(options, words):
    with pytest.raises(InputError, match=words):
        calibrate(C, **options)


@pytest.mark.parametrize("value", [0.9, 1])
def test_the_cholesky_factor_is_triangular_even_if_the_matrix_is_singular(value):
    result = calibrate(4 * C, covariance=True, rules=[Rule("set", "Equity", value=value)], groups=CASE["groups"])
    L = result.cholesky.to_numpy()
    assert np.array_equal(L, np.tril(L)) and (L.diagonal() >= 0).all()
    np.testing.assert_allclose(L @ L.T, result.matrix, atol=1e-7)
