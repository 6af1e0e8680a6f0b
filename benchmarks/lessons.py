"""How soon a figure follows a drag on /classroom, alone and in a class of thirty:  python -m benchmarks.lessons"""

import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np
import psutil

from tests import browsing

from .app import open_page
from .inputs import heading, row

DRAGS = {
    "1, the point": (1, ".handle"),
    "2, the point": (2, ".handle"),
    "2, the camera": (2, ".turns"),
    "3, the point": (3, ".handle"),
    "3, the camera": (3, ".turns"),
    "4, the slider": (4, "input[type=range]"),
    "5, the point": (5, ".handle"),
    "6, the line": (6, ".handle"),
}
MOVES, MOVE_PIXELS, CLASSMATES = 40, 24, 29
# Milliseconds from each move of the mouse that changes the figure, until the frame that shows it has been painted.
WATCH = """panels => {
  let moved;
  window.delays = [];
  addEventListener('pointermove', event => (moved = event.timeStamp), true);
  new MutationObserver(() => {
    const start = moved;
    if (start) requestAnimationFrame(() => setTimeout(() => delays.push(performance.now() - start)));
  }).observe(panels, {childList: true, subtree: true});
}"""
FIDGET = """slider => setInterval(() => {
  slider.value = 4 * Math.random() - 2;
  slider.dispatchEvent(new Event('input'));
}, 2000)"""


def delays(browser: Any, url: str, lesson: int, target: str) -> list[float]:
    page = open_page(browser, f"{url}/classroom?lesson={lesson}")
    box = page.locator(target).first.bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    page.locator(".panels").evaluate(WATCH)
    for move in range(MOVES):
        page.mouse.move(x - MOVE_PIXELS * (1 + move % 3), y + 2 * (move % 3))
        page.wait_for_timeout(40)
    measured: list[float] = page.evaluate("delays")
    page.close()
    assert len(measured) > MOVES / 2
    return measured


def seconds_to_open(browser: Any, url: str) -> float:
    page, start = browser.new_page(), time.perf_counter()
    page.goto(f"{url}/classroom")
    page.locator(".handle").wait_for()
    seconds = time.perf_counter() - start
    page.close()
    return seconds


def _summary(milliseconds: list[float]) -> tuple[int, int]:
    return round(np.median(milliseconds)), round(max(milliseconds))


def compare(browser: Any, url: str, server: psutil.Process) -> None:
    heading("to open the page", "seconds")
    for visitor in ("the first visitor", "a later one"):
        row(visitor, seconds_to_open(browser, url))
    alone = {name: delays(browser, url, *drag) for name, drag in DRAGS.items()}
    classmates = [open_page(browser, f"{url}/classroom") for _ in range(CLASSMATES)]
    for page in classmates:
        page.get_by_role("slider").first.evaluate(FIDGET)
    used = sum(server.cpu_times()[:2])
    classmates[0].wait_for_timeout(10_000)
    row("the server's CPU time in 10 s of 29 visitors' moves", sum(server.cpu_times()[:2]) - used)
    heading("lesson, and what is dragged", "alone: median ms", "slowest", "among thirty: median ms", "slowest")
    for name, drag in DRAGS.items():
        row(name, *_summary(alone[name]), *_summary(delays(browser, url, *drag)))


if __name__ == "__main__":
    with (
        tempfile.TemporaryDirectory() as folder,
        browsing.chromium() as browser,
        browsing.app(Path(folder, "log")) as (url, process),
    ):
        compare(browser, url, psutil.Process(process.pid))
