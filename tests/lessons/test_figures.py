import cvxpy as cp
import numpy as np
import pytest
from oracles import PAPER, TIGHT, clarabel

from sdls_core import plots, project, sdls
from sdls_core.lessons import alternation, dual

ROOT2 = np.sqrt(2)


def points(figure, name):
    (trace,) = (trace for trace in figure.data if (trace.name or "").split(":")[0] == name)
    return np.column_stack([trace[side] for side in "xyz" if side in trace])


@pytest.mark.parametrize("angle", [5, 30, 45, 60, 85])
@pytest.mark.parametrize("z", [(2.2, 0.8), (0.1, 2), (-0.1, -2), (-3, -0.5), (0, 0)])
def test_lesson_1_plots_the_true_projection(angle, z):
    figure, p = plots.plane_cone(z, angle), cp.Variable(2)
    cp.Problem(cp.Minimize(cp.sum_squares(p - z)), [cp.abs(p[0]) <= np.tan(np.radians(angle)) * p[1]]).solve(**TIGHT)
    assert points(figure, "projection p")[0] == pytest.approx(p.value, abs=1e-4)
    assert points(figure, "polar part z − p")[0] == pytest.approx(z - p.value, abs=1e-4)
    assert figure.layout.yaxis.scaleanchor == "x"


def test_lesson_2_plots_true_projections_on_true_boundaries():
    u, v, w = z = (1.5, -1.0, -0.3)
    assert points(plots.space_cone("orthant", z), "projection")[0] == pytest.approx([1.5, 0, 0])
    t, *rest = clarabel(None, [], np.array([w, u, v]), {"q": [3]})
    assert points(plots.space_cone("second-order", z), "projection")[0] == pytest.approx([*rest, t], abs=1e-4)
    M = np.array([u, v / ROOT2, v / ROOT2, w])
    X, figure = clarabel(None, [], M, {"s": [2]}), plots.space_cone("semidefinite", z)
    assert points(figure, "projection")[0] == pytest.approx([X[0], ROOT2 * X[1], X[3]], abs=1e-4)
    surface = figure.data[0]
    assert surface.x * surface.z == pytest.approx(surface.y**2 / 2, abs=1e-5)
    assert plots.space_spectrum("semidefinite", z).data[0].y == pytest.approx(np.linalg.eigvalsh(M.reshape(2, 2)))


@pytest.mark.parametrize("zoom", [False, True])
def test_lesson_3_puts_its_repairs_on_the_elliptope_and_the_nearest_is_nearest(zoom):
    figure = plots.elliptope(zoom=zoom)
    repairs = np.vstack([points(figure, name) for name in ("nearest", "clip and rescale", "shrink to identity")])
    for x, y, z in (repairs.T, (figure.data[0][side] for side in "xyz")):
        assert np.abs(1 + 2 * x * y * z - x**2 - y**2 - z**2).max() < 1e-5
    assert repairs[0] == pytest.approx([0.4910, 0.9684, 0.2582], abs=5e-5)
    assert (np.diff(np.linalg.norm(repairs - PAPER[np.triu_indices(3, 1)], axis=1)) > 0).all()


def test_lesson_4_dykstra_is_gradient_descent_and_alternation_misses():
    (A, b, c, K), figure, y = alternation.PROBLEM, plots.alternating(), np.zeros(1)
    for plotted in points(figure, "Dykstra")[1:]:
        x = project(c + A.T @ y, K)
        assert plotted == pytest.approx(alternation.PLANE_AXES @ x)
        y -= A @ x - b
    nearest = alternation.PLANE_AXES @ clarabel(A, b, c, {"q": [3]})
    assert points(figure, "nearest")[0] == pytest.approx(nearest, abs=1e-4)
    assert np.linalg.norm(plotted - nearest) < 0.01 < 0.5 < np.linalg.norm(points(figure, "alternating")[-1] - nearest)


def test_lesson_5_draws_the_slope_of_its_curve_and_the_solvers_iterates():
    figure = plots.dual_slope(-1)
    curve, tangent = figure.data[-3:-1]
    assert points(figure, "x(y)")[0] == pytest.approx([2, 0])
    assert np.diff(tangent.y)[0] / 2 == pytest.approx(np.interp(-1, curve.x, np.gradient(curve.y, curve.x)))
    for method in ("gradient", "bfgs", "newton"):
        path, seen = points(plots.dual_race(1000), method), []
        sdls(*dual.RACE, {"method": method, "eps": 1e-3, "fid": 0}, callback=seen.append, y0=path[0])
        assert path == pytest.approx(np.array([it.y for it in seen]))


def test_lesson_6_ends_where_the_line_meets_the_circle():
    assert points(plots.sliding_plane(0.6), "x(y)")[-1] == pytest.approx([0.6, 0.8], abs=1e-6)
    touching, held = (points(plots.sliding_plane(1, reg), "‖y‖")[-1, 1] for reg in (0, 1e-4))
    assert touching > 100 * held
