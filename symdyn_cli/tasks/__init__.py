"""Whole jobs, from a source to a checked result. Commands, workers and the Python API share them."""
