"""Newton on the smooth dual, for rules that are equations."""
