import numpy as np
import pandas as pd
import pytest
from oracles import PAPER

from sdls_core import calibrate
from sdls_core.correlation import Mask, arguments_from

pytestmark = pytest.mark.filterwarnings("ignore:Solution may be inaccurate")


def test_labelled_options_are_aligned_by_label():
    C = pd.DataFrame(PAPER, list("abc"), list("abc"))
    by_label = calibrate(C, weights=pd.Series({"c": 9, "A": 2}), lower=pd.DataFrame([[0.3]], ["c"], ["b"]))
    by_place = calibrate(PAPER, weights=[2, 1, 9], lower=np.where(PAPER == 0.25, 0.3, np.nan))
    assert by_label.matrix.to_numpy() == pytest.approx(by_place.matrix, abs=1e-12)
    assert by_place.matrix[1, 2] == pytest.approx(0.3)


def test_stated_rules_become_arguments():
    C = pd.DataFrame(PAPER, list("abc"), list("abc"))
    rules = [Mask("lower", 0.1), Mask("lower", 0.2, ("a", "b")), Mask("fixed", 1, ("c",))]
    found = arguments_from([*rules, Mask("weights", 3, ("a",)), Mask("weights", 5, ("a", "c"))], C)
    above = np.triu_indices(3, 1)
    assert found["lower"][above].tolist() == [0.2, 0.1, 0.1]
    assert np.nan_to_num(found["fixed"][above]).tolist() == [0, 1, 1]
    assert found["weights"][above].tolist() == [3, 15, 1]
