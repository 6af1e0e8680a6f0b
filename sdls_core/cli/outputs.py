"""The files that go with a repaired matrix."""

from typing import IO, Any

from ..correlation import Calibration
from ..files import write_matrix
from .request import Case


def write_report(case: Case, result: Calibration, file: IO[bytes]) -> None:
    from ..report import report  # Plotly is slow to import

    file.write(report(case.frame, result, case.options).encode())


def write_cholesky(result: Calibration, target: Any) -> None:
    """In the source's dialect, but as a square: a list of pairs stands for a symmetric matrix."""
    factor = result.cholesky
    if dialect := result.matrix.attrs.get("dialect"):
        factor.attrs["dialect"] = dialect | {"pairs": None}
    write_matrix(factor, target)
