"""Numerical tests of exact results."""
