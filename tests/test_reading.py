import csv
import io
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
from oracles import CASES, PUBLIC, load, needs_public, uniform
from scipy.io import savemat

from sdls_core import InputError, read_matrix
from sdls_core.files.other_tables import read_rule

M = np.array([[1, 0.9, -0.35], [0.9, 1, 0.6], [-0.35, 0.6, 1]])
NAMES = ["Gold", "Oil", "Bonds"]
BODY = "Gold,1,0.9,-0.35\nOil,0.9,1,0.6\nBonds,-0.35,0.6,1\n"
CSV = ",Gold,Oil,Bonds\n" + BODY
BARE = "1,0.9,-0.35\n0.9,1,0.6\n-0.35,0.6,1\n"


def read(text, **options):
    return read_matrix(io.BytesIO(text.encode() if isinstance(text, str) else text), **options)


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, cells in sheets.items():
        sheet = book.create_sheet(title)
        for place, value in cells.items():
            sheet.cell(*place, value)
    book.save(file := io.BytesIO())
    return file.getvalue()


def table(values=M, top=1, left=1):
    cells = {(top + 1 + i, left + 1 + j): float(value) for (i, j), value in np.ndenumerate(values)}
    for at, name in enumerate(NAMES, 1):
        cells[top, left + at] = cells[top + at, left] = name
    return cells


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


LABELLED = {
    "old Mac line ends": CSV.replace("\n", "\r"),
    "sep hint": "sep=;\n" + CSV.replace(",", ";"),
    "spaces after commas": CSV.replace(",", ", "),
    "bars": CSV.replace(",", "|"),
    "trailing separators": CSV.replace("\n", ",,\n"),
    "indented table": "Title\n" + "".join(f",,{line}\n" for line in CSV.splitlines()),
    "titles and notes with numbers": "Report,2026\nN,250\n" + CSV + "\nN,250\n* p < .05\n",
    "quoted decimal commas": ',Gold,Oil,Bonds\nGold,1,"0,9","-0,35"\nOil,"0,9",1,"0,6"\nBonds,"-0,35","0,6",1',
    "accounting": CSV.replace("-0.35", "(0.35)"),
    "percent with space": ";Gold;Oil;Bonds\nGold;100 %;90 %;−35,0 %\nOil;90 %;100 %;60 %\nBonds;−35,0 %;60 %;100 %",
    "names last": "Gold,Oil,Bonds,name\n1,0.9,-0.35,Gold\n0.9,1,0.6,Oil\n-0.35,0.6,1,Bonds",
    "pairs, value first": "r,a,b\n0.9,Gold,Oil\n-0.35,Gold,Bonds\n0.6,Oil,Bonds",
    "a row of units": CSV.replace("Bonds\n", "Bonds\n,-,-,-\n", 1),
    "full-width letters": CSV.replace("\nGold", "\nＧｏｌｄ").replace("0.6", "０．６"),
    "row labels only": BODY,
    "row labels under a title": "Correlations\n" + BODY + "Source: desk\n",
    "row labels, lower": "Gold,1\nOil,0.9,1\nBonds,-0.35,0.6,1",
    "header over a title": "Correlations 2026\n\nGold,Oil,Bonds\n" + BARE,
    "header, no diagonal": "Gold,Oil,Bonds\n0.9\n-0.35,0.6",
    "default index": ",Gold,Oil,Bonds\n0,1,0.9,-0.35\n1,0.9,1,0.6\n2,-0.35,0.6,1",
    "upper": ",Gold,Oil,Bonds\nGold,1,0.9,-0.35\nOil,,1,0.6\nBonds,,,1",
    "upper, no diagonal": ",Gold,Oil,Bonds\nGold,,0.9,-0.35\nOil,,,0.6\nBonds,,,",
    "lower, no diagonal": ",Gold,Oil,Bonds\nGold,,,\nOil,0.9,,\nBonds,-0.35,0.6,",
    "R dist": "       Gold  Oil\nOil    0.90\nBonds -0.35  0.6",
    "upper between spaces": "Gold Oil Bonds\nGold 1 .9 -.35\nOil 1 .6\nBonds 1",
    "R prompt": "> cor(x)\n  Gold Oil Bonds\nGold 1.00 0.9 -0.35\nOil    0.90 1.0  0.60\nBonds -0.35 0.6  1.00\n>",
    "knitr": "##   Gold Oil Bonds\n## Gold 1 0.9 -0.35\n## Oil 0.9 1 0.6\n## Bonds -0.35 0.6 1",
    "R wrapped": "  Gold Oil\nGold 1 .9\nOil .9 1\nBonds -.35 .6\n  Bonds\nGold -.35\nOil .6\nBonds 1",
    "means below": CSV + "Mean,0.1,0.2,0.3\nSD,1,2,3\n",
    "journal, short": "Variable,(1),(2)\n(1) Gold,,\n(2) Oil,.90**,\n(3) Bonds,-.35*,.60",
    "journal, numbers apart": ",,1,2,3\n1,Gold,-,,\n2,Oil,.9,-,\n3,Bonds,-.35,.6,-",
    "journal between spaces": "Variable 1 2 3\n1. Gold —\n2. Oil .90** —\n3. Bonds −.35* .60** —",
    "journal without numbers in rows": ",1,2,3\nGold,1\nOil,.9,1\nBonds,-.35,.6,1",
    "SPSS matrix": "ROWTYPE_,VARNAME_,Gold,Oil,Bonds\nN,Gold,9,9,9\n" + "".join(f"CORR,{x}\n" for x in BODY.split()),
    "SPSS output": "Correlations\n,,Gold,Oil,Bonds\n"
    + "".join(
        x.replace(",", ",Pearson Correlation,", 1) + "\n,Sig. (2-tailed),.1,.1,.1\n,N,9,9,9\n" for x in BODY.split()
    ),
    "pairs, no header": "Gold,Oil,0.9\nGold,Bonds,-0.35\nOil,Bonds,0.6",
    "pairs between spaces": "Gold Oil 0.9\nGold Bonds -0.35\nOil Bonds 0.6",
    "pairs, loose spelling": "Gold,Oil,0.9\ngold ,Bonds,-0.35\nOIL,Bonds,0.6\nOil,Gold,0.9",
    "pairs with more columns": ",a,b,n,cor,p\n1,Gold,Oil,9,0.9,0\n2,Gold,Bonds,9,-0.35,0\n3,Oil,Bonds,9,0.6,0",
}
UNLABELLED = {
    "title and note": "Correlations, 2026\n" + BARE + "Source: desk, 2026\n",
    "comment": "# made by numpy 2\n" + BARE.replace(",", " "),
    "blank diagonal": ",0.9,-0.35\n0.9,,0.6\n-0.35,0.6,",
    "first cell empty": BARE[1:],
    "NA diagonal": BARE.replace("1", "NA"),
    "dashed triangle": "-\n.9 -\n-.35 .6 -",
    "decimal commas and spaces": BARE.replace(",", " ").replace(".", ","),
    "decimal commas and tabs": BARE.replace(",", "\t").replace(".", ","),
    "three decimals": "1,000;0,900;-0,350\n0,900;1,000;0,600\n-0,350;0,600;1,000",
    "ragged upper": "1 .9 -.35\n1 .6\n1",
    "no diagonal": ".9\n-.35 .6",
    "NumPy's print": str(M),
    "R's default names": '"","V1","V2","V3"\n"1",1,0.9,-0.35\n"2",0.9,1,0.6\n"3",-0.35,0.6,1',
}


@pytest.mark.parametrize("form", [*LABELLED, *UNLABELLED])
def test_each_way_of_writing_a_matrix_gives_the_same_one(form):
    frame = read((LABELLED | UNLABELLED)[form])
    np.testing.assert_array_equal(frame, M)
    assert list(frame.columns) == (NAMES if form in LABELLED else [0, 1, 2])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_encodings_keep_accents(encoding):
    assert read(CSV.replace("Oil", "Pétrole €").encode(encoding)).index[1] == "Pétrole €"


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
        (CSV + "\n" + CSV, ["twice"]),
        (BARE.replace("0.9,1,0.6", "0,9,1,0.6"), ["Line 2"]),
        ("1,234;2,000\n2,000;5,678", ["decimal"]),
        ("a,b\n1,2\n2,5\n3,4\n7,7", ["observations"]),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", ["CSV"]),
        (",".join(["0"] * 20_000), ["limit"]),
        ("".join(f"a{i},b{i},0.5\n" for i in range(6000)), ["limit"]),
        (workbook(S=table() | {(2, 16384): 1}), ["limit"]),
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


@pytest.mark.parametrize("options", [{}, {"sep": ";", "decimal": ","}, {"quoting": csv.QUOTE_NONNUMERIC}])
def test_long_lines_are_read_exactly_and_checked_like_short_ones(options):
    names = [f"v, {at}" for at in range(150)]
    frame = pd.DataFrame(uniform(150), names, names)
    frame.iat[5, 99] = frame.iat[99, 5] = np.nan
    pd.testing.assert_frame_equal(read(frame.to_csv(**options)), frame, check_exact=True)
    for bad in ("0x1", "inf", "1e", "1_0"):
        with pytest.raises(InputError, match=f'"v, 5", column "v, 99".*{bad}'):
            read(frame.to_csv(na_rep=bad, **options))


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


def test_a_sheet_is_found_or_chosen():
    content = workbook(Cover={(1, 1): "Year", (1, 2): 2026}, A=table(top=7, left=4), B=table(np.eye(3)))
    np.testing.assert_array_equal(read(content), M)
    np.testing.assert_array_equal(read(content, sheet="B"), np.eye(3))
    with pytest.raises(InputError, match="Cover"):
        read(content, sheet="C")


def test_binary_arrays_are_read(tmp_path):
    np.save(tmp_path / "m.npy", M)
    np.savez_compressed(tmp_path / "m.npz", n=3, A=M)
    savemat(tmp_path / "m.mat", {"n": 3, "title": "x", "C": M}, do_compression=True)
    for name in ("m.npy", "m.npz", "m.mat"):
        np.testing.assert_array_equal(read_matrix(tmp_path / name), M)


def test_small_files_that_claim_to_be_huge_are_refused():
    header = io.BytesIO()
    np.lib.format.write_array_header_1_0(header, {"descr": "<f8", "fortran_order": False, "shape": (9000, 9000)})
    with zipfile.ZipFile(bomb := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", b" " * 30_000_000)
    for content, word in ((header.getvalue(), "claims"), (bomb.getvalue(), "unpacks")):
        with pytest.raises(InputError, match=word):
            read(content)


def test_rule_files_keep_blanks_and_take_flags_and_vectors():
    def rule(text):
        return read_rule(io.BytesIO(text.encode()), pd.Index(list("abc")), most=100)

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
