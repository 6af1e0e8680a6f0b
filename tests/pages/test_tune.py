import io

import pandas as pd
from browsing import download, expect, pick, press, select, slide, visit


def test_tuning_gives_advice_pins_runs_and_sweeps(open_page):
    page = open_page("tune")
    expect(page.get_by_text("probably only touch the cone")).to_be_visible()
    press(page, "Pin this run")
    press(page, "Try reg=1e-06")
    expect(page.get_by_text("Status regularized")).to_be_visible()
    expect(page.get_by_text("What it costs: a true residual of 1.0e-04")).to_be_visible()
    expect(page.locator(".legendtext", has_text="bfgs")).to_have_count(2)
    pick(page, "newton")
    slide(page, "maxit", "ArrowLeft", times=3)
    expect(page.locator(".legendtext", has_text="newton, eps 1e-06, reg 1e-06, maxit 20")).to_be_visible()
    press(page, "Sweep")
    expect(page.get_by_text("The reference is not reliable")).to_be_visible()
    expect(page.locator(".heatmap-label", has_text="✕").first).to_be_visible()
    assert len(pd.read_csv(io.BytesIO(download(page, "The sweep as CSV")))) == 25
    visit(page, "Calibrate")
    visit(page, "Tune")
    select(page, "Problem", "The problem on Calibrate")
    expect(page.get_by_text("‖x − c‖ = 0.2")).to_be_visible()
