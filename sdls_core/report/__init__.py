"""One self-contained HTML page that lets a reviewer follow a repair, and repeat it."""

from .page import report, write_report

__all__ = ["report", "write_report"]
