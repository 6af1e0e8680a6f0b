"""What Excel does with a workbook's settings, by ECMA-376. Workbooks come from other libraries, and are then edited."""

import io
import re
import zipfile

import numpy as np
import openpyxl
import pytest
import xlsxwriter
import xlwt
from oracles import PAPER

from sdls_core import InputError, calibrate, read_matrix, write_into, write_results
from sdls_core.cli import main

NAMES = ["a", "b", "c"]


def workbook(M=PAPER, more=lambda book, sheet: None, was_calculated=True):
    book = xlsxwriter.Workbook(file := io.BytesIO())
    sheet = book.add_worksheet("Matrix")
    sheet.write_row(0, 1, NAMES)
    for at, row in enumerate(M):
        sheet.write_row(at + 1, 0, [NAMES[at], *(None if np.isnan(cell) else cell for cell in row)])
    more(book, sheet)
    book.close()
    return edited(file, lambda name, xml: (name, xml.replace(' fullCalcOnLoad="1"', ""))) if was_calculated else file


def edited(file, change):
    with zipfile.ZipFile(file) as old, zipfile.ZipFile(copy := io.BytesIO(), "w") as new:
        for name in old.namelist():
            new.writestr(*change(name, old.read(name).decode()))
    return copy


def repaired(source, **options):
    notes = write_into(source, calibrate(read_matrix(source)), copy := io.BytesIO(), **options)
    return copy, " ".join(notes)


def with_total(book, sheet):
    sheet.write_formula("G9", "=SUM(B2:D4)", None, 6.5)


@pytest.mark.parametrize(
    ("setting", "words"), [('calcMode="manual"', "calculate manually"), ('fullPrecision="0"', "precision as displayed")]
)
def test_a_setting_that_would_spoil_the_repair_gets_a_warning(setting, words):
    source = edited(workbook(more=with_total), lambda name, xml: (name, xml.replace("<calcPr", f"<calcPr {setting}")))
    notes = repaired(source)[1]
    assert words in notes and ("on opening" in notes) == ("manual" not in setting)


def test_in_our_own_copy_a_formula_that_equals_zero_is_read_and_a_linked_matrix_is_doubted():
    def more(book, _):
        other = book.add_worksheet("Other")
        other.write_row(0, 1, NAMES[:2])
        other.write_column(1, 0, NAMES[:2])
        for cell, formula, value in (("B2", None, 1), ("C3", None, 1), ("C2", "=0*1", 0), ("B3", "=C2", 0)):
            other.write_formula(cell, formula, None, value) if formula else other.write(cell, value)

    source = workbook(more=lambda book, sheet: (more(book, sheet), with_total(book, sheet)))
    write_into(source, calibrate(read_matrix(source)), copy := io.BytesIO())
    linked = read_matrix(copy, sheet="Other")
    assert linked.at["a", "b"] == 0 and "C2 and B3 may be out of date" in linked.attrs["notes"][0]
    assert "out of date" not in " ".join(read_matrix(copy, sheet="Matrix").attrs["notes"])

    never = workbook(more=more, was_calculated=False)
    write_into(never, calibrate(read_matrix(never)), copy := io.BytesIO(), table="Matrix")
    with pytest.raises(InputError, match="never calculated"):
        read_matrix(copy, sheet="Other")


RENAMINGS = {
    "another name": lambda text: text.replace("workbook.xml", "book2.xml"),
    "another folder": lambda text: re.sub(r"\bxl/", "data/", text),
}


@pytest.mark.parametrize("how", [*RENAMINGS, "capitals"])
def test_the_workbooks_part_is_found_through_the_links(how):
    def change(name, xml):
        if how == "capitals":
            return (name.upper() if name.startswith("xl/") else name), xml
        return RENAMINGS[how](name), RENAMINGS[how](xml)

    copy, _ = repaired(edited(workbook(), change))
    np.testing.assert_array_equal(read_matrix(copy), calibrate(PAPER).matrix)


def test_the_copy_of_a_template_is_a_workbook():
    template = edited(workbook(), lambda name, xml: (name, xml.replace("sheet.main", "template.main")))
    types = zipfile.ZipFile(repaired(template)[0]).read("[Content_Types].xml")
    assert b"spreadsheetml.sheet.main+xml" in types and b"template" not in types


@pytest.mark.parametrize("is_referred_to", [True, False])
def test_a_dynamic_array_is_not_replaced_under_a_reference_to_it(is_referred_to):
    def more(book, sheet):
        sheet.write_dynamic_array_formula("B2:D4", "=TRANSPOSE(Data!A1:C3)", None, 1)
        for i, j in list(np.ndindex(3, 3))[1:]:
            sheet.write(i + 1, j + 1, PAPER[i, j])
        reference = "_xlfn.ANCHORARRAY(Matrix!$B$2)" if is_referred_to else "Matrix!B2:D4"
        book.add_worksheet("Data").write_formula("F1", f"=SUM({reference})", None, 6.5)

    if is_referred_to:
        with pytest.raises(InputError, match="B2#"):
            repaired(workbook(more=more), replace_formulas=True)
    else:
        assert "numbers replace" in repaired(workbook(more=more), replace_formulas=True)[1]


def test_marks_under_a_colour_scale_get_a_border():
    copy, notes = repaired(workbook(more=lambda _, sheet: sheet.conditional_format("B2:C4", {"type": "3_color_scale"})))
    sheet = openpyxl.load_workbook(copy).active
    assert "colour scale" in notes and (sheet["C2"].border.left.style, sheet["D2"].border.left.style) == (
        "medium",
        None,
    )


def test_a_new_cell_takes_its_columns_format():
    def more(book, sheet):
        sheet.set_column("D:D", None, book.add_format({"num_format": "0.000"}))

    M = np.array([[1, 0.5, np.nan], [0.5, 1, 0.5], [np.nan, 0.5, 1]])
    cell = openpyxl.load_workbook(repaired(workbook(M, more))[0]).active["D2"]
    assert (cell.value, cell.number_format) == (0.25, "0.000")


def test_a_workbook_in_percentage_points_comes_back_in_them(tmp_path):
    (tmp_path / "in.xlsx").write_bytes(workbook(100 * PAPER).getvalue())
    arguments = ["calibrate", tmp_path / "in.xlsx", "--correlation", "--keep-workbook", "--decimals", 2]
    assert main(list(map(str, [*arguments, "-o", tmp_path / "out.xlsx"]))) == 0
    expected = (100 * calibrate(PAPER, decimals=2).matrix).round()
    np.testing.assert_array_equal(read_matrix(tmp_path / "out.xlsx"), expected)


def test_a_sheets_name_is_limited_in_utf16_units():
    write_results({"📉" * 40: calibrate(PAPER), "x" + "📉" * 40: calibrate(PAPER)}, file := io.BytesIO())
    assert [len(name.encode("utf-16-le")) // 2 for name in openpyxl.load_workbook(file).sheetnames[1:3]] == [30, 31]


def old_workbook(change):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Matrix", cell_overwrite_ok=True)
    for i, name in enumerate(NAMES):
        sheet.write(0, i + 1, name)
        sheet.write(i + 1, 0, name)
        for j in range(3):
            sheet.write(i + 1, j + 1, PAPER[i, j])
    change(sheet)
    book.save(file := io.BytesIO())
    return file


def test_an_uncalculated_formula_in_an_xls_is_no_unknown_cell():
    with pytest.raises(InputError, match="C2 holds a formula that was never calculated"):
        read_matrix(old_workbook(lambda sheet: sheet.write(1, 2, xlwt.Formula("1/2"))))


def test_a_huge_number_in_a_dates_format_does_not_spoil_an_xls():
    file = old_workbook(lambda sheet: sheet.write(9, 8, 1e15, xlwt.easyxf(num_format_str="yyyy-mm-dd")))
    np.testing.assert_array_equal(read_matrix(file), PAPER)
