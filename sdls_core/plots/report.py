"""One self-contained HTML page that lets a reviewer follow a repair."""

import hashlib
from datetime import UTC, datetime
from html import escape
from typing import Any

import numpy as np
import pandas as pd

from .. import __version__
from ..correlation.calibrate import DEFAULT_PARS
from ..correlation.diagnose import diagnose
from ..correlation.result import Calibration, changes, held_cells, sign_changes
from ..solver.pars import as_pars
from ..words import count, html_summary
from .repair import conditioning, heatmaps, result_eigenvalues
from .runs import convergence, spectrum

MOST_ROWS = 25
STYLE = """body{font:15px/1.5 system-ui,sans-serif;max-width:1100px;margin:2em auto;padding:0 1em}
html{color:#222;background:#fff}table{border-collapse:collapse}
td,th{padding:.2em .8em;border-bottom:1px solid #ddd;text-align:left;overflow-wrap:anywhere}
.row{display:grid;grid-template-columns:repeat(3,minmax(0,1fr))}"""


def _checksum(values: Any) -> str:
    return hashlib.sha256(np.ascontiguousarray(values, dtype="<f8").tobytes()).hexdigest()


def _describe(option: Any) -> str:
    if np.ndim(option) == 0:
        return str(option)
    values = np.asarray(option, dtype=float)
    given = values[np.isfinite(values)]
    span = f", from {given.min():g} to {given.max():g}" if given.size else ""
    return f"{count(given.size, 'value')}{span}; SHA-256 {_checksum(values)}"


def _table(title: str, table: pd.DataFrame, total: int) -> str:
    shown = f" (the first {len(table)} of {total:,})" if total > len(table) else ""
    body = (
        table.to_html(index=False, border=0, na_rep="unknown", float_format="{:.6g}".format)
        if total
        else "<p>None.</p>"
    )
    return f"<h2>{title}{shown}</h2>{body}"


def report(frame: pd.DataFrame, result: Calibration, options: dict[str, Any]) -> str:
    """`frame` and `options` are what `calibrate` was given."""
    before, after = diagnose(frame, covariance=bool(options.get("covariance"))), result_eigenvalues(result)
    pars = as_pars(options.get("pars"), **DEFAULT_PARS)
    facts = {
        "Input": frame.attrs.get("name") or "entered directly",
        "SHA-256 of the input file": frame.attrs.get("sha256", "none: the matrix was typed or edited"),
        "SHA-256 of the input's numbers (float64, by row)": _checksum(frame),
        "SHA-256 of the result's numbers": _checksum(result.matrix),
        "Variables": len(frame),
        "Distance (Frobenius, over known cells)": f"{result.distance:.10g}",
        **{name: _describe(value) for name, value in options.items() if name != "pars" and value is not None},
        "pars": ", ".join(f"{name}={getattr(pars, name)}" for name in ("method", "eps", "reg", "maxit", "scaling")),
        "Solver": f"{result.info.status} after {count(result.info.iterations, 'iteration')}",
        "Made": f"{datetime.now(UTC):%Y-%m-%d %H:%M} UTC by SDLS {__version__}",
    }
    figures = [*heatmaps(result), convergence(result.info.history)]
    figures += [spectrum(before.eigenvalues, after)] if np.isfinite(before.eigenvalues).all() else []
    plots = [
        figure.update_layout(template="plotly_white").to_html(
            full_html=False, include_plotlyjs=at == 0, config={"displaylogo": False}
        )
        for at, figure in enumerate(figures)
    ]
    tables = [_table("Cells that moved most", moved := changes(result, MOST_ROWS), len(moved))]
    marks = (sign_changes(result), np.isnan(result._before), *held_cells(result))
    for title, cells in zip(("Sign changes", "Unknown cells", "Locked cells", "Cells at a bound"), marks):
        if cells.any() or title == "Sign changes":
            tables.append(_table(title, changes(result, MOST_ROWS, cells), int(np.triu(cells).sum())))
    rows = "".join(f"<tr><th>{escape(name)}</th><td>{escape(str(value))}</td></tr>" for name, value in facts.items())
    return (
        f'<!doctype html><html lang="en"><meta charset="utf-8"><title>Calibration report</title><style>{STYLE}</style>'
        f"<h1>Calibration report</h1>{html_summary(result.summary, [conditioning(after), *result.notes])}"
        f'<div class="row">{"".join(plots[:3])}</div>'
        f"<h2>The input</h2>{html_summary(before.summary, [*before.problems, *frame.attrs.get('notes', [])])}"
        f"{''.join(tables)}<h2>Convergence and eigenvalues</h2>{''.join(plots[3:])}"
        f"<h2>Record</h2><table>{rows}</table></html>"
    )
