"""The linear algebra of one symmetric matrix."""
