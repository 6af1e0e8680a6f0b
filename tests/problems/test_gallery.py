import warnings

import pytest

from sdls_core import Pars, sdls
from sdls_core.problems import GALLERY
from sdls_core.solver import advise, optimality


@pytest.mark.parametrize("name", GALLERY)
def test_only_the_tangent_case_is_told_that_it_touches(name):
    problem, pars = GALLERY[name].problem, Pars(fid=0)
    with warnings.catch_warnings(action="error"):
        x, y, info = sdls(*problem, pars)
    assert any("touch" in advice.text for advice in advise(problem, pars, info)) == ("tangent" in name)
    assert optimality(problem, x, y, pars.eps).holds.all() == ("infeasible" not in name)
    assert not optimality(problem, x + 0.1, y, pars.eps).holds.all()
