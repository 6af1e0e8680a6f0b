import io

import numpy as np
import pandas as pd
import pytest
from layouts import matrix
from samples import CSV, NAMES, M, read

from sdls_core import InputError, read_matrices

LABELS = [
    ("cp1251", "Нефть|Золото|ОФЗ 10 лет"),
    ("cp1251", "ЗОЛОТО|НЕФТЬ|АКЦИИ"),
    ("cp1251", "Акції|Євро|USD"),
    ("gbk", "股票|债券|黄金"),
    ("gbk", "黄金价格|房地产|汇率"),
    ("gbk", "沪深300|国债|A股"),
    ("cp950", "股票指數|政府債券|恒生€"),
    ("shift_jis", "金|原油|為替"),
    ("cp932", "ゴールド|オイル|TOPIX指数"),
    ("cp949", "국내주식|채권|금"),
    ("cp949", "코스피200|원유|부동산"),
    ("cp1250", "Złoto|Środki pieniężne|Akcje"),
    ("cp1253", "Χρυσός|Πετρέλαιο|Μετοχές"),
    ("cp1252", "Öl|Größe|År"),
    ("cp1252", "Ações|Índice|São Paulo"),
    ("cp1252", "£ bonds|€|US – EU"),
    ("cp1252", "Gold|Crédit|Oil"),
]


@pytest.mark.parametrize(("encoding", "labels"), LABELS)
@pytest.mark.parametrize("index", [True, False])
def test_an_encoding_is_guessed_from_three_short_labels(encoding, labels, index):
    names = labels.split("|")
    frame = read(pd.DataFrame(M, names, names).to_csv(index=index).encode(encoding))
    assert list(frame) == names
    assert "encoding" in frame.attrs["notes"][0]


@pytest.mark.parametrize(
    "spoilt", [b"Cr\xe9dit", b"Cr\xc3\xa9dit\xa0", b"Cr\xc3\xa9d\x96it", b"\xffCr\xc3\xa9dit", b"Cr\xc3\xa9d\xfft"]
)
@pytest.mark.parametrize("mark", [b"", b"\xef\xbb\xbf"])
def test_a_stray_byte_does_not_split_a_variable_or_garble_the_rest(spoilt, mark):
    frame = read(mark + "a,b,r\nOr,Crédit,0.9\nOr,Änderung,-0.35\n".encode() + spoilt + ",Änderung,0.6\n".encode())
    assert list(frame) == ["Or", "Crédit", "Änderung"]
    np.testing.assert_array_equal(frame, M)
    assert "stray bytes of another encoding (4)" in frame.attrs["notes"][0]


WIDE = matrix(7) + 1e-9 * np.outer(np.arange(7), np.arange(7)) * (1 - np.eye(7))
PRINTED = {
    "repr": repr(M),
    "repr with a type": repr(M).replace("]])", "]], dtype=float32)"),
    "list": str(M.tolist()),
    "Python": f"C = np.array(\n    {M.tolist()}\n)",
    "prompt": f">>> C\n{M!r}\n>>>",
    "Matlab": "C = [1 .9 -.35; .9 1 .6; -.35 .6 1];",
    "Matlab on lines": "% correlations\nC = [\n 1, .9, ...\n -.35 % first\n .9, 1, .6;\n -.35, .6, 1\n];\n",
    "ragged": "[[1], [0.9, 1], [-0.35, 0.6, 1]]",
}


@pytest.mark.parametrize("form", PRINTED)
def test_a_literal_is_read(form):
    frame = read(PRINTED[form])
    np.testing.assert_array_equal(frame, M)
    assert list(frame) == [0, 1, 2]


def test_literals_that_wrap_come_in_pairs_or_were_cut_short():
    np.testing.assert_allclose(read(np.array_repr(WIDE, max_line_width=40)), WIDE, atol=1e-8)
    assert read("A = [1 .2; .2 1];\nB = [1 .7; .7 1];", table="B").iat[0, 1] == 0.7
    assert list(read_matrices(io.BytesIO(b"A = [1 .2; .2 1];\nB = [1 .7; .7 1];"))) == ["A", "B"]
    with pytest.raises(InputError, match="not printed"):
        read(repr(np.eye(40)))


def test_statas_blocks_and_significances_are_read():
    text = """. pwcorr a b c, sig star(.05)

             |     Gold      Oil
-------------+------------------
        Gold |   1.0000
             |
         Oil |   0.9000*  1.0000
             |   0.0000
       Bonds |  -0.3500   0.6000*
             |   0.1200   0.0010

             |    Bonds
-------------+---------
       Bonds |   1.0000
"""
    pd.testing.assert_frame_equal(read(text), pd.DataFrame(M, NAMES, NAMES))


@pytest.mark.parametrize("wrap", ['="{}"', '"=""{}"""'])
@pytest.mark.parametrize("delimiter", ",;\t")
def test_cells_wrapped_as_formulas_are_read(wrap, delimiter):
    text = "\n".join(delimiter.join(map(wrap.format, line.split(","))) for line in CSV.splitlines())
    pd.testing.assert_frame_equal(read(text), pd.DataFrame(M, NAMES, NAMES))
