import csv
import io
import zipfile

import numpy as np
import pandas as pd
import pytest
from oracles import uniform
from samples import CSV, M, read, table, workbook
from scipy.io import savemat

from sdls_core import InputError, read_matrix


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_encodings_keep_accents(encoding):
    assert read(CSV.replace("Oil", "Pétrole €").encode(encoding)).index[1] == "Pétrole €"


@pytest.mark.parametrize("options", [{}, {"sep": ";", "decimal": ","}, {"quoting": csv.QUOTE_NONNUMERIC}])
def test_long_lines_are_read_exactly_and_checked_like_short_ones(options):
    names = [f"v, {at}" for at in range(150)]
    frame = pd.DataFrame(uniform(150), names, names)
    frame.iat[5, 99] = frame.iat[99, 5] = np.nan
    pd.testing.assert_frame_equal(read(frame.to_csv(**options)), frame, check_exact=True)
    for bad in ("0x1", "inf", "1e", "1_0"):
        with pytest.raises(InputError, match=f'"v, 5", column "v, 99".*{bad}'):
            read(frame.to_csv(na_rep=bad, **options))


def test_a_sheet_is_found_or_chosen():
    content = workbook(Cover={(1, 1): "Year", (1, 2): 2026}, A=table(top=7, left=4), B=table(np.eye(3)))
    np.testing.assert_array_equal(read(content), M)
    np.testing.assert_array_equal(read(content, sheet="B"), np.eye(3))
    with pytest.raises(InputError, match="Cover"):
        read(content, sheet="C")


def test_binary_arrays_are_read(tmp_path):
    np.save(tmp_path / "m.npy", M)
    np.savez_compressed(tmp_path / "m.npz", n=3, A=M)
    savemat(tmp_path / "m.mat", {"n": 3, "title": "x", "C": M}, do_compression=True)
    for name in ("m.npy", "m.npz", "m.mat"):
        np.testing.assert_array_equal(read_matrix(tmp_path / name), M)


def test_small_files_that_claim_to_be_huge_are_refused():
    header = io.BytesIO()
    np.lib.format.write_array_header_1_0(header, {"descr": "<f8", "fortran_order": False, "shape": (9000, 9000)})
    with zipfile.ZipFile(bomb := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", b" " * 30_000_000)
    for content, word in ((header.getvalue(), "claims"), (bomb.getvalue(), "unpacks")):
        with pytest.raises(InputError, match=word):
            read(content)
