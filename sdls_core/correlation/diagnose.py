"""`diagnose`: whether a matrix is valid, and if not why not, in plain words."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..arrays import Array
from ..words import count, html_summary, listing, pair, quote
from .matrix import Labels, asymmetry, average, decimals_of, describe_asymmetry, describe_diagonal, square
from .spectrum import exceeds, rounding_level

MOST_SUSPECTS = 200  # triples are sought among this many variables, the most blamed ones


@dataclass(frozen=True, eq=False)
class Diagnosis:
    valid: bool
    min_eigenvalue: float  # on the correlation scale for a covariance matrix; NaN if cells are unknown
    problems: list[str]
    culprits: list[Hashable]  # labels, worst first
    summary: str
    eigenvalues: Array = field(repr=False)  # ascending

    def __str__(self) -> str:
        return "\n".join([self.summary, *(f"- {problem}" for problem in self.problems)])

    def _repr_html_(self) -> str:
        return html_summary(self.summary, self.problems)


def diagnose(C: Any, *, covariance: bool = False) -> Diagnosis:
    """Judge C, an array or DataFrame, as a correlation matrix or a covariance matrix. NaN marks an unknown cell."""
    given, labels = square(C)
    n, problems, S = len(given), [], given
    if not np.array_equal(given, given.T):
        (rows, columns, real), S = asymmetry(given), average(given)
        if real.any():
            problems.append(describe_asymmetry(given, labels, rows[real], columns[real]))
    if covariance:
        S, flaws = _correlations(S, labels)
        problems += flaws
    elif odd := describe_diagonal(S, labels):
        problems.append(f"{odd} If this is a covariance matrix, check it as one.")
    S.flat[:: n + 1] = np.nan_to_num(S.diagonal(), nan=1)
    usable = covariance or not describe_diagonal(S, labels)  # whether the cells can be read as correlations
    if usable:
        problems += _name_cells(np.abs(S) > 1 + 1e-12, S, labels, "Outside −1 to 1" + " as a correlation" * covariance)
    problems += _name_cells(np.isnan(S), None, labels, "Unknown")

    level, blame, noise = rounding_level(n), np.zeros(n), False
    eigenvalues = np.full(n, np.nan)
    if not np.isnan(S).any() and exceeds(S, -level):
        eigenvalues = np.linalg.eigvalsh(S)
    elif not np.isnan(S).any():
        eigenvalues, Q = np.linalg.eigh(S)
        negative = eigenvalues < -level / 2
        blame = np.square(Q[:, negative]) @ -eigenvalues[negative]
        problems.append(
            f"{count(int(negative.sum()), 'eigenvalue is', 'eigenvalues are')} negative (the smallest is "
            f"{eigenvalues[0]:.3g}): some combination of the variables would have a negative variance."
        )
        # Rounding errors of size u move an eigenvalue by about 0.6·√n·u, and by at most (n − 1)·u/2.
        decimals = min(decimals_of(S), 12)
        noise = (
            len(problems) == 1 and decimals >= 2 and -eigenvalues[0] <= min(0.7 * n**0.5, (n - 1) / 2) / 10**decimals
        )
        if noise:
            problems.append(f"That is no more than rounding a valid matrix to {decimals} decimals can cause.")
    order = np.argsort(-blame, kind="stable")
    culprits = labels[order[blame[order] > 0.1 * blame.max()]].tolist()
    if len(culprits) > 20 and blame.max() < 0.05 * blame.sum() and not noise:
        problems.append(f"The blame is spread over many variables, led by {quote(culprits[0])}.")
    elif culprits and not noise:
        shares = (f"{quote(labels[i])} ({blame[i] / blame.sum():.0%})" for i in order[: min(len(culprits), 5)])
        problems.append(f"The variables most to blame are {listing(shares)}.")
    if usable and problems:
        problems += _impossible_triples(S, labels, np.sort(order[:MOST_SUSPECTS]))
    return Diagnosis(
        not problems,
        float(eigenvalues[0]),
        problems,
        culprits,
        _summary(problems, eigenvalues, noise, covariance),
        eigenvalues,
    )


def _summary(problems: list[str], eigenvalues: Array, noise: bool, covariance: bool) -> str:
    kind = "covariance matrix" if covariance else "correlation matrix"
    if problems:
        reason = (
            ", but only by rounding noise" if noise else " yet: some cells are unknown" * bool(np.isnan(eigenvalues[0]))
        )
        return f"This is not a valid {kind}{reason}."
    if eigenvalues[0] <= rounding_level(len(eigenvalues)):
        return f"This is a valid {kind}, but it is singular, so a Cholesky factorisation may fail."
    return f"This is a valid {kind}: its smallest eigenvalue is {eigenvalues[0]:.3g}."


def _correlations(S: Array, labels: Labels) -> tuple[Array, list[str]]:
    variances = S.diagonal()
    problems = [
        f"The variance of {quote(labels[i])} is {variances[i]:g}." for i in np.flatnonzero(~(variances >= 0))[:5]
    ]
    for i in np.flatnonzero((variances == 0) & (np.abs(S) > 0).any(axis=1))[:5]:
        problems.append(f"{quote(labels[i])} has zero variance, but covariances that are not zero.")
    inverse = np.where(variances > 0, 1 / np.sqrt(np.where(variances > 0, variances, 1)), 0)
    return S * np.outer(inverse, inverse), problems


def _name_cells(marked: Array, S: Array | None, labels: Labels, what: str) -> list[str]:
    rows, columns = np.nonzero(np.triu(marked, 1))
    worst = np.arange(len(rows))[:5] if S is None else np.argsort(-np.abs(S[rows, columns]), kind="stable")[:5]
    cells = [
        pair(labels[i], labels[j]) + ("" if S is None else f" ({S[i, j]:g})")
        for i, j in zip(rows[worst], columns[worst])
    ]
    return [f"{what}: {listing(cells + [f'{len(rows) - 5:,} more'] * (len(rows) > 5))}."] if cells else []


def _impossible_triples(S: Array, labels: Labels, suspects: Array) -> list[str]:
    """Given A–B and A–C, B–C can only lie within AB·AC ± √((1 − AB²)(1 − AC²))."""
    R = S[np.ix_(suspects, suspects)]
    R = np.where(np.abs(R) <= 1, R, np.nan)
    np.fill_diagonal(R, np.nan)
    found: dict[frozenset[int], tuple[float, str]] = {}
    for a, row in enumerate(R):
        centre, reach = np.outer(row, row), np.sqrt(np.outer(1 - row**2, 1 - row**2))
        # Each triple is told from its two strongest correlations.
        miss = np.where(np.abs(R) <= np.minimum.outer(np.abs(row), np.abs(row)), np.abs(R - centre) - reach, 0)
        b, c = divmod(int(np.nan_to_num(miss).argmax()), len(R))
        if miss[b, c] > 1e-7:
            A, B, C = (labels[int(suspects[at])] for at in (a, b, c))
            below = R[b, c] < centre[b, c]
            limit = centre[b, c] + reach[b, c] * (-1 if below else 1)
            digits = max(2, int(np.ceil(-np.log10(miss[b, c]))) + 1)
            text = (
                f"With {pair(A, B)} at {row[b]:.6g} and {pair(A, C)} at {row[c]:.6g}, {pair(B, C)} must be at "
                f"{'least' if below else 'most'} {round(limit, digits) + 0:.12g}, but it is {R[b, c]:.6g}."
            )
            found.setdefault(frozenset((a, b, c)), (miss[b, c], text))
    return [text for _, text in sorted(found.values(), key=lambda item: -item[0])[:3]]


def cell_range(X: Array, i: int, j: int) -> tuple[float, float] | None:
    """The values of one cell that make X valid while all others stay; None if there are none."""
    rest = np.delete(np.arange(len(X)), [i, j])
    spread = np.sqrt(np.abs(X.diagonal()))
    R = X / np.outer(*[np.where(spread > 0, spread, 1)] * 2)
    inner, edge = R[np.ix_(rest, rest)] + rounding_level(len(X)) * np.eye(len(rest)), R[rest][:, [i, j]]
    if np.isnan(edge).any() or not exceeds(inner):
        return None
    explained = edge.T @ np.linalg.solve(inner, edge)
    left = R.diagonal()[[i, j]] - explained.diagonal()
    if not left.min() > -1e-9:
        return None
    reach, scale = np.sqrt(np.maximum(left, 0).prod()), spread[i] * spread[j]
    return float((explained[0, 1] - reach) * scale), float((explained[0, 1] + reach) * scale)
