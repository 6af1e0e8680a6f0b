"""Rank correlations, counts, the noise floor and ranges through the command, and the report that stands alone."""

import base64
import io
import os
import re
import signal
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from oracles import ROOT, uniform

from sdls_core import Rule, Setup, calibrate, read_matrix, read_setup, write_matrix, write_report
from sdls_core.cli import main

EXAMPLES = ROOT / "examples"
STRESS = ["--rules", EXAMPLES / "rules.csv", "--groups", EXAMPLES / "groups.csv"]
EXPOSURES = ["--exposures", EXAMPLES / "exposures.csv"]
CHARGES = pd.read_csv(EXAMPLES / "exposures.csv", index_col=0).exposure


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(*arguments):
    return main(list(map(str, arguments)))


def returns():
    rng = np.random.default_rng(0)
    data = pd.DataFrame(rng.normal(size=(22, 1)) + 0.6 * rng.normal(size=(22, 8)), columns=CHARGES.index)
    data = data.mask(rng.random(data.shape) < 0.3)
    data.to_csv("returns.csv", index=False)
    return data


def test_one_flag_uses_the_counts_and_one_the_scale(capsys):
    data, reading = returns(), ["returns.csv", "--layout", "observations", "--estimator", "kendall"]
    assert run("calibrate", *reading, *EXPOSURES, "-o", "out.csv") == 0
    assert "Use --scale kendall" in capsys.readouterr().err
    assert run("calibrate", *reading, *EXPOSURES, "--scale", "kendall", "--counts", "-o", "out.csv") == 0
    expected = calibrate(data.corr("kendall"), scale="kendall", counts=data.notna().T.astype(int) @ data.notna())
    np.testing.assert_allclose(read_matrix("out.csv"), expected.matrix, atol=1e-6)
    assert "--scale" not in capsys.readouterr().err
    assert (run("check", *reading, "--scale", "kendall"), run("check", "out.csv", "--scale", "kendall")) == (1, 0)


def test_standard_errors_come_from_a_file():
    errors = np.abs(uniform(5, 1)) / 5 + 0.01
    write_matrix(uniform(5), "C.csv")
    write_matrix(errors, "errors.csv")
    assert run("calibrate", "C.csv", "--standard-errors", "errors.csv", "-o", "out.csv") == 0
    np.testing.assert_allclose(read_matrix("out.csv"), calibrate(uniform(5), weights=errors**-2).matrix, atol=1e-6)


def test_the_caution_about_inverting_goes_when_its_advice_is_taken(capsys):
    returns()
    for more, is_cautioned in (
        ([], True),
        (["--min-eigenvalue", "0.001"], True),
        (["--min-eigenvalue", "noise"], False),
    ):
        assert run("calibrate", "returns.csv", "--layout", "observations", "-o", "out.csv", *more) == 0
        lines = [line for line in capsys.readouterr().err.splitlines() if "invert" in line]
        assert len(lines) == is_cautioned and all("--min-eigenvalue noise" in line for line in lines)


def test_filled_cells_bring_the_range_unasked_alone_and_in_a_batch(capsys):
    found = calibrate(read_matrix(EXAMPLES / "gaps.csv"), exposures=CHARGES).risk_range()
    assert run("calibrate", EXAMPLES / "gaps.csv", *EXPOSURES, "-o", "out.csv", "--report", "report.html") == 0
    assert found.summary in capsys.readouterr().err and found.summary in Path("report.html").read_text("utf-8")
    files = EXAMPLES / "gaps.csv", EXAMPLES / "december.csv"
    assert run("calibrate", *files, *EXPOSURES, "--summary", "summary.csv") == 0
    summary = pd.read_csv("summary.csv")
    assert summary.most_risk[0] == pytest.approx(found.most) and np.isnan(summary.most_risk[1])


def test_an_interrupted_search_still_writes_the_matrix(capsys, monkeypatch):
    from sdls_core.correlation.ranges import figures

    def interrupted(*arguments, search=figures.lowest):
        if not sent:
            sent.append(os.kill(os.getpid(), signal.SIGINT))
        return search(*arguments)

    sent = []
    monkeypatch.setattr(figures, "lowest", interrupted)
    assert run("calibrate", EXAMPLES / "gaps.csv", *EXPOSURES, "-o", "out.csv") == 130
    assert "The search was stopped" in capsys.readouterr().err and read_matrix("out.csv").shape == (8, 8)


def test_the_report_names_its_scenario_and_repeats_its_result():
    asked = ["--scenario", "Crash", "--within", "0.05", "--rule-effects", "--cell-range", "Gold", "Bank shares"]
    options = [*STRESS, *EXPOSURES, "--scale", "spearman", "--standard-errors", "0.1", "--decimals", "4"]
    assert run("calibrate", EXAMPLES / "december.csv", *options, *asked, "-o", "a.csv", "--report", "r.html") == 0
    text = Path("r.html").read_text("utf-8").partition("<h1>Calibration report</h1>")[2]
    for words in ("<b>Crash</b>", "Gold–Bank shares could be", "What each rule costs", np.__version__, "120.0"):
        assert words in text
    assert run("calibrate", "r.html", "-o", "b.csv") == 0
    attached = base64.b64decode(re.search(r'text/csv;base64,([^"]*)', text)[1])
    X = read_matrix(io.BytesIO(attached))
    assert X.equals(read_matrix("a.csv")) and X.equals(read_matrix("b.csv"))
    e, copula = read_setup("r.html").options["exposures"], 2 * np.sin(np.pi * X / 6)
    assert f"{np.sqrt(e @ copula @ e):.6g} for the repaired matrix" in text


def test_a_report_tells_of_a_warm_start_and_agrees_with_a_cold_one_as_it_says():
    results = Setup(uniform(40), rules=[Rule("max", "*", value=0.6)], scenarios={"<b>": [Rule("min", 0, 1, -1)]}).run()
    write_report(results["<b>"], "r.html")
    text = Path("r.html").read_text("utf-8")
    assert "having started from an earlier" in text and "Scenario: <b>&lt;b&gt;</b>" in text
    setup, tolerance = (
        read_setup("r.html"),
        float(re.search(r"tolerance of (\S+),", text.rpartition("<h2>Record")[2])[1]),
    )
    assert (
        np.abs(calibrate(setup.matrix, **setup.arguments()).matrix - results["<b>"].matrix).max(axis=None) < tolerance
    )


def test_the_scenarios_workbook_holds_exposures_that_can_be_read_back(capsys):
    assert run("calibrate", EXAMPLES / "december.csv", *STRESS, *EXPOSURES, "--rule-effects", "-o", "all.xlsx") == 0
    assert pd.read_excel("all.xlsx", "Exposures", index_col=0).exposure.to_dict() == CHARGES.to_dict()
    assert len(pd.read_excel("all.xlsx", "Rule effects")) == 7
    assert run("calibrate", "all.xlsx", "--sheet", "Crash", "--exposures", "Exposures") == 0
    assert "The aggregated capital is 376.1" in capsys.readouterr().err


def test_a_mask_without_its_diagonal_is_read_like_the_matrix_and_one_of_another_size_gets_a_warning(capsys):
    Path("C.csv").write_text(".9\n-.35,.6\n.1,.2,.3\n")
    Path("mask.csv").write_text("0\n1,0\n0,0,0\n")
    Path("small.csv").write_text("0,1\n1,0\n")
    assert run("calibrate", "C.csv", "--fixed", "mask.csv", "-o", "out.csv") == 0
    assert read_matrix("out.csv").iat[2, 0] == -0.35 and read_matrix("out.csv").iat[1, 0] != 0.9
    assert run("calibrate", "C.csv", "--fixed", "small.csv") == 0 and "the matrix has 4" in capsys.readouterr().err


def test_a_reports_set_up_does_not_vouch_for_another_matrixs_diagonal():
    assert run("calibrate", EXAMPLES / "december.csv", "--report", "r.html", "-o", "out.csv") == 0
    write_matrix(0.04 * read_matrix("out.csv"), "V.csv")
    assert run("calibrate", "V.csv", "--setup", "r.html") == 2


def test_percentage_points_can_be_locked_at_the_decimals_that_were_typed():
    Path("C.csv").write_text(",A,B,C\nA,100,55.7,10.1\nB,55.7,100,33.3\nC,10.1,33.3,100\n")
    Path("rules.csv").write_text("rule,between,and,value\nlock,*,,\n")
    assert run("calibrate", "C.csv", "--correlation", "--rules", "rules.csv", "--decimals", 3, "-o", "out.csv") == 0
    assert read_matrix("out.csv").at["A", "C"] == 0.101
