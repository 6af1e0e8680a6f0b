"""Labels that differ between the two sides, labels of two levels, and what stands around a matrix."""

import io

import numpy as np
import pandas as pd
import pytest
from samples import BARE, BODY, CSV, NAMES, M, read

from sdls_core import InputError, calibrate, read_matrix, write_matrix

HEADERS = [
    "r(Gold),r(Oil),r(Bonds)",
    "Gold_corr,Oil_corr,Bonds_corr",
    "cor.Gold,cor.Oil,cor.Bonds",
    "GLD,OIL,BND",
    "G,O,B",
]


@pytest.mark.parametrize("header", HEADERS)
@pytest.mark.parametrize("renamed", ["columns", "rows"])
def test_renamed_labels_are_matched_and_the_originals_kept(header, renamed):
    frame = pd.DataFrame(M, NAMES, header.split(","))
    found = read((frame if renamed == "columns" else frame.T).to_csv())
    pd.testing.assert_frame_equal(found, pd.DataFrame(M, NAMES, NAMES))
    assert "Matched" in found.attrs["notes"][-1]


def test_abbreviations_are_matched_out_of_order_but_never_with_other_names():
    shuffled = pd.DataFrame(M, NAMES, ["GLD", "OL", "BND"]).iloc[[2, 0, 1]]
    pd.testing.assert_frame_equal(read(shuffled.to_csv()), pd.DataFrame(M, NAMES, NAMES))
    for header in (["XAU", "WTI", "UST"], ["Rate 1", "Rate 2", "Rate 3"]):
        with pytest.raises(InputError, match="labels disagree"):
            read(pd.DataFrame(M, ["Rate 10y", "Rate 20y", "Rate 30y"], header).to_csv())


AROUND = {
    "means and volatilities above": CSV.replace(
        "\nGold", "\nExpected return (%),.1,.2,.3\nAnnual volatility,.2,.3,.1\nGold"
    ),
    "unlabelled means above": CSV.replace("\nGold", "\n,.1,.2,.3\nGold"),
    "means above the header": "Mean,.1,.2,.3\nVol,.2,.3,.1\n\n" + CSV,
    "means above, header only": "Gold,Oil,Bonds\n.1,.2,.3\n\n" + BARE,
    "means above, row labels only": "Mean,.1,.2,.3\n" + BODY,
    "means beside, row labels only": "Gold,.1,1,0.9,-0.35\nOil,.2,0.9,1,0.6\nBonds,.3,-0.35,0.6,1",
    "volatilities after a gap": ",Gold,Oil,Bonds,,Vol\nGold,1,0.9,-0.35,,.2\nOil,0.9,1,0.6,,.1\nBonds,-0.35,0.6,1,,.3",
    "totals": (
        ",Gold,Oil,Bonds,Total\nGold,1,0.9,-0.35,1.55\nOil,0.9,1,0.6,2.5\nBonds,-0.35,0.6,1,1.25\n"
        "Total,1.55,2.5,1.25,5.3"
    ),
    "a header over an empty column": "Asset,Gold,Oil,Bonds\n" + "".join(f",{line}\n" for line in BARE.split()),
    "units": CSV.replace("\nGold", "\n,%,%,%\nGold"),
    "units, header only": "Gold,Oil,Bonds\n(oz),(bbl),(bp)\n" + BARE,
    "groups beside the labels": ",,Gold,Oil,Bonds\nRaw,Gold,1,0.9,-0.35\nRaw,Oil,0.9,1,0.6\nRates,Bonds,-0.35,0.6,1",
    "pairs with a total": "a,b,r\nGold,Oil,0.9\nGold,Bonds,-0.35\nOil,Bonds,0.6\nGrand Total,,1.15",
    "pairs with subtotals": "a,b,r\nGold,Oil,0.9\nGold,Bonds,-0.35\nGold Total,,0.55\nOil,Bonds,0.6\n,,1.15",
    "pairs with a source": "Gold,Oil,0.9\nGold,Bonds,-0.35\nOil,Bonds,0.6\nSource,desk",
    "reliabilities": ",Gold,Oil,Bonds\nGold,(.88)\nOil,.9,(.75)\nBonds,-.35,.6,1",
    "reliabilities in square brackets": ",Gold,Oil,Bonds\nGold,[.88]\nOil,.9,[.75]\nBonds,(.35),.6,-",
}


@pytest.mark.parametrize("form", AROUND)
def test_what_is_no_part_of_the_matrix_is_left_out_with_a_note(form):
    frame = read(AROUND[form])
    pd.testing.assert_frame_equal(frame, pd.DataFrame(M, NAMES, NAMES))
    assert any(word in note for note in frame.attrs["notes"] for word in ("gnored", "Skipped", "Left out", "reliab"))


def test_a_total_among_covariances_may_be_a_variable_and_is_kept_with_a_note():
    frame = read(",a,b,Total\na,4,1,5\nb,1,9,10\nTotal,5,10,15")
    assert (list(frame), '"Total" adds up' in frame.attrs["notes"][0]) == (["a", "b", "Total"], True)


def test_an_empty_column_within_a_matrix_does_not_cut_it():
    text = ",Gold,Oil,,Bonds\nGold,1,0.9,,-0.35\nOil,0.9,1,,0.6\n\nBonds,-0.35,0.6,,1"
    np.testing.assert_array_equal(read(text), M)


LEVELS = {
    "names": [("Equity", "Banks"), ("Equity", "Corn"), ("Rates", "Long")],
    "names that recur": [("Equity", "US"), ("Equity", "EU"), ("Rates", "US")],
    "numbers": [("USD", "2"), ("USD", "10"), ("EUR", "2")],
    "a group of one": [("Gold", "Gold"), ("Rates", "=A1"), ("Rates", "Long")],
}


@pytest.mark.parametrize("labels", LEVELS)
@pytest.mark.parametrize("names", [None, ["group", "name"]])
@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_two_levels_are_read_from_pandas_repaired_and_read_back(labels, names, suffix, tmp_path):
    index = pd.MultiIndex.from_tuples([(group, name.lstrip("=")) for group, name in LEVELS[labels]], names=names)
    source = pd.DataFrame(M, index, index)
    (source.to_csv if suffix == "csv" else source.to_excel)(tmp_path / f"in.{suffix}")
    frame = read_matrix(tmp_path / f"in.{suffix}")
    pd.testing.assert_frame_equal(frame, source, check_names=False)
    frame.index = frame.columns = pd.MultiIndex.from_tuples(LEVELS[labels])
    result = calibrate(frame)
    assert " › " in result.summary
    write_matrix(result.matrix, tmp_path / f"out.{suffix}")
    pd.testing.assert_frame_equal(read_matrix(tmp_path / f"out.{suffix}"), result.matrix, check_exact=True)


def test_the_name_alone_finds_a_label_of_two_levels():
    index = pd.MultiIndex.from_tuples(LEVELS["names"])
    by_name = calibrate(pd.DataFrame(M, index, index), weights={"Corn": 9}).matrix
    assert by_name.to_numpy() == pytest.approx(calibrate(M, weights=[1, 9, 1]).matrix)


def test_empty_variables_are_dropped_on_request():
    text = ",a,b,c,d\na,4,0,,1\nb,0,0,,0\nc,,,,\nd,1,0,,9"
    frame = read_matrix(io.BytesIO(text.encode()), drop_empty=True)
    assert (frame.to_numpy().tolist(), list(frame)) == ([[4, 1], [1, 9]], ["a", "d"])
    assert 'Dropped "b" and "c"' in frame.attrs["notes"][-1]


def test_a_journal_row_that_lost_its_label_is_refused():
    with pytest.raises(InputError, match='Line 3 has "4.1" where the others have a label'):
        read(",M,1,2,3\n1. Gold,3.2,-,,\n4.1,-0.22,-,\n3. Bonds,2.5,0.31,0.4,-\n")


def test_a_short_list_whose_first_pair_is_unknown_is_still_a_list():
    frame = read("first,second,correlation\nGold,Oil,\nGold,Bonds,-0.35\nOil,Bonds,0.6\n")
    assert np.isnan(frame.at["Gold", "Oil"]) and frame.at["Oil", "Bonds"] == 0.6
