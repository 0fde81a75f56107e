"""Equations as source code."""
