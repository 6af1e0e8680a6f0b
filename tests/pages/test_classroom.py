import re

import pytest
from browsing import expect, pick, press, settle, slide, unfold

CAMERA = "document.querySelector('.js-plotly-plot')._fullLayout.scene._scene.getCamera().eye"


def drag(page, start, end):
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(*end, steps=12)
    page.wait_for_timeout(200)
    page.mouse.up()
    settle(page)


def test_lesson_1_is_dragged_and_its_link_restores_it(open_page):
    page = open_page("classroom")
    handle, frame = page.locator(".handle").bounding_box(), page.locator("svg:has(.handle)").bounding_box()
    centre = frame["x"] + frame["width"] / 2
    drag(page, (handle["x"] + 10, handle["y"] + 10), (centre, frame["y"] + 0.9 * frame["height"]))
    in_polar = re.compile(r"p = \(0.00, 0.00\), z − p = \(0.0\d, −2.\d\d\)")
    expect(page.get_by_text(in_polar)).to_be_visible()
    expect(page).to_have_url(re.compile(r"y=-2"))
    expect(open_page(page.url).get_by_text(in_polar)).to_be_visible()
    expect(page.get_by_text("It doubles too")).to_be_hidden()
    unfold(page, "Show the answer")
    expect(page.get_by_text("It doubles too")).to_be_visible()


def test_lesson_2_keeps_its_camera_when_a_slider_moves(open_page):
    page = open_page("classroom?lesson=2&cone=orthant")
    expect(page.get_by_text("The projection is (1.50, 0.00, 0.00)")).to_be_visible()
    page.wait_for_function("document.querySelector('.js-plotly-plot')?._fullLayout?.scene?._scene")
    page.wait_for_timeout(1000)
    first = page.evaluate(CAMERA)
    drag(page, (300, 420), (420, 450))
    page.wait_for_timeout(1000)
    turned = page.evaluate(CAMERA)
    assert max(abs(turned[side] - first[side]) for side in "xyz") > 0.2
    slide(page, "x₃", "End")
    expect(page.get_by_text("The projection is (1.50, 0.00, 2.00)")).to_be_visible()
    page.wait_for_timeout(1000)
    assert page.evaluate(CAMERA) == pytest.approx(turned, abs=0.02)


def test_lesson_3_compares_three_repairs(open_page):
    page = open_page("classroom")
    pick(page, "3")
    expect(page.get_by_text("nearest 0.0479")).to_be_visible()
    slide(page, "r₂₃", "ArrowRight", times=5)
    expect(page.get_by_text("nearest 0.0000, clip and rescale 0.0000")).to_be_visible()


def test_lesson_4_steps_plays_and_resets(open_page):
    page = open_page("classroom?lesson=4&round=36")
    page.get_by_role("button", name="Play").click()
    expect(page).to_have_url(re.compile("round=40"))
    expect(page.get_by_role("button", name="Play")).to_be_visible()
    press(page, "Reset")
    expect(page.get_by_text("alternating 3.640, Dykstra 3.640")).to_be_visible()
    press(page, "Step")
    expect(page.get_by_text("alternating 1.422, Dykstra 1.422")).to_be_visible()


def test_lesson_5_moves_y_and_races(open_page):
    page = open_page("classroom?lesson=5")
    slide(page, "y", "Home")
    expect(page.get_by_text("the slope of f, is -1.000")).to_be_visible()
    pick(page, "race")
    slide(page, "Iteration", "ArrowRight", times=2)
    expect(page.locator(".legendtext", has_text="done in")).to_have_text(["newton: done in 5"])
    slide(page, "Iteration", "End")
    expect(page.locator(".legendtext", has_text="done in")).to_have_count(3)


def test_lesson_6_cuts_touches_and_misses(open_page):
    page = open_page("classroom?lesson=6&offset=0.5")
    expect(page.get_by_text("It ends solved")).to_be_visible()
    slide(page, "Position of the plane (1 touches)", "End")
    expect(page.get_by_text("It ends infeasible")).to_be_visible()
    slide(page, "reg", "End")
    expect(page.get_by_text("It ends regularized")).to_be_visible()
