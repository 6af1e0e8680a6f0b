"""Rules that leave little room or none: how to find them, and what floor they allow."""
