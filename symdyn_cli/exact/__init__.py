"""Exact arithmetic: the coefficient field, and linear algebra over it. Knows no physics."""
