import numpy as np
import pandas as pd
import pytest
from samples import NAMES, read
from scipy import stats

from sdls_core import InputError

RNG = np.random.default_rng(0)
DATES = pd.bdate_range("2026-01-05", periods=40)
RETURNS = pd.DataFrame(RNG.normal(0, 0.02, (40, 3)).round(4), columns=NAMES)
PRICES = (100 * (1 + RETURNS).cumprod()).round(2)
SERIALS = (DATES - pd.Timestamp("1899-12-30")).days


def observed(text, **options):
    return read(text, layout="observations", **options)


def assert_correlates(frame, data):
    assert list(frame) == NAMES
    assert frame.to_numpy() == pytest.approx(np.corrcoef(np.asarray(data).T))


@pytest.mark.parametrize(
    ("name", "values", "place"),
    [
        ("id", np.arange(40), 0),
        ("", np.arange(1, 41), 0),
        ("x", np.arange(101, 141), 0),
        ("CustomerID", RNG.permutation(9000)[:40], 0),
        ("Account no.", RNG.permutation(9000)[:40], 3),
        ("Date", SERIALS, 0),
        ("Date", SERIALS[::-1], 2),
        ("when", SERIALS, 0),
        ("when", DATES.strftime("%Y%m%d").astype(int), 0),
        ("Year", np.arange(1980, 2020), 0),
        ("Date", DATES.strftime("%d/%m/%Y"), 0),
        ("Desk", ["north", "south"] * 20, 1),
    ],
)
def test_ids_and_dates_are_no_variables(name, values, place):
    data = RETURNS.copy()
    data.insert(place, name, values)
    frame = observed(data.to_csv(index=False))
    assert_correlates(frame, RETURNS)
    assert any((name or "first column") in note for note in frame.attrs["notes"])


def test_whole_numbers_that_are_measurements_stay():
    data = pd.DataFrame(RNG.integers(18, 90, (40, 3)), columns=NAMES).sort_values("Gold")
    assert_correlates(observed(data.to_csv(index=False)), data)


@pytest.mark.parametrize(
    "rows", [{"Total": "sum"}, {"Grand total": "sum"}, {"": "sum"}, {"Mean": "mean", "Std. dev.": "std"}, {"Σ": "sum"}]
)
@pytest.mark.parametrize(
    "index", [DATES.strftime("%Y-%m-%d"), np.arange(1, 41), None], ids=["dates", "numbers", "none"]
)
def test_totals_are_no_observations(rows, index):
    if index is None and len(rows) > 1:
        rows = {"": "mean"}
    summary = pd.DataFrame({label: RETURNS.agg(how).round(6) for label, how in rows.items()}).T
    data = pd.concat([RETURNS if index is None else RETURNS.set_axis(index), summary])
    frame = observed(data.to_csv(index=index is not None, index_label="id"))
    assert_correlates(frame, RETURNS)
    assert any("42" in note for note in frame.attrs["notes"])


@pytest.mark.parametrize("units", ["%,%,%", "USD/oz,USD/bbl,bp", "(a),(b),(c)", ",,"])
@pytest.mark.parametrize("index", [True, False])
def test_a_row_of_units_is_no_header(units, index):
    header, body = RETURNS.set_axis(DATES).to_csv(index=index).split("\n", 1)
    assert_correlates(observed(f"{header}\n{'Date,' if index else ''}{units}\n{body}"), RETURNS)


def test_rank_estimates_agree_with_scipy():
    data = RETURNS.round(2)
    for estimator, measure in (("spearman", stats.spearmanr), ("kendall", stats.kendalltau)):
        frame = read(data.to_csv(index=False), estimator=estimator)
        assert frame.iat[0, 2] == pytest.approx(measure(data.Gold, data.Bonds).statistic)
    with pytest.raises(InputError, match="only to observations"):
        read(data.to_csv(), estimator="kendall", layout="matrix")


@pytest.mark.parametrize("form", ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%d %b %Y", "%Y%m%d", "serial"])
@pytest.mark.parametrize(
    "order", [np.arange(40), np.arange(40)[::-1], RNG.permutation(40)], ids=["up", "down", "mixed"]
)
def test_returns_are_taken_in_date_order(form, order):
    dated = PRICES.set_axis(SERIALS if form == "serial" else DATES.strftime(form)).iloc[order]
    assert_correlates(observed(dated.to_csv(index_label="Date"), returns=True), PRICES.values[1:] / PRICES.values[:-1])


def test_prices_get_a_warning_and_returns_do_not():
    assert "returns=True" in observed(PRICES.set_axis(DATES).to_csv()).attrs["notes"][0]
    for data in (RETURNS, 1 + RETURNS):
        assert "prices" not in " ".join(observed(data.set_axis(DATES).to_csv()).attrs["notes"])
    assert "no dates" in observed(PRICES.to_csv(index=False), returns=True).attrs["notes"][0]


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (RETURNS.set_axis(DATES), "no price"),
        (PRICES.set_axis([DATES[0], *DATES[:-1]]), "Lines 2 and 3 have the same date"),
        (PRICES[:4].set_axis(["01/02/2026", "03/01/2026", "02/05/2026", "02/04/2026"]), "day or the month"),
    ],
)
def test_what_cannot_give_returns_is_refused(data, words):
    with pytest.raises(InputError, match=words):
        observed(data.to_csv(), returns=True)


def test_a_constant_and_a_short_line_are_named():
    frame = observed(RETURNS.assign(Oil=0.1).to_csv(index=False))
    assert ('"Oil"' in frame.attrs["notes"][0], np.isnan(frame.iat[0, 1])) == (True, True)
    assert "42" in observed(RETURNS.to_csv(index=False) + "0.1,0.2\n").attrs["notes"][0]
    with pytest.raises(InputError, match="Line 42 has 4 cells"):
        observed(RETURNS.to_csv(index=False) + "0,1,0.2,0.3\n")


@pytest.mark.parametrize("dates", [range(46023, 46031), [f"2026-01-0{day}" for day in range(1, 9)]])
@pytest.mark.parametrize("place", [0, 3])
def test_a_nameless_column_of_dates_does_not_cost_the_others_their_names(dates, place):
    table = pd.DataFrame(np.random.default_rng(0).normal(size=(8, 3)), columns=["Gold", "Oil", "Bonds"])
    expected = table.corr()
    table.insert(place, "", dates)
    pd.testing.assert_frame_equal(read(table.to_csv(index=False), layout="observations"), expected)
