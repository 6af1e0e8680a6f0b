import io

import numpy as np
import pandas as pd
import pytest
from oracles import CASES, PUBLIC, load, needs_public
from samples import BARE, CSV, LABELLED, NAMES, UNLABELLED, M, read, table, workbook

from sdls_core import InputError, read_matrix
from sdls_core.files import read_rule


@pytest.mark.parametrize(("name", "expected"), load(CASES / "files/expected.json").items())
def test_sample_files_read_as_expected(name, expected):
    if "error_mentions" in expected:
        with pytest.raises(InputError) as error:
            read_matrix(CASES / "files" / name)
        assert all(word in str(error.value) for word in expected["error_mentions"])
        return
    frame = read_matrix(CASES / "files" / name)
    np.testing.assert_array_equal(frame, np.array(expected["matrix"], dtype=float))
    assert list(frame.index) == list(frame.columns) == (expected["labels"] or [0, 1, 2])


@needs_public
@pytest.mark.parametrize(("name", "expected"), load(PUBLIC / "wild/expected.json", absent={}).items())
def test_wild_files_read_as_expected(name, expected):
    frame = read_matrix(PUBLIC / "wild" / name)
    assert frame.shape == (expected["n"],) * 2
    assert frame.attrs["sha256"] == expected["sha256"]
    if expected["first_label"]:
        assert (frame.index[0], frame.index[-1]) == (expected["first_label"], expected["last_label"])
    assert all(frame.iat[i, j] == value for i, j, value in expected["spot_checks"])
    assert np.linalg.eigvalsh(frame)[0] == pytest.approx(expected["smallest_eigenvalue"], abs=1e-8)


@pytest.mark.parametrize("form", [*LABELLED, *UNLABELLED])
def test_each_way_of_writing_a_matrix_gives_the_same_one(form):
    frame = read((LABELLED | UNLABELLED)[form])
    np.testing.assert_array_equal(frame, M)
    assert list(frame.columns) == (NAMES if form in LABELLED else [0, 1, 2])


@pytest.mark.parametrize(
    ("text", "labels"),
    [
        ("0.25,0.5,10\n" + BARE, ["0.25", "0.5", "10"]),
        ('"1" "5" "10"\n"1" 1 .9 -.35\n"5" .9 1 .6\n"10" -.35 .6 1', ["1", "5", "10"]),
        (CSV.replace("Oil", "gold"), ["Gold", "gold", "Bonds"]),
        (
            "US Gold Crude Oil Bonds\nUS Gold 1 .9 -.35\nCrude Oil .9 1 .6\nBonds -.35 .6 1",
            ["US Gold", "Crude Oil", "Bonds"],
        ),
        (",US.Gold,X10y,Bonds\nUS Gold,1,.9,-.35\n10y,.9,1,.6\nBonds,-.35,.6,1", ["US Gold", "10y", "Bonds"]),
        ("i,j,value\n1,2,0.9\n1,3,-0.35\n2,3,0.6", ["1", "2", "3"]),
        ("NA,007,TRUE\n" + BARE, ["NA", "007", "TRUE"]),
        ("Gold,5,10\n" + BARE, ["Gold", "5", "10"]),
    ],
)
def test_awkward_labels_are_kept(text, labels):
    frame = read(text)
    np.testing.assert_array_equal(frame, M)
    assert list(frame.columns) == labels


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", ["empty"]),
        ("hello\nworld", ["No table"]),
        (BARE.replace("1,0.9", "1x,0.9", 1), ["1x", "ine 1"]),
        ("#DIV/0!" + BARE[1:], ["#DIV/0!", "ine 1"]),
        ("a,b,r\nGold,Oil,about 1\nGold,Bonds,0.2\nOil,Bonds,0.3", ["about 1", "Gold", "Oil"]),
        (BARE.replace("0.6,1", "0.6,inf"), ["inf", "ine 3"]),
        (BARE.replace("0.6,1", "0.6,1_0"), ["1_0"]),
        (CSV.replace("Oil,0.9,1,0.6", "Oil,0.9,1,#DIV/0!"), ['"Oil"', '"Bonds"', "#DIV/0!"]),
        (CSV.replace("Oil,0.9,1,0.6", "Oil,0,9,1,0.6"), ["Line 3"]),
        (CSV.replace("Bonds,-0.35,0.6,1\n", ""), ["Bonds"]),
        (CSV.replace("Bonds,-0.35", "Gilts,-0.35"), ["Bonds", "Gilts"]),
        (CSV.replace("Oil", "Gold"), ["Gold", "twice"]),
        (BARE.replace("0.9,1,0.6", "0,9,1,0.6"), ["Line 2"]),
        ("1,234;2,000\n2,000;5,678", ["decimal"]),
        ("a,b\n1,2\n2,5\n3,4\n7,7", ["observations"]),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", ["CSV"]),
        (",".join(["0"] * 20_000), ["limit"]),
        ("".join(f"a{i},b{i},0.5\n" for i in range(6000)), ["limit"]),
        (workbook(S=table() | {(2, 3): "=B3"}), ["never calculated"]),
        (workbook(Bad=table() | {(2, 3): "0.9x"}, Good=table()), ["Bad", "0.9x"]),
        (workbook(S=table())[:-200], ["damaged"]),
    ],
    ids=lambda value: "" if isinstance(value, list) else "file",
)
def test_a_flawed_file_gets_an_error_that_names_the_flaw(text, words):
    with pytest.raises(InputError) as error:
        read(text)
    assert all(word in str(error.value) for word in words), error.value


def test_assumptions_are_stated_and_can_be_overridden():
    text = "1;0;0\n0,9;1;0\n-0,35;0,6;1"
    assert {"Read decimal commas.", "Read the lower triangle."} <= set(read(text).attrs["notes"])
    np.testing.assert_array_equal(read(text, triangle="upper"), np.eye(3))
    assert read(text, triangle="average").iat[0, 1] == 0.45
    assert read("1,234;2,000\n2,000;5,678", decimal=".").iat[0, 0] == 1234
    assert read(".9\n-.35 .6", diagonal=True).shape == read("0.04\n0.01 0.09").shape == (2, 2)
    assert read(CSV.replace("Oil", "Нефть").encode("cp1251"), encoding="cp1251").index[1] == "Нефть"


def test_observations_give_pairwise_correlations():
    data = pd.DataFrame(np.random.default_rng(0).normal(size=(30, 3)), pd.date_range("2026", periods=30), NAMES)
    data.iloc[::4, 1] = np.nan
    with pytest.raises(InputError, match="observations"):
        read(data.to_csv())
    frame, both = read(data.to_csv(), layout="observations"), data.dropna()
    assert list(frame) == NAMES
    assert frame.iat[0, 1] == pytest.approx(np.corrcoef(both.Gold, both.Oil)[0, 1])


def test_rule_files_keep_blanks_and_take_flags_and_vectors():
    def rule(text):
        return read_rule(io.BytesIO(text.encode()), pd.Index(list("abc")), max_order=100)

    assert rule(",a,b\na,FALSE,TRUE\nb,TRUE,FALSE").to_numpy().tolist() == [[0, 1], [1, 0]]
    assert rule("TRUE,FALSE\nFALSE,TRUE").to_numpy().tolist() == [[1, 0], [0, 1]]
    assert rule("name,weight\na,2\nb,3\nc,4").to_dict() == rule("a,b,c\n2,3,4").to_dict() == {"a": 2, "b": 3, "c": 4}
    assert rule("2\n3\n4").tolist() == rule("2,3,4").tolist() == [2, 3, 4]
    for text, cell in (
        (",,\n,,0.5\n,0.5,", (1, 2)),
        (",,0.5\n,,\n,,", (0, 2)),
        (",a,b,c\na,,,\nb,,,0.5\nc,,,", (1, 2)),
    ):
        assert rule(text).shape == (3, 3)
        assert rule(text).iat[cell] == 0.5
        assert np.isnan(rule(text).iat[0, 1])
