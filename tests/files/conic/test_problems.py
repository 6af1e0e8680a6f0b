import io

import numpy as np
import pytest
from oracles import CASES, PUBLIC, load, needs_public
from samples import SDPA
from scipy import sparse
from scipy.io import savemat
from scipy.io.matlab import MatlabObject

from sdls_core import Cone, InputError, read_matrix, read_problem, sdls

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


SEDUMI = {"A": np.array([[1.0, 1, 0], [0, 1, 1]]), "b": [1.0, 2], "c": [3.0, 2, 1], "K": {"l": 3}}


def sedumi(**changes):
    variables = {name: value for name, value in (SEDUMI | changes).items() if value is not None}
    savemat(file := io.BytesIO(), variables, do_compression=len(variables) % 2)
    return read_problem(file)


@pytest.mark.parametrize("name", ["C", "cost", "c0"])
def test_c_under_another_name_is_never_taken_for_zero_in_silence(name):
    with pytest.raises(InputError, match=f'has "{name}" but no c'):
        sedumi(c=None, **{name: SEDUMI["c"]})
    with pytest.warns(UserWarning, match='"target" has its size'):
        assert not sedumi(c=None, target=SEDUMI["c"]).c.any()


@pytest.mark.parametrize("zero", [0, sparse.csc_array((1, 1))])
def test_sedumis_scalar_zeros_and_empty_fields_are_read(zero):
    for A in (SEDUMI["A"], SEDUMI["A"].T):
        problem = sedumi(
            A=A, b=zero, c=zero, K={"f": 0, "l": 3, "q": [0, 0], "r": 0, "e": 0, "z": [], "ycomplex": zero}
        )
        assert (problem.b.tolist(), problem.c.tolist(), problem.K) == ([0, 0], [0, 0, 0], Cone(l=3))
    with pytest.raises(InputError, match="no field 'e'"):
        sedumi(K={"l": 3, "e": 1})


def test_a_matlab_object_beside_the_variables_is_passed_over():
    thing = MatlabObject(np.zeros((1, 1), dtype=[("field", object)]), "inline")
    thing["field"][0, 0] = np.ones(2)
    assert sedumi(thing=thing, inside={"thing": thing}).c.tolist() == SEDUMI["c"]
    savemat(file := io.BytesIO(), {"thing": thing, "C": np.eye(2)})
    assert read_matrix(file).shape == (2, 2)
    with pytest.raises(InputError, match="c as a Matlab object"):
        sedumi(c=thing)


@pytest.mark.parametrize("rest", [" 7", ",5", " 1 1 2 2 1"])
def test_words_after_an_sdpa_entry_are_refused_unless_they_are_a_comment(rest):
    with pytest.raises(InputError, match="Line 7 goes on"):
        read_problem(io.BytesIO(SDPA.replace("1 1 1 1 1", "1 1 1 1 1" + rest).encode()))
    assert read_problem(io.BytesIO(SDPA.replace("1 1 1 1 1", "1 1 1 1 1 * a comment").encode())).A.nnz == 3
