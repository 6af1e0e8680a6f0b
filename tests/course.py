"""Drive the lessons in a browser, and read their figures back from the pixels that were drawn."""

from urllib.parse import urlencode

import numpy as np

FOLLOW = "query => { history.replaceState(null, '', query); dispatchEvent(new PopStateEvent('popstate')); }"
# In the figure's coordinates: the points of each stretch of each mark, by name.
READ = """pictures => {
  const marks = {}, pairs = stretch => stretch.replace('Z', '').split('L').map(pair => pair.split(','));
  for (const picture of pictures) {
    const [left, top, across, up] = picture.dataset.frame.split(' ').map(Number);
    const point = ([x, y]) => [(x - left) / across, (y - top) / up];
    for (const mark of picture.querySelectorAll('[data-name]')) {
      const stretches = mark.hasAttribute('d')
        ? mark.getAttribute('d').split('M').slice(1).map(pairs)
        : [[[mark.getAttribute('cx'), mark.getAttribute('cy')]]];
      (marks[mark.dataset.name] ??= []).push(...stretches.map(each => each.map(point)));
    }
  }
  return marks;
}"""


def follow(page, **settings):
    """As a link does, but without loading the page again."""
    page.evaluate(FOLLOW, "?" + urlencode(settings))


def drawn(page, panel=None):
    pictures = page.locator(".panel > svg") if panel is None else page.locator(".panel > svg").nth(panel)
    marks = pictures.evaluate_all(READ)
    return {name: np.vstack(stretches) if stretches else np.zeros((0, 2)) for name, stretches in marks.items()}


def caption(page):
    return page.locator(".caption")


def handle(page, name):
    return page.get_by_role("application", name=f"{name}: drag it, or use the arrow keys", exact=True)


def centre(locator):
    locator.scroll_into_view_if_needed()
    box = locator.bounding_box()
    return np.array([box["x"] + box["width"] / 2, box["y"] + box["height"] / 2])


def drag(page, start, end):
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(*end, steps=8)
    page.mouse.up()


def drag_to(page, name, point):
    """Move a dot to these coordinates of its figure."""
    start = centre(handle(page, name))
    picture = page.locator(".panel", has=handle(page, name)).locator("> svg")
    origin, scale = np.array(picture.get_attribute("data-frame").split(), dtype=float).reshape(2, 2)
    box = picture.bounding_box()
    drag(page, start, [box["x"], box["y"]] + origin + scale * point)


def screen_axes(turn, tilt):
    """The directions of space that point right and up, for an eye at these angles."""
    around, above = np.radians([turn, tilt])
    eye = np.array([np.cos(above) * np.cos(around), np.cos(above) * np.sin(around), np.sin(above)])
    right = np.cross([0, 0, 1], eye) / np.cos(above)
    return np.array([right, np.cross(eye, right)])
