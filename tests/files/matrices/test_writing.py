import numpy as np
import openpyxl
import pandas as pd
import pytest
from oracles import CASES, PAPER, load, uniform

from sdls_core import InputError, calibrate, read_matrix, write_matrix

ODD = ["=A1", "<b>x</b>", "'=quoted", "+1 day", "@home", "NA", "007", "-5", 'say "a, b"; c', "Нефть", "-", "a\nb", "#1"]

READABLE = [name for name, case in load(CASES / "files/expected.json").items() if "matrix" in case]


@pytest.mark.parametrize("suffix", ["csv", "tsv", "txt", "xlsx"])
@pytest.mark.parametrize("turn", range(len(ODD)))
def test_any_label_and_every_digit_reads_back(tmp_path, suffix, turn):
    names = np.roll(ODD, turn).tolist()[: 3 if turn % 2 else None]
    frame = pd.DataFrame(uniform(len(names)), names, names)
    write_matrix(frame, tmp_path / f"m.{suffix}")
    pd.testing.assert_frame_equal(read_matrix(tmp_path / f"m.{suffix}"), frame, check_exact=True)


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
@pytest.mark.parametrize(
    "names", [None, ["1.5", "0.5", "2.5"], ["0.5", "-0.2", "0.1"], ["0", "1", "2"], ["N", "M", "SD"]]
)
@pytest.mark.parametrize("M", [np.ones((3, 3)), np.array([[1.0, 2, 3], [2, 5, 6], [3, 6, 19]])])
def test_numbers_and_labels_that_resemble_each_other_read_back(tmp_path, suffix, names, M):
    write_matrix(frame := pd.DataFrame(M, names, names), tmp_path / f"m.{suffix}")
    pd.testing.assert_frame_equal(read_matrix(tmp_path / f"m.{suffix}"), frame)


def test_a_workbook_has_no_formula_and_marks_what_changed(tmp_path):
    before = pd.DataFrame(np.eye(3), ODD[:3], ODD[:3])
    after = before.copy()
    after.iat[0, 2] = after.iat[2, 0] = 0.5
    write_matrix(after, tmp_path / "m.xlsx", original=before)
    cells = [cell for row in openpyxl.load_workbook(tmp_path / "m.xlsx").active for cell in row]
    assert "f" not in {cell.data_type for cell in cells}
    assert [cell.coordinate for cell in cells if cell.fill.fill_type] == ["D2", "B4"]


@pytest.mark.parametrize("name", READABLE)
def test_a_repair_goes_back_in_the_dialect_it_came_in(tmp_path, name):
    frame = read_matrix(CASES / "files" / name)
    repaired = calibrate(frame).matrix
    write_matrix(repaired, tmp_path / name)
    again = read_matrix(tmp_path / name)
    pd.testing.assert_frame_equal(again, repaired, check_exact=True)
    for part in ("delimiter", "decimal", "encoding", "newline", "percent", "pairs"):
        assert again.attrs.get("dialect", {}).get(part) == frame.attrs.get("dialect", {}).get(part)


@pytest.mark.parametrize(
    "name", ["r_write_csv2.csv", "r_write_table.txt", "header_only.csv", "excel_unicode_percent.txt"]
)
def test_an_unchanged_matrix_gives_the_same_bytes(tmp_path, name):
    write_matrix(read_matrix(CASES / "files" / name), tmp_path / name)
    assert (tmp_path / name).read_bytes() == (CASES / "files" / name).read_bytes()


def test_a_failed_write_leaves_the_old_file(tmp_path):
    (target := tmp_path / "m.xlsx").write_bytes(b"precious")
    with pytest.raises(InputError, match="control character"):
        write_matrix(pd.DataFrame([[1.0]], ["\x01"], ["\x01"]), target)
    assert (target.read_bytes(), list(tmp_path.iterdir())) == (b"precious", [target])
    for place, words in (("m.pdf", "Choose from"), ("nowhere/m.csv", "Cannot write")):
        with pytest.raises(InputError, match=words):
            write_matrix(PAPER, tmp_path / place)
