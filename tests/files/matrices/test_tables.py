import numpy as np
import pytest
from oracles import CASES, load

from sdls_core import InputError, read_matrices, read_matrix


@pytest.mark.parametrize(("name", "expected"), load(CASES / "tables/expected.json").items())
def test_sample_tables_read_as_expected(name, expected):
    path, options = CASES / "tables" / name, expected.get("options", {})
    if "error_mentions" in expected:
        with pytest.raises(InputError) as error:
            read_matrix(path, **options)
        assert all(word in str(error.value) for word in expected["error_mentions"])
        return
    frame = read_matrix(path, **options)
    np.testing.assert_allclose(frame, expected["matrix"], rtol=0, atol=1e-14 if options else 0)
    labels = [tuple(label) if isinstance(label, list) else label for label in expected["labels"] or range(len(frame))]
    assert list(frame.index) == list(frame.columns) == labels
    every = [table.to_numpy().tolist() for table in read_matrices(path, **options).values()]
    assert every == expected.get("all", [frame.to_numpy().tolist()])
