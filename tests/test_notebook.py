import os
import shutil
import sys

import nbformat
import pytest
from browsing import ROOT, expect, free_port, serving
from manual import run_notebook as execute

NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))


@pytest.mark.slow
@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_is_stored_without_output_and_runs(path):
    assert not any(cell.get("outputs") for cell in nbformat.read(path, 4).cells)
    assert all(cell.outputs for cell in execute(path))


def test_the_widgets_work_in_jupyterlab(browser, tmp_path):
    port, page = free_port(), browser.new_page(viewport={"width": 1280, "height": 1400})
    folders = {
        f"JUPYTER{name}_DIR": str(tmp_path / name) for name in ("_CONFIG", "_RUNTIME", "LAB_SETTINGS", "LAB_WORKSPACES")
    }
    flags = [
        f"--port={port}",
        "--no-browser",
        "--allow-root",
        "--IdentityProvider.token=test",
        "--expose-app-in-browser",
    ]
    offline = ["--LabApp.news_url=None", "--LabApp.extension_manager=readonly"]
    for path in NOTEBOOKS:
        shutil.copy(path, tmp_path)

    def run_notebook(name):
        page.goto(f"http://localhost:{port}/doc/tree/{name}.ipynb?token=test")
        page.wait_for_function("window.jupyterapp?.shell.currentWidget?.sessionContext?.kernelDisplayStatus == 'idle'")
        page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells').then(() => 0)")
        page.evaluate("jupyterapp.shell.currentWidget.content.scrollToItem(1, 'start').then(() => 0)")
        page.evaluate("jupyterapp.commands.execute('docmanager:save').then(() => 0)")
        return page.locator(".jp-Notebook:visible .js-plotly-plot").first.locator(".xy .point")

    command = [sys.executable, "-m", "jupyterlab", *flags, *offline]
    with serving(command, port, tmp_path / "log", cwd=tmp_path, env=os.environ | folders | {"PYTHONPATH": str(ROOT)}):
        page.set_default_timeout(90_000)
        expect(run_notebook("calibrating").nth(2)).to_be_attached()
        expect(page.get_by_text("Credit–Bonds must be at most")).to_be_attached()
        points = run_notebook("tuning")
        expect(points.nth(5)).to_be_attached()
        before = points.count()
        for _ in range(4):
            page.locator(".noUi-handle").nth(1).press("End")
            page.locator(".noUi-handle").first.press("ArrowRight")
        expect(page.get_by_text("regularized in")).to_be_visible()
        expect(points).not_to_have_count(before)
        page.screenshot(path=tmp_path / "lab.png")
        page.close()
