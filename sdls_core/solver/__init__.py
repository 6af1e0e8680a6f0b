"""Minimise ½‖x − c‖² subject to Ax = b and x in K, through the smooth dual. Start at `dual.py`, then `loop.py`."""
