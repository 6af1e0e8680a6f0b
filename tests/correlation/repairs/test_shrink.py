import numpy as np
import pandas as pd
import pytest
from oracles import CASES, PAPER, PUBLIC, assert_promise, block, load, needs_public, symmetric, uniform

from sdls_core import InfeasibleError, InputError, calibrate

REPAIRS = load(CASES / "repairs.json")


def assert_least_blend(result, C, T, floor=0.0):
    share = result.shrinkage
    assert result.matrix == pytest.approx((1 - share) * C + share * T, abs=1e-12)
    assert np.linalg.eigvalsh(result.matrix)[0] > floor - 1e-12
    assert np.linalg.eigvalsh(result.matrix - 1e-6 * (T - C))[0] < floor


@pytest.mark.parametrize("case", REPAIRS.values(), ids=REPAIRS)
def test_the_reference_cases(case):
    for target, name in (("identity", "identity"), (0.3, "constant 0.3")):
        result = calibrate(case["C"], shrink_to=target)
        assert result.shrinkage == pytest.approx(case["shrinkage"][name], abs=2e-7)
        assert_promise(result.matrix)


@needs_public
def test_nag_g02an():
    C = np.array(next(case["input"] for case in load(PUBLIC / "published.json") if case["name"] == "nag_g02as"))
    result = calibrate(C, shrink_to="identity", fixed=block(5, 3))
    assert result.shrinkage == pytest.approx(0.3232, abs=5e-5)
    assert (result.matrix[:3, :3] == C[:3, :3]).all()


@pytest.mark.parametrize("observations", [30, 4], ids=["definite", "singular"])
def test_it_shrinks_no_further_toward_a_matrix_than_it_must(observations):
    T = symmetric(np.corrcoef(np.random.default_rng(0).normal(size=(8, observations))))
    np.fill_diagonal(T, 1)
    assert_least_blend(calibrate(uniform(8), shrink_to=T), uniform(8), T)


def test_a_floor_and_a_singular_locked_block_are_kept():
    assert_least_blend(calibrate(uniform(8), shrink_to=0.2, min_eigenvalue=0.1), uniform(8), 0.2 + 0.8 * np.eye(8), 0.1)
    C = np.array([[1, 1, 0.9, 0.9], [1, 1, 0.9, 0.9], [0.9, 0.9, 1, -0.5], [0.9, 0.9, -0.5, 1]])
    result = calibrate(C, shrink_to="identity", fixed=block(4, 2))
    assert_least_blend(result, C, np.where(block(4, 2), C, np.eye(4)))
    assert "singular" in result.notes[0]


def test_locks_that_spoil_the_target_may_still_allow_a_blend_or_else_say_so():
    C = np.array([[1, 0.9, 0.9], [0.9, 1, 0.99], [0.9, 0.99, 1]]) * [[1, 1, 1], [1, 1, 1.2], [1, 1.2, 1]]
    locks = C == 0.9
    assert calibrate(C, shrink_to="identity", fixed=locks).matrix[1, 2] == pytest.approx(1, abs=1e-6)
    with pytest.raises(InfeasibleError, match="No blend .* keeps the locked cells"):
        calibrate(np.where(C > 1, 0.2, C), shrink_to="identity", fixed=locks)
    with pytest.raises(InfeasibleError, match="The rules on 0, 1 and 2 conflict"):
        calibrate(PAPER, shrink_to="identity", fixed=PAPER > 0)


def test_a_labelled_covariance_target_is_aligned_and_rescaled():
    names, spread = list("abcde"), np.arange(1.0, 6)
    T = np.fromfunction(lambda i, j: 0.5 ** abs(i - j), (5, 5))
    C = pd.DataFrame(uniform(5) * np.outer(spread, spread), names, names)
    result = calibrate(C, covariance=True, shrink_to=pd.DataFrame(9 * T, names, names).iloc[[2, 0, 1, 4, 3], ::-1])
    assert result.shrinkage == pytest.approx(calibrate(uniform(5), shrink_to=T).shrinkage)
    assert (np.diag(result.matrix) == spread**2).all()


def test_a_valid_matrix_is_not_shrunk_and_a_rounded_one_stays_valid():
    assert calibrate(np.eye(3), shrink_to=0.5).shrinkage == 0
    assert calibrate(PAPER, shrink_to=0, min_eigenvalue=1).shrinkage == 1
    exact, rounded = calibrate(uniform(30), shrink_to=0.1), calibrate(uniform(30), shrink_to=0.1, decimals=2)
    assert_promise(rounded.matrix)
    assert rounded.shrinkage == pytest.approx(exact.shrinkage, abs=0.01)


@pytest.mark.parametrize(
    ("target", "words"),
    [
        ("eye", 'Give "identity"'),
        (True, 'Give "identity"'),
        (-0.6, "shrink_to is -0.6"),
        (PAPER, "not a valid correlation matrix"),
        (2 * np.eye(3), "diagonal of shrink_to holds 2"),
        (np.eye(4), "shape"),
        (np.where(np.eye(3), 1, np.nan), "every pair"),
    ],
)
def test_a_bad_target_is_named(target, words):
    with pytest.raises(InputError, match=words):
        calibrate(PAPER, shrink_to=target)


def test_a_singular_target_is_not_blamed_on_the_rules():
    C = np.array([[1, 0.9, 0.9], [0.9, 1, -0.9], [0.9, -0.9, 1]])
    target = np.array([[1, 0.9, 0.9], [0.9, 1, 0.62], [0.9, 0.62, 1]])
    (note,) = calibrate(C, shrink_to=target).notes
    assert "singular" in note and "force" not in note
