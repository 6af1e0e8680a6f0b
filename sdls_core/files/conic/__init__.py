"""Conic problems in the formats of SeDuMi and SDPA, and their solutions. Start at `read.py`."""
