"""The app in Chromium, all on this machine: sliders, a large matrix, and a class.  python -m benchmarks.app"""

import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import psutil

from tests import browsing

from .inputs import heading, row, stressed

SLIDERS = {1: "z₁", 2: "t", 3: "r₂₃", 4: "Iteration", 5: "y", 6: "Position of the plane (1 touches)"}
# Milliseconds from the key to the first painted frame in which the figure holds other data.
WATCH = """slider => {
  const read = () => {
    const plot = document.querySelector('.js-plotly-plot');
    const host = [...document.querySelectorAll('.st-key-drag *')].find(node => node.shadowRoot);
    return plot ? JSON.stringify(plot.data) : host.shadowRoot.querySelector('svg').innerHTML;
  };
  const before = read();
  window.delay = new Promise(done => slider.addEventListener('keydown', () => {
    const start = performance.now();
    const look = () => requestAnimationFrame(read() === before ? look : () => done(performance.now() - start));
    look();
  }, {once: true}));
}"""


def open_page(browser: Any, address: str) -> Any:
    page = browser.new_page(viewport={"width": 1280, "height": 900})
    page.set_default_timeout(120_000)
    page.goto(address)
    page.get_by_role("link", name="Classroom").wait_for()
    browsing.settle(page)
    return page


def seconds_until(page: Any, action: Callable[[], Any], text: str) -> float:
    start = time.perf_counter()
    action()
    page.wait_for_function("text => document.body.innerText.includes(text)", arg=text, polling=30)
    return time.perf_counter() - start


def offer(page: Any, name: str, content: bytes) -> None:
    page.locator("input[type=file]").first.set_input_files({"name": name, "mimeType": "text/csv", "buffer": content})


def sliders(browser: Any, url: str) -> None:
    heading("lesson", "median ms", "slowest ms")
    for lesson, name in SLIDERS.items():
        page, delays = open_page(browser, f"{url}/classroom?lesson={lesson}"), []
        page.wait_for_timeout(2500)
        for _ in range(7):
            slider = browsing.slider(page, name)
            slider.evaluate(WATCH)
            slider.press("ArrowLeft")
            delays.append(page.evaluate("window.delay"))
            browsing.settle(page)
        row(lesson, round(np.median(delays)), round(max(delays)))
        page.close()


def large_page(browser: Any, url: str) -> tuple[Any, float]:
    page = open_page(browser, url)
    with tempfile.TemporaryDirectory() as folder:
        np.save(path := Path(folder, "large.npy"), stressed(2000))
        choose = partial(page.locator("input[type=file]").first.set_input_files, path)
        return page, seconds_until(page, choose, "eigenvalues are negative")


def large(browser: Any, url: str) -> None:
    heading("n = 2,000", "seconds")
    page, seconds = large_page(browser, url)
    row("upload to diagnosis", seconds)
    first = seconds_until(page, page.get_by_role("button", name="Repair").click, "the residual is")
    row("Repair to first progress", first)
    row("Repair to verdict", first + seconds_until(page, lambda: None, "nearest valid matrix"))
    row("verdict to plots drawn", seconds_until(page, lambda: None, "before, negative"))
    row("a change of tab", seconds_until(page, page.get_by_role("tab", name="Convergence").click, "Method: newton"))
    page.close()


def classroom(browser: Any, url: str, server: psutil.Process) -> None:
    """Each of 29 students uploads a matrix with their own labels, over and over, while the 30th repairs."""
    students, (busy, _) = [open_page(browser, url) for _ in range(29)], large_page(browser, url)
    times: dict[str, list[float]] = {"idle": [], "during the large solve": []}
    memory: list[float] = []

    def turn(number: int, state: str) -> None:
        page, names = students[number], [f"student{number}-{len(memory)}", "b", "c"]
        content = pd.DataFrame([[1, 0.5, 1], [0.5, 1, 0.25], [1, 0.25, 1]], names, names).to_csv().encode()
        times[state].append(seconds_until(page, partial(offer, page, "m.csv", content), f"({names[0]}–c, from"))
        text = page.inner_text("body")
        assert text.count("student") == text.count(f"student{number}-") and "unexpected" not in text
        memory.append(server.memory_info().rss / 1e6)

    for number in range(29):
        turn(number, "idle")
    for number in range(29):
        if busy.get_by_role("button", name="Stop").count() == 0:  # a changed setting needs a new solve
            if number == 0:
                browsing.unfold(busy, "Rounding and smallest eigenvalue")
            browsing.enter(busy, "Smallest eigenvalue", f"0.001{number:02}")
            seconds_until(busy, busy.get_by_role("button", name="Repair").click, "Stop")
        turn(number, "during the large solve")
    heading("30 sessions: upload to verdict", "median s", "slowest s", "server's peak MB")
    for state, seconds in times.items():
        row(state, float(np.median(seconds)), max(seconds), round(max(memory[: 29 if state == "idle" else None])))
    start = time.perf_counter()
    for page in students:
        page.get_by_role("tab", name="Convergence").dispatch_event("click")
    for page in students:
        seconds_until(page, lambda: None, "Method: newton")
    row("all 29 change tab at once, until the last is served", "", time.perf_counter() - start, "")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, browsing.chromium() as browser:
        with browsing.app(log := Path(folder, "log")) as (url, process):
            sliders(browser, url)
            large(browser, url)
            classroom(browser, url, psutil.Process(process.pid))
        assert "Traceback" not in log.read_text() and "Unexpected" not in log.read_text(), log.read_text()
