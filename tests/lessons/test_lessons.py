from contextlib import nullcontext

import pytest

from sdls_core.lessons import LESSONS, Animation


class SetControls:
    """Every control at its start, at its lowest setting or at its highest."""

    def __init__(self, setting):
        self.setting, self.keys = setting, []

    def _pick(self, key, start, lowest, highest):
        self.keys.append(key)
        return {"start": start, "lowest": lowest, "highest": highest}[self.setting]

    def slider(self, label, key, low, high, start, step=0.05):
        assert low <= start <= high
        return self._pick(key, start, low, high)

    def choice(self, label, key, options, start):
        assert start in options
        return self._pick(key, start, options[0], options[-1])

    def stepped_slider(self, label, key, values, start):
        return self.choice(label, key, values, start)

    def toggle(self, label, key, start=False):
        return self._pick(key, start, False, True)

    def side_by_side(self):
        return nullcontext()


@pytest.mark.parametrize("setting", ["start", "lowest", "highest"])
@pytest.mark.parametrize("lesson", LESSONS, ids=lambda lesson: lesson.title)
def test_every_lesson_draws_at_the_ends_of_its_controls(lesson, setting):
    view = lesson.show(controls := SetControls(setting))
    scenes = [view.scene_at(step) for step in (0, view.start, view.last)] if isinstance(view, Animation) else [view]
    assert all(scene.figure.data and "nan" not in scene.caption.split() for scene in scenes)
    assert len({"lesson", *controls.keys}) == 1 + len(controls.keys)  # each has its own place in the address


@pytest.mark.parametrize("setting", ["start", "lowest"])
def test_the_dragged_point_is_z(setting):
    scene = LESSONS[0].show(SetControls(setting))
    assert scene.figure.data[scene.drag.trace].name == "z"
