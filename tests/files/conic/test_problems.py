import io

import numpy as np
import pytest
from oracles import CASES, PUBLIC, load, needs_public
from samples import SDPA

from sdls_core import InputError, read_problem, sdls

ANSWERS = load(CASES / "answers.json")


@needs_public
@pytest.mark.filterwarnings("ignore::sdls_core.errors.ConvergenceWarning")
@pytest.mark.parametrize("name", [name for name in ANSWERS if name.startswith("conic")])
def test_real_conic_problems_end_as_they_should(name):
    (A, b, c, K), expected = read_problem(PUBLIC / name), ANSWERS[name]
    maxit = 40 if expected["status"] == "hard" else 1000
    x, _, info = sdls(A, b, c, K, {"method": "newton", "maxit": maxit, "fid": 0})
    assert info.status in (("solved", "max_iterations") if expected["status"] == "hard" else [expected["status"]])
    if info.status == "solved":
        assert np.linalg.norm((A @ x - b).real) <= 1e-6 * max(1, np.linalg.norm(b))
    if "distance" in expected:
        assert np.linalg.norm(x - c) == pytest.approx(expected["distance"], rel=1e-4)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (SDPA[:-10], "cut short"),
        (SDPA[: SDPA.index("2 1 2 2")], "cut short"),
        (SDPA.replace("{2,", "{900000,"), "limit"),
        (SDPA.replace("2 = mDIM", "99999999999"), "limit"),
        (SDPA.replace("1 1 1 1 1", "1 1 3 1 1"), "Line 7"),
        (SDPA + "0 1 2 1 5\n", "twice"),
    ],
)
def test_a_damaged_problem_file_is_refused(text, words):
    with pytest.raises(InputError, match=words):
        read_problem(io.BytesIO(text.encode()))
