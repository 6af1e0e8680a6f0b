"""An answer that is still valid when it is written with few decimals. Start at `rounder.py`."""
