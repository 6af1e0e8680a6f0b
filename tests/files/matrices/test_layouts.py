"""Every layout, in every ordinary form, alone and with others."""

import io

import numpy as np
import pytest
from layouts import LAYOUTS, NAMES, WITH_VARIANCES, as_text, as_workbook, matrix
from samples import read

from sdls_core import InputError, read_matrices

FORMS = {
    "csv": as_text,
    "tabs, UTF-16": lambda rows: as_text(rows, "\t", "utf-16"),
    "semicolons, decimal commas": lambda rows: as_text(rows, ";").replace(b".", b",").replace(b", ", b". "),
    "workbook": as_workbook,
}
SURROUNDINGS = {
    "alone": lambda rows: rows,
    "title and note": lambda rows: [["Correlations"], [], *rows, [], ["Source: desk"]],
    "title with a number": lambda rows: [["Report", "2026"], [], *rows],
    "empty rows": lambda rows: [line for row in rows for line in (row, [])],
    "one empty row": lambda rows: [*rows[:-2], [], *rows[-2:]],
    "indented": lambda rows: [[], *(["", "", *row] for row in rows)],
    "a note far to the right": lambda rows: [*rows[:-1], [*rows[-1], *[""] * 40, "checked"]],
}


def names_of(frame):
    return list(frame.columns.get_level_values(-1))


def expected_names(layout, n):
    return list(range(n)) if layout.startswith("bare") else NAMES[:n]


@pytest.mark.parametrize("surroundings", SURROUNDINGS)
@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_layout_reads_the_same_in_every_form(layout, surroundings):
    for n, (form, save) in zip((3, 4, 5, 6), FORMS.items()):
        M = matrix(n, covariance=layout in WITH_VARIANCES and n == 4)
        frame = read(save(SURROUNDINGS[surroundings](LAYOUTS[layout](M))))
        np.testing.assert_array_equal(frame, M, err_msg=form)
        assert names_of(frame) == expected_names(layout, n), form


def side_by_side(one, other, gap=1):
    width = max(map(len, one)) + gap
    return [[*left, *[""] * (width - len(left)), *right] for left, right in zip(one, other)]


ARRANGEMENTS = {
    "titled": lambda one, other: [["Normal"], *one, [], ["Crisis"], *other],
    "titled, with no gap": lambda one, other: [["Normal"], *one, ["Crisis"], *other],
    "titled, with notes": lambda one, other: [["Normal"], [], *one, ["Source: desk"], [], ["Crisis"], [], *other],
    "untitled": lambda one, other: [*one, [], *other],
    "titled, side by side": lambda one, other: side_by_side([["Normal"], *one], [["Crisis"], *other]),
}


@pytest.mark.parametrize("save", [as_text, as_workbook])
@pytest.mark.parametrize("arrangement", ARRANGEMENTS)
@pytest.mark.parametrize("layout", LAYOUTS)
def test_two_matrices_in_one_grid_are_both_found(layout, arrangement, save):
    one, other = matrix(4, 1), matrix(4, 2)
    content = save(ARRANGEMENTS[arrangement](LAYOUTS[layout](one), LAYOUTS[layout](other)))
    tables = read_matrices(io.BytesIO(content))
    assert [frame.to_numpy().tolist() for frame in tables.values()] == [one.tolist(), other.tolist()]
    assert all(names_of(frame) == expected_names(layout, 4) for frame in tables.values())
    if arrangement != "untitled":
        assert list(tables) == ["Normal", "Crisis"]
    first, second = tables
    assert f'"{second}"' in read(content).attrs["notes"][-1]
    np.testing.assert_array_equal(read(content, table=second), other)


@pytest.mark.parametrize("layout", ["both sides", "bare", "header only"])
def test_matrices_with_nothing_between_them_are_told_apart(layout):
    Ms = [matrix(3, seed) for seed in range(3)]
    for repeats_header in (True, False):
        rows = [row for at, M in enumerate(Ms) for row in LAYOUTS[layout](M)[(0 if repeats_header or not at else -3) :]]
        for delimiter in ",\t ":
            text = as_text(rows, delimiter) if delimiter != " " else "\n".join(map(" ".join, rows)).encode()
            np.testing.assert_array_equal(list(read_matrices(io.BytesIO(text)).values()), Ms)


@pytest.mark.parametrize("written", ["on every row", "once"])
@pytest.mark.parametrize("layout", ["both sides", "lower", "pairs"])
def test_one_matrix_a_date_is_named_by_its_date(layout, written):
    Ms = {f"2026-{month:02}-28": matrix(4, month) for month in range(1, 13)}
    rows = [["date", *LAYOUTS[layout](matrix(4))[0]]]
    for date, M in Ms.items():
        rows += [[date if written != "once" or not at else "", *row] for at, row in enumerate(LAYOUTS[layout](M)[1:])]
    tables = read_matrices(io.BytesIO(as_text(rows)))
    assert list(tables) == list(Ms)
    np.testing.assert_array_equal(list(tables.values()), list(Ms.values()))


def test_sheets_name_their_tables_and_a_flawed_one_is_never_passed_over():
    good, other = (LAYOUTS["both sides"](matrix(3, seed)) for seed in (0, 1))
    bad = [*good[:-1], [*good[-1][:-1], "oops"]]
    content = as_workbook([["Normal"], *good], [["Normal"], *good, [], ["Crisis"], *other])
    assert list(read_matrices(io.BytesIO(content))) == ["Q1", "Q2: Normal", "Crisis"]
    assert list(read_matrices(io.BytesIO(content), sheet="Q2")) == ["Normal", "Crisis"]
    for choice in ("crisis", 2):
        np.testing.assert_array_equal(read(content, table=choice), matrix(3, 1))
    with pytest.raises(InputError, match='"Q1", "Q2: Normal" and "Crisis"'):
        read(content, table="Normal")
    assert "Q2" in read(as_workbook(good, bad)).attrs["notes"][-1]
    with pytest.raises(InputError, match='"Q2".*oops'):
        read_matrices(io.BytesIO(as_workbook(good, bad)))
    with pytest.raises(InputError, match="tabel"):
        read_matrices(io.BytesIO(content), tabel=1)


@pytest.mark.parametrize("axis", [0, 2])
def test_a_stack_of_arrays_is_several_matrices(axis):
    Ms = [matrix(3, seed) for seed in range(4)]
    np.save(file := io.BytesIO(), np.stack(Ms, axis))
    np.testing.assert_array_equal(list(read_matrices(file).values()), Ms)


NO_MATRICES = [
    "runs,1030,5\nseed,7,12",
    "setting,value\nruns,1030\nseed,7",
    "low,high\n1030,5\n7,12",
    "name,low,high\nGold,1,9\nOil,2,10",
    "model,base\nruns,1\nmode,auto\noverlay,None\nseed,1030",
    "Total,1030",
    "runs,1",
    "Version 2 of the notes\nwere sent on\n17",
    "Product,1,2\nTea,120,135\nCoffee,80,95",
    "a,b,c\n1.2,0.4,7\n3.3,0.1,9\n2.8,0.9,4",
    "Ann,Lee,34\nBob,Ray,51\nCy,Day,28",
    "tolerance,abs,0.01\nrate,annual,0.05",
    "from,to,km\nRome,Oslo,2007\nOslo,Lima,11030\nPisa,Bern,480",
    ",x,y,z\na,0.1,0.5,0.3\nb,0.7,0.2,0.9\nc,0.4,0.6,0.8",
    "Invoice 1030\nDue 2026 12\nLines 3 4",
]


@pytest.mark.parametrize("text", NO_MATRICES)
def test_what_is_no_matrix_is_refused_and_does_not_hide_one(text):
    rows, M = [line.split(",") for line in text.splitlines()], matrix(3)
    for content in (text, as_workbook(rows)):
        with pytest.raises(InputError):
            read(content)
    np.testing.assert_array_equal(read(as_workbook(rows, LAYOUTS["both sides"](M))), M)
    np.testing.assert_array_equal(read(as_text([*rows, [], *LAYOUTS["both sides"](M)])), M)


def test_the_caller_may_insist():
    assert read("low,high\n1030,5\n7,12", layout="matrix").iat[0, 0] == 1030
    assert read("from,to,km\nRome,Oslo,2007\nPisa,Bern,480", layout="pairs").iat[0, 1] == 2007
