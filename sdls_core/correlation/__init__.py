"""Correlation matrices: diagnose them, and find the nearest valid one. Start at `calibrate.py`."""
