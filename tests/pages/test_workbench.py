import io

import numpy as np
import pytest
from browsing import download, edit_grid, enter, expect, press, select, settle, unfold, upload, visit
from scipy.io import loadmat

from sdls_core.problems import GALLERY


def solution(page):
    return np.loadtxt(io.BytesIO(download(page, "x")), ndmin=1)


def equations(page):
    return page.get_by_role("textbox", name="Equations, one a line")


def type_equations(page, text):
    equations(page).fill(text)
    equations(page).press("Control+Enter")
    settle(page)


def open_tab(page, name):
    page.get_by_role("tab", name=name, exact=True).click()
    settle(page)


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


def test_typed_equations_bind_and_follow_a_change_of_the_cone(open_page):
    page = open_page("workbench")
    expect(page.get_by_text("Positions count from 1")).to_be_visible()
    expect(page.get_by_text("X[3,3] = 1")).to_be_visible()
    type_equations(page, "X[1,2] = 0.3")
    X = solution(page).reshape(3, 3)
    assert [X[0, 1], X[1, 0], *X.diagonal()] == pytest.approx([0.3, 0.3, 1, 1, 1], abs=1e-5)
    press(page, "Edit these as equations")
    expect(equations(page)).to_have_value("X[1,2] = 0.3\nX[1,1] = 1\nX[2,2] = 1\nX[3,3] = 1")
    enter(page, "Semidefinite orders", "2")
    expect(page.get_by_text("Line 4, column 3: X is 2×2")).to_be_visible()
    enter(page, "Free entries", "1")
    type_equations(page, "trace(X) = 1\nx[1] + 2 X[2,1] = 4")
    x = solution(page)
    assert (x[1] + x[4], x[0] + 2 * x[2]) == pytest.approx((1, 4), abs=1e-5)


def test_a_refused_text_is_not_solved_and_never_lost(open_page):
    page, text = open_page("workbench"), "# **mine**\nX[1,2] <= 0.3"
    type_equations(page, text)
    expect(page.get_by_test_id("stAlert").first).to_contain_text("Line 2, column 8")
    expect(page.get_by_text("Only equations, with =, are offered")).to_be_visible()
    expect(page.get_by_text("Status solved")).to_have_count(0)
    enter(page, "Semidefinite orders", "three")
    enter(page, "Semidefinite orders", "3")
    visit(page, "Tune")
    visit(page, "Workbench")
    expect(equations(page)).to_have_value(text)
    select(page, "Gallery", "An infeasible case")
    expect(equations(page)).to_have_value("X[1,1] = 1\nX[2,2] = 1\nX[1,2] = 2")
    unfold(page, "Equations that you typed earlier")
    expect(page.get_by_test_id("stCode").filter(has_text="mine")).to_have_text(text)
    type_equations(page, "X[1,2] = 1/7")
    press(page, "Upload b")
    upload(page, "b.csv", "1\n2", within=page.get_by_test_id("stPopoverBody"))
    expect(page.get_by_text("A has 1 row but b has 2 entries")).to_be_visible()
    expect(page.get_by_test_id("stCode").filter(has_text="1/7")).to_have_count(1)


def test_the_grid_and_the_equations_stay_in_step(open_page):
    page = open_page("workbench")
    select(page, "Gallery", "A second-order cone cut by a plane")
    expect(equations(page)).to_have_value("x[1] - 0.5 x[2] = 1")
    type_equations(page, "x[1] = 1 + x[2]/2  # the plane\nx[3]=1/2")
    open_tab(page, "Grid")
    edit_grid(page, 140, 52, "2")
    open_tab(page, "Equations")
    expect(equations(page)).to_have_value("x[1] - 0.5 x[2] = 2  # the plane\nx[3]=1/2")
    x = solution(page)
    assert (x[0] - x[1] / 2, x[2]) == pytest.approx((2, 0.5), abs=1e-5)


def test_a_complex_equation_reaches_the_downloaded_program(open_page):
    page = open_page("workbench")
    select(page, "Gallery", "The nearest density matrix")
    type_equations(page, "X[1,2] = 0.1 + 0.2i")
    exec(download(page, "Python code"), program := {})
    X = program["x"].reshape(3, 3, order="F")
    assert (X[0, 1], X.trace()) == pytest.approx((0.1 + 0.2j, 1), abs=1e-5)
    open_tab(page, "Grid")
    expect(page.get_by_role("textbox", name="Complex rows")).to_have_value("1")
    enter(page, "Complex rows", "")
    open_tab(page, "Equations")
    expect(equations(page)).to_have_value("Re(X[1,2]) = 0.1")
