"""One seeded matrix in each layout that people use, as rows of cells, and those rows as files."""

import csv
import io

import numpy as np
import openpyxl

NAMES = ["Gold", "Crude", "Bonds", "Equity", "Yen", "Wheat", "Timber"]


def matrix(n, seed=0, covariance=False):
    """Its cells all differ, so that no slide can go unseen by luck."""
    rng, M = np.random.default_rng(seed), np.eye(n)
    cells = rng.choice(np.r_[-89:-10, 11:90], n * (n - 1) // 2, replace=False) / 100
    M[np.triu_indices(n, 1)] = M.T[np.triu_indices(n, 1)] = cells
    spread = 2.0 + np.arange(n)
    return (M * np.outer(spread, spread)).round(2) if covariance else M


def figures(M, keep=lambda i, j: True, otherwise=""):
    return [[f"{value:g}" if keep(i, j) else otherwise for j, value in enumerate(row)] for i, row in enumerate(M)]


def both_sides(cells):
    names = NAMES[: len(cells)]
    return [["", *names], *([name, *row] for name, row in zip(names, cells))]


def ragged(rows):
    return list(map(_trimmed, rows))


def _trimmed(row):
    return _trimmed(row[:-1]) if row and not row[-1] else row


def pairs(M):
    return [
        ["first", "second", "rho"],
        *([NAMES[i], NAMES[j], f"{M[i, j]:g}"] for i, j in zip(*np.triu_indices(len(M), 1))),
    ]


def two_levels(M):
    groups = [f"Group {'AB'[2 * at >= len(M)]}" for at in range(len(M))]
    return [["", "", *groups], *([group, *row] for group, row in zip(["", *groups], both_sides(figures(M))))]


def journal(M):
    cells = figures(M, lambda i, j: j < i)
    rows = [[f"{at + 1}. {NAMES[at]}", f"{3 + at}.1", *row[:at], "-", *row[at + 1 :]] for at, row in enumerate(cells)]
    return [["Variable", "M", *map(str, range(1, len(M) + 1))], *rows]


LAYOUTS = {
    "both sides": lambda M: both_sides(figures(M)),
    "header only": lambda M: [NAMES[: len(M)], *figures(M)],
    "row labels only": lambda M: both_sides(figures(M))[1:],
    "bare": figures,
    "lower": lambda M: both_sides(figures(M, lambda i, j: j <= i)),
    "lower, ragged": lambda M: ragged(both_sides(figures(M, lambda i, j: j <= i))),
    "lower, zeros above": lambda M: both_sides(figures(M, lambda i, j: j <= i, "0")),
    "lower, no diagonal": lambda M: both_sides(figures(M, lambda i, j: j < i)),
    "upper": lambda M: both_sides(figures(M, lambda i, j: j >= i)),
    "bare lower": lambda M: ragged(figures(M, lambda i, j: j <= i)),
    "journal": journal,
    "pairs": pairs,
    "two levels": two_levels,
}
WITH_VARIANCES = [name for name in LAYOUTS if name not in ("lower, no diagonal", "journal", "pairs")]


def as_text(rows, delimiter=",", encoding="utf-8"):
    csv.writer(text := io.StringIO(), delimiter=delimiter).writerows(rows)
    return text.getvalue().encode(encoding)


def typed(cell):
    try:
        return float(cell)
    except ValueError:
        return cell or None


def as_workbook(*sheets, finish=lambda sheet: None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for at, rows in enumerate(sheets, 1):
        sheet = book.create_sheet(f"Q{at}")
        for row in rows:
            sheet.append(list(map(typed, row)))
        finish(sheet)
    book.save(file := io.BytesIO())
    return file.getvalue()
