"""Rules that leave little room or none, and the splitting that solves them at size."""

import cvxpy as cp
import numpy as np
import pytest
from cases.tight import tight
from oracles import assert_promise, assert_rules, block, clarabel_matrix, symmetric, uniform

from sdls_core import ConvergenceError, InfeasibleError, Rule, calibrate

pytestmark = pytest.mark.filterwarnings("ignore:Solution may be inaccurate")
ANGLE = 2.4


@pytest.fixture
def splitting_alone(monkeypatch):
    """As it runs on a matrix that is too large for the interior-point method."""
    for name, value in (("FEW_CELLS", 0), ("MOST_CELLS", 0), ("DEAR_CELLS", 1), ("MOST_LOCKS_A_VARIABLE", 0)):
        monkeypatch.setattr(f"sdls_core.correlation.repairs.nearest.{name}", value)


def weights(n, seed=0):
    return symmetric(10 ** np.random.default_rng(seed).uniform(-1, 1, (n, n)))


def nearly_singular(n, size, nulls, eigenvalue):
    L = np.random.default_rng(0).normal(size=(size, size - nulls))
    L /= np.linalg.norm(L, axis=1, keepdims=True)
    C = uniform(n)
    C[:size, :size] = symmetric((1 - eigenvalue) * L @ L.T)
    np.fill_diagonal(C, 1)
    return C


def cycle(C, members, room=0.0):
    """Marks a cycle, and sets it so that the angles along it add up to the one that closes it."""
    cells = np.zeros(C.shape, dtype=bool)
    for i, j in zip(members, np.roll(members, -1)):
        C[i, j] = C[j, i] = np.cos(ANGLE) + room if j == members[0] else np.cos(ANGLE / (len(members) - 1))
        cells[i, j] = cells[j, i] = True
    return cells


def on_a_circle(size):
    angles = np.linspace(0, ANGLE, size)
    return np.cos(np.subtract.outer(angles, angles))


def assert_optimal(X, C, W, held):
    """W∘(X − C) = S off the held cells, for a semidefinite S with XS = 0."""
    values, vectors = np.linalg.eigh(X)
    null, S = vectors[:, values < 1e-6], W * (X - C)
    for _ in range(300):  # alternating projections find the held cells' multipliers
        inner = null.T @ S @ null
        S = np.where(held, null @ inner @ null.T, S)
    assert np.abs(S - null @ inner @ null.T).max() < 2e-5
    assert np.linalg.eigvalsh(inner)[0] > -1e-5


@pytest.mark.parametrize("seed", range(3))
def test_the_answer_in_single_and_double_precision_meets_the_optimality_conditions(seed):
    n, rng = 110, np.random.default_rng(seed)
    C, W = uniform(n, seed), weights(n, seed)
    fixed = symmetric(np.triu(rng.random((n, n)) < 0.01, 1))
    C[fixed] *= 0.2
    X = calibrate(C, weights=W, fixed=fixed, upper=0.6).matrix
    assert_promise(X)
    assert_optimal(X, C, W, fixed | (X > 0.6 - 1e-9))


@pytest.mark.parametrize("eigenvalue", [1e-3, 2e-4])  # below that Clarabel itself is too inaccurate
def test_a_nearly_singular_locked_block_gives_the_nearest_matrix(eigenvalue):
    C, fixed = nearly_singular(31, 8, 2, eigenvalue), block(31, 8)
    options = {"fixed": fixed, "weights": weights(31), "lower": np.where(fixed, np.nan, -0.4)}
    result = calibrate(C, **options)
    assert_rules(result.matrix, C, **options)
    assert result.matrix == pytest.approx(clarabel_matrix(C, **options, min_eigenvalue=1e-7)[0], abs=5e-5)


@pytest.mark.parametrize("eigenvalue", [8e-6, 1e-6])
def test_among_many_variables_it_agrees_with_the_interior_point_method(eigenvalue, monkeypatch):
    C, fixed = nearly_singular(50, 15, 3, eigenvalue), block(50, 15)
    result = calibrate(C, fixed=fixed)
    monkeypatch.setattr("sdls_core.correlation.repairs.nearest.FEW_CELLS", 3000)
    other = calibrate(C, fixed=fixed)
    assert (result.info.method[:9], other.info.method, result.notes) == ("splitting", "interior point", [])
    assert result.matrix == pytest.approx(other.matrix, abs=5e-5)  # their floors differ by 8e-8


@pytest.mark.parametrize("members", [[3, 50, 17, 60], list(range(5, 65, 6))])
@pytest.mark.parametrize("held_by", ["locks", "locks alone", "bounds"])
def test_a_cycle_at_its_limit_gives_the_only_block_that_fits(members, held_by):
    C = uniform(70)
    cells = cycle(C, members)
    options = {
        "locks": {"fixed": cells, "weights": weights(70), "upper": 0.97},
        "locks alone": {"fixed": cells},
        "bounds": {"lower": np.where(cells & (C > 0), C, np.nan), "upper": np.where(cells & (C < 0), C, np.nan)},
    }[held_by]
    result = calibrate(C, **options)
    assert result.matrix[np.ix_(members, members)] == pytest.approx(on_a_circle(len(members)), abs=1e-6)
    assert_rules(result.matrix, C, **options, min_eigenvalue=-1e-9)
    assert "The rules force it" in result.notes[0]
    assert result.info.iterations < 150


@pytest.mark.parametrize(("members", "room"), [([10, 20, 30, 40, 50], 1e-5), (list(range(8, 64, 5)), 1e-6)])
def test_two_cycles_one_at_its_limit_and_one_just_inside(members, room, splitting_alone):
    C = uniform(64)
    fixed = cycle(C, [0, 1, 2, 3]) | cycle(C, members, room)
    result = calibrate(C, fixed=fixed, weights=weights(64))
    X = result.matrix
    assert result.info.method.startswith("splitting")
    assert_rules(X, C, fixed, min_eigenvalue=-1e-9)
    assert X[:4, :4] == pytest.approx(on_a_circle(4), abs=1e-6)


def assert_split_to_clarabels_answer(C, **options):
    result = calibrate(C, **options)
    assert result.info.method.startswith("splitting")
    assert_promise(result.matrix)
    assert_rules(result.matrix, C, **options)
    assert result.matrix == pytest.approx(clarabel_matrix(C, **options, min_eigenvalue=1e-7)[0], abs=5e-5)


@pytest.mark.parametrize(("members", "room"), [([0, 9, 20, 5], 1e-4), (list(range(2, 26, 2)), 1e-3)])
@pytest.mark.parametrize("held_by", ["locks", "bounds"])
def test_a_cycle_just_inside_its_limit_gives_the_nearest_matrix(members, room, held_by, splitting_alone):
    C = uniform(31)
    cells = cycle(C, members, room)
    bounds = {"lower": np.where(cells & (C > 0), C, np.nan), "upper": np.where(cells & (C < 0), C, np.nan)}
    assert_split_to_clarabels_answer(C, weights=weights(31), **({"fixed": cells} if held_by == "locks" else bounds))


def test_a_tight_place_with_too_many_rules_to_restate(monkeypatch, splitting_alone):
    monkeypatch.setattr("sdls_core.correlation.repairs.splitting.auxiliary.MOST_RESTATED", 0)
    C = uniform(31)
    assert_split_to_clarabels_answer(C, weights=weights(31), fixed=cycle(C, [0, 9, 20, 5], room=1e-4))


def test_a_nearly_singular_block_that_is_locked_in_part(splitting_alone):
    C, fixed = nearly_singular(31, 12, 9, 1e-4), np.zeros((31, 31), dtype=bool)
    fixed[:12, :12] = symmetric(np.triu(np.random.default_rng(1).random((12, 12)) < 0.6, 1))
    assert_split_to_clarabels_answer(C, weights=weights(31), fixed=fixed)


@pytest.mark.parametrize("size", [4, 9])
def test_the_least_largest_change_is_proved_on_a_cycle_just_inside_its_limit(size, splitting_alone):
    C = uniform(40)
    fixed = cycle(C, list(range(size)), room=1e-3)
    result = calibrate(C, fixed=fixed, measure="worst")
    X = cp.Variable(C.shape, PSD=True)
    least = cp.Problem(cp.Minimize(cp.max(cp.abs(X - C))), [cp.diag(X) == 1, X[fixed] == C[fixed]]).solve("CLARABEL")
    assert result.notes == []
    assert_rules(result.matrix, C, fixed)
    assert np.abs(result.matrix - C).max() == pytest.approx(least, abs=1e-4)


def test_a_cycle_just_beyond_its_limit_is_a_conflict():
    C = uniform(70)
    with pytest.raises(InfeasibleError) as error:
        calibrate(C, fixed=cycle(C, [0, 9, 20, 5], room=-1e-5), weights=weights(70))
    assert error.value.variables == [0, 5, 9, 20]


@pytest.mark.parametrize(("room", "is_definite"), [(2e-7, True), (-2e-10, False)])
def test_splitting_lowers_its_floor_to_what_the_rules_leave(room, is_definite, splitting_alone):
    """The first leaves a margin below the usual floor. The second falls short of any, but only by a rounding error."""
    C = uniform(12)
    fixed = cycle(C, [0, 9, 3, 5], room)
    result = calibrate(C, fixed=fixed)
    assert_rules(result.matrix, C, fixed, min_eigenvalue=1e-10 if is_definite else -2e-9)
    assert ("The rules force it" in " ".join(result.notes)) != is_definite


def test_where_no_method_fits_the_error_blames_the_tight_rules_and_not_eps(splitting_alone, monkeypatch):
    monkeypatch.setattr("sdls_core.correlation.repairs.splitting.method.MOST_TIGHT_PLACES", 0)
    monkeypatch.setattr("sdls_core.correlation.repairs.splitting.method.MOST_PATIENCE", 0)
    C, options, _ = tight("scattered_locks", 16)
    with pytest.raises(ConvergenceError, match="relax the tightest") as caught:
        calibrate(C, **options)
    assert "eps" not in str(caught.value)


def test_splitting_goes_below_its_face_when_two_places_leave_no_room_but_for_rounding(splitting_alone):
    C = uniform(14)
    fixed = cycle(C, [0, 1, 2, 3], room=3e-8) | cycle(C, [6, 7, 8, 9], room=-4e-10)
    result = calibrate(C, fixed=fixed)
    assert_rules(result.matrix, C, fixed, min_eigenvalue=-2e-9)
    assert "The rules force it" in result.notes[0]


def test_a_locked_block_that_is_invalid_by_a_rounding_error_is_no_conflict():
    C, fixed = uniform(6), block(6, 3)
    C[:3, :3] = [[1, 0.9, 0.9], [0.9, 1, 0.62 - 1e-11], [0.9, 0.62 - 1e-11, 1]]
    assert_rules(calibrate(C, fixed=fixed).matrix, C, fixed, min_eigenvalue=-1e-9)


def test_a_bound_that_a_face_pins_sends_the_search_to_the_whole_cone():
    """With 0–1 at 1, the cells 0–2 and 1–2 are equal, so the two bounds leave them one value."""
    rules = [Rule("set", 0, 1, 1), Rule("min", 0, 2, 0.5), Rule("max", 1, 2, 0.5)]
    result = calibrate(uniform(5), rules=rules)
    assert result.matrix[:2, 2] == pytest.approx(0.5, abs=1e-4) and "The rules force it" in result.notes[0]


def test_a_search_that_rounding_error_ends_early_gives_a_valid_matrix_and_says_so(monkeypatch):
    monkeypatch.setattr("sdls_core.correlation.repairs.interior.newton._by_cholesky", lambda *_: None)
    C, options, _ = tight("crisis", 9)
    by_qr = calibrate(C, **options)
    monkeypatch.setattr("sdls_core.correlation.repairs.interior.newton.MOST_FOR_QR", 0)
    stalled = calibrate(uniform(6), upper=0.3)
    assert by_qr.optimality_gap < 1e-5 and by_qr.notes == []
    assert_promise(stalled.matrix)
    assert "before it was proved best" in stalled.notes[0] and "not the nearest" in stalled.summary


def test_the_search_for_room_can_be_stopped():
    C, options, _ = tight("tenors", 9)
    with pytest.raises(ConvergenceError, match="Stopped"):
        calibrate(C, **options, callback=lambda it: it.k == 1)


def test_a_conflict_among_many_variables_is_proved_by_splitting_and_has_a_way_out():
    rules = [Rule("max", "*", value=-0.03), Rule("min", 0, 1, -0.5)]
    with pytest.raises(InfeasibleError) as caught:
        calibrate(uniform(40), rules=rules)
    assert caught.value.rules == [0]
    assert caught.value.ways_out[0].rules[0].value == -0.025  # the limit is −1/39
