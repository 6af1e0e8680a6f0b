import io

import numpy as np
import pytest
from browsing import download, edit_grid, enter, expect, press, select, upload, visit
from scipy.io import loadmat

from sdls_core.problems import GALLERY


def solution(page):
    return np.loadtxt(io.BytesIO(download(page, "x")), ndmin=1)


def test_every_gallery_problem_ends_as_it_should(open_page):
    page = open_page("workbench")
    for name in list(GALLERY)[1:]:
        select(page, "Gallery", name)
        expect(page.get_by_text(GALLERY[name].look_for)).to_be_visible()
        expect(page.get_by_text(f"Status {'infeasible' if 'infeasible' in name else 'solved'} after")).to_be_visible()
    expect(page.get_by_text("The proof.", exact=True)).to_be_visible()


def test_a_problem_is_built_by_hand_and_repeated_in_code(open_page):
    page = open_page("workbench")
    edit_grid(page, 400, 52, "0.3")
    enter(page, "Semidefinite orders", "2")
    assert solution(page).tolist() == pytest.approx([1, 0.5, 0.5, 1])
    enter(page, "Semidefinite orders", "three")
    expect(page.get_by_text("Give whole numbers")).to_be_visible()
    enter(page, "Semidefinite orders", "3")
    enter(page, "Nonnegative entries", "2")
    visit(page, "Tune")
    select(page, "Problem", "The problem on Workbench")
    expect(page.get_by_text("after 0 iterations")).to_be_visible()
    visit(page, "Workbench")
    x = solution(page)
    assert x.tolist() == pytest.approx([0, 0, 1, 0.5, 0.3, 0.5, 1, 0.25, 0.3, 0.25, 1])
    exec(download(page, "Python code"), program := {})
    assert program["x"] == pytest.approx(x)
    page.get_by_role("tab", name="Optimality").click()
    expect(page.get_by_text("All four conditions hold")).to_be_visible()


def test_files_open_and_a_mismatch_is_explained(open_page):
    page = open_page("workbench")
    press(page, "Open a file")
    popover = page.get_by_test_id("stPopoverBody")
    upload(page, "cut.dat-s", "1\n1\n", within=popover)
    expect(page.get_by_text("Nothing was changed. The file is cut short")).to_be_visible()
    upload(page, "tiny.dat-s", "1\n1\n-2\n1\n0 1 1 1 -3\n1 1 1 1 1\n1 1 2 2 1\n", within=popover)
    page.keyboard.press("Escape")
    expect(page.get_by_text("linear cost c is read as the point to project")).to_be_visible()
    assert loadmat(io.BytesIO(download(page, "All as .mat")))["x"].ravel() == pytest.approx([1, 0], abs=1e-5)
    press(page, "Upload c")
    upload(page, "c.csv", "0,2,7", within=page.get_by_test_id("stPopoverBody"))
    page.keyboard.press("Escape")
    expect(page.get_by_text("K describes 2 entries (2 nonnegative) but c has 3 entries")).to_be_visible()
    enter(page, "Nonnegative entries", "3")
    assert solution(page) == pytest.approx([0, 1, 7], abs=1e-5)
