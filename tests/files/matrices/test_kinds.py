"""Structure that must not be dropped, other programs' formats, and advice that has been tried."""

import bz2
import gzip
import io
import lzma

import numpy as np
import pandas as pd
import pytest
from oracles import CASES

from sdls_core import InputError, calibrate, diagnose, read_matrices, read_matrix
from sdls_core.cli import main

NAMES = ["Gold", "US bonds", "Oil", "Wheat", "Tin", "Zinc", "Rice"]


def read(text, **options):
    return read_matrix(io.BytesIO(text.encode()), **options)


def returns(rows=40, n=4, seed=0):
    values = np.random.default_rng(seed).normal(size=(rows, n)).round(3)
    return pd.DataFrame(values, pd.date_range("2020-01-31", periods=rows, freq="ME").strftime("%Y-%m-%d"), NAMES[:n])


def correlations(n=5, seed=0):
    return returns(n=n, seed=seed).corr().round(3)


def lines(rows, separator=" "):
    return "".join(separator.join("NA" if np.isnan(cell) else f"{cell:.3f}" for cell in row) + "\n" for row in rows)


SHAPES = {
    "lower": lambda M: [row[: at + 1] for at, row in enumerate(M)],
    "upper": lambda M: [row[at:] for at, row in enumerate(M)],
    "square": list,
}


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("between", ["", "\n", "\nNext study\n"])
@pytest.mark.parametrize("missing", range(4))
def test_stacked_studies_are_all_read_though_one_lacks_a_variable(shape, between, missing):
    studies = [correlations(4, seed).to_numpy(copy=True) for seed in range(3)]
    studies[missing % 3][missing] = studies[missing % 3][:, missing] = np.nan
    found = read_matrices(io.BytesIO(between.join(lines(SHAPES[shape](M)) for M in studies).encode()))
    assert len(found) == 3
    for frame, M in zip(found.values(), studies):
        np.testing.assert_array_equal(frame, np.where(np.eye(4), 1, M))


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("width", [4, 5, 6])
@pytest.mark.parametrize("runs_on", [True, False])
def test_a_matrix_that_is_wrapped_over_lines_is_read(shape, width, runs_on):
    M = correlations(7).to_numpy()
    rows = [np.concatenate(SHAPES[shape](M))] if runs_on else SHAPES[shape](M)
    text = lines(row[at : at + width] for row in rows for at in range(0, len(row), width))
    np.testing.assert_array_equal(read(text), M)


@pytest.mark.parametrize("mark", ["-nan", "-nan(ind)", "-1.#IND", "NaN"])
@pytest.mark.parametrize("at", [0, 2, 4])
def test_a_variable_of_which_nothing_is_known_keeps_its_place(mark, at):
    M = correlations().to_numpy(copy=True)
    M[at] = M[:, at] = np.nan
    np.testing.assert_array_equal(read(lines(M, "\t").replace("NA", mark)), np.where(np.eye(5), 1, M))


@pytest.mark.parametrize(
    "header", ["Date,30,90,180,360", ",0.25,0.5,1,2", "Day,30,90,1Y,2Y", "Days (2020 on),360,30,90,7"]
)
@pytest.mark.parametrize("dates", ["%Y-%m-%d", "%Y%m%d", "%d/%m/%Y"])
def test_a_header_of_tenors_is_no_observation(header, dates):
    data = returns()
    text = data.set_axis(pd.to_datetime(data.index).strftime(dates)).to_csv(header=False)
    found = read(f"{header}\n{text}", layout="observations")
    assert list(found.columns) == header.split(",")[1:]
    np.testing.assert_allclose(found, data.corr())


def test_observations_without_a_header_keep_their_first_row():
    data = returns()
    for index in (True, False):
        np.testing.assert_allclose(read(data.to_csv(header=False, index=index), layout="observations"), data.corr())


@pytest.mark.parametrize("title", ["\nAnnual\n", "\n", ""])
@pytest.mark.parametrize("second", ["annual", "the same dates", "other variables"])
def test_two_tables_of_observations_are_not_pooled(title, second):
    one, other = returns(), returns(12, seed=1)
    if second == "annual":
        other.index = range(2001, 2013)
    if second == "other variables":
        other.columns = NAMES[3:]
    found = read_matrices(io.BytesIO((one.to_csv() + title + other.to_csv()).encode()), layout="observations")
    assert len(found) == 2
    for frame, data in zip(found.values(), (one, other)):
        np.testing.assert_allclose(frame, data.corr())


def test_a_header_that_comes_again_on_each_page_cuts_nothing():
    data = returns()
    np.testing.assert_allclose(
        read(f"{data[:25].to_csv()}\nPage 2\n{data[25:].to_csv()}", layout="observations"), data.corr()
    )


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress])
def test_a_compressed_file_is_read_and_a_cut_one_is_named(pack):
    packed = pack(correlations().to_csv().encode())
    pd.testing.assert_frame_equal(read_matrix(io.BytesIO(packed)), correlations(), check_index_type=False)
    with pytest.raises(InputError, match="(gzip|bzip2|xz) file is damaged"):
        read_matrix(io.BytesIO(packed[:-12]))


@pytest.mark.parametrize("orient", ["columns", "index", "split", "records", "table", "values"])
def test_every_orientation_of_pandas_json_is_read(orient):
    np.testing.assert_array_equal(read(correlations().to_json(orient=orient)), correlations())


def ruled(rows, bar="|", rule="+--------+--------+"):
    header, *body = (f"{bar} {f' {bar} '.join(map(str, row))} {bar}" for row in rows)
    return "\n".join([rule, header, rule, *body, rule])


@pytest.mark.parametrize("style", [{}, {"bar": "│", "rule": "├────────┼────────┤"}])
@pytest.mark.parametrize("has_side", [True, False])
def test_a_ruled_table_is_read_unless_it_was_cut_short(style, has_side):
    C = correlations()
    rows = [["name", *C], *C.reset_index().to_numpy().tolist()] if has_side else [list(C), *C.to_numpy().tolist()]
    found = read(ruled(rows, **style))
    assert list(found) == list(C) and np.array_equal(found, C)
    with pytest.raises(InputError, match="not printed"):
        read(ruled(rows[:-1], **style) + "\nonly showing top 4 rows")


LOG = "".join(f"Step {name} of the fit\nLog likelihood: -{at}12.5 (0.3)\n" for at, name in enumerate("ABCDEFG"))


@pytest.mark.parametrize(
    ("text", "name"),
    [
        (correlations().to_html(), "HTML"),
        ("A & 1 & 0.2 \\\\\nB & 0.2 & 1 \\\\\n", "LaTeX"),
        (LOG, "log"),
        ('{"a": 1}', "JSON"),
    ],
    ids=lambda each: each[:5],
)
@pytest.mark.parametrize("layout", [None, "pairs", "observations"])
def test_another_format_is_named_and_no_layout_is_advised(text, name, layout):
    with pytest.raises(InputError, match=name) as caught:
        read(text, layout=layout)
    assert not caught.value.message.suggestions


def test_a_matrix_is_still_found_in_a_log():
    assert np.array_equal(
        read(LOG + "\n" + correlations().rename(index={"US bonds": "US"}, columns={"US bonds": "US"}).to_string()),
        correlations(),
    )


@pytest.mark.parametrize("separator", [",", " "])
def test_names_in_the_last_column_label_the_rows(separator):
    C = correlations(4).rename(index={"US bonds": "US"}, columns={"US bonds": "US"})
    found = read(C.iloc[::-1].assign(name=C.index[::-1]).to_csv(index=False, sep=separator))
    pd.testing.assert_frame_equal(found.loc[C.index, C.columns], C, check_index_type=False, check_column_type=False)


def late_listing():
    data = returns(60)
    data.iloc[:35, -1] = np.nan
    return data


SQUARE = correlations(4).to_numpy() + np.triu(np.full((4, 4), 0.3), 1) + 0.5 * np.eye(4)
PAIRS = "a,b,3\nc,d,4\ne,f,5\n"
NEED_A_CURE = {
    "returns": (returns().to_csv(), returns().corr()),
    "a late listing": (late_listing().to_csv(), late_listing().corr()),
    "no dates": (returns().to_csv(index=False), returns().corr()),
    "no header": (lines(returns().to_numpy()), returns().corr()),
    "a short history": (returns(5, 7).to_csv(), returns(5, 7).corr()),
    "prices": ((100 * (1 + returns(300) / 100).cumprod()).to_csv(), returns(300)[1:].corr()),
    "variances below 1": (lines(SHAPES["lower"](0.8 * correlations(4).to_numpy())), (0.8 * correlations(4)).round(3)),
    "a second table": (f"Q1\n{correlations().to_csv()}\nQ2\n{correlations(seed=1).to_csv()}", correlations()),
}


@pytest.mark.parametrize("name", NEED_A_CURE)
def test_following_each_cure_that_the_reader_offers_gives_the_right_matrix(name):
    """A cure that names one value is followed until there is none left."""
    from sdls_core.files import Reader, ReadOptions

    (text, expected), options = NEED_A_CURE[name], {}
    while True:
        reader, frame = Reader(ReadOptions(**options)), None
        try:
            frame, messages = reader.read(io.BytesIO(text.encode())), reader.notes
        except InputError as error:
            messages = [error.message]
            assert "where most have" not in str(error)
        cures = [each for message in messages for each in message.suggestions if len(each.values) == 1]
        if not (cures := [cure for cure in cures if cure.name not in options]):
            break
        options[cures[0].name] = cures[0].values[0]
    np.testing.assert_allclose(frame, expected, atol=1e-9)


@pytest.mark.parametrize(
    "path", sorted((CASES / "meanings").iterdir()) + sorted((CASES / "files").iterdir()), ids=lambda path: path.name
)
def test_every_layout_that_is_advised_for_a_case_can_be_read(path):
    try:
        read_matrix(path)
    except InputError as error:
        for cure in error.message.suggestions:
            if cure.name == "layout":
                assert len(read_matrix(path, layout=cure.values[0])) > 1


@pytest.mark.parametrize(
    "text",
    [
        lines(SHAPES["lower"](correlations(6).to_numpy() * 3))[:-7] + "\n2.0 0.1\n1 2 3 4 5 6 7 8\n",
        lines(np.vstack([correlations(4), correlations(4, 1)[:3]])),
        "Gold,Oil\n1,0.2\n",
    ],
    ids=["ragged", "stacked", "too short"],
)
def test_observations_are_not_advised_for_what_cannot_be_any(text):
    with pytest.raises(InputError) as caught:
        read(text)
    assert "observations" not in str(caught.value)


def test_covariance_is_not_advised_for_standard_errors_on_the_diagonal(capsys):
    assert main(["calibrate", str(CASES / "meanings" / "nonmem.cor")]) == 2
    said = capsys.readouterr().err
    assert "--correlation" in said and "--covariance" not in said


def test_what_was_said_on_reading_reaches_the_repair():
    V = read(returns().mul(3).to_csv(), layout="observations", covariance=True)
    np.testing.assert_allclose(calibrate(V).matrix, returns().mul(3).cov())
    assert diagnose(V).valid


@pytest.mark.parametrize(
    ("one", "other", "is_slip"),
    [("Metals", "Metal", True), ("Non-life", "Nonlife", True), ("A", "A-", False), ("1.5", "15", False)],
)
def test_groups_that_are_spelt_almost_alike_get_a_warning(one, other, is_slip):
    assert bool(calibrate(np.eye(2), groups={0: one, 1: other}).notes) == is_slip


@pytest.mark.parametrize("header", ["7203,6758,9984,8306", "0.25,0.5,1,2", "10,5,2,1"])
def test_a_header_of_numbers_is_told_without_a_column_of_dates(header):
    data = (returns() / 100).round(5)
    found = read(f"{header}\n{data.to_csv(header=False, index=False)}", layout="observations")
    assert list(found.columns) == header.split(",")
    np.testing.assert_allclose(found, data.corr())


def test_round_first_prices_are_no_header():
    prices = (np.array([20, 50, 100, 200]) * np.vstack([np.ones(4), 1 + returns().to_numpy() / 50])).round(2)
    np.testing.assert_allclose(read(lines(prices, ","), layout="observations"), np.corrcoef(prices.T))


@pytest.mark.parametrize("between", ["", "\n", "\nSecond\n"])
def test_a_header_of_tenors_that_comes_again_is_no_observation(between):
    one, other = (returns(seed=seed).set_axis([30, 90, 180, 360], axis=1).rename_axis("Date") for seed in (0, 1))
    np.testing.assert_allclose(read(one[:20].to_csv() + between + one[20:].to_csv(), layout="observations"), one.corr())
    found = read_matrices(io.BytesIO((one.to_csv() + between + other.to_csv()).encode()), layout="observations")
    np.testing.assert_allclose(list(found.values()), [one.corr(), other.corr()])


@pytest.mark.parametrize("orient", ["columns", "index", "split", "records"])
def test_observations_in_json_are_not_transposed(orient):
    np.testing.assert_allclose(read(returns().to_json(orient=orient), layout="observations"), returns().corr())


@pytest.mark.parametrize("title", ["spearman", "tau", "Kendall"])
def test_a_column_or_a_sheet_that_names_a_rank_correlation_is_heeded(title):
    correlations().to_excel(book := io.BytesIO(), sheet_name=title)
    for C in (read(f"a,b,{title}\nA,B,.6\nA,C,-.1\nB,C,.5"), read_matrix(book)):
        with pytest.warns(UserWarning, match="rank correlations"):
            assert calibrate(C).cholesky.shape == C.shape


def test_the_answer_keeps_what_the_input_meant_and_a_scale_that_contradicts_it_is_pointed_out():
    V = read(returns().mul(3).to_csv(), layout="observations", covariance=True)
    assert diagnose(calibrate(V).matrix).valid
    by_rank = calibrate(correlations(), scale="kendall").matrix
    with pytest.warns(UserWarning, match="Kendall"):
        assert calibrate(by_rank).cholesky.shape == by_rank.shape
    assert "was read as Pearson" in calibrate(read(returns().to_csv(), layout="observations"), scale="kendall").notes[0]


def test_covariances_are_taken_from_a_file_that_holds_both():
    assert read("a,b,cor,cov\nA,A,1,4\nB,B,1,9\nA,B,.5,3", covariance=True).to_numpy().tolist() == [[4, 3], [3, 9]]
    assert "looks like correlations" in read(correlations().to_csv(), covariance=True).attrs["notes"][0]
