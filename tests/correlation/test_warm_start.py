import numpy as np
import pandas as pd
import pytest
from oracles import assert_promise, block, symmetric, uniform

from sdls_core import InputError, Rule, Setup, calibrate

N = 70
WEIGHTS = symmetric(10 ** np.random.default_rng(0).uniform(-1, 1, (N, N)))
OPTIONS = [{}, {"fixed": block(N, 3)}, {"fixed": block(N, 14)}, {"weights": WEIGHTS, "upper": 0.6}]


def matrix(seed=0, nudge=0.0):
    C = np.where(block(N, 14), 0.5 + 0.5 * np.eye(N), uniform(N, seed))
    C[30, 40] = C[40, 30] = C[30, 40] + nudge
    return C


@pytest.mark.parametrize("options", OPTIONS)
def test_a_start_gives_the_same_answer_from_fewer_decompositions(options):
    earlier, cold = calibrate(matrix(), **options), calibrate(matrix(nudge=0.02), **options)
    warm = calibrate(matrix(nudge=0.02), **options, start=earlier)
    assert_promise(warm.matrix)
    assert warm.matrix == pytest.approx(cold.matrix, abs=3e-6)
    assert warm.info.evaluations < cold.info.evaluations


@pytest.mark.parametrize("earlier", OPTIONS)
@pytest.mark.parametrize("options", OPTIONS)
def test_a_start_from_another_problem_changes_no_answer(earlier, options):
    start = calibrate(matrix(seed=1), **earlier, min_eigenvalue=0.1)
    expected = calibrate(matrix(), **options).matrix
    assert calibrate(matrix(), **options, start=start).matrix == pytest.approx(expected, abs=3e-6)


@pytest.mark.parametrize(
    ("C", "options"),
    [
        (uniform(9), {}),
        (pd.DataFrame(matrix()).rename(index=str, columns=str), {}),
        (matrix(nudge=0.1), {"decimals": 3}),
        (matrix(nudge=0.1), {"weights": WEIGHTS * (WEIGHTS > 0.2)}),
    ],
)
def test_a_start_is_not_used_on_other_variables_or_where_it_could_show(C, options):
    start = calibrate(matrix(), weights=WEIGHTS if "weights" in options else None)
    assert np.array_equal(calibrate(C, **options, start=start).matrix, calibrate(C, **options).matrix)


def test_a_start_that_leads_astray_is_given_up():
    cold, far = calibrate(matrix()), calibrate(np.where(np.eye(N, dtype=bool), 1, 3 * matrix(seed=1)))
    warm = calibrate(matrix(), start=far, pars={"maxit": cold.info.iterations})
    assert warm.info.iterations >= 2 * cold.info.iterations
    assert warm.matrix == pytest.approx(cold.matrix, abs=1e-12)


def test_a_start_must_be_a_result():
    with pytest.raises(InputError, match="start is a ndarray. Give an earlier result"):
        calibrate(matrix(), start=matrix())


def test_scenarios_start_from_the_first():
    setup = Setup(matrix(), scenarios={"Nudged": [Rule("aim", 30, 40, matrix()[30, 40] + 0.02)]})
    warm, cold = setup.run()["Nudged"], calibrate(matrix(nudge=0.02))
    assert warm.matrix == pytest.approx(cold.matrix, abs=3e-6)
    assert warm.info.evaluations < cold.info.evaluations
