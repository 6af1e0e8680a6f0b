"""One self-contained HTML page that lets a reviewer follow a repair."""

import hashlib
from datetime import UTC, datetime
from html import escape
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

from . import __version__
from .arrays import Array
from .correlation import (
    DEFAULT_PARS,
    Calibration,
    Diagnosis,
    RepairKind,
    changes,
    conditioning,
    diagnose,
    marked_cells,
    result_eigenvalues,
)
from .files import loadings_table
from .plots import convergence, repair_heatmaps, spectrum
from .solver import as_pars
from .words import count, html_summary, label_text, sentence

LARGE_GAP = 1e-3  # an optimality gap that needs explaining
MOST_ROWS, MOST_BLOCKS = 25, 55  # ten groups make 55 blocks
MOST_LOADINGS = 20_000  # numbers; a browser is slow to lay out a larger table
SHOWN_ELSEWHERE = ("pars", "rules", "groups")
STYLE = """body{font:15px/1.5 system-ui,sans-serif;max-width:1100px;margin:2em auto;padding:0 1em}
html{color:#222;background:#fff}table{border-collapse:collapse}
td,th{padding:.2em .8em;border-bottom:1px solid #ddd;text-align:left;overflow-wrap:anywhere}
.row{display:grid;grid-template-columns:repeat(3,minmax(0,1fr))}"""


def _checksum(values: Any) -> str:
    return hashlib.sha256(np.ascontiguousarray(values, dtype="<f8").tobytes()).hexdigest()


def _describe(option: Any) -> str:
    option = pd.Series(option) if isinstance(option, dict) else option
    if np.ndim(option) == 0:
        return str(option)
    values = np.asarray(option, dtype=float)
    given = values[np.isfinite(values)]
    span = f", from {given.min():g} to {given.max():g}" if given.size else ""
    return f"{count(given.size, 'value')}{span}; SHA-256 {_checksum(values)}"


def _cell_table(title: str, result: Calibration, cells: Array | None = None) -> str:
    """The largest changes, among all cells or among these."""
    table = changes(result, MOST_ROWS, cells)
    if cells is not None and (total := int(np.triu(cells).sum())) > len(table):
        title += f" (the first {len(table)} of {total:,})"
    table = table.assign(row=table.row.map(label_text), column=table.column.map(label_text))
    body = table.to_html(index=False, border=0, na_rep="unknown", float_format="{:.6g}".format)
    return f"<h2>{title}</h2>{body if len(table) else '<p>None.</p>'}"


def _cell_tables(result: Calibration) -> str:
    marked = marked_cells(result)
    tables = [
        _cell_table("Cells that the repair moved most", result),
        _cell_table("Sign changes", result, marked.changed_sign),
    ]
    if_any = {"Unknown cells": marked.unknown, "Locked cells": marked.locked, "Cells at a bound": marked.at_bound}
    tables += [_cell_table(title, result, cells) for title, cells in if_any.items() if cells.any()]
    return "".join(tables)


def _table(explanation: str, table: pd.DataFrame, most: int = MOST_BLOCKS) -> str:
    if len(table) > most:
        explanation += f" These are the first {most} of {len(table):,}."
    shown = table.head(most).rename(columns=lambda name: name.replace("_", " "))
    body = shown.to_html(index=False, border=0, na_rep="", float_format="{:.4g}".format)
    return f"<p>{explanation}</p>{body}"


def _repair(result: Calibration) -> str:
    section = f"<h2>The repair</h2><p>{escape(result.method_in_words)}</p>"
    if result.shrinkage is not None:
        section += f"<p>The shrinkage α, the target's share in the result, is <b>{result.shrinkage:.6g}</b>.</p>"
    if (gap := result.optimality_gap) is not None:
        section += f"<p>Optimality gap: <b>{gap:.2g}</b>. {escape(_gap_in_words(result, gap))}</p>"
    return section


def _gap_in_words(result: Calibration, gap: float) -> str:
    if not gap:
        return "It is proved that no valid matrix within the rules changes less."
    text = f"It is proved that no valid matrix within the rules beats this one by more than {100 * gap:.2g}%."
    if gap > LARGE_GAP:
        text += " The gap includes what rounding added, and the small step that keeps the matrix definite."
    return text


def _loadings(result: Calibration) -> str:
    if result.loadings is None:
        return ""
    table = loadings_table(result)
    explanation = "How strongly each variable goes with each factor."
    return "<h2>The loadings</h2>" + _table(explanation, table, most=MOST_LOADINGS // len(table.columns))


def _rules(result: Calibration) -> str:
    if not len(result.rules):
        return ""
    table = result.rules[["cells", "binding", "not_kept", "largest_change"]]
    table.insert(0, "rule", [f"{number}. {sentence(str(rule))}" for number, rule in enumerate(result.rule_list, 1)])
    explanation = (
        "In order: of two rules on one cell, the later wins. A rule binds where it locks a cell, or holds it at its "
        "bound. Not kept counts the pairs in which it was overridden or could not apply. The largest change is the "
        "repair's, from the stressed matrix."
    )
    return "<h2>The rules</h2>" + _table(explanation, table, most=len(table))


def _groups(result: Calibration) -> str:
    rows = (
        f"<tr><th>{escape(group)}</th><td>{escape(', '.join(map(label_text, result.labels[members])))}</td></tr>"
        for group, members in result.names.groups.items()
    )
    return f"<h2>The groups</h2><table>{''.join(rows)}</table>" if result.names.groups else ""


def _blocks(result: Calibration) -> str:
    if not (result.names.groups or result.stressed_pairs):
        return ""
    table = result.blocks.sort_values(["largest_stress", "largest_repair"], ascending=False, kind="stable")
    explanation = "Each block's mean correlation at the three stages, and the largest change in a cell by each step."
    return "<h2>What the stress did, and what the repair did</h2>" + _table(explanation, table)


def _risk(result: Calibration) -> str:
    if not (risk := result.risk):
        return ""
    explanation = f"Each block's part in the change of the {risk.measure}. A column adds up to the whole change."
    return f"<h2>Does it matter?</h2>{html_summary(risk.summary, risk.notes)}" + _table(explanation, risk.blocks)


def _stressed(result: Calibration, diagnosis: Diagnosis) -> str:
    if not result.stressed_pairs:
        return ""
    return f"<h2>The stressed matrix</h2>{html_summary(diagnosis.summary, diagnosis.problems)}"


def _plots(figures: list[go.Figure]) -> str:
    settings: dict[str, Any] = {"full_html": False, "include_plotlyjs": False, "config": {"displaylogo": False}}
    return "".join(figure.update_layout(template="plotly_white").to_html(**settings) for figure in figures)


def _record(frame: pd.DataFrame, result: Calibration, options: dict[str, Any]) -> str:
    pars = as_pars(options.get("pars"), **DEFAULT_PARS)
    facts = {
        "Input": frame.attrs.get("name") or "entered directly",
        **({"Table": frame.attrs["table"]} if "table" in frame.attrs else {}),
        "SHA-256 of the input file": frame.attrs.get("sha256", "none: the matrix was typed or edited"),
        "SHA-256 of the input's numbers (float64, by row)": _checksum(frame),
        **({"SHA-256 of the stressed numbers": _checksum(result.before)} if result.stressed_pairs else {}),
        "SHA-256 of the result's numbers": _checksum(result.matrix),
        "Variables": len(frame),
        "Repair": result.kind.value,
        **({} if result.shrinkage is None else {"Shrinkage": repr(result.shrinkage)}),
        **({} if result.loadings is None else {"SHA-256 of the loadings": _checksum(result.loadings)}),
        "Distance (Frobenius, over known cells)": f"{result.distance:.10g}",
        **{
            name: _describe(value)
            for name, value in options.items()
            if name not in SHOWN_ELSEWHERE and value is not None
        },
        "pars": ", ".join(f"{name}={getattr(pars, name)}" for name in ("method", "eps", "reg", "maxit", "scaling")),
        "Solver": f"{result.info.status} after {count(result.info.iterations, 'iteration')}",
        "Made": f"{datetime.now(UTC):%Y-%m-%d %H:%M} UTC by SDLS {__version__}",
    }
    rows = (f"<tr><th>{escape(name)}</th><td>{escape(str(value))}</td></tr>" for name, value in facts.items())
    return f"<table>{''.join(rows)}</table>"


def report(frame: pd.DataFrame, result: Calibration, options: dict[str, Any]) -> str:
    """`frame` and `options` are what `calibrate` was given."""
    covariance = bool(options.get("covariance"))
    diagnosis = diagnose(frame, covariance=covariance)
    stressed = diagnose(result.stressed, covariance=covariance) if result.stressed_pairs else diagnosis
    eigenvalues = result_eigenvalues(result)
    progress = [] if result.kind is RepairKind.SHRINK else [convergence(result.info.history)]  # it does not iterate
    if np.isfinite(stressed.eigenvalues).all():
        progress.append(spectrum(stressed.eigenvalues, eigenvalues))
    return f"""<!doctype html><html lang="en"><meta charset="utf-8"><title>Calibration report</title>
<style>{STYLE}</style><script>{get_plotlyjs()}</script>
<h1>Calibration report</h1>
{html_summary(result.summary, [conditioning(eigenvalues), *result.notes])}
<div class="row">{_plots(repair_heatmaps(result))}</div>
{_repair(result)}{_risk(result)}{_rules(result)}{_blocks(result)}{_groups(result)}{_loadings(result)}
<h2>The input</h2>
{html_summary(diagnosis.summary, [*diagnosis.problems, *diagnosis.notes, *frame.attrs.get("notes", [])])}
{_stressed(result, stressed)}{_cell_tables(result)}
<h2>Convergence and eigenvalues</h2>
{_plots(progress)}
<h2>Record</h2>
{_record(frame, result, options)}
</html>"""
