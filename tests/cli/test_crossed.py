"""Layouts, formats, units, masks and outputs, crossed at random. What comes out is what pandas computes."""

import gzip
import os

import numpy as np
import pandas as pd
import pytest

from sdls_core import InputError, calibrate, read_matrix
from sdls_core.cli import main

NAMES = ["Gold", "Bonds", "Oil", "Wheat", "Tin", "Zinc"]
LAYOUTS = ["square", "names last", "lower", "bare lower", "pairs", "observations"]
FORMATS = ["csv", "semicolons", "tabs", "gzip", "xlsx"]


def laid_out(layout, data, M):
    """The table, and how pandas is to write it."""
    lower = M.where(np.tri(len(M), dtype=bool))
    pairs = lower.stack().dropna().rename_axis(["first", "second"]).rename("value").reset_index()
    return {
        "square": (M, {}),
        "names last": (M.iloc[::-1].assign(name=M.index[::-1]), {"index": False}),
        "lower": (lower, {}),
        "bare lower": (lower, {"index": False, "header": False}),
        "pairs": (pairs, {"index": False}),
        "observations": (data, {}),
    }[layout]


def save(table, how, form, folder, stem):
    path = folder / f"{stem}.{ {'xlsx': 'xlsx', 'gzip': 'csv.gz'}.get(form, 'csv') }"
    if form == "xlsx":
        table.to_excel(path, **how)
        return path
    dialect = {"semicolons": {"sep": ";", "decimal": ","}, "tabs": {"sep": "\t"}}.get(form, {})
    content = table.to_csv(**how, **dialect).encode()
    path.write_bytes(gzip.compress(content) if form == "gzip" else content)
    return path


@pytest.mark.parametrize("seed", range(int(os.environ.get("SDLS_FUZZ", 150))))
def test_the_figure_that_comes_out_is_that_of_pandas(seed, tmp_path, capsys):
    rng = np.random.default_rng(seed)
    n, layout, form = int(rng.integers(3, 7)), rng.choice(LAYOUTS), rng.choice(FORMATS)
    units = "covariance" if rng.random() < 0.4 else "percent" if rng.random() < 0.3 and layout != "observations" else ""
    values = (rng.normal(size=(50, 1)) + rng.normal(size=(50, n))) * 10 ** rng.uniform(-2, 1) * rng.uniform(0.5, 2, n)
    data = pd.DataFrame(values, pd.date_range("2021-01-01", periods=50).strftime("%Y-%m-%d"), NAMES[:n])
    M = data.cov() if units == "covariance" else data.corr()
    path = save(*laid_out(layout, data, 100 * M if units == "percent" else M), form, tmp_path, "in")
    labels = list(range(n)) if layout == "bare lower" else NAMES[:n]

    reading = {"layout": "observations"} if layout == "observations" else {}
    reading |= {"covariance": True} if units == "covariance" else {}
    flags = ["--layout", "observations"] * (layout == "observations")
    flags += {"covariance": ["--covariance"], "percent": ["--correlation"]}.get(units, [])
    exposures = pd.Series(rng.uniform(1, 9, n), labels, name="exposure").rename_axis("variable")
    exposures.to_csv(tmp_path / "exposures.csv")
    expected = np.sqrt(exposures.to_numpy() @ M.to_numpy() @ exposures.to_numpy())

    output = tmp_path / f"out.{rng.choice(['csv', 'xlsx', 'tsv'])}"
    arguments = ["calibrate", str(path), *flags, "--exposures", str(tmp_path / "exposures.csv"), "-o", str(output)]
    assert main(arguments) == 0, capsys.readouterr().err
    assert f"{expected:.6g} for the repaired matrix" in capsys.readouterr().err
    order = [str(label) for label in labels] if layout != "bare lower" else None
    written = read_matrix(output, covariance=units == "covariance")
    np.testing.assert_allclose(written.loc[order, order] if order else written, M, rtol=1e-9)
    if units != "percent":  # the library leaves that to the caller, and warns
        result = calibrate(read_matrix(path, **reading), exposures=exposures)
        assert result.risk.repaired == pytest.approx(expected, rel=1e-9)
    else:
        assert "percentage points" in calibrate(read_matrix(path)).notes[0]

    if order:  # a floor moves every cell but the one that the mask locks
        mask = pd.DataFrame(False, order, order)
        i, j = np.unravel_index(np.abs(np.triu(data.corr() - 1, 1)).argmax(), (n, n))
        mask.iloc[i, j] = mask.iloc[j, i] = True
        mask_layout, shuffled = rng.choice(["square", "names last"]), rng.permutation(order)
        mask = mask.loc[shuffled, shuffled].astype(rng.choice(["bool", "int"]))
        mask_path = save(*laid_out(mask_layout, data, mask), rng.choice(FORMATS), tmp_path, "mask")
        floor = 0.95 - abs(data.corr().iloc[i, j])
        assert main([*arguments, "--fixed", str(mask_path), "--min-eigenvalue", str(max(floor, 0.01))]) == 0
        kept = read_matrix(output, covariance=units == "covariance").at[order[i], order[j]]
        assert kept == pytest.approx(M.iloc[i, j], rel=1e-12)


def test_an_array_past_the_limit_is_refused_before_it_takes_memory():
    with pytest.raises(InputError, match="limit is 10,000"):
        calibrate(np.broadcast_to(0.0, (200_000, 200_000)))
