"""Unknown cells. Start at `route.py`."""
