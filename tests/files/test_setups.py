import io
import json

import pytest
from oracles import SETUP_V1, load

from sdls_core import InputError, calibrate
from sdls_core.files import read_setup, write_setup


def test_a_version_1_set_up_opens_whole_and_saves_the_same():
    """The file is frozen: every later release has to open it."""
    matrix, options = read_setup(SETUP_V1)
    result = calibrate(matrix, **options).matrix
    assert (result.at["Gold", "Oil"], result.at["Oil", "Bonds"]) == (0.9, 0.5)
    assert (result.round(4) == result).all(axis=None)
    write_setup(matrix, options, file := io.BytesIO())
    assert json.loads(file.getvalue()) == load(SETUP_V1)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"version": 2}, "Upgrade"),
        ({"options": {"decimals": "x"}}, "decimals"),
        ({"options": {"callback": "x"}}, "callback"),
    ],
)
def test_a_set_up_that_is_not_understood_is_refused(change, words):
    with pytest.raises(InputError, match=words):
        read_setup(io.BytesIO(json.dumps(load(SETUP_V1) | change).encode()))
