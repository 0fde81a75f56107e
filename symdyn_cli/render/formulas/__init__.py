"""Exact values as the trees that a physicist would write."""
