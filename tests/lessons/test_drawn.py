"""What the browser draws equals what the library computes. Dots are exact; lines are drawn to 1/100 of a pixel."""

import itertools

import numpy as np
import pytest
from browsing import expect
from course import caption, drawn, follow, screen_axes

from sdls_core import calibrate, plots, project, sdls
from sdls_core.lessons import alternation, dual, nearest_point, tangent, three_cones

pytestmark = pytest.mark.filterwarnings("ignore:Not solved within maxit=0")  # which only evaluates the dual
LINES = {"abs": 1e-3}


def iterates(problem, y0=None, **pars):
    seen = []
    _, _, info = sdls(*problem, pars | {"fid": 0}, callback=seen.append, y0=y0)
    return np.array([it.x for it in seen]), np.array([it.y for it in seen]), info


def test_lesson_1_draws_the_solvers_projection(open_course):
    page, rng = open_course(), np.random.default_rng(1)
    awkward = [(0, 0, 30), (0, 2, 5), (0, -2, 85), (1, 1, 45), (-1, -1, 45), (3.8, 0, 85)]
    for x, y, angle in [*awkward, *rng.uniform([-3.8, -2.6, 5], [3.8, 2.6, 85], (150, 3)).tolist()]:
        follow(page, lesson=1, x=x, y=y, angle=angle)
        marks, p = drawn(page), nearest_point.wedge_projection(np.array([x, y], dtype=float), angle)
        assert marks["projection p"][0] == pytest.approx(p, abs=1e-7)
        assert marks["remainder q = z − p"][0] == pytest.approx([x, y] - p, abs=1e-7)
        assert np.degrees(np.arctan2(*marks["cone K"][-1])) == pytest.approx(angle, **LINES)


@pytest.mark.parametrize("name", three_cones.CONES)
def test_lesson_2_draws_the_librarys_projection_and_eigenvalues_from_any_side(name, open_course):
    page, rng, cone = open_course(), np.random.default_rng(2), three_cones.CONES[name]
    for z in [*itertools.product([-1, 0, 1], repeat=3), *rng.uniform(-2, 2, (40, 3)).tolist()]:
        turn, tilt = rng.integers(-180, 180), rng.integers(-80, 80)
        follow(page, lesson=2, cone=name, **dict(zip("uvw", z)), turn=turn, tilt=tilt)
        marks, p = drawn(page), cone.to_x.T @ project(cone.to_x @ z, cone.K)
        assert marks["z"][0] == pytest.approx(screen_axes(turn, tilt) @ z, abs=1e-9)
        assert marks["projection p"][0] == pytest.approx(screen_axes(turn, tilt) @ p, abs=1e-9)
        for bars, trace in zip(("before", "after"), plots.space_spectrum(name, z).data):
            assert marks[bars][1::4, 1] == pytest.approx(trace.y, **LINES)


def test_lesson_3_draws_the_librarys_repairs_at_their_true_distances(open_course):
    page, rng, above = open_course(), np.random.default_rng(3), np.triu_indices(3, 1)
    invalid = 0
    for z in np.vstack([list(itertools.product([-1, 0, 1], repeat=3)), rng.integers(-20, 21, (150, 3)) / 20]):
        C = np.eye(3)
        C[above] = C.T[above] = z
        follow(page, lesson=3, **dict(zip(("r12", "r13", "r23"), z)), turn=40, tilt=20)
        nearest = calibrate(C, min_eigenvalue=0, pars={"eps": 1e-10}).matrix
        assert drawn(page, 0)["nearest"][0] == pytest.approx(screen_axes(40, 20) @ nearest[above], abs=1e-6)
        close, least = drawn(page, 1), np.linalg.eigvalsh(C)[0]
        if least > -1e-12:
            assert list(close) == ["Nothing to repair"]
            continue
        invalid += 1
        clipped = project(C, {"s": 3}).reshape(3, 3)
        repairs = {
            "nearest": nearest,
            "clip and rescale": clipped / np.sqrt(np.outer(clipped.diagonal(), clipped.diagonal())),
            "shrink to identity": (C - least * np.eye(3)) / (1 - least),
        }
        for name, X in repairs.items():
            for start, M in (("input", C), ("nearest", nearest)):
                assert np.linalg.norm(close[name] - close[start]) == pytest.approx(
                    np.linalg.norm((X - M)[above]), abs=1e-6
                )
            assert distance_to_outline(close[name][0], close["valid"]) < 0.02 * close["input"][0, 1]
    assert invalid > 50


def distance_to_outline(point, corners):
    sides = np.roll(corners, -1, axis=0) - corners
    shares = np.clip(((point - corners) * sides).sum(axis=1) / np.maximum((sides**2).sum(axis=1), 1e-30), 0, 1)
    return np.linalg.norm(corners + shares[:, None] * sides - point, axis=1).min()


@pytest.mark.parametrize("step", [0, 1, 12, 40])
def test_lesson_4_draws_the_librarys_paths(step, open_course):
    marks, paths = drawn(open_course(f"?lesson=4&round={step}")), alternation.paths()
    assert marks["path of alternating"] == pytest.approx(paths.plain[: step + 1], **LINES)
    assert marks["path of Dykstra"] == pytest.approx(paths.corrected[: step + 1], **LINES)
    assert marks["nearest"][0] == pytest.approx(paths.nearest, abs=1e-6)


def test_lesson_5_draws_the_solvers_dual(open_course):
    page = open_course()
    for y in np.linspace(-5, 2, 57):
        follow(page, lesson=5, multiplier=y)
        (x,), _, info = iterates(dual.LINE, [y], maxit=0)
        marks = drawn(page)
        assert marks["x(y)"][0] == pytest.approx(x, abs=1e-9)
        assert marks["y"][0] == pytest.approx([y, info.f], abs=1e-9)
        assert np.diff(marks["slope"][:, 1]) / 2 == pytest.approx(info.g, **LINES)
        assert np.interp(y, *marks["f"].T) == pytest.approx(info.f, **LINES)


def test_lesson_5_races_the_solvers_iterates_over_true_levels(open_course):
    marks = drawn(open_course("?lesson=5&mover=race&lap=100"))
    for method in dual.RACERS:
        _, ys, info = iterates(dual.RACE, [-2.5, -2], method=method, eps=1e-3)
        assert marks[f"path of {method}"] == pytest.approx(ys, **LINES)
    for ring, level in zip(marks["levels"].reshape(len(dual.LEVELS), -1, 2), dual.LEVELS):
        heights = [iterates(dual.RACE, y, maxit=0)[2].f - info.f for y in ring[::10]]
        assert np.sqrt(heights) == pytest.approx(level, abs=0.02)


def test_lesson_6_draws_the_solvers_iterates_and_its_slider_ends_with_them(open_course):
    page, rng = open_course(), np.random.default_rng(6)
    for offset in [1.0] * 10 + (rng.integers(0, 29, 50) / 20).tolist():
        reg, eps = rng.choice(tangent.REG_CHOICES), rng.choice(tangent.EPS_CHOICES)
        follow(page, lesson=6, offset=offset, reg=reg, eps=eps)
        problem = [[1, 0, 0], [0, 1, 0]], [1, offset], [1, *tangent.C], {"q": 3}
        xs, ys, info = iterates(problem, reg=float(reg), eps=float(eps), maxit=tangent.MOST_STEPS)
        marks = drawn(page)
        assert marks["path of x(y)"] == pytest.approx(xs[:, 1:], **LINES)
        assert marks["path of ‖y‖"][:, 1] == pytest.approx(np.log10(np.linalg.norm(ys[1:], axis=1)), **LINES)
        assert marks["path of residual"][:, 1] == pytest.approx(np.log10(info.history.residual.clip(1e-16)), **LINES)
        expect(caption(page)).to_contain_text(f"It ends {info.status} after {info.iterations} iteration")
        assert page.get_by_role("slider", name="Iteration").get_attribute("max") == str(info.iterations)
