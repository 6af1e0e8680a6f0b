import csv
import io
import json

import numpy as np
import openpyxl
import pandas as pd
import pytest
from browsing import download, edit_grid, enter, expect, pick, press, select, slide, unfold, upload, visit
from oracles import CASES, PAPER, assert_promise, uniform

from sdls_core import calibrate, read_matrix

NAMES = ["Gold", "Oil", "Bonds"]

CSV = pd.DataFrame(PAPER, NAMES, NAMES).to_csv()


def result(page):
    header, *rows = csv.reader(download(page, "Download CSV").decode().splitlines())
    return pd.DataFrame([list(map(float, row[1:])) for row in rows], [row[0] for row in rows], header[1:])


def test_a_matrix_goes_from_upload_to_a_valid_download(open_page):
    page = open_page()
    expect(page.get_by_text("This is the nearest valid matrix")).to_be_visible()
    upload(page, "paper.csv", CSV)
    expect(page.get_by_text("Gold–Bonds, from 1 to 0.9684")).to_be_visible()
    expect(page.locator(".heatmaplayer image")).to_have_count(3)
    expect(page.locator(".st-key-spectrum-calibrate .point")).to_have_count(6)
    frame = result(page)
    assert list(frame.index) == list(frame.columns) == NAMES
    assert frame.to_numpy()[np.triu_indices(3, 1)] == pytest.approx([0.4910, 0.9684, 0.2582], abs=5e-5)
    assert_promise(frame)
    sheet = openpyxl.load_workbook(io.BytesIO(download(page, "Workbook"))).active
    assert (sheet["C2"].value, sheet["C2"].fill.fill_type) == (frame.iat[0, 1], "solid")
    assert read_matrix(io.BytesIO(CSV.encode())).attrs["sha256"].encode() in download(page, "Report")

    negative = "document.querySelector('.st-key-spectrum-calibrate .js-plotly-plot')._fullData[1].customdata[0]"
    assert page.evaluate(negative) == pytest.approx(-0.0349, abs=1e-4)
    slide(page, "Iteration", "End")
    page.wait_for_function(f"{negative} < -0.05")


def test_edits_are_mirrored_and_variables_come_and_go(open_page):
    page = open_page()
    upload(page, "paper.csv", CSV)
    edit_grid(page, 430, 52, "0.3")
    expect(page.get_by_text("already valid")).to_be_visible()
    unfold(page, "Add or remove a variable")
    enter(page, "Name of a new variable", "Cash")
    press(page, "Add variable")
    select(page, "Variable to remove", "Oil")
    press(page, "Remove variable")
    visit(page, "Classroom")
    visit(page, "Calibrate")
    frame = result(page)
    assert list(frame) == ["Gold", "Bonds", "Cash"]
    assert frame.to_numpy().tolist() == [[1, 0.3, 0], [0.3, 1, 0], [0, 0, 1]]


def test_a_failed_upload_keeps_the_work_and_ambiguity_is_asked_about(open_page):
    page = open_page()
    upload(page, "paper.csv", CSV)
    upload(page, "bad.csv", CSV.replace("0.25", "0.25x", 1))
    expect(page.get_by_text('Row "Oil", column "Bonds" (line 3) holds "0.25x"')).to_be_visible()
    assert list(result(page)) == NAMES
    upload(page, "cov.csv", ",a,b\na,4,1\nb,3,9")
    expect(page.get_by_text("Download CSV")).to_have_count(0)
    pick(page, "The lower triangle")
    pick(page, "Covariances: keep the variances")
    assert result(page).to_numpy().tolist() == [[4, 3], [3, 9]]
    upload(page, "days.csv", "a,b\n1,2\n2,4\n3,7\n4,6")
    press(page, "Compute pairwise correlations")
    assert result(page).iat[0, 1] == pytest.approx(np.corrcoef([1, 2, 3, 4], [2, 4, 7, 6])[0, 1])


def test_labels_stay_text_and_sessions_stay_apart(open_page):
    page, other = open_page(), open_page()
    names = ["<b>x</b>", "**y** $a$ :smile:", "=A1 www.example.org"]
    upload(page, "**odd**.csv", pd.DataFrame(PAPER, names, names).to_csv())
    alert = page.get_by_test_id("stAlert").first
    expect(alert).to_contain_text("<b>x</b>")
    assert all(name in alert.inner_text().replace("\u2060", "") for name in names)
    expect(alert.locator("a, .katex")).to_have_count(0)
    expect(page.locator(".ytick text", has_text="<b>x</b>")).to_have_count(3)
    content = download(page, "Download CSV")
    assert b"\n'=A1" in content
    assert list(read_matrix(io.BytesIO(content))) == names
    assert result(other).index[0] == "Equities"


def test_rules_hold_conflict_and_come_back_with_a_set_up(open_page):
    page = open_page()
    unfold(page, "Locks, bounds and confidence")
    press(page, "Add rule")
    pick(page, "At most")
    select(page, "Second variable", "Bonds")
    enter(page, "Bound", "-0.55")
    press(page, "Add rule")
    unfold(page, "Rounding and smallest eigenvalue")
    enter(page, "Decimals", "3")
    expect(page.locator(".legendtext", has_text="locked")).to_be_visible()
    expect(page.locator(".legendtext", has_text="at a bound")).to_be_visible()
    frame = result(page)
    assert (frame.iat[0, 1], frame.iat[0, 2]) == (0.9, -0.55)
    assert_promise(frame)
    page.get_by_role("tab", name="One cell").click()
    expect(page.get_by_text("In the repaired matrix this cell is 0.9. If all others stayed")).to_be_visible()
    setup = download(page, "Save set-up")
    assert json.loads(setup)["options"]["decimals"] == 3

    pick(page, "Lock")
    pick(page, "From a file")
    upload(page, "locks.csv", "a,b,value\nCredit,Bonds,TRUE", within=page.get_by_test_id("stExpander").first)
    expect(page.get_by_text('The rules on "Equities", "Credit" and "Bonds" conflict')).to_be_visible()

    fresh = open_page()
    upload(fresh, "saved.sdls.json", setup)
    pd.testing.assert_frame_equal(result(fresh), frame)


def test_a_long_solve_draws_its_progress_and_stops(open_page):
    page = open_page()
    np.save(file := io.BytesIO(), 30 * uniform(500) - 29 * np.eye(500))
    upload(page, "large.npy", file.getvalue())
    expect(page.get_by_text("Too large for a grid")).to_be_visible()
    press(page, "Go on with it as it is")
    unfold(page, "Solver settings")
    pick(page, "gradient")
    slide(page, "maxit", "End")
    slide(page, "eps", "Home")
    press(page, "Repair")
    expect(page.locator(".st-key-live-calibrate .scatterlayer .trace")).to_have_count(3)
    visit(page, "Classroom")
    visit(page, "Calibrate")
    press(page, "Stop")
    expect(page.get_by_text("Stopped early: this matrix is valid, but it is not the nearest")).to_be_visible()
    assert_promise(read_matrix(io.BytesIO(download(page, "Download CSV"))))
    page.get_by_role("tab", name="Convergence").click()
    expect(page.get_by_text("Stopped on request")).to_be_visible()


def test_a_table_is_chosen_and_two_levels_come_back(open_page):
    page = open_page()
    upload(page, "two.xlsx", (CASES / "tables/two_tables.xlsx").read_bytes())
    select(page, "Table", "Crisis")
    expect(page.get_by_text('Read the table "Crisis"')).to_be_visible()
    expected = calibrate(read_matrix(CASES / "tables/two_tables.xlsx", table="Crisis")).matrix
    assert result(page).to_numpy() == pytest.approx(expected.to_numpy())
    upload(page, "levels.xlsx", (CASES / "tables/two_level_labels.xlsx").read_bytes())
    expect(page.get_by_text("Equity › Energy shares, from 0.9")).to_be_visible()
    unfold(page, "Locks, bounds and confidence")
    press(page, "Add rule")
    frame = read_matrix(io.BytesIO(download(page, "Download CSV")))
    assert (frame.columns.nlevels, frame.iat[0, 1]) == (2, 0.9)
    assert b"Equity \xe2\x80\xba Bank shares" in download(page, "Report")
    unfold(page, "Add or remove a variable")
    press(page, "Add variable")
    assert result(page).iat[0, 1] == 0.9


def test_what_does_not_look_like_correlations_is_asked_about_and_fixed_in_one_click(open_page):
    page = open_page()
    upload(page, "percent.csv", pd.DataFrame(100 * PAPER, NAMES, NAMES).to_csv())
    expect(page.get_by_text("This looks like percentage points")).to_be_visible()
    expect(page.get_by_text("Download CSV")).to_have_count(0)
    press(page, "Divide by 100")
    assert result(page).iat[0, 2] == pytest.approx(0.9684, abs=5e-5)
    assert b"this was applied: Divide by 100" in download(page, "Report")
    upload(page, "prices.csv", (CASES / "tables/observations_prices.csv").read_bytes())
    press(page, "Compute pairwise correlations")
    press(page, "Use their returns")
    assert result(page).iat[0, 1] == pytest.approx(0.0377893634)
    upload(page, "gap.csv", ",a,b,c\na,1,,0.5\nb,,,\nc,0.5,,1")
    press(page, 'Drop "b"')
    assert list(result(page)) == ["a", "c"]
